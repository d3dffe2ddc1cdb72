from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple, Protocol

from netzportal.language import gettext, gettext_noop
from tariffs.pricing.rounding import round_half_up
from tariffs.pricing.vocabulary import Component

MUNICIPAL_DISCOUNT_PERCENT = Decimal(10)
PER_CENT = Decimal("0.01")
NO_MONEY = Decimal("0.00")
_NO_SUMS: dict[str, Decimal] = dict.fromkeys(Component, NO_MONEY)
_SUM_LABELS = {
    "net": gettext_noop("Net"),
    "vat": gettext_noop("VAT"),
    "gross": gettext_noop("Gross"),
    "discount": gettext_noop("Municipal discount"),
    "payable": gettext_noop("Amount payable"),
}


class Priced(Protocol):
    """A line of a quote or of an invoice."""

    @property
    def component(self) -> str: ...

    @property
    def amount(self) -> Decimal: ...


class Totals(NamedTuple):
    energy: Decimal
    base: Decimal
    capacity: Decimal
    metering: Decimal
    concession: Decimal
    services: Decimal
    net: Decimal
    vat: Decimal
    gross: Decimal
    discount: Decimal
    payable: Decimal

    @property
    def network_use(self) -> Decimal:
        return self.energy + self.base + self.capacity


def total_label(name: str) -> str:
    return gettext(_SUM_LABELS[name]) if name in _SUM_LABELS else Component(name).label


def vat_on(net: Decimal, percent: Decimal) -> Decimal:
    return round_half_up(net * percent * PER_CENT)


def totals_of(lines: Iterable[Priced], vat_percent: Decimal, municipal_discount: bool) -> Totals:
    sums = _NO_SUMS.copy()
    for line in lines:
        sums[line.component] += line.amount
    energy, base, capacity, metering, concession, services = sums.values()
    network_use = energy + base + capacity
    net = network_use + metering + concession + services
    # The discount is no reduction of the price in law, so VAT is due on the full net sum.
    vat = vat_on(net, vat_percent)
    discount = NO_MONEY
    if municipal_discount:
        discount = round_half_up(network_use * MUNICIPAL_DISCOUNT_PERCENT * PER_CENT)
    gross = net + vat
    return Totals(
        energy, base, capacity, metering, concession, services,
        net, vat, gross, discount, gross - discount,
    )  # fmt: skip
