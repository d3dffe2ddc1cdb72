from datetime import date
from decimal import Decimal

import pytest

from invoices.models import DeviceInstallation, MsconsMessage, Reading
from netzportal.faults import Refused
from tests.invoices.factories import make_operator, make_point, melo_id
from tests.invoices.supply.load_profiles.files import counts, months, run, stored_hours
from tests.invoices.supply.mscons.interchanges import (
    CALORIFIC,
    ENERGY,
    PROVISIONAL,
    Z,
    hours,
    interchange,
    message,
    reading,
    series,
    value,
)

OTHER_SEPARATORS = str.maketrans(":+'", "|*~")
YEAR = ("202501010500", "202601010500")
FACTORS = [*series(Z, *value("0.95", *YEAR)), *series(CALORIFIC, *value("11.2", *YEAR))]


@pytest.fixture
def rlm(db):
    return make_point(kind="rlm", melo_id=melo_id(1))


@pytest.fixture
def slp(db):
    return make_point(meter={"number": "A1"})


def send(point, *body, user=None, **header):
    return run(interchange(message(point.malo_id, *body, **header)), kind="mscons", user=user)


def test_hours_are_chosen_by_their_code_and_shown_in_the_preview(rlm):
    outcome = send(rlm, FACTORS, hours(["1.5", "7.25"], PROVISIONAL))
    assert stored_hours(rlm) == {"01.01.2025 06:00": "1.5", "01.01.2025 07:00": "7.25"}
    assert "8,75 kWh, peak 7,25 kW at 01.01.2025 07:00" in outcome.preview[0]["Content"]


@pytest.mark.parametrize(
    "rewritten",
    [
        lambda text: text.replace("UNA:+.? '", ""),
        lambda text: text.replace(":+.", ":+,").replace("1.5", "1,5"),
        lambda text: text.translate(OTHER_SEPARATORS).replace("?|", ":").replace("?*", "+"),
        lambda text: "\ufeff" + "\r\n".join(text[n : n + 7] for n in range(0, len(text), 7)),
        lambda text: text.replace("D1", "Dü?'??").encode("latin-1"),
        lambda text: text.replace("0500?+00", "0600?+01"),
    ],
)  # fmt: skip
def test_separators_marks_escapes_and_line_breaks_change_nothing(rlm, rewritten):
    run(rewritten(interchange(message(rlm.melo_id, hours(["1.5"])))), kind="mscons")
    assert stored_hours(rlm) == {"01.01.2025 06:00": "1.5"}


@pytest.mark.parametrize(
    ("status", "quality"),
    [("220", "measured"), ("67", "estimated"), ("Z18", "provisional"), ("187", "provisional")],
)
def test_the_status_gives_the_quality(rlm, status, quality):
    send(rlm, hours([1] * 24, status=status))
    assert rlm.load_days.get().quality == quality


def test_unusable_hours_stay_open(rlm):
    outcome = send(rlm, hours([1] * 24, status="20"))
    assert not stored_hours(rlm)
    assert "left out: 24" in outcome.warnings[0]


def test_final_beats_provisional_within_a_message(rlm):
    send(rlm, hours([2]), hours([1, 1], PROVISIONAL))
    assert list(stored_hours(rlm).values()) == ["2", "1"]


def test_a_message_again_does_not_undo_its_correction(rlm):
    send(rlm, hours([1] * 24))
    send(rlm, hours([2] * 24), document="D2")
    assert counts(send(rlm, hours([1] * 24))) == (0, 0, 1)
    assert rlm.load_days.current().get().kwh == 48


def test_a_cancellation_uncovers_the_earlier_hours_and_derives_the_month_anew(rlm):
    send(rlm, hours([1] * 744, PROVISIONAL))
    send(rlm, hours([2] * 744), document="D2")
    assert counts(send(rlm, document="S2", cancels="D2")) == (0, 31, 0)
    assert months(rlm)[0][2:] == (744, 1, "provisional")
    run(interchange(message("", document="S1", cancels="D1")), kind="mscons")
    assert (months(rlm), stored_hours(rlm)) == ([], {})
    assert counts(send(rlm, document="S1", cancels="D1")) == (0, 0, 1)


def test_a_cancellation_that_comes_first_keeps_its_document_out(rlm):
    send(rlm, document="S1", cancels="D1")
    assert "is cancelled" in send(rlm, hours([1])).warnings[0]
    assert not stored_hours(rlm)


def test_only_its_sender_cancels_a_document(rlm):
    send(rlm, hours([1]))
    send(rlm, document="S1", cancels="D1", sender="9800000000009")
    assert stored_hours(rlm)


