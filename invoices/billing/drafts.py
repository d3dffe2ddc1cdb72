"""What billing finds for an exit point: drafts, and problems that keep days from being billed."""

import json
from datetime import date
from decimal import Decimal
from enum import StrEnum
from hashlib import blake2b
from typing import NamedTuple

from invoices.billing.content import Content, Working
from tariffs.pricing.totals import Totals

YEARLY, INTERIM, FINAL, MONTHLY = SETTLING = ("yearly", "interim", "final", "monthly")
INSTALMENT = "instalment"
SERVICES = "services"
as_json = json.JSONEncoder(default=str, check_circular=False, separators=(",", ":")).encode


class DraftLine(NamedTuple):
    """`component` is one of a quote's, or "instalment"."""

    component: str
    title: str
    sheet_id: int | None
    amount: Decimal
    working: Working


class Draft(NamedTuple):
    kind: str
    point_id: int
    contract_id: int
    start: date
    end: date
    kwh: Decimal | None
    lines: list[DraftLine]
    vat_percent: Decimal
    totals: Totals
    content: Content
    order_ids: tuple[int, ...] = ()

    @property
    def settles(self) -> bool:
        return self.kind in SETTLING

    @property
    def digest(self) -> str:
        return blake2b(as_json(self).encode(), digest_size=16).hexdigest()

    @property
    def amount_due(self) -> Decimal:
        received = (Decimal(each["gross"]) for each in self.content.get("instalments", ()))
        return self.totals.payable - sum(received)


class Mend(StrEnum):
    """Where staff can mend a problem."""

    POINT = "point"
    CONTRACT = "contract"
    METER = "meter"
    CONSUMPTION = "consumption"
    CUSTOMER = "customer"
    OPERATOR = "operator"
    SHEET = "sheet"
    VAT = "vat"
    SERVICE = "service"
    DRAFT = "draft"


class Problem(NamedTuple):
    """`reason` says what is wrong and what to do."""

    point_id: int
    code: str
    reason: str
    mend: Mend


class Unbillable(Exception):
    def __init__(self, code: str, reason: str, mend: Mend) -> None:
        super().__init__(reason)
        self.code, self.reason, self.mend = code, reason, mend

    def at(self, point_id: int) -> Problem:
        return Problem(point_id, self.code, self.reason, self.mend)
