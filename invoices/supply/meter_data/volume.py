"""From m³ to kWh (DVGW G 685), and what a meter can count. No Django."""

from decimal import Decimal
from fractions import Fraction

from tariffs.pricing.rounding import round_half_up
from tariffs.pricing.vocabulary import METER_SIZES

Z_PLACES = 4
CALORIFIC_PLACES = 3
# From a mountain village to one bar of gas pressure, and from lean L gas to rich H gas.
Z_RANGE = (Decimal("0.7"), Decimal(2))
CALORIFIC_RANGE = (Decimal(8), Decimal("13.5"))
MOST_M3 = 9_999_999_999
FEWEST_DIGITS = 5
# In m³ an hour. A meter passes the nominal flow of the next size; the two largest break the row.
_FLOWS = [*(size[1:] for size in METER_SIZES[1:-2]), "16000", "20000", "25000"]
_MOST_FLOW = dict(zip(METER_SIZES, map(Decimal, _FLOWS), strict=True))


def kwh_of(m3: Decimal, z: Decimal, calorific_value: Decimal) -> Decimal:
    return round_half_up(m3 * z * calorific_value, 0)


def z_of(*, air_mbar: Decimal, gas_mbar: Decimal) -> Decimal:
    """For gas at 15 °C."""
    pressure = Fraction(air_mbar + gas_mbar) / Fraction("1013.25")
    return round_half_up(Fraction("273.15") / Fraction("288.15") * pressure, Z_PLACES)


def most_m3(size: str, days: int) -> Decimal | None:
    """What a meter passes at full flow around the clock. None where its size is not known."""
    return _MOST_FLOW[size] * 24 * days if size else None


def m3_between(first: Decimal, last: Decimal, digits: int | None) -> Decimal | None:
    """None where the last reading is lower and no roll-over explains it.

    A roll-over may span a quarter of the counter. Where the digits are not known, they are
    those of the first reading, and it may span a twentieth.
    """
    if last >= first:
        return last - first
    counter = 10 ** (digits or max(FEWEST_DIGITS, first.adjusted() + 1))
    m3 = counter - first + last
    return m3 if first < counter and m3 * (4 if digits else 20) <= counter else None
