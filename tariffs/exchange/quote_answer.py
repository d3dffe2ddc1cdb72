"""A quote as JSON, for the API and `quote --json`. tariffs/api/schema.py describes it."""

from typing import Any

from netzportal.language import gettext
from netzportal.notation import plain
from tariffs.pricing.notices import notices
from tariffs.pricing.periods import Span
from tariffs.pricing.quote import Quote
from tariffs.pricing.sheet import Sheet
from tariffs.pricing.vocabulary import Unit
from tariffs.pricing.working import Line, Share, Step


def quote_document(quote: Quote) -> dict[str, Any]:
    return {
        "operator": quote.sheets[0].operator.slug,
        "kind": quote.terms.kind,
        "sheets": [_sheet(sheet) for sheet in quote.sheets],
        "annual_kwh": plain(quote.annual_kwh),
        "parts": [
            {
                **_span(span),
                "days": span.days,
                "share": _share(span.share),
                "weight": str(span.weight),
                "kwh": plain(kwh),
                "estimated": estimated,
            }
            for span, kwh, estimated in quote.parts
        ],
        "lines": [line_document(line) for line in quote.lines],
        "vat_percent": plain(quote.vat_percent),
        "totals": {name: plain(amount) for name, amount in quote.totals._asdict().items()},
        "warnings": [notice._asdict() for notice in notices(quote)],
    }


def line_document(line: Line) -> dict[str, Any]:
    return {
        "component": line.component,
        "item": line.item,
        "title": line.title,
        "label": gettext(line.waiver) if line.waiver else line.label,
        **_span(line.span),
        "tier": line.tier,
        "steps": [_step(step) for step in line.printed_steps],
        "subtotal": plain(line.subtotal),
        "share": _share(line.share),
        "unshared_steps": [_step(step) for step in line.unshared],
        "amount": plain(line.amount),
    }


def _sheet(sheet: Sheet) -> dict[str, Any]:
    return {
        "id": sheet.id,
        "version": sheet.version,
        "status": sheet.status,
        "valid_from": sheet.valid_from.isoformat(),
        "valid_to": sheet.valid_to.isoformat(),
    }


def _span(span: Span) -> dict[str, Any]:
    return {
        "sheet_id": span.sheet.id,
        "sheet_version": span.sheet.version,
        "period_start": span.start.isoformat() if span.start else None,
        "period_end": span.end.isoformat() if span.end else None,
    }


def _share(share: Share | None) -> dict[str, Any] | None:
    if share is None:
        return None
    fractions = [{"part": plain(part), "whole": plain(whole)} for part, whole in share.fractions]
    return {"unit": share.unit, "fractions": fractions}


def _step(step: Step) -> dict[str, Any]:
    return {
        "tier": step.tier,
        "label": step.label,
        "quantity": plain(step.quantity),
        "unit": step.unit,
        "unit_price": plain(step.price),
        "currency": "ct" if step.unit is Unit.KWH else "EUR",
        "amount": plain(step.amount),
    }
