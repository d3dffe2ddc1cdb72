"""Writes each row of a portfolio with its results."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import IO, Any

from netzportal.tables.table import Batch, Table
from netzportal.tables.writer import write_json_lines, write_table
from tariffs.pricing.totals import Totals

# `concession` and `services` are columns of the request already.
_RENAMED = {"concession": "concession_fee", "services": "service_fees"}
TOTALS = tuple(_RENAMED.get(name, name) for name in Totals._fields)
FAILURE = ("error", "reason")

Progress = Callable[[int, int], None]


def write_results(
    table: Table,
    out: IO[bytes],
    suffix: str,
    headings: Sequence[str],
    results_of: Callable[[Batch], Iterable[Sequence[Any]]],
    progress: Progress | None,
) -> None:
    """`results_of` gives the values under `headings`, for each row of a batch."""

    def batches() -> Iterator[Iterable[Sequence[Any]]]:
        done = 0
        for batch in table.batches():
            results = zip(*results_of(batch), strict=True)
            yield zip(*batch.columns, *results, strict=True)
            done += len(batch.numbers)
            if progress:
                progress(done, table.row_count)

    rows = chain.from_iterable(batches())
    if suffix != ".jsonl":
        write_table(out, suffix, [*_distinct(table.headings, headings), *headings], rows)
        return
    pairs = zip(table.headings, table.columns, strict=True)
    given = [column.name if column else heading for heading, column in pairs]
    keys = [*_distinct(given, [*headings, "totals"]), *headings]
    write_json_lines(out, (_as_object(keys, row) for row in rows))


def _distinct(given: Sequence[str], results: Sequence[str]) -> list[str]:
    """The file's own column "net", as in an earlier result, is kept as "input_net"."""
    taken = {heading.casefold() for heading in results}
    headings = []
    for heading in given:
        while heading.casefold() in taken:
            heading = f"input_{heading}"
        taken.add(heading.casefold())
        headings.append(heading)
    return headings


def _as_object(keys: Sequence[str], row: Sequence[Any]) -> dict[str, Any]:
    """Without empty values, and with the totals together, as in the answer to a quote."""
    values = {key: value for key, value in zip(keys, row, strict=True) if value is not None}
    if TOTALS[0] in values and set(TOTALS) <= values.keys():
        values["totals"] = dict(zip(Totals._fields, map(values.pop, TOTALS), strict=True))
    return values
