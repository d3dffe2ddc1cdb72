"""Turns a calculated RLM month into what its invoice stores."""

from collections.abc import Sequence
from decimal import Decimal

from invoices.billing.drafts import DraftLine
from invoices.billing.lines import draft_line
from invoices.billing.rlm import COMPONENTS, Entry, Reason
from invoices.billing.rlm_charges import Charge
from invoices.billing.rlm_content import (
    ChargeSoFar,
    ComponentRow,
    CorrectedCharge,
    MonthRow,
    RlmWorking,
    YearSoFar,
)
from invoices.billing.rlm_year import Month
from netzportal.language import gettext as _
from netzportal.notation import plain
from tariffs.pricing.totals import NO_MONEY, Totals
from tariffs.pricing.working import ZERO


def stored_line(entry: Entry) -> DraftLine:
    rlm: RlmWorking = {
        "reason": str(entry.reason),
        "so_far": plain(entry.so_far),
        "before": plain(entry.before),
    }
    if entry.reason is Reason.CORRECTION:
        rlm["parts"] = [_corrected(charge) for charge in entry.charges]
        title = _("Correction of earlier months: %(what)s") % {"what": entry.component.label}
        return DraftLine(str(entry.component), title, None, entry.amount, {"rlm": rlm})
    (charge,) = entry.charges
    if entry.kwh:
        rlm["kwh"] = plain(entry.kwh)
    line = draft_line(charge.line, _title(entry.reason, charge))
    line.working["rlm"] = {**_so_far(charge), **rlm}
    return line._replace(amount=entry.amount)


def _title(reason: Reason, charge: Charge) -> str:
    if reason is Reason.BACK_CHARGE:
        return _("Back charge for the new peak")
    if reason is Reason.REFUND:
        return _("Refund of the concession fee")
    if charge.factor is not None:
        return _("Daily capacity charge") if charge.days else _("Monthly capacity charge")
    return charge.line.title


def _corrected(charge: Charge) -> CorrectedCharge:
    line = draft_line(charge.line, _title(Reason.MONTH, charge))
    line.working["rlm"] = _so_far(charge)
    return {"title": line.title, "working": line.working}


def _so_far(charge: Charge) -> ChargeSoFar:
    stored: ChargeSoFar = {"so_far": plain(charge.amount), "subtotal": plain(charge.line.subtotal)}
    if charge.quantity is not None:
        stored["quantity"] = plain(charge.quantity)
    if charge.factor is not None:
        stored["factor"] = plain(charge.factor)
    if charge.days:
        stored["days"] = [(str(day), plain(kw), plain(yearly)) for day, kw, yearly in charge.days]
        stored["subtotal"] = plain(sum((day.yearly_charge for day in charge.days), NO_MONEY))
    if charge.less:
        stored["less"] = {
            "quantity": plain((charge.quantity or ZERO) - charge.kwh),
            "steps": draft_line(charge.less).working["steps"],
            "amount": plain(charge.less.amount),
        }
    if charge.estimated:
        stored["estimated"] = True
    return stored


def stored_year(
    months: Sequence[Month], nets: Sequence[Decimal], before: Sequence[Totals], own: Totals
) -> YearSoFar:
    """`nets` has what was billed for each of `months`."""
    rows: list[MonthRow] = []
    kwh = peak = ZERO
    for month, net in zip(months, nets, strict=True):
        kwh, peak = kwh + month.kwh, max(peak, month.kw)
        rows.append(
            {
                "start": str(month.start),
                "end": str(month.end),
                "kwh": plain(month.kwh),
                "kw": plain(month.kw),
                "kwh_so_far": plain(kwh),
                "peak_so_far": plain(peak),
                "net": plain(net),
            }
        )
    components: list[ComponentRow] = []
    for component in COMPONENTS:
        earlier = sum((getattr(totals, component) for totals in before), NO_MONEY)
        amount = getattr(own, component)
        components.append(
            {
                "component": str(component),
                "so_far": plain(earlier + amount),
                "before": plain(earlier),
                "amount": plain(amount),
            }
        )
    return {"year": months[0].start.year, "months": rows, "components": components}
