"""The rows of an Excel workbook as text, streamed."""

import warnings
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

SHEET_ROWS = 1_048_576


def _text(value: Any) -> str:
    if isinstance(value, date):
        return value.isoformat()[:10]
    return "" if value is None else str(value).strip()


def sheets(path: Path) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """Each sheet's name and rows."""
    import openpyxl

    with path.open("rb") as file:
        # openpyxl warns of styles, which do not matter here.
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # the stated size is often wrong
            yield sheet.title, ([_text(value) for value in row] for row in sheet.iter_rows(values_only=True))
