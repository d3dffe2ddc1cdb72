"""A line of a quote and the working behind it. The amount is derived from the working alone."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, NamedTuple

from netzportal.notation import trimmed
from tariffs.pricing.rounding import round_half_up
from tariffs.pricing.vocabulary import Component, MeteringItem, Per, Unit

if TYPE_CHECKING:
    from tariffs.pricing.periods import Span

ZERO = Decimal(0)
ONE = Decimal(1)
MONTHS_A_YEAR = Decimal(12)
EUROS_A_CENT = Decimal("0.01")
# Four times as fast as calling a NamedTuple, which a portfolio does millions of times.
_make = tuple.__new__


class Step(NamedTuple):
    """quantity × price = amount in euros, unrounded unless it is a full zone."""

    quantity: Decimal
    unit: Unit
    price: Decimal
    amount: Decimal
    tier: int | None = None
    label: str = ""


def step(
    quantity: Decimal, unit: Unit, price: Decimal, tier: int | None = None, label: str = ""
) -> Step:
    amount = quantity * price * EUROS_A_CENT if unit is Unit.KWH else quantity * price
    return _make(Step, (quantity, unit, price, amount, tier, label))


def yearly_step(price: Decimal, per: Per, tier: int | None = None, label: str = "") -> Step:
    if per is Per.MONTH:
        return step(MONTHS_A_YEAR, Unit.MONTH, price, tier, label)
    return step(ONE, Unit.YEAR, price, tier, label)


def total_of(steps: tuple[Step, ...]) -> Decimal:
    total = ZERO
    for each in steps:
        total += each.amount
    return total


class Share(NamedTuple):
    """A part of the year, unreduced so that it can be checked: 184/366 + 181/365 days."""

    unit: Literal["days", "kWh"]
    fractions: tuple[tuple[Decimal, Decimal], ...]

    @property
    def value(self) -> Fraction:
        return sum((Fraction(part) / Fraction(whole) for part, whole in self.fractions), Fraction())


class Line(NamedTuple):
    """amount = the sum of `steps` × `share` + the sum of `unshared`, rounded to the cent."""

    component: Component
    span: Span
    amount: Decimal
    steps: tuple[Step, ...]
    share: Share | None
    unshared: tuple[Step, ...]
    tier: int | None
    item: MeteringItem | None
    label: str
    waiver: str

    @property
    def title(self) -> str:
        return (self.item or self.component).label

    @property
    def printed_steps(self) -> tuple[Step, ...]:
        """The steps in cents where those add up to `subtotal`, otherwise with all decimals."""
        in_cents = tuple(each._replace(amount=round_half_up(each.amount)) for each in self.steps)
        if total_of(in_cents) == self.subtotal:
            return in_cents
        return tuple(each._replace(amount=trimmed(each.amount, 2)) for each in self.steps)

    @property
    def subtotal(self) -> Decimal:
        """What the steps come to before any share is taken."""
        return trimmed(_yearly(self.component, self.steps), 2) if self.share else self.amount


def _yearly(component: Component, steps: tuple[Step, ...]) -> Decimal:
    """A table's yearly charge is the amount of the annual quote, so it is in whole cents."""
    from_table = component in (Component.ENERGY, Component.CAPACITY)
    return round_half_up(total_of(steps)) if from_table else total_of(steps)


def line(
    component: Component,
    span: Span,
    steps: tuple[Step, ...],
    *,
    share: Share | None = None,
    unshared: tuple[Step, ...] = (),
    tier: int | None = None,
    item: MeteringItem | None = None,
    label: str = "",
    waiver: str = "",
) -> Line:
    exact: Decimal | Fraction
    if share is None or not steps:
        steps, unshared, share = steps + unshared, (), None
        exact = total_of(steps)
    else:
        exact = Fraction(_yearly(component, steps)) * share.value + Fraction(total_of(unshared))
    amount = round_half_up(exact)
    return _make(Line, (component, span, amount, steps, share, unshared, tier, item, label, waiver))
