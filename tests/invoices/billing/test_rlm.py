from calendar import monthrange
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from invoices.billing.meters import Stretch
from invoices.billing.rlm import Reason, corrections, month_entries
from invoices.billing.rlm_year import Month
from tariffs.exchange.quote_request import read_request
from tariffs.pricing.errors import NotPriced
from tariffs.pricing.periods import days_between
from tariffs.pricing.quote import quote
from tariffs.pricing.request import Terms
from tariffs.pricing.totals import totals_of
from tariffs.pricing.vocabulary import ConcessionGroup, Device, Interval, Kind
from tests import samples
from tests.tariffs.pricing.test_properties import books, numbers, sheets

TERMS = Terms(
    kind=Kind.RLM, meter="G250", interval=Interval.DAILY, concession=ConcessionGroup.SPECIAL
)
# 0.20 ct/kWh up to 1 GWh, then 0.10; 20 €/kW up to 500.5 kW, then 15; metering 330 €/a.
ZONES = {
    "method": "zones",
    "tiers": [{"up_to": "1000000", "price": "0.20"}, {"up_to": None, "price": "0.10"}],
}
SHEET = samples.sheet("musterstadt-2026", {"rlm.energy": ZONES, "metering_as_one_line": False})
BOOK = samples.book(SHEET)


def stretches(start, end, terms):
    meter = (terms.meter, "", terms.temperature_compensated, terms.interval or "")
    return tuple(Stretch(start, end, meter, device) for device in ("", *terms.devices))


def month(number, kwh=100_000, kw=365, *, first=1, last=None, year=2026, terms=TERMS, **more):
    start, end = date(year, number, first), date(year, number, last or monthrange(year, number)[1])
    more.setdefault("meters", stretches(start, end, terms))
    return Month(start=start, end=end, kwh=Decimal(kwh), kw=Decimal(kw), terms=terms, **more)


def invoices(months, book=BOOK):
    found = []
    for count in range(1, len(months) + 1):
        found.append(month_entries(book, months[:count], billed(found)))
    return found


def billed(found):
    return [totals_of(entries, Decimal(19), False) for entries in found]


def amounts(entries, component):
    return [(str(e.reason), str(e.amount)) for e in entries if e.component == component]


def changing_on(day):
    """From that day, energy and capacity cost twice as much."""
    dear = {
        "rlm.energy": {
            "method": "zones",
            "tiers": [{"up_to": "1000000", "price": "0.40"}, {"up_to": None, "price": "0.20"}],
        },
        "rlm.capacity": {"method": "zones", "tiers": [{"up_to": None, "price": "40.00"}]},
    }
    return samples.book(
        replace(SHEET, valid_to=date.fromordinal(day.toordinal() - 1)),
        replace(samples.sheet("musterstadt-2026", dear), valid_from=day),
    )


@pytest.mark.parametrize("case", samples.cases("rlm-years"), ids=lambda case: case["name"])
def test_a_year_comes_out_to_the_cent(case):
    year = case["year"]
    request = read_request(case["point"] | {"date": f"{year}-01-01", "kwh": "1", "kw": "1"})
    months = [
        month(number, **values, year=year, terms=request.terms)
        for number, values in enumerate(case["months"], 1)
    ]
    totals = [
        totals_of(entries, Decimal(19), False)._asdict()
        for entries in invoices(months, samples.book_of(request.operator))
    ]
    assert [{name: str(v) for name, v in each.items()} for each in totals] == case["expected"]


twelve = st.lists(st.tuples(numbers(900_000, 3), numbers(9_000, 3)), min_size=12, max_size=12)


@settings(max_examples=50)
@given(
    sheets(), twelve, st.integers(2019, 2025), st.sampled_from([Interval.DAILY, Interval.HOURLY])
)
def test_any_twelve_months_add_up_to_the_annual_quote(sheet, values, year, interval):
    terms, book = replace(TERMS, interval=interval), samples.book(sheet)
    months = [month(n, *value, year=year, terms=terms) for n, value in enumerate(values, 1)]
    entries = [entry for each in invoices(months, book) for entry in each]
    kwh, kw = sum(each.kwh for each in months), max(each.kw for each in months)
    annual = quote(book, replace(terms, date=date(year, 1, 1)), kwh=kwh, kw=kw)
    assert totals_of(entries, annual.vat_percent, False) == annual.totals
    assert not any(entry.reason is Reason.CORRECTION for entry in entries)


@settings(max_examples=20)
@given(books(), twelve, st.integers(2019, 2025))
def test_however_the_sheets_change_each_kwh_is_billed_once(book, values, year):
    months = [month(n, *value, year=year) for n, value in enumerate(values, 1)]
    found = invoices(months, book)
    assert not corrections(book, months, billed(found))
    for own, entries in zip(months, found, strict=True):
        assert sum(entry.kwh for entry in entries if entry.component == "energy") == own.kwh
        assert not any(entry.reason is Reason.CORRECTION for entry in entries)


def test_a_new_peak_is_charged_back_on_a_line_of_its_own():
    _, february, march = invoices([month(1), month(2, kw=300), month(3, kw=438)])
    # 365 kW cost 20 € a day, and 438 kW cost 24 €.
    assert amounts(february, "capacity") == [("month", "560.00")]
    assert amounts(march, "capacity") == [("back_charge", "236.00"), ("month", "744.00")]


