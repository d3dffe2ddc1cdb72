import csv
import io
import json
import sys
from decimal import Decimal
from multiprocessing import active_children

import pytest

from netzportal.faults import Refused
from netzportal.tables.writer import write_table
from tariffs.portfolio import output
from tariffs.portfolio import rows as rows_module
from tariffs.portfolio.run import price_portfolio
from tests import samples

HEADER = "id;operator;date;kind;kwh;kw;meter\n"
# 417.20 for the energy and 12.00 for the base price, as the sheet's own example prints.
HOUSEHOLD = "duesseldorf;2025-06-01;slp;20000;;"


def run(content, **options):
    out = io.BytesIO()
    content = content.encode() if isinstance(content, str) else content
    summary = price_portfolio(io.BytesIO(content), out, ".jsonl", **options)
    return summary, [json.loads(line) for line in out.getvalue().splitlines()]


@pytest.fixture
def dearer(load, duesseldorf):
    """A draft with a base price of 24 €, and a second zone that is cheaper by 1 ct."""
    changes = {"status": "draft", "slp.base_price": "24.00", "examples": []}
    return load("duesseldorf-2025", changes | {"slp.energy.tiers.1.price": "1.6600"})


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_every_case_comes_out_of_a_portfolio_as_it_does_alone(load, suffix):
    for path in samples.FIXTURES:
        load(path.stem)
    known = {path.stem.rpartition("-")[0] for path in samples.FIXTURES}
    cases = samples.cases("quotes", "tier-edges", "periods")
    cases = [case for case in cases if case["request"]["operator"] in known]
    fields = sorted({name for case in cases for name in case["request"]})
    requests = [
        request | {name: Decimal(request[name]) for name in ("kwh", "kw") if name in request}
        for request in (case["request"] for case in cases)
    ]
    source = io.BytesIO()
    write_table(source, suffix, fields, ([each.get(name) for name in fields] for each in requests))
    _summary, results = run(source.getvalue())
    assert len(results) > 100
    for case, result in zip(cases, results, strict=True):
        expected = case["expected"]
        assert result.get("totals", {"error": result.get("error")}) == expected.get(
            "totals", expected
        )


def test_german_headings_and_words_are_read(duesseldorf):
    _summary, [row] = run(
        "MaLo;Netzbetreiber;Stichtag;Art;Jahresverbrauch (kWh);Zähler;Kundengruppe;Kommunalrabatt\n"
        "0815;Düsseldorf;01.06.2025;SLP;20.000,0;G 4;Sondervertrag;ja\n"
    )
    assert (row["MaLo"], row["date"], row["concession"]) == ("0815", "2025-06-01", "special")
    assert (row["totals"]["net"], row["totals"]["discount"]) == ("455.72", "42.92")


def test_a_row_that_fails_says_why_and_stops_no_other(duesseldorf):
    failing = {
        "duesseldorf;2025-06-01;slp;viel;;": ("invalid", "kwh"),
        "duesseldorf;2025-06-01;slp;-1;;": ("min_value", "kwh"),
        "duesseldorf;2025-06-01;slp;1,2345;;": ("max_decimal_places", "kwh"),
        "duesseldorf;2025-06-01;slp;5000000;;": ("quantity_out_of_range", "kwh"),
        "duesseldorf;2025-06-01;rlm;1;;": ("required", "kw"),
        f"duesseldorf;2025-06-01;rlm;1;{'9' * 39};": ("max_value", "kw"),
        "duesseldorf;2025-06-01;slp;1;;G10": ("not_priced", "meter"),
        "duesseldorf;2030-06-01;slp;1;;": ("no_price_sheet", "date"),
        "nowhere;2025-06-01;slp;1;;": ("no_price_sheet", "operator"),
    }
    summary, rows = run(HEADER + "".join(f"x;{row}\n" for row in [*failing, "short", HOUSEHOLD]))
    for number, (row, (code, column)) in enumerate(zip(rows, failing.values(), strict=False), 2):
        assert (row["error"], row["reason"].partition(":")[0]) == (code, f"row {number}, {column}")
        assert "totals" not in row
    assert (rows[0]["kwh"], rows[-2]["error"]) == ("viel", "parse_error")
    assert (summary.priced, summary.failed, summary.revenue[0].net) == (1, 10, Decimal("429.20"))


def test_a_real_reading_at_the_price_change_is_used(duesseldorf):
    request = {"period_start": "2024-07-01", "period_end": "2025-06-30", "kind": "slp"}
    readings = [{"date": "2025-01-01", "kwh": "100"}]
    alone = samples.priced(
        request | {"operator": "duesseldorf", "kwh": "20000", "interim_readings": readings}
    )
    _summary, [row] = run(
        "operator;von;bis;kind;kwh;interim_readings\n"
        "duesseldorf;1.7.2024;30.6.2025;slp;20000;01.01.2025=100\n"
    )
    assert (row["totals"]["net"], row["price_sheet"]) == (
        str(alone.totals.net),
        "2024 v1 + 2025 v1",
    )


