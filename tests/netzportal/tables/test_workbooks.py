import io
import re
import struct
from datetime import date

import pytest

from netzportal.tables import limits
from netzportal.tables.cells import NumberAsText
from netzportal.tables.reader import TableFile
from tests.netzportal.tables.files import COLUMNS, edited, faults, values, workbook
from tests.samples import DATA

FORMATS = ["xlsx", "xls", "ods"]
HEADER = ["name", "kwh"]
SHEET = "xl/worksheets/sheet1.xml"


def points(suffix):
    return (DATA / "tables" / f"points.{suffix}").read_bytes()


@pytest.mark.parametrize("suffix", FORMATS)
def test_each_format_gives_the_same_values_and_faults(suffix):
    file = TableFile(io.BytesIO(points(suffix)), shown_decimals=True)
    assert file.worksheets == ["Hinweise", "Punkte"]
    first, formula, error, unit, top, merged = file.table(COLUMNS)
    assert first.values | {"kwh": str(first.values["kwh"])} == {
        "name": "Bäckerei  Groß",
        "kwh": "17.1000",
        "date": date(2025, 6, 1),
        "discount": True,
    }
    assert (formula.values["name"], str(formula.values["kwh"])) == ("1067", "1000.5")
    assert isinstance(formula.values["name"], NumberAsText)
    assert not isinstance(first.values["name"], NumberAsText)
    assert not first.faults + formula.faults + top.faults
    for row, place, cause in (
        (error, "Punkte, row 7, Verbrauch (kWh)", "#DIV/0!"),
        (unit, "Punkte, row 8, Verbrauch (kWh)", "20 MWh"),
        (merged, "Punkte, row 10, Rabatt", "merged"),
    ):
        [fault] = row.faults
        assert fault.place == place
        assert cause in fault.detail


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_damaged_workbook_is_refused(suffix):
    assert faults(points(suffix)[:2000])[0].code == "parse_error"


def test_an_xls_file_whose_sectors_form_a_circle_is_refused():
    content = bytearray(points("xls"))
    (table_sector,) = struct.unpack_from("<i", content, 60)
    struct.pack_into("<i", content, 512 * (table_sector + 1) + 4, 0)
    assert faults(bytes(content))[0].code == "parse_error"


def test_a_float_becomes_the_decimal_that_was_typed():
    read = values(workbook([HEADER, ["a", 0.1], ["b", 2.149], ["c", 20000]]))
    assert list(map(str, read)) == ["0.1", "2.149", "20000"]


@pytest.mark.parametrize("stored", ["", 0])
def test_a_formula_that_was_never_calculated_is_no_zero(stored):
    content = workbook(
        [HEADER, ["a"]], change=lambda s: s.write_formula(1, 1, "=1+1", None, stored)
    )
    [fault] = faults(content)
    assert "formula without a stored result" in fault.detail


def test_cells_without_addresses_are_read_and_checked_too():
    content = workbook([HEADER, ["a", 1], ["b", "=1/0"]])
    bare = edited(content, SHEET, lambda xml: re.sub(rb' r="\w+"', b"", xml))
    assert [fault.place for fault in faults(bare)] == ["row 3, kwh"]


def test_of_two_fitting_worksheets_one_must_be_named():
    content = workbook([HEADER, ["a", 1]], [HEADER, ["b", 2]])
    assert faults(content)[0].code == "several_worksheets"
    assert values(content, worksheet="sheet2") == [2]
    assert faults(content, worksheet="Sheet3")[0].code == "no_worksheet"


@pytest.mark.parametrize("far", ["XFD1048576", "IV1000000"])
def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory(far):
    content = workbook([HEADER, ["a", 1]], change=lambda sheet: sheet.write(far, 1))
    assert faults(content)[0].code == "too_large"


def test_a_dimension_that_is_only_claimed_does_no_harm():
    content = workbook([HEADER, ["a", 1]])
    assert values(edited(content, SHEET, lambda xml: xml.replace(b"A1:B2", b"A1:XFD1048576"))) == [
        1
    ]


def test_an_ods_row_repeated_without_end_is_refused():
    repeat = b'<table:table-row table:number-rows-repeated="999999999" '
    content = edited(
        points("ods"), "content.xml", lambda xml: xml.replace(b"<table:table-row ", repeat, 1)
    )
    assert faults(content)[0].code == "too_large"


def test_the_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_UNPACKED", 1000)
    assert faults(points("xlsx"))[0].code == "too_large"
