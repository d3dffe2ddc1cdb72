"""Reads a table of meter data point by point, however its rows are sorted, in flat memory."""

import pickle
import sqlite3
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import groupby
from typing import Any, ClassVar

from django.utils import timezone
from django.utils.translation import gettext as _

from invoices.models import ExitPoint
from invoices.models.meter_data import Quality, Source
from invoices.supply.meter_data.entries import Entry, Recorded
from netzportal.accounts.scope import for_staff
from netzportal.faults import Fault, Refused
from netzportal.imports.importer import PREVIEW_ROWS, Importer, Outcome, Upload
from netzportal.notation import german, german_date, quoted
from netzportal.tables.columns import Choice, Column, word_key
from netzportal.tables.reader import read_table
from netzportal.tables.table import MOST_FAULTS, Table

ROWS_A_BATCH = 500
MOST_ROWS_A_POINT = 2000
MOST_WARNINGS_OF_A_KIND = 100
_SUPERSEDED_HEADINGS = {"supersededat", "ersetztam"}
NumberedRow = tuple[int, dict[str, Any]]


class _Place(str):
    """Remembers its row, so that faults can be listed in the order of the file."""

    row: int


def _place(table: Table, row: int, name: str) -> str:
    place = _Place(table.place(row, name))
    place.row = row
    return place


class MeterDataImporter(Importer):
    entry: ClassVar[type[Entry]]
    unit: ClassVar[str]
    record: ClassVar[Callable[..., Recorded]]

    def run(self, upload: Upload) -> Outcome:
        # Other columns are left out, but one that names another unit changes every value.
        unit = Column("unit", Choice({self.unit: ()}), ("Einheit", "Maßeinheit", "Mengeneinheit"))
        columns = [*self.columns, unit]
        table = read_table(upload.stream, columns, numbers=upload.numbers, keep_others=True)
        if {word_key(heading) for heading in table.others} & _SUPERSEDED_HEADINGS:
            raise Refused(_("This export includes superseded rows. Export the current ones alone."))
        if not table.row_count:
            raise Refused(_("The file has headings but no rows."))
        outcome, kinds = Outcome(), Counter[str]()
        if table.others:
            detail = _("These columns are not read: %(names)s.")
            outcome.warnings.append(detail % {"names": ", ".join(map(quoted, table.others))})
        faults: list[tuple[int, Fault]] = []
        done = 0
        for batch in _by_point(_readable(table, outcome, faults), table, faults):
            try:
                entries = _entries(self.entry, batch, table, upload, faults)
                recorded = type(self).record(entries, user=upload.user, today=timezone.localdate())
                _add(outcome, recorded, kinds)
            except Refused as refusal:
                faults += [(getattr(fault.place, "row", 0), fault) for fault in refusal.faults]
            if len(faults) > MOST_FAULTS:
                break
            done += len(batch)
            upload.progress(done, table.row_count)
        if faults:
            raise Refused(_in_file_order(faults))
        if untold := sum(max(0, count - MOST_WARNINGS_OF_A_KIND) for count in kinds.values()):
            detail = _("Further warnings of the same kinds: %(count)s.")
            outcome.warnings.append(detail % {"count": german(untold)})
        return outcome


def _readable(
    table: Table, outcome: Outcome, faults: list[tuple[int, Fault]]
) -> Iterator[NumberedRow]:
    pairs = zip(table.headings, table.columns, strict=True)
    names = {heading: column.name for heading, column in pairs if column}
    for row in table:
        faults += [(row.number, fault) for fault in row.faults]
        if len(faults) > MOST_FAULTS:
            return
        if not row.faults:
            if len(outcome.preview) < PREVIEW_ROWS:
                shown = {heading: _shown(row.values[name]) for heading, name in names.items()}
                outcome.preview.append(shown)
            del row.values["unit"]
            yield row.number, {name: v for name, v in row.values.items() if v is not None}


def _shown(value: Any) -> str:
    match value:
        case Decimal():
            return german(value)
        case date():
            return german_date(value)
        case Quality():
            return str(value.label)
    return value or ""


def _by_point(
    rows: Iterator[NumberedRow], table: Table, faults: list[tuple[int, Fault]]
) -> Iterator[list[NumberedRow]]:
    """A batch holds all rows of its points. They are sorted on disk, in a nameless database."""
    with closing(sqlite3.connect("")) as spool:
        spool.execute("CREATE TABLE spool (malo_id, number, packed)")
        packed = ((values["malo_id"], number, pickle.dumps(values)) for number, values in rows)
        spool.executemany("INSERT INTO spool VALUES (?, ?, ?)", packed)
        batch: list[NumberedRow] = []
        in_order = spool.execute("SELECT * FROM spool ORDER BY malo_id, number")
        for _malo_id, own in groupby(in_order, key=lambda row: row[0]):
            for count, (_id, number, values) in enumerate(own):
                if count == MOST_ROWS_A_POINT:
                    detail = _("A file may hold up to %(most)s rows for one exit point. Split it.")
                    most = {"most": german(MOST_ROWS_A_POINT)}
                    faults.append((number, Fault(table.place(number), detail % most)))
                    break
                batch.append((number, pickle.loads(values)))
            if len(batch) >= ROWS_A_BATCH:
                yield batch
                batch = []
        if batch:
            yield batch


def _entries(
    entry: type[Entry],
    batch: list[NumberedRow],
    table: Table,
    upload: Upload,
    faults: list[tuple[int, Fault]],
) -> list[Entry]:
    points = ExitPoint.objects.filter(malo_id__in={values["malo_id"] for _row, values in batch})
    points = for_staff(points, upload.user) if upload.user else points
    ids = dict(points.values_list("malo_id", "pk"))
    origin = {"source": Source.IMPORTED, "reference": upload.name}
    entries = []
    for number, values in batch:
        malo_id = values.pop("malo_id")
        if malo_id in ids:
            place = partial(_place, table, number)
            entries.append(entry(exit_point_id=ids[malo_id], place=place, **origin, **values))
        else:
            detail = _("No exit point has the Marktlokation %(value)s. Import the point first.")
            detail %= {"value": quoted(malo_id)}
            faults.append((number, Fault(table.place(number, "malo_id"), detail, "not_found")))
    return entries


def _add(outcome: Outcome, recorded: Recorded, kinds: Counter[str]) -> None:
    outcome.created += recorded.created
    outcome.changed += recorded.changed
    outcome.unchanged += recorded.unchanged
    # Counted by kind, so that a thousand harmless remarks do not hide one roll-over.
    for warning in recorded.warnings:
        kinds[warning.code] += 1
        if kinds[warning.code] <= MOST_WARNINGS_OF_A_KIND:
            outcome.warnings.append(str(warning))


def _in_file_order(faults: list[tuple[int, Fault]]) -> list[Fault]:
    listed = [fault for _row, fault in sorted(faults, key=lambda pair: pair[0])]
    if len(listed) <= MOST_FAULTS:
        return listed
    return [*listed[:MOST_FAULTS], Fault("", _("There are more faults. Mend these first."))]
