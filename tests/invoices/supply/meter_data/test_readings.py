from datetime import date

import pytest

from invoices.models import Consumption, DeviceInstallation, Reading
from invoices.supply.meter_data.operations import derive_again, withdraw
from netzportal.faults import Refused
from tests.invoices.factories import make_contract, make_meter, make_point
from tests.invoices.supply.meter_data.given import (
    FACTORS,
    TEN,
    codes,
    counts,
    current,
    read,
    record,
    used,
)

YEAR = ("2025-01-01", "2025-12-31")
FIRST_HALF, SECOND_HALF = ("2025-01-01", "2025-06-30"), ("2025-07-01", "2025-12-31")


def refusal(*entries):
    with pytest.raises(Refused) as refused:
        record(*entries)
    return refused.value


@pytest.fixture
def year(point):
    record(read(point, "2024-12-31", 1000, **TEN), read(point, "2025-12-31", 3000, **TEN))
    return point


@pytest.mark.parametrize("first", ["2024-12-31", "2025-01-01"])
@pytest.mark.parametrize("last", ["2025-12-31", "2026-01-01"])
def test_readings_at_the_turn_of_the_year_give_the_calendar_year(point, first, last):
    recorded = record(read(point, last, 2000, **FACTORS), read(point, first, 1000))
    assert (current(point), recorded.warnings) == ([(*YEAR, 10878)], [])
    row = Consumption.objects.get()
    assert (row.source, row.m3, str(row.z), row.first_reading.m3) == (
        "readings",
        1000,
        "0.9674",
        1000,
    )


def test_gas_between_new_years_eve_and_new_years_day_is_not_lost(year):
    assert codes(record(read(year, "2026-01-01", 3005)).warnings) == ["same_instant"]
    record(read(year, "2026-12-31", 5000, **TEN))
    assert current(year) == [(*YEAR, 20000), ("2026-01-01", "2026-12-31", 20000)]


def test_a_reading_counts_at_the_start_of_a_contracts_first_day(year):
    record(read(year, "2025-07-01", 2200))
    assert current(year)[0] == ("2025-01-01", "2025-07-01", 12000)
    year.contracts.update(valid_to=date(2025, 6, 30))
    make_contract(year, valid_from=date(2025, 7, 1))
    derive_again([year.pk], user=None)
    assert current(year) == [(*FIRST_HALF, 12000), (*SECOND_HALF, 8000)]


def test_the_same_readings_again_change_nothing(year):
    assert counts(record(read(year, "2024-12-31", 1000), read(year, "2025-12-31", 3000))) == (
        0,
        0,
        2,
    )
    assert (Reading.objects.count(), Consumption.objects.count()) == (2, 1)


def test_inserting_correcting_and_withdrawing_derive_only_what_changes(year):
    record(read(year, "2026-12-31", 5000, **TEN))
    untouched = year.consumption.latest("period_end")
    record(read(year, "2025-06-30", 2200))
    assert counts(record(read(year, "2025-06-30", 2100))) == (0, 1, 0)
    assert current(year)[:2] == [(*FIRST_HALF, 11000), (*SECOND_HALF, 9000)]
    withdraw(year.readings.current().filter(date="2025-06-30"), user=None)
    assert current(year)[0] == (*YEAR, 20000)
    assert untouched in year.consumption.current()


def test_missing_factors_come_from_an_earlier_reading_and_follow_its_correction(year):
    assert codes(record(read(year, "2026-12-31", 5000)).warnings) == ["earlier_factor"] * 2
    record(read(year, "2025-12-31", 3000, calorific_value="11"))
    assert [row[2] for row in current(year)] == [22000, 22000]


def test_without_any_factors_both_are_named(point):
    entries = read(point, "2024-12-31", 0), read(point, "2025-12-31", 900, place=str)
    assert [fault.place for fault in refusal(*entries).faults] == ["z", "calorific_value"]


@pytest.mark.parametrize("fields", [{"z": "9674"}, {"z": "0.96741"}, {"calorific_value": "40.5"}])
def test_factors_outside_their_range_are_refused(point, fields):
    (fault,) = refusal(read(point, "2025-12-31", 1, place=str, **fields)).faults
    assert fault.place in fields


def test_behind_a_volume_converter_z_is_one(point):
    DeviceInstallation.objects.create(
        exit_point=point, device="volume_converter", valid_from=date(2020, 1, 1)
    )
    recorded = record(read(point, "2024-12-31", 0), read(point, "2025-12-31", 1000, **FACTORS))
    assert (current(point), codes(recorded.warnings)) == ([(*YEAR, 11245)], ["converter"])


