"""What must hold on any sheet, not only on those that we have seen."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from tariffs.pricing.quote import quote
from tariffs.pricing.request import Terms
from tariffs.pricing.sheet import ConcessionRow, MeteringRow, OperatorDetails, Sheet
from tariffs.pricing.tables import Sigmoid, Steps, Tier, Zones
from tariffs.pricing.vocabulary import (
    ConcessionGroup,
    Interval,
    Kind,
    MeteringItem,
    Per,
    Profile,
    Status,
    TableRole,
    Unit,
)
from tests.samples import book

FIRST_DAY, LAST_DAY = date(2019, 1, 1), date(2025, 12, 31)
DAY = timedelta(days=1)
HALF_A_CENT = Fraction(1, 200)


def numbers(most, places, least=0):
    return st.builds(
        lambda units: Decimal(units).scaleb(-places), st.integers(least, most * 10**places)
    )


prices = st.one_of(numbers(30, 2), numbers(30, 6))
quantities = st.one_of(numbers(3, 3), numbers(9_000_000, 0), numbers(9_000_000, 3))
days = st.dates(FIRST_DAY, LAST_DAY)


@st.composite
def tables(draw, unit):
    model = draw(st.sampled_from([Zones, Steps, Sigmoid]))
    if model is Sigmoid:
        b, c = draw(numbers(9_000_000, 0, least=1)), draw(numbers(3, 2, least=1))
        return Sigmoid(unit, draw(prices), b, c, draw(prices), draw(st.integers(0, 6)))
    bounds = sorted(draw(st.sets(numbers(5_000_000, 1, least=1), max_size=4)))
    tiers = [Tier(bound, draw(prices), draw(st.none() | prices)) for bound in [*bounds, None]]
    return model(unit, tuple(tiers), draw(st.sampled_from([Per.YEAR, Per.MONTH])))


@st.composite
def sheets(draw):
    return Sheet(
        operator=OperatorDetails("any", "Any"),
        valid_from=FIRST_DAY,
        valid_to=LAST_DAY,
        status=Status.FINAL,
        tables={role: draw(tables(role.unit)) for role in TableRole},
        base_price=draw(st.none() | prices),
        metering=(
            MeteringRow(MeteringItem.OPERATION, "Betrieb", draw(prices), Per.MONTH),
            MeteringRow(MeteringItem.READING, "Messung", draw(prices), draw(st.sampled_from(Per))),
        ),
        metering_as_one_line=draw(st.booleans()),
        concession=(ConcessionRow(ConcessionGroup.SPECIAL, draw(prices)),),
    )


@st.composite
def books(draw):
    """Sheets that follow one another, changing on any day."""
    cuts = sorted(draw(st.sets(days, max_size=3)) | {FIRST_DAY, LAST_DAY + DAY})
    return book(
        *(
            replace(draw(sheets()), valid_from=start, valid_to=following - DAY)
            for start, following in pairwise(cuts)
        )
    )


points = st.builds(
    Terms,
    kind=st.just(Kind.SLP),
    profile=st.sampled_from(Profile),
    meter=st.just("G4"),
    interval=st.sampled_from([Interval.YEARLY, Interval.QUARTERLY, Interval.MONTHLY]),
    concession=st.just(ConcessionGroup.SPECIAL),
    municipal_discount=st.booleans(),
)
periods = st.builds(
    lambda terms, one, other: replace(
        terms, period_start=min(one, other), period_end=max(one, other)
    ),
    points,
    days,
    days,
)
years = st.builds(replace, points, kind=st.sampled_from(Kind), date=days)


def rounds_to(exact, amount):
    return -HALF_A_CENT < Fraction(amount) - Fraction(exact) <= HALF_A_CENT


@given(books(), periods | years, quantities, quantities)
def test_the_printed_working_adds_up_to_the_amount(prices, terms, kwh, kw):
    result = quote(prices, terms, kwh=kwh, kw=kw)
    for line in result.lines:
        for step in (*line.printed_steps, *line.unshared):
            product = step.quantity * step.price / (100 if step.unit is Unit.KWH else 1)
            assert rounds_to(product, step.amount)
        assert rounds_to(sum(step.amount for step in line.printed_steps), line.subtotal)
        shared = Fraction(line.subtotal) * (line.share.value if line.share else 1)
        assert rounds_to(shared + Fraction(sum(s.amount for s in line.unshared)), line.amount)
    totals = result.totals
    assert sum(line.amount for line in result.lines) == sum(totals[:6]) == totals.net
    assert rounds_to(totals.net * result.vat_percent / 100, totals.vat)
    assert totals.payable == totals.net + totals.vat - totals.discount


@given(books(), periods, quantities)
def test_the_parts_of_a_period_add_up_in_kwh_and_days(prices, terms, kwh):
    parts = quote(prices, terms, kwh=kwh).parts
    assert sum(part.kwh for part in parts) == kwh
    assert all(part.kwh >= 0 for part in parts)
    assert sum(part.span.days for part in parts) == (terms.period_end - terms.period_start).days + 1
    assert all(one.span.end + DAY == other.span.start for one, other in pairwise(parts))
    for part in parts:
        assert sum(days for days, _of in part.span.share.fractions) == part.span.days


@given(sheets(), points, st.integers(FIRST_DAY.year, LAST_DAY.year), quantities)
def test_a_calendar_year_equals_the_annual_quote(sheet, terms, year, kwh):
    first, last = date(year, 1, 1), date(year, 12, 31)
    period = quote(book(sheet), replace(terms, period_start=first, period_end=last), kwh=kwh)
    annual = quote(book(sheet), replace(terms, date=last), kwh=kwh)
    assert period.totals == annual.totals
