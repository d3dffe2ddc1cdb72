"""Edits an exported workbook cell by cell, as a person would."""

import io

from netzportal.tables.formats import grids_of
from netzportal.tables.to_xlsx import Worksheet, write_workbook
from tariffs.exchange import workbook
from tests import samples


def exported(name="duesseldorf-2024"):
    """Each worksheet as a list of rows, the headings first."""
    content = workbook.write(samples.sheet(name))
    return {
        grid.name: [
            [None if cell == "" else cell for cell in cells] for _row, cells in grid.lines()
        ]
        for grid in grids_of(io.BytesIO(content), shown_decimals=True)
    }


def put(book, worksheet, row, heading, value):
    book[worksheet][row - 1][book[worksheet][0].index(heading)] = value


def saved(book):
    stream = io.BytesIO()
    write_workbook(stream, [Worksheet(name, rows[0], rows[1:]) for name, rows in book.items()])
    return stream.getvalue()
