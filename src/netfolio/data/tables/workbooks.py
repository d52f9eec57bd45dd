"""Rows of cells from an Excel workbook."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import Any

from netfolio.data.tables import limits
from netfolio.data.tables.archives import member_names
from netfolio.data.tables.cells import looks_numeric
from netfolio.data.tables.delimited import Row
from netfolio.data.tables.notes import Notes, listed, quoted
from netfolio.errors import NetfolioError

SAMPLE_ROWS = 100


def sheet_rows(content: bytes, sheet: str | None, notes: Notes) -> Iterator[Row]:
    """The rows of the sheet that is asked for, or else of the only one that holds a table."""
    import openpyxl

    if "mimetype" in member_names(content, notes.origin):
        raise notes.error("this is an OpenDocument file. Save it as .xlsx or CSV.")
    with _reading(notes):
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        sheets = {page.title: page for page in book.worksheets}
    if sheet is None:
        shown = [name for name, page in sheets.items() if page.sheet_state == "visible"]
        filled = [name for name in shown if _holds_table(sheets[name], notes)] or shown[:1]
        if len(filled) != 1:
            raise notes.error(f"the sheets {listed(filled or sheets)} could each be meant. Set --sheet.")
        sheet = filled[0]
        notes.inferred.append(f"The table is on the sheet {quoted(sheet)}.")
    by_number = {str(number): page for number, page in enumerate(sheets.values(), 1)}
    if (page := (by_number | sheets).get(sheet)) is None:
        raise notes.error(f"there is no sheet {quoted(sheet)}. Set --sheet to one of {listed(sheets)}.")
    return _rows(page, notes)


@contextmanager
def _reading(notes: Notes) -> Iterator[None]:
    """openpyxl has no error of its own for damage, and warns of styles, which do not matter here."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except NetfolioError:
        raise
    except Exception as error:
        raise notes.error(f"this is not a readable workbook ({error}). Save it as .xlsx or CSV.") from error


def _holds_table(page: Any, notes: Notes) -> bool:
    rows = islice(_rows(page, notes), SAMPLE_ROWS)
    return sum(looks_numeric(cell) for row in rows for cell in row.cells[1:]) > 1


def _rows(page: Any, notes: Notes) -> Iterator[Row]:
    page.reset_dimensions()  # the stated size is often wrong
    rows, number, count = page.iter_rows(), 0, 0
    while True:
        with _reading(notes):
            if (row := next(rows, None)) is None:
                return
            cells = [_text(cell) for cell in row]
        number, count = number + 1, count + len(cells)
        limits.check_count(number, limits.MAX_SHEET_ROWS, "rows", notes.origin)
        limits.check_count(count, limits.MAX_SHEET_CELLS, "cells in a sheet", notes.origin)
        if any(cells):
            yield Row(number, cells)


def _text(cell: Any) -> str:
    """A cell as text, without loss. One that is shown in percent keeps its sign, which settles the units."""
    value = cell.value
    if isinstance(value, date):
        return value.isoformat()[:10]
    if type(value) in (int, float) and cell.number_format.endswith("%") and "\\%" not in cell.number_format:
        return f"{Decimal(repr(value)).scaleb(2):f}%"
    return "" if value is None else str(value).strip()
