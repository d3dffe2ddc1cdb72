from datetime import date
from decimal import Decimal

import pytest

from netzportal.tables import limits
from tests.netzportal.tables.files import faults, table, values

PLAIN = "name;kwh;date\nGroß €;1500,5;01.06.2025\n"
READ = {"name": "Groß €", "kwh": Decimal("1500.5"), "date": date(2025, 6, 1), "discount": None}


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_each_encoding_is_recognised(encoding):
    assert table(PLAIN.encode(encoding)).all_rows() == [(2, READ, [])]


@pytest.mark.parametrize(
    ("content", "row"),
    [
        (PLAIN.replace(";", "\t"), 2),
        (PLAIN.replace("\n", "\r"), 2),
        ('name,kwh,date\r\n"Groß €", "1,500.5",2025-06-01', 2),
        ("sep=;\n" + PLAIN, 3),
        ("Liste, Stand Juni\nName;Müller\n\n" + PLAIN + "\n;;\n", 5),
        ("DATUM ; Verbrauch [kWh];Name*\n;;\n1.6.25; 1.500,5 kWh ;Groß €\n", 3),
        ("name;kwh;date;;\nGroß €;1500,5;01.06.2025;;\n", 2),
        ("name;kwh;date\nGroß €;1500,5;01.06.2025;\n", 2),
        ('name;Verbrauch in kWh;date\n;[kWh];\n="Groß €";1500,5;2025-06-01T00:00:00\n', 3),
    ],
)
def test_ordinary_layouts_read_alike_with_their_real_row_numbers(content, row):
    assert table(content).all_rows() == [(row, READ, [])]


def test_an_umlaut_far_down_still_settles_the_encoding():
    content = ("name;kwh\n" + "a;1\n" * 300_000 + "ü;2\n").encode("cp1252")
    *_earlier, last = table(content).batches()
    assert last.columns[0][-1] == "ü"


@pytest.mark.parametrize(
    "content",
    [
        "name;kwh\nMüller;1\n".encode("cp850"),
        "name;kwh\nMüller;1\n".encode("mac-roman"),
        "name;kwh\nMüller;1\n".encode() + "Müller;1\n".encode("cp1252"),
        "name;kwh\nM\ufffdller;1\n".encode(),
    ],
)
def test_a_foreign_or_mixed_encoding_is_refused_with_its_line(content):
    [fault] = faults(content)
    assert (fault.code, fault.detail[:6]) == ("encoding", "Line 2")


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("name;kwh;Verbrauch", "duplicate_column"),
        ("name;kwh;colour", "unknown_column"),
        ("name;kwh;", "unknown_column"),
        ("name;date;discount", "missing_column"),
        ("name;Verbrauch (MWh);date", "wrong_unit"),
        ("name;Verbrauch MWh;date", "wrong_unit"),
        ("name;kwh [Tsd.];date", "wrong_unit"),
        ("name;kwh;date\n;MWh;", "wrong_unit"),
        ("a;b;c", "no_header"),
    ],
)
def test_doubtful_headings_are_refused(header, code):
    assert [fault.code for fault in faults(f"{header}\na;1;2\n")] == [code]


def test_other_columns_can_be_kept_but_not_a_misspelt_one():
    assert table("id;name;kwh\n7;a;1\n", keep_others=True).others == ["id"]
    [fault] = faults("name;kwh;Rabat\na;1;ja\n", keep_others=True)
    assert "Did you mean “discount”" in fault.detail


def test_every_faulty_row_is_named_and_the_others_are_read():
    content = 'name,kwh,date\na,1,\nb,2\nc,3,5,\n"d,4,\ne,5,\nf,x,32.1.2025\n,7,\n'
    rows = list(table(content))
    assert [row.values["name"] for row in rows if not row.faults] == ["a", "e"]
    assert [fault.place for row in rows for fault in row.faults] == [
        "row 3",
        "row 4",
        "row 5",
        "row 7, kwh",
        "row 7, date",
        "row 8, name",
    ]


def test_a_cell_may_span_lines_but_stray_quotes_swallow_no_rows():
    assert [row.number for row in table('name;kwh\n"a\nb";1\nc;2\n')] == [2, 4]
    rows = list(table('name;kwh;date\n"a;1;\nb;2;\nRohr 2";3;\n'))
    assert [(row.values["kwh"], bool(row.faults)) for row in rows] == [
        (None, True),
        (2, False),
        (3, False),
    ]


@pytest.mark.parametrize("limit", ["LARGEST_FILE", "MOST_ROWS", "MOST_COLUMNS"])
def test_a_file_beyond_a_limit_is_refused(monkeypatch, limit):
    content = "name;kwh\na;1\nb;2\n"
    assert values(content) == [1, 2]
    monkeypatch.setattr(limits, limit, 1)
    assert faults(content)[0].code == "too_large"


def test_an_endless_line_and_a_pdf_are_no_tables():
    assert faults("x" * 1_000_000)[0].code == "too_large"
    assert faults("%PDF-1.7\nname;kwh\n")[0].code == "parse_error"
