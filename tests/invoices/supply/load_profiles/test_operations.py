from datetime import date
from decimal import Decimal

import pytest
from django.template.loader import render_to_string

from invoices.models import Consumption, LoadDelivery
from invoices.supply.load_profiles.curve import load_curve_context
from invoices.supply.load_profiles.gas_days import HOUR, start_of
from invoices.supply.load_profiles.hours import Hour
from invoices.supply.load_profiles.operations import (
    derive_months_again,
    record_hours,
    record_series,
)
from invoices.supply.load_profiles.queries import daily_peaks
from invoices.supply.meter_data.operations import ConsumptionEntry, record_consumption
from netzportal.faults import Refused
from tests.invoices.factories import make_contract, make_point
from tests.invoices.supply.load_profiles.files import counts, months

JANUARY = date(2025, 1, 1)


def store(point, values, first_day=JANUARY, **more):
    return record_series(point, first_day=first_day, kwh=map(Decimal, values), user=None, **more)


def test_a_year_has_one_short_and_one_long_gas_day_and_twelve_months(point):
    assert counts(store(point, [1] * 8760)) == (365, 0, 0)
    odd = {day.gas_day: len(day.hours) for day in point.load_days.all() if len(day.hours) != 24}
    assert odd == {date(2025, 3, 29): 23, date(2025, 10, 25): 25}
    assert [row[2] for row in months(point)] == [
        744, 672, 743, 720, 744, 720, 744, 744, 720, 745, 720, 744
    ]  # fmt: skip


def test_a_peak_in_new_years_night_belongs_to_the_old_year_unrounded(point):
    store(point, [1] * 743 + ["99.999"] + [2] * 744, date(2024, 12, 1))
    assert months(point) == [
        ("2024-12-01", "2024-12-31", Decimal("842.999"), Decimal("99.999"), "measured"),
        ("2025-01-01", "2025-01-31", 1488, 2, "measured"),
    ]


def test_the_same_values_again_write_nothing(point):
    store(point, [1] * 744)
    assert counts(store(point, ["1.0"] * 744)) == (0, 0, 31)
    assert point.load_days.count() == LoadDelivery.objects.count() == 31
    assert Consumption.objects.count() == 1


def test_a_corrected_hour_supersedes_its_day_and_its_month(point):
    store(point, [1] * 744)
    assert counts(store(point, [5])) == (0, 1, 0)
    assert months(point) == [("2025-01-01", "2025-01-31", 748, 5, "measured")]
    assert point.load_days.exclude(superseded_at=None).get().kwh == 24


def test_a_month_is_provisional_until_its_last_hour_is_final(point):
    store(point, [1] * 744, quality="provisional")
    store(point, [2] * 743)
    assert months(point)[0][2:] == (1487, 2, "provisional")
    store(point, [2] * 744)
    late = store(point, [9] * 744, quality="provisional")
    assert months(point)[0][2:] == (1488, 2, "measured")
    assert [warning.code for warning in late.warnings] == ["final_stays"]


def test_a_day_counts_only_when_a_second_delivery_completes_it(point):
    assert [warning.code for warning in store(point, [1] * 743).warnings] == ["incomplete"]
    assert (point.load_days.count(), point.incomplete_days.count(), months(point)) == (30, 1, [])
    record_hours(point, {start_of(date(2025, 2, 1)) - HOUR: Hour(Decimal(3))}, user=None)
    assert months(point)[0][2:4] == (746, 3)
    assert not point.incomplete_days.exists()


def test_a_contract_that_starts_mid_month_needs_only_its_own_days(db):
    point = make_point(kind="rlm", since=date(2025, 1, 30))
    store(point, [1] * 48, date(2025, 1, 30))
    assert months(point) == [("2025-01-30", "2025-01-31", 48, 1, "measured")]


def test_a_later_change_of_supplier_cuts_the_month_anew(point):
    store(point, [1] * 743 + [7])
    point.contracts.update(valid_to=date(2025, 1, 10))
    make_contract(point, valid_from=date(2025, 1, 11))
    derive_months_again(point, user=None)
    assert [row[:4] for row in months(point)] == [
        ("2025-01-01", "2025-01-10", 240, 1),
        ("2025-01-11", "2025-01-31", 510, 7),
    ]


def test_a_month_entered_by_staff_holds_until_its_hours_change(point):
    store(point, [1] * 744)
    month = {"period_start": JANUARY, "period_end": date(2025, 1, 31)}
    entry = ConsumptionEntry(exit_point_id=point.pk, kwh=Decimal(700), kw=Decimal(1), **month)
    record_consumption([entry], user=None)
    store(point, [1] * 744)
    derive_months_again(point, user=None)
    assert months(point)[0][2] == 700
    store(point, [2])
    assert months(point)[0][2] == 745


def test_an_slp_point_takes_no_hours(db):
    with pytest.raises(Refused, match="SLP point"):
        store(make_point(), [1] * 24)


def test_daily_peaks_refuse_a_day_that_is_not_whole(point):
    store(point, range(50))
    second = date(2025, 1, 2)
    assert daily_peaks(point, first_day=JANUARY, last_day=second) == {JANUARY: 23, second: 47}
    with pytest.raises(Refused, match=r"03\.01\.2025 – 04\.01\.2025"):
        daily_peaks(point, first_day=JANUARY, last_day=date(2025, 1, 4))


def test_the_curve_marks_the_peak_and_names_missing_days(point):
    store(point, [1] * 20 + ["1234.5"] + [1] * 5)
    store(point, [1] * 24, date(2025, 1, 5))
    context = load_curve_context(point, 2025, today=date(2025, 1, 8))
    page = render_to_string("invoices/load_curve.html", context)
    assert "Peak: 1.234,5 kW, 02.01.2025 02:00 to 03:00." in page
    assert "Missing gas days:</strong> 03.01.2025 – 04.01.2025, 06.01.2025<" in page
    assert "Incomplete gas days:</strong> 02.01.2025<" in page
    assert page.count("<polygon") == 2


def test_the_curve_shows_nothing_of_days_outside_the_given_ones(point):
    store(point, [900] * 24 + [0] * 24)
    curve = load_curve_context(point, 2025, days=[(date(2025, 1, 2), None)])["load_curve"]
    assert (curve["peak"]["kw"], curve["kwh"]) == ("0", "0")
    assert load_curve_context(point, 2025, days=[]) == {"load_curve": {"year": 2025}}