def test_energy_stays_until_every_message_that_states_it_is_cancelled(slp):
    energy = series(ENERGY, *value(20000, *YEAR))
    both = (message(slp.malo_id, energy, FACTORS, document=name) for name in ("D1", "D2"))
    assert counts(run(interchange(*both), kind="mscons")) == (1, 0, 1)
    send(slp, document="S1", cancels="D1")
    assert months(slp) == [("2025-01-01", "2025-12-31", 20000, None, "measured")]
    assert slp.consumption.get().z == Decimal("0.95")
    send(slp, document="S2", cancels="D2")
    assert months(slp) == []


def test_readings_become_consumption_until_one_is_cancelled(slp):
    send(slp, ["RFF+MG:A1"], reading(1000, YEAR[0]))
    send(slp, reading(1100, "202507010400"), FACTORS, document="D2")
    assert months(slp) == [("2025-01-01", "2025-06-30", 1064, None, "measured")]
    send(slp, document="S2", cancels="D2")
    assert (months(slp), Reading.objects.current().count()) == ([], 1)


def test_gas_quality_gives_no_consumption_but_serves_a_later_reading(slp):
    assert counts(send(slp, FACTORS)) == (2, 0, 0)
    assert months(slp) == []
    outcome = send(slp, reading(1000, YEAR[0]), reading(1100, YEAR[1]), document="D2")
    assert months(slp) == [("2025-01-01", "2025-12-31", 1064, None, "measured")]
    assert "Calorific value 11,2" in " ".join(outcome.warnings)


def test_a_forecast_calorific_value_is_not_kept_for_billing(slp):
    send(slp, series(CALORIFIC, *value("11.2", *YEAR, status="187")))
    send(slp, reading(1100, YEAR[1]), document="D2")
    assert Reading.objects.get().calorific_value is None


def test_behind_a_converter_the_standard_volume_counts(slp):
    since = date(2020, 1, 1)
    DeviceInstallation.objects.create(exit_point=slp, device="volume_converter", valid_from=since)
    send(slp, reading(10, YEAR[0]), reading(40, YEAR[0], "7-1?:13.2.0"))
    assert Reading.objects.get().m3 == 40


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("UNT+14", "UNT+13", r"\(UNT\): The count is “13”, but there are 14"),
        ("UNZ+1", "UNZ+2", r"\(UNZ\): The count is “2”"),
        ("UNZ+1+F1'", "", "cut off"),
        ("UNZ+1+F1", "UNZ+1+F2", "reference"),
        ("++TL", "++TL++++1", "marked as a test"),
        ("MSCONS", "UTILMD", "not MSCONS"),
        ("7-20?:99.33.17", "1-1?:1.29.0", "no OBIS code for gas"),
        ("220:1.5", "220:1,5", "decimal mark"),
        ("220:1.5", "220:1+5", "no number"),
        ("220:1.5", "220:-1", "not between 0"),
        ("220:1.5", "220:1.5:MWH", "MWH"),
        ("220:1.5", "999:1.5", "status"),
        ("0700?+00", "0615?+00", "not one full hour"),
        ("0500?+00:303", "0500:203", "no time with an offset"),
        ("202501010500", "202502300500", "no time with an offset"),
        ("QTY+220:2", "STS+Z32", "QTY missing"),
        ("D1+9", "D1+1", "RFF\\+ACW"),
        ("UNA:+.? '", "Datum;kWh", "no EDIFACT"),
    ],
)
def test_a_damaged_file_is_refused_with_its_cause(rlm, old, new, cause):
    text = interchange(message(rlm.malo_id, hours(["1.5", 2])))
    with pytest.raises(Refused, match=cause):
        run(text.replace(old, new), kind="mscons")
    assert not MsconsMessage.objects.exists()


def test_an_hour_twice_is_refused(rlm):
    with pytest.raises(Refused, match=r"01\.01\.2025 06:00 comes twice"):
        send(rlm, hours([1]), hours([1]))


def test_an_unknown_location_is_refused_with_what_the_file_holds(db):
    text = interchange(message("51238696780", hours([3, 4])))
    with pytest.raises(Refused, match=r"(?s)check digit.*Hours: 2 .* 7 kWh, peak 4 kW"):
        run(text, kind="mscons")


def test_staff_reach_only_their_own_operators_points(rlm, staff):
    send(rlm, hours([1]))
    outsider = staff("billing clerk", operators=[make_operator("anderswo")])
    for location in (rlm.malo_id, ""):
        with pytest.raises(Refused, match=r"No exit point|not known"):
            run(interchange(message(location, cancels="D1")), kind="mscons", user=outsider)
    assert stored_hours(rlm)
