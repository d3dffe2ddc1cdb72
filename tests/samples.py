"""The sheets and cases that the tests share."""

import json
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path

from tariffs.exchange import sheet_file
from tariffs.exchange.quote_request import read_request
from tariffs.pricing.quote import quote
from tariffs.pricing.sheet import PriceBook, VatRates

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
FIXTURES = sorted((ROOT / "fixtures" / "sheets").glob("*.json"))
SHEET_FILES = {path.stem: path for path in [*FIXTURES, *sorted((DATA / "sheets").glob("*.json"))]}
VAT = VatRates(
    (
        (date(2007, 1, 1), Decimal(19)),
        (date(2020, 7, 1), Decimal(16)),
        (date(2021, 1, 1), Decimal(19)),
    )
)
HOUSEHOLD = {
    "operator": "duesseldorf",
    "date": "2025-06-01",
    "kind": "slp",
    "kwh": "20000",
    "meter": "G4",
    "concession": "tariff",
}


def document(name, changes=None):
    """A sheet file's JSON, with `changes` such as {"slp.energy.tiers.0.price": "1"} made."""
    content = json.loads(SHEET_FILES[name].read_text(encoding="utf-8"))
    for path, value in (changes or {}).items():
        *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
        target = content
        for key in parents:
            target = target[key]
        target[last] = value
    return content


def sheet(name, changes=None):
    return sheet_file.from_document(document(name, changes))


def book(*sheets):
    return PriceBook(sheets, VAT)


@cache
def book_of(slug):
    return book(*(sheet(name) for name in SHEET_FILES if name.rpartition("-")[0] == slug))


def priced(request, *sheets):
    """Prices a request on the given sheets, or on those of the operator that it names."""
    read = read_request({"operator": "any"} | request)
    prices = book(*sheets) if sheets else book_of(read.operator)
    return quote(prices, read.terms, kwh=read.kwh, kw=read.kw)


def cases(*names):
    return [
        json.loads(line)
        for name in names
        for line in (DATA / "cases" / f"{name}.jsonl").read_text(encoding="utf-8").splitlines()
    ]
