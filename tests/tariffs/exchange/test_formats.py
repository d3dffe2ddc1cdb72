import pytest

from netzportal.faults import Refused
from tariffs.exchange import bo4e, sheet_file, workbook
from tariffs.exchange.formats import LARGEST_FILE, read_sheet
from tests import samples


@pytest.mark.parametrize("write", [sheet_file.write, bo4e.write, workbook.write])
def test_the_format_is_told_by_the_content(write):
    sheet = samples.sheet("musterstadt-2026")
    assert read_sheet(write(sheet)) == sheet


@pytest.mark.parametrize("write", [sheet_file.write, bo4e.write])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_json_may_be_saved_as_windows_does(write, encoding):
    sheet = samples.sheet("duesseldorf-2024")
    assert read_sheet(("\r\n" + write(sheet).decode()).encode(encoding)) == sheet


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "neither a sheet file nor BO4E"),
        (b"bis;Preis\n1000;1,95\n", "neither a sheet file nor BO4E"),
        (b"%PDF-1.7", "neither a sheet file nor BO4E"),
        (b'{"format": 1,', "not valid JSON: line 1"),
        (b'{"format": 1}', "operator: This field is required"),
        (b'{"_typ": "RECHNUNG"}', "Object 1, _typ: “RECHNUNG” cannot be used"),
        (b"PK\x03\x04 cut off", "workbook is damaged"),
    ],
)
def test_anything_else_is_refused_in_its_own_terms(content, message):
    with pytest.raises(Refused, match=message):
        read_sheet(content)


def test_a_file_beyond_the_limit_is_refused():
    with pytest.raises(Refused, match=r"at most 33\.554\.432 bytes"):
        read_sheet(b"[" * (LARGEST_FILE + 1))
