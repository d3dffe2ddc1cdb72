"""Entries and stored rows in short form: days as ISO text, numbers as text."""

from datetime import date
from decimal import Decimal

from invoices.supply.meter_data.operations import (
    ConsumptionEntry,
    ReadingEntry,
    record_consumption,
    record_readings,
)

FACTORS = {"z": "0.9674", "calorific_value": "11.245"}
TEN = {"z": "1", "calorific_value": "10"}
NUMBERS = ("kw", "z", "calorific_value")


def _numbers(fields):
    return fields | {name: Decimal(fields[name]) for name in NUMBERS if name in fields}


def used(point, start, end, kwh, **fields):
    return ConsumptionEntry(
        exit_point_id=point.pk,
        period_start=date.fromisoformat(start),
        period_end=date.fromisoformat(end),
        kwh=Decimal(kwh),
        **_numbers(fields),
    )


def read(point, day, m3, number="", **fields):
    return ReadingEntry(
        exit_point_id=point.pk,
        date=date.fromisoformat(day),
        m3=Decimal(m3),
        meter_number=number,
        **_numbers(fields),
    )


def record(*entries, user=None, **options):
    operation = record_readings if isinstance(entries[0], ReadingEntry) else record_consumption
    return operation(entries, user=user, **options)


def current(point):
    rows = point.consumption.current().order_by("period_start")
    return [(str(row.period_start), str(row.period_end), row.kwh) for row in rows]


def codes(faults):
    return [fault.code for fault in faults]


def counts(recorded):
    return recorded.created, recorded.changed, recorded.unchanged
