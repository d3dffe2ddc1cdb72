"""Makes the table writer's worksheets a form: wrapped text, aligned headings and drop-downs."""

import io
from collections.abc import Iterable, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

from xlsxwriter import Workbook

from netzportal.tables.to_xlsx import Worksheet, _fill
from tariffs.exchange.workbook import cells
from tariffs.exchange.workbook.cells import CellType
from tariffs.exchange.workbook.worksheets import MOST_ROWS
from tariffs.pricing.vocabulary import METER_SIZES

_HEADING = {"bold": True, "bottom": 1, "bg_color": "#DDE6F0"}


class Page(NamedTuple):
    """`types` has one for each column or, `by_row`, one for each row's last cell."""

    content: Worksheet
    types: Sequence[CellType] = ()
    by_row: bool = False


def as_xlsx(pages: Iterable[Page]) -> bytes:
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        for page in pages:
            _add(book, page)
    return stream.getvalue()


def _add(book: Any, page: Page) -> None:
    sheet = book.add_worksheet(page.content.name)
    style = cache(partial(_style, book, page.by_row))
    rows = list(page.content.rows)
    heading = book.add_format(_HEADING | {"align": "left", "indent": 1})
    _fill(sheet, page.content._replace(rows=rows), style, heading)
    above_figures = book.add_format(_HEADING | {"align": "right", "indent": 1})
    for index, kind in enumerate(page.types):
        column = len(page.content.headings) - 1 if page.by_row else index
        first, last = (index + 1, index + 1) if page.by_row else (1, MOST_ROWS)
        if isinstance(kind, cells.Figure | cells.Day) and not page.by_row:
            sheet.write_string(0, column, page.content.headings[column], above_figures)
        if choices := _choices(kind):
            # The reader takes other spellings too, and names what it cannot read.
            offer = {"validate": "list", "source": choices, "show_error": False}
            sheet.data_validation(first, column, last, column, offer)
        # In a cell without a format, 1/12 would become a date and 01234 a number.
        if isinstance(kind, cells.Text | cells.Factor):
            for row in range(first, min(last, len(rows)) + 1):
                if rows[row - 1][column] is None:
                    sheet.write_blank(row, column, None, style("@"))
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _style(book: Any, all_left: bool, code: str) -> Any:
    is_text = code == "@"
    return book.add_format(
        {
            "num_format": "#,##0" if code == "0" else code,
            "align": "left" if is_text or all_left else "right",
            "indent": 1,
            "valign": "top",
            "text_wrap": is_text,
        }
    )


def _choices(kind: CellType) -> list[str]:
    if isinstance(kind, cells.Words):
        return list(kind.german_words.values())
    if isinstance(kind, cells.MeterSize):
        # A comma would split the entry, and the reader takes a point too.
        return list(METER_SIZES)
    return ["ja", "nein"] if isinstance(kind, cells.YesNo) else []