def test_notices_follow_the_row_and_not_only_its_terms(duesseldorf):
    large = HOUSEHOLD.replace("20000", "2000000")
    _summary, rows = run(f"{HEADER}a;{HOUSEHOLD}\nb;{large}\nc;{HOUSEHOLD}\n")
    assert [row.get("notices") for row in rows] == [None, ["large_for_slp"], None]


def test_terms_are_looked_up_once_and_progress_is_told(duesseldorf, django_assert_max_num_queries):
    told = []
    with django_assert_max_num_queries(12):
        run(HEADER + f"a;{HOUSEHOLD}\n" * 1200, progress=lambda *done: told.append(done))
    assert told == [(500, 1200), (1000, 1200), (1200, 1200)]


def test_more_terms_than_the_cache_holds_are_priced_all_the_same(duesseldorf, monkeypatch):
    monkeypatch.setattr(rows_module, "CACHED_TERMS", 1)
    _summary, rows = run(HEADER + f"a;{HOUSEHOLD}\nb;{HOUSEHOLD}G4\n" * 2)
    assert [row["totals"]["net"] for row in rows] == ["429.20", "449.72"] * 2


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks.")
@pytest.mark.django_db(transaction=True)
def test_two_processes_give_the_same_file_and_summary_as_one(duesseldorf, dearer, monkeypatch):
    monkeypatch.setattr(output, "SHARED_FROM_ROWS", 1)
    content = HEADER + "".join(f"{n};duesseldorf;2025-06-01;slp;{n * 900};;\n" for n in range(5000))
    for versions in (None, (duesseldorf, dearer)):
        workers = []
        summary, rows = run(
            content,
            versions=versions,
            processes=2,
            progress=lambda *_rows, seen=workers: seen.append(len(active_children())),
        )
        assert (summary, rows) == run(content, versions=versions)
        assert (summary.priced, summary.failed, max(workers)) == (4445, 555, 2)


def test_a_result_can_be_priced_again_and_keeps_its_earlier_figures(duesseldorf):
    content = f"{HEADER}=1+1;{HOUSEHOLD}\n".encode()
    for _round in range(2):
        out = io.BytesIO()
        price_portfolio(io.BytesIO(content), out, ".csv")
        content = out.getvalue()
    [row] = csv.DictReader(io.StringIO(content.decode("utf-8-sig")), delimiter=";")
    assert (row["id"], row["input_net"], row["net"]) == ("'=1+1", "429,20", "429,20")


def test_staff_price_only_their_own_operators(duesseldorf, dearer):
    content = f"{HEADER}a;{HOUSEHOLD}\n"
    assert run(content, operators=[duesseldorf.operator])[0].priced == 1
    assert run(content, operators=[])[1][0]["error"] == "permission_denied"
    with pytest.raises(Refused, match="may not"):
        run(content, operators=[], versions=(duesseldorf, dearer))


def test_two_versions_show_the_revenue_and_who_is_hit_hardest(duesseldorf, dearer):
    summary, rows = run(
        "id;operator;kind;kwh\n"
        "house;duesseldorf;slp;20000\nempty;duesseldorf;slp;0\nflat;duesseldorf;slp;4000\n"
        "huge;duesseldorf;slp;9000000\nelsewhere;other;slp;1\n",
        versions=(duesseldorf, dearer),
    )
    figures = ("net_before", "net_after", "difference", "difference_percent")
    assert [[row[name] for name in figures] for row in rows[:3]] == [
        ["429.20", "441.20", "12.00", "2.80"],
        ["12.00", "24.00", "12.00", "100.00"],
        ["120.40", "102.40", "-18.00", "-14.95"],
    ]
    assert [row["error"] for row in rows[3:]] == ["quantity_out_of_range", "other_operator"]
    assert (summary.priced, summary.failed, summary.of_other_operators) == (3, 1, 1)
    assert [totals.base for totals in summary.revenue] == [36, 72]
    assert [(each.row, each.label) for each in summary.hardest_hit_in_euros] == [
        (2, "house"),
        (3, "empty"),
    ]
    assert [each.label for each in summary.hardest_hit_in_percent] == ["empty", "house"]


def test_a_comparison_projects_a_period_to_a_year(duesseldorf, dearer):
    # January weighs 170 per mille.
    _summary, [row] = run(
        "kind;von;bis;kwh\nslp;1.1.2019;31.1.2019;3400\n", versions=(duesseldorf, dearer)
    )
    assert (row["annual_kwh"], row["net_before"]) == ("20000", "429.20")


def test_versions_of_two_operators_are_not_compared(duesseldorf, load):
    with pytest.raises(Refused, match="same operator"):
        run("kind;kwh\nslp;1\n", versions=(duesseldorf, load("beispielnetz-b-2025")))