def test_passing_five_gwh_refunds_the_fee_on_a_line_of_its_own():
    _, at_five, beyond, later = invoices(
        [month(1, 3_000_000), month(2, 2_000_000), month(3, "0.001"), month(4)]
    )
    assert amounts(at_five, "concession") == [("month", "600.00")]
    assert amounts(beyond, "concession") == [("refund", "-1500.00"), ("month", "0.00")]
    assert amounts(later, "concession") == [("month", "0.00")]


def test_only_the_fee_of_a_special_contract_is_refunded():
    tariff = replace(TERMS, concession=ConcessionGroup.TARIFF)
    *_, march = invoices([month(1, terms=tariff), month(2), month(3, 5_000_000)])
    assert amounts(march, "concession") == [("refund", "-30.00"), ("month", "0.00")]


def test_kwh_and_peak_run_on_after_a_supplier_change_within_a_month():
    months = [month(1, 900_000), month(2, 50_000, last=10), month(2, 150_000, 438, first=11)]
    _, old, new = invoices(months)
    assert amounts(old, "capacity") == [("month", "200.00")]
    assert amounts(new, "capacity") == [("back_charge", "164.00"), ("month", "432.00")]
    assert amounts(new, "energy") == [("month", "200.00")]


def test_only_days_in_service_count():
    july, september = invoices([month(7, first=22), month(9, kw=438, last=5)])
    assert amounts(july, "capacity") == [("month", "200.00")]
    assert amounts(july, "metering") == [("month", "4.11"), ("month", "4.93")]
    assert amounts(september, "capacity") == [("back_charge", "40.00"), ("month", "120.00")]


def test_each_sheet_prices_its_own_days_and_the_kwh_added_in_them():
    _, february = invoices(
        [month(1, 900_000), month(2, 300_000, 438)], changing_on(date(2026, 2, 1))
    )
    assert amounts(february, "energy") == [("month", "800.00")]
    assert amounts(february, "capacity") == [("back_charge", "124.00"), ("month", "1344.00")]


def test_a_sheet_change_within_a_month_splits_its_kwh_by_the_profile_or_else_by_days():
    book, plain = changing_on(date(2026, 1, 11)), month(1, 31_000)
    days = dict.fromkeys(days_between(plain.start, plain.end), Decimal(0)) | {
        plain.start: plain.kwh
    }
    by_days, measured, outdated = (
        amounts(month_entries(book, [each], []), "energy")
        for each in (plain, replace(plain, daily_kwh=days), month(1, 62_000, daily_kwh=days))
    )
    assert by_days == [("month", "20.00"), ("month", "84.00")]
    assert measured == [("month", "62.00"), ("month", "0.00")]
    assert outdated == [("month", "40.00"), ("month", "168.00")]


def test_after_a_meter_change_each_price_has_its_own_days():
    other = replace(TERMS, temperature_compensated=True, devices=(Device.MODEM,))
    meters = (
        *stretches(date(2026, 1, 1), date(2026, 1, 10), TERMS),
        *stretches(date(2026, 1, 11), date(2026, 1, 31), other),
    )
    january, february = invoices([month(1, meters=meters), month(2, terms=other)])
    # 150 € × 10/365, 180 € × 31/365, 170 € × 21/365, 60 € × 21/365
    assert [a for _, a in amounts(january, "metering")] == ["4.11", "15.29", "9.78", "3.45"]
    assert [a for _, a in amounts(february, "metering")] == ["13.81", "13.04", "4.60"]


def test_monthly_capacity_takes_each_months_own_peak_and_factor():
    months = [month(n, kw=kw, capacity_system="monthly") for n, kw in ((2, 100), (3, 400))]
    assert [amounts(each, "capacity") for each in invoices(months)] == [
        [("month", "666.67")],
        [("month", "2000.00")],
    ]


def test_monthly_capacity_is_charged_once_for_a_month_with_two_suppliers():
    system = {"capacity_system": "monthly"}
    old, new = invoices([month(4, kw=90, last=10, **system), month(4, kw=180, first=11, **system)])
    assert amounts(old, "capacity") == [("month", "100.00")]
    assert amounts(new, "capacity") == [("back_charge", "100.00"), ("month", "400.00")]


def test_daily_capacity_is_rounded_once_a_month():
    days = dict.fromkeys(days_between(date(2026, 5, 1), date(2026, 5, 31)), Decimal("10.03"))
    (may,) = invoices([month(5, capacity_system="daily", daily_kw=days)])
    # 31 × 200.60 € × 0.005; rounded each day it would be 31.00.
    assert amounts(may, "capacity") == [("month", "31.09")]


def test_a_sheet_without_factors_does_not_offer_monthly_capacity():
    with pytest.raises(NotPriced, match="no monthly factors"):
        invoices(
            [month(1, capacity_system="monthly")],
            samples.book(replace(SHEET, monthly_factors=None)),
        )


def test_a_correction_that_was_not_rebilled_is_made_good_on_lines_of_its_own():
    before = billed(invoices([month(1)]))
    corrected = [month(1, 110_000, meters=()), month(2, meters=())]
    february = month_entries(BOOK, corrected, before)
    assert amounts(february, "energy") == [("correction", "20.00"), ("month", "200.00")]
    assert amounts(february, "metering") == [("correction", "-28.03")]
    assert not corrections(BOOK, corrected, before + billed([february]))