@pytest.mark.parametrize(
    ("day", "m3", "code"),
    [
        ("2026-12-31", 2999, "lower_reading"),
        ("2025-06-30", 3001, "lower_reading"),
        ("2026-01-10", 5000, "impossible"),
        ("2019-06-30", 5, "no_meter"),
    ],
)
def test_a_reading_that_cannot_be_is_refused(year, day, m3, code):
    assert codes(refusal(read(year, day, m3)).faults) == [code]
    assert Reading.objects.count() == 2


def test_an_unusual_jump_warns(year):
    assert codes(record(read(year, "2026-12-31", 13000, **TEN)).warnings) == ["unusual"]


def test_a_roll_over_is_counted_and_told(point):
    recorded = record(read(point, "2024-12-31", 99500), read(point, "2025-12-31", 700, **TEN))
    assert (current(point), codes(recorded.warnings)) == ([(*YEAR, 12000)], ["roll_over"])


@pytest.mark.parametrize("old_number", ["A1", ""])
@pytest.mark.parametrize("new_day", ["2025-06-30", "2025-07-01"])
def test_a_new_number_is_a_change_of_meter(db, new_day, old_number):
    point = make_point(meter={"number": old_number})
    entries = (
        read(point, "2025-12-31", 805, "B2", **TEN),
        read(point, new_day, 5, "B2"),
        read(point, "2025-06-30", 2200, old_number, **TEN),
        read(point, "2024-12-31", 1000, old_number),
    )
    assert codes(record(*entries).warnings) == ["meter_change"]
    assert current(point) == [(*FIRST_HALF, 12000), (*SECOND_HALF, 8000)]
    old, new = point.meters.all()
    assert (old.valid_to, new.valid_from) == (date(2025, 6, 30), date(2025, 7, 1))
    assert (new.number, new.size, new.history.count()) == ("B2", "G4", 1)
    assert counts(record(*entries)) == (0, 0, 4)


def test_both_meters_may_be_read_on_the_new_ones_first_day(point):
    point.meters.update(valid_to=date(2025, 6, 30))
    make_meter(point, number="B2", valid_from=date(2025, 7, 1))
    record(
        read(point, "2024-12-31", 1000, **TEN),
        read(point, "2025-07-01", 2200, "A1"),
        read(point, "2025-07-01", 0, "B2"),
        read(point, "2025-12-31", 800),
    )
    assert current(point) == [(*FIRST_HALF, 12000), (*SECOND_HALF, 8000)]


def test_a_new_number_without_the_old_meters_last_reading_is_refused(year):
    assert "old meter's last reading" in str(refusal(read(year, "2026-12-31", 400, "B2")))
    assert year.meters.count() == 1


def test_a_meter_without_a_number_takes_it_over_and_leading_zeros_do_not_matter(db):
    point = make_point(meter={"number": ""})
    record(read(point, "2024-12-31", 0, "004711"), read(point, "2025-12-31", 900, "4711", **TEN))
    assert (point.meters.get().number, current(point)) == ("004711", [(*YEAR, 9000)])


def test_two_values_for_one_day_are_refused(point):
    entries = read(point, "2025-12-31", 1, place="row 2"), read(point, "2025-12-31", 2)
    assert "row 2" in str(refusal(*entries))


def test_an_estimated_reading_marks_its_consumption_and_never_replaces_a_measured_one(year):
    record(read(year, "2026-12-31", 5000, quality="estimated"))
    assert year.consumption.latest("period_end").quality == "estimated"
    recorded = record(read(year, "2025-12-31", 3100, quality="estimated"))
    assert (codes(recorded.warnings), current(year)[0]) == (["measured_stays"], (*YEAR, 20000))


def test_kwh_recorded_over_readings_hold_until_they_are_withdrawn(year):
    record(used(year, *YEAR, 19000))
    record(read(year, "2026-12-31", 5000))
    assert current(year)[0] == (*YEAR, 19000)
    withdraw(year.consumption.filter(source="entered"), user=None)
    assert current(year)[0] == (*YEAR, 20000)


def test_consumption_from_readings_is_withdrawn_through_its_readings(year):
    with pytest.raises(Refused, match="comes from readings"):
        withdraw(year.consumption.all(), user=None)


def test_readings_of_an_rlm_point_give_no_consumption(db):
    point = make_point(kind="rlm")
    recorded = record(read(point, "2024-12-31", 0), read(point, "2025-01-31", 9000))
    assert (current(point), codes(recorded.warnings)) == ([], ["rlm_reading"])
