"""The concession fee that has been billed, and is therefore owed to each municipality."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from django.db.models.fields.json import KT
from django.utils.translation import gettext as _

from invoices.reports.selection import Selection
from netzportal.documents.outline import Column, Grid, Row
from netzportal.notation import german, trimmed
from tariffs.pricing.totals import NO_MONEY
from tariffs.pricing.vocabulary import ConcessionGroup
from tariffs.pricing.working import ZERO


class Owed(NamedTuple):
    """`exempt_kwh` are those of `kwh` under contracts that are exempt from the fee."""

    operator: str
    municipality: str
    group: str
    kwh: Decimal
    exempt_kwh: Decimal
    fee: Decimal


def headings() -> list[str]:
    names = [_("Operator"), _("Municipality"), _("Customer group")]
    return [*names, _("Consumption in kWh"), _("Of which exempt in kWh"), _("Concession fee")]


def owed(selection: Selection) -> list[Owed]:
    """Added up here, since kWh are stored as text, which SQLite would sum as floats."""
    rows = selection.invoices.exclude(kwh=None).values_list(
        "operator__name",
        "municipality__name",
        KT("content__contract__concession"),
        "content__contract__concession_exempt",
        "kwh",
        "concession",
    )
    sums: dict[tuple[str, str, str], list[Decimal]] = defaultdict(lambda: [ZERO, ZERO, NO_MONEY])
    for operator, municipality, group, is_exempt, kwh, fee in rows.iterator():
        own = sums[operator, municipality or "", group]
        own[0] += kwh
        own[1] += kwh if is_exempt else ZERO
        own[2] += fee
    return [
        Owed(operator, municipality or _("No municipality"), _group(group), *figures)
        for (operator, municipality, group), figures in sorted(sums.items())
        if any(figures)
    ]


def _group(group: str) -> str:
    return ConcessionGroup(group).label if group else _("No customer group")


def grids(found: list[Owed]) -> Iterator[Grid]:
    columns = [
        Column(_("Customer group"), align="text"),
        Column(_("Consumption"), "kWh"),
        Column(_("Of which exempt"), "kWh"),
        Column(_("Concession fee"), "€"),
    ]
    for (operator, municipality), group in groupby(found, key=lambda each: each[:2]):
        own = list(group)
        rows = [_row(each.group, [each]) for each in own]
        total = _row(_("Total"), own)._replace(style="total")
        yield Grid(columns, [*rows, total], caption=f"{municipality} · {operator}")


def _row(name: str, parts: list[Owed]) -> Row:
    kwh, exempt, fee = (sum(column, ZERO) for column in zip(*(p[3:] for p in parts), strict=True))
    return Row([name, german(trimmed(kwh)), german(trimmed(exempt)), german(fee)])
