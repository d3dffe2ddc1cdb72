"""Where the billed kWh come from: readings, z and calorific value, and any split by weight."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from invoices.billing.content import Readings, Used
from invoices.documents.wording import day_text, days_of, one_line
from netzportal.documents.outline import Column, Grid, Row
from netzportal.notation import german, german_period
from tariffs.documents.quote_outline import weight_text
from tariffs.documents.working_grids import SUM


def consumption_content(values: Sequence[Used]) -> Iterator[str | Grid]:
    if read := [each for each in values if "readings" in each]:
        yield _(
            "The volume in m³ × the state number z × the calorific value gives the energy, "
            "rounded to a whole kWh (DVGW G 685)."
        )
        yield _readings_grid(read)
    if len(read) < len(values) or len(values) > 1 or "split" in values[0]:
        yield _values_grid(values)


def _figure(stored: str) -> str:
    return german(Decimal(stored))


def _readings_grid(values: Sequence[Used]) -> Grid:
    rows = []
    for each in values:
        read = each["readings"]
        # The kWh of the readings are those before any split.
        kwh = each["split"]["kwh"] if "split" in each else each["kwh"]
        figures = (
            read["first_m3"],
            read["last_m3"],
            read["m3"],
            read["z"],
            read["calorific_value"],
        )
        days = f"{day_text(read['first_date'])} – {day_text(read['last_date'])}"
        estimated = each["quality"] == "estimated" and "split" not in each
        detail = ", ".join(_remarks(read, estimated=estimated))
        rows.append(Row([days, *map(_figure, (*figures, kwh))], detail=detail))
    group = pgettext("invoice", "Meter reading")
    columns = [
        Column(pgettext("invoice", "Read on"), align="text", width=25),
        Column(pgettext("invoice", "old"), "m³", group),
        Column(pgettext("invoice", "new"), "m³", group),
        Column(_("Volume"), "m³"),
        Column("z", width=9),
        Column(_("Calorific value"), "kWh/m³", width=12),
        Column(pgettext("invoice", "Energy"), "kWh"),
    ]
    return Grid(columns, rows)


def _remarks(read: Readings, *, estimated: bool) -> Iterator[str]:
    if read["meter"]:
        yield _("Meter %(number)s") % {"number": one_line(read["meter"])}
    if Decimal(read["last_m3"]) < Decimal(read["first_m3"]):
        yield _("the counter has rolled over")
    if estimated:
        yield _("estimated")


def _values_grid(values: Sequence[Used]) -> Grid:
    peaks = any("kw" in each for each in values)
    rows = [
        Row(
            [
                german_period(*days_of(each)),
                _("estimated") if each["quality"] == "estimated" else _("measured"),
                *[_figure(each["kw"]) if "kw" in each else "–"] * peaks,
                _figure(each["kwh"]),
            ],
            detail=_split_text(each),
        )
        for each in values
    ]
    if len(rows) > 1:
        total = german(sum(Decimal(each["kwh"]) for each in values))
        rows.append(Row(["", "", *[""] * peaks, f"{SUM}{total}"], "sum"))
    columns = [
        Column(_("Period"), align="text"),
        Column(_("Value"), align="text", width=15),
        *[Column(_("Peak capacity"), "kW", width=20)] * peaks,
        Column(_("Consumption"), "kWh", width=20),
    ]
    return Grid(columns, rows)


def _split_text(used: Used) -> str:
    if "split" not in used:
        return ""
    split = used["split"]
    return _(
        "Part of the %(kwh)s kWh for %(period)s, by weight: %(kwh)s × %(own)s / %(weight)s. "
        "The last part takes what rounding leaves."
    ) % {
        "kwh": _figure(split["kwh"]),
        "period": german_period(*days_of(split)),
        "own": weight_text(Fraction(split["own_weight"])),
        "weight": weight_text(Fraction(split["weight"])),
    }
