from decimal import Decimal

import pytest

from invoices.supply.meter_data import volume


def test_kwh_are_rounded_half_up_to_a_whole_number():
    assert volume.kwh_of(Decimal(1000), Decimal("0.9674"), Decimal("11.245")) == 10878
    assert volume.kwh_of(Decimal("0.25"), Decimal(1), Decimal(10)) == 3


def test_z_follows_from_the_two_pressures():
    assert str(volume.z_of(air_mbar=Decimal("1012.04"), gas_mbar=Decimal(22))) == "0.9674"


@pytest.mark.parametrize(
    ("size", "flow"),
    [("G1.6", "2.5"), ("G4", 6), ("G6500", 10000), ("G10000", 16000), ("G16000", 25000)],
)
def test_a_meter_passes_its_largest_flow_around_the_clock(size, flow):
    assert volume.most_m3(size, 2) == Decimal(flow) * 48


@pytest.mark.parametrize(
    ("first", "last", "digits", "m3"),
    [
        (99_500, 700, 5, 1200),
        (99_500, 700, None, 1200),
        (99_500, 700, 6, None),
        (9_950, 70, None, None),
        (9_950, 70, 4, 120),
        (60_000, 5_000, 5, None),
        (99_500, 99_400, 5, None),
    ],
)
def test_a_lower_reading_is_a_roll_over_only_near_the_end_of_the_counter(first, last, digits, m3):
    assert volume.m3_between(Decimal(first), Decimal(last), digits) == m3
