import pytest

from invoices.models import ExitPoint
from invoices.supply.search import search_points
from tests.invoices.factories import make_customer, make_point, melo_id


@pytest.fixture
def point(db):
    make_point(street="Hauptstraße 112", customer=make_customer(name="Max Meier", number="K-8"))
    return make_point(
        malo_id="51238696781",
        melo_id=melo_id(987654),
        street="Hauptstraße 12a",
        city="Überdorf",
        customer=make_customer(name="Zoë Müller & Söhne", number="K-4711"),
        meter={"number": "7ABC0055443322"},
    )


def found(query):
    return list(search_points(ExitPoint.objects.all(), query))


@pytest.mark.parametrize(
    "query",
    [
        "51238696781", "5123 8696 781", "869678", melo_id(987654), "7abc0055443322", "443322",
        "k-4711", "MÜLLER", "mueller", "Muller zoe", "Mu\u0308ller", "überDORF", "Hauptstr. 12",
        "HAUPTSTRASSE 12 A", "söhne hauptstra 443322",
    ],
)  # fmt: skip
def test_one_box_finds_ids_meters_names_and_streets(point, query):
    assert found(query) == [point]


@pytest.mark.parametrize("query", ["Müller Meier", "%", "_", "'; --", "\x00", "Hauptstraße 1"])
def test_every_word_must_fit_and_none_is_a_wildcard(point, query):
    assert found(query) == []


def test_the_search_follows_a_change(point):
    point.street = "Nebengasse 3"
    point.save()
    assert (found("nebengasse"), found("Hauptstraße 12")) == ([point], [])
