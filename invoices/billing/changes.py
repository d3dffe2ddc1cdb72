"""Which invoices in force would come out differently today."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from invoices.billing.drafts import INSTALMENT, MONTHLY
from invoices.billing.due import Outcome
from invoices.billing.supply import Billed, Supply
from netzportal.language import gettext as _
from tariffs.pricing.totals import NO_MONEY


class Affected(NamedTuple):
    """Payable amounts. `correct` is what its customer owes, or None if that cannot be billed."""

    invoice_id: int
    point_id: int
    number: str
    start: date
    end: date
    billed: Decimal
    correct: Decimal | None
    reason: str

    @property
    def difference(self) -> Decimal | None:
        return None if self.correct is None else self.correct - self.billed


def to_compare(supply: Supply) -> list[Billed]:
    """An issued instalment stays as it is when its plan changes."""
    return [each for each in supply.billed if each.number and each.kind != INSTALMENT]


def changes(supply: Supply, outcomes: Mapping[int, Outcome]) -> Iterator[Affected]:
    """`outcomes` are those of `to_compare`."""
    changed_years = set()
    correct: Decimal | None
    for invoice in supply.billed:
        if not invoice.number:
            continue
        if invoice.kind == INSTALMENT:
            correct, reason = NO_MONEY, _lapsed(supply, invoice)
        else:
            correct, reason = _compared(supply, invoice, outcomes[invoice.id])
        if invoice.kind == MONTHLY:
            if reason:
                changed_years.add(invoice.start.year)
            elif invoice.start.year in changed_years:
                reason = _("It builds on an earlier month that has changed.")
        if reason:
            named = (invoice.id, supply.id, invoice.number, invoice.start, invoice.end)
            yield Affected(*named, invoice.totals.payable, correct, reason)


def _lapsed(supply: Supply, instalment: Billed) -> str:
    if instalment.id in supply.deducted_on or any(
        each.customer_id == instalment.customer_id
        and each.start <= instalment.end
        and instalment.start <= each.end
        for each in supply.contracts
    ):
        return ""
    return _("The contract for these days has changed.")


def _compared(supply: Supply, invoice: Billed, outcome: Outcome) -> tuple[Decimal | None, str]:
    if outcome.problems:
        return None, outcome.problems[0].reason
    drafts = [
        draft for draft in outcome.drafts if draft.start >= invoice.start or not draft.settles
    ]
    own = [d for d in drafts if supply.contract(d.contract_id).customer_id == invoice.customer_id]
    correct = sum((draft.totals.payable for draft in own), NO_MONEY)
    if own != drafts or [(d.start, d.end) for d in own] != [(invoice.start, invoice.end)]:
        return correct, _("The contract for these days has changed.")
    if own[0].kwh != invoice.kwh:
        return correct, _("The consumption has changed.")
    if own[0].totals != invoice.totals:
        return correct, _("A price, a peak, the meter or the contract's terms have changed.")
    return correct, ""
