import io
import json
import zipfile
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netzportal.faults import Refused
from netzportal.tables import to_xlsx
from netzportal.tables.reader import TableFile
from netzportal.tables.writer import suffix_of, write_table
from tests.netzportal.tables.files import COLUMNS

HEADINGS = [column.name for column in COLUMNS]
ROWS = [
    ("=1+1", Decimal("-2.140"), date(2025, 6, 1), True),
    ('a;"ü"', Decimal("1E+3"), None, False),
]
TEXTS = st.text("=+-@'\";,\n aü<>&1", min_size=1).map(str.strip).filter(bool) | st.sampled_from(
    ["<r>a</r>", '="1"', "01067", "_x0041_"]
)
NUMBERS = st.builds(
    lambda digits, places: Decimal(digits).scaleb(-places),
    st.integers(-(10**12), 10**12),
    st.integers(0, 6),
)
DAYS = st.none() | st.dates(date(1900, 1, 1), date(2999, 12, 31))


def written(suffix, rows=ROWS):
    stream = io.BytesIO()
    write_table(stream, suffix, HEADINGS, rows)
    return stream


def test_csv_is_what_german_excel_expects():
    assert written(".csv").getvalue().decode() == (
        '\ufeffname;kwh;date;discount\r\n\'=1+1;-2,140;01.06.2025;ja\r\n"a;""ü""";1000;;nein\r\n'
    )


def test_json_lines_hold_numbers_as_strings_and_iso_dates():
    first = json.loads(written(".jsonl").getvalue().splitlines()[0])
    assert first == {"name": "=1+1", "kwh": "-2.140", "date": "2025-06-01", "discount": True}


def test_a_workbook_has_real_numbers_and_dates_a_frozen_header_and_no_formula():
    sheet = zipfile.ZipFile(written(".xlsx")).read("xl/worksheets/sheet1.xml").decode()
    assert "<f>" not in sheet
    for part in ("<t>=1+1</t>", "<v>-2.140</v>", "<v>45809</v>", 'state="frozen"'):
        assert part in sheet


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@settings(max_examples=60)
@given(rows=st.lists(st.tuples(TEXTS, NUMBERS, DAYS, st.booleans()), max_size=4))
def test_what_is_written_is_read_back_unchanged_and_without_asking(suffix, rows):
    table = TableFile(written(suffix, rows), shown_decimals=True).table(COLUMNS)
    assert repr([tuple(row.values.values()) for row in table.all_rows()]) == repr(rows)


def test_more_rows_than_a_worksheet_holds_are_refused_not_cut_off(monkeypatch):
    monkeypatch.setattr(to_xlsx, "MOST_ROWS", 1)
    with pytest.raises(Refused, match="at most 1 rows"):
        written(".xlsx")


def test_the_format_follows_from_the_name():
    assert suffix_of("Ergebnis.XLSX") == ".xlsx"
    with pytest.raises(Refused):
        suffix_of("result.xls")
