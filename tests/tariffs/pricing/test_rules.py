"""The rules that the case files do not reach. Each figure is worked out in its test."""

from decimal import Decimal
from fractions import Fraction

import pytest

from tariffs.pricing.errors import PricingError
from tariffs.pricing.notices import notices
from tariffs.pricing.rounding import gross_price, round_half_up
from tests.samples import priced, sheet

MUSTERSTADT = sheet("musterstadt-2026")
SLP = {"date": "2026-03-01", "kind": "slp", "kwh": "20000"}
RLM = {"date": "2026-03-01", "kind": "rlm", "kwh": "4000000", "kw": "100"}
ROLLING_YEAR = {
    "operator": "duesseldorf",
    "kind": "slp",
    "kwh": "20000",
    "period_start": "2024-07-01",
    "period_end": "2025-06-30",
}


def refusal(request, *sheets):
    with pytest.raises(PricingError) as caught:
        priced(request, *sheets)
    return caught.value.code, caught.value.attr


@pytest.mark.parametrize(
    ("value", "rounded"),
    [("360.605", "360.61"), ("360.6049", "360.60"), ("-0.005", "-0.01"), ("2.5", "2.50")],
)
def test_halves_round_away_from_zero(value, rounded):
    assert str(round_half_up(Decimal(value))) == rounded
    assert str(round_half_up(Fraction(value))) == rounded


@pytest.mark.parametrize(
    ("net", "gross"), [("17.1000", "20.3490"), ("19.50", "23.21"), ("12", "14.28")]
)
def test_a_gross_price_keeps_the_decimals_but_has_at_least_cents(net, gross):
    assert str(gross_price(Decimal(net), Decimal(19))) == gross


@pytest.mark.parametrize(
    ("kwh", "price", "energy"),
    [
        ("0", "0.4000", "0.00"),
        ("4000000", "0.2500", "10000.00"),
        # 0.1 + 0.3 / (1 + 4^1.5) = 0.13333…, rounded before it is multiplied.
        ("16000000", "0.1333", "21328.00"),
    ],
)
def test_the_sigmoid_price_is_rounded_first(kwh, price, energy):
    line = priced(RLM | {"kwh": kwh}, MUSTERSTADT).lines[0]
    assert (str(line.steps[0].price), str(line.amount)) == (price, energy)


def test_a_monthly_base_and_the_flat_base_price_make_one_base():
    assert priced(SLP, MUSTERSTADT).totals.base == Decimal("2.00") * 12 + 6


def test_a_municipality_beats_the_general_rate_however_it_is_spelt():
    own = priced(SLP | {"concession": "tariff", "municipality": " beispielDORF"}, MUSTERSTADT)
    other = priced(SLP | {"concession": "tariff", "municipality": "Beispieldorv"}, MUSTERSTADT)
    assert (own.totals.concession, other.totals.concession) == (Decimal(44), Decimal(54))
    assert [notice.code for notice in notices(other)] == ["provisional", "general_concession_rate"]


def test_an_exempt_contract_pays_no_concession_fee():
    quote = priced(RLM | {"concession": "special", "concession_exempt": True}, MUSTERSTADT)
    assert quote.totals.concession == 0


def test_only_special_contracts_are_free_above_five_gwh():
    quote = priced(RLM | {"kwh": "6000000", "concession": "tariff"}, MUSTERSTADT)
    assert quote.totals.concession == Decimal(16200)


@pytest.mark.parametrize(
    ("request_", "expected"),
    [
        (SLP | {"meter": "G4"}, ("ambiguous", "meter_type")),
        (RLM | {"meter": "G250"}, ("ambiguous", "interval")),
        (SLP | {"meter": "G4", "meter_type": "turbine"}, ("not_priced", "meter_type")),
        (SLP | {"meter": "G40", "devices": ["modem"]}, ("not_priced", "devices")),
        (SLP | {"services": ["night_reconnection"]}, ("not_priced", "services")),
        (RLM | {"kw": "50000.001"}, ("quantity_out_of_range", "kw")),
        (SLP | {"date": "2027-01-01"}, ("no_price_sheet", "date")),
    ],
)
def test_an_error_names_the_input_to_change(request_, expected):
    assert refusal(request_, MUSTERSTADT) == expected


def test_a_missing_section_is_an_error_and_never_zero():
    hassloch = {"operator": "hassloch", "date": "2016-01-01", "kind": "slp", "kwh": "1"}
    assert refusal(hassloch | {"meter": "G4"}) == ("not_priced", "meter")
    assert refusal(hassloch | {"kind": "rlm", "kw": "1"}) == ("not_priced", "kind")


def test_devices_without_a_meter_are_not_charged_and_the_quote_says_so():
    quote = priced(SLP | {"kwh": "1500001", "devices": ["volume_converter"]}, MUSTERSTADT)
    assert quote.totals.metering == 0
    assert {"no_meter", "large_for_slp"} <= {notice.code for notice in notices(quote)}


@pytest.mark.parametrize(
    ("last_day", "percent"), [("2020-06-30", 19), ("2020-07-01", 16), ("2021-01-01", 19)]
)
def test_a_period_takes_the_vat_rate_of_its_last_day(last_day, percent):
    prices = sheet("hassloch-2016", {"valid_to": "2021-12-31"})
    period = {"kind": "slp", "kwh": "9000", "period_start": "2020-01-01", "period_end": last_day}
    assert priced(period, prices).vat_percent == percent


def test_readings_are_charged_once_on_the_last_sheet():
    dearer = {"valid_from": "2025-01-01", "valid_to": "2025-12-31", "metering.5.price": "2.00"}
    request = ROLLING_YEAR | {"meter": "G4", "interval": "quarterly"}
    quote = priced(request, sheet("beispielnetz-a-2024"), sheet("beispielnetz-a-2024", dearer))
    assert [line.amount for line in quote.lines if line.item == "reading"] == [Decimal(8)]


def test_one_metering_line_shares_the_operation_but_not_the_readings():
    quarter = {"date": None, "period_start": "2026-01-01", "period_end": "2026-03-31"}
    quote = priced(SLP | quarter | {"meter": "G4", "meter_type": "rotary"}, MUSTERSTADT)
    # 40.00 × 90/365 + at least one reading at 2.50
    assert [str(line.amount) for line in quote.lines if line.item] == ["12.36"]


def test_a_real_reading_at_the_cut_replaces_the_estimate():
    quote = priced(ROLLING_YEAR | {"interim_readings": [{"date": "2025-01-01", "kwh": "5000"}]})
    assert [(part.kwh, part.estimated) for part in quote.parts] == [(5000, False), (15000, False)]
    assert quote.totals.energy == Decimal("289.40") / 4 + Decimal("417.20") * 3 / 4


@pytest.mark.parametrize(("day", "kwh"), [("2024-12-31", "5000"), ("2025-01-01", "20001")])
def test_a_reading_off_the_cut_or_above_the_total_is_refused(day, kwh):
    request = ROLLING_YEAR | {"interim_readings": [{"date": day, "kwh": kwh}]}
    assert refusal(request) == ("invalid", "interim_readings")


@pytest.mark.parametrize(
    ("start", "end", "projected"),
    [("2024-02-29", "2025-02-28", False), ("2024-02-28", "2025-02-28", True)],
)
def test_a_year_from_a_leap_day_ends_on_28_february(start, end, projected):
    assert priced(ROLLING_YEAR | {"period_start": start, "period_end": end}).projected is projected
