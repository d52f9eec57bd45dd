"""Rows of cells from a workbook."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any, NamedTuple

from netfolio.data.formats import limits
from netfolio.data.formats.archives import ZIP_MAGIC, member_names
from netfolio.data.formats.cells import looks_numeric
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.text import Row, within_limits
from netfolio.errors import NetfolioError
from netfolio.prose import listed, quoted

WORKBOOK_MAGIC = (*ZIP_MAGIC, b"\xd0\xcf\x11\xe0")
XLS_1904 = bytes.fromhex("2200 0200 0100 0e00 0200")  # the record Date1904, set, and the start of the next
SAMPLE_ROWS = 100


class Sheet(NamedTuple):
    visible: bool
    rows: Callable[[], Iterator[Row]]


def _holds_table(sheet: Sheet) -> bool:
    return sum(looks_numeric(cell) for row in islice(sheet.rows(), SAMPLE_ROWS) for cell in row.cells[1:]) > 1


def sheet_rows(content: bytes, wanted: str | None, notes: Notes) -> Iterator[Row]:
    """The rows of the sheet that is asked for, or else of the only one that holds a table."""
    book = sheets(content, notes)
    if wanted is None:
        shown = [name for name, sheet in book.items() if sheet.visible]
        filled = [name for name in shown if _holds_table(book[name])] or shown[:1]
        if len(filled) != 1:
            raise notes.error(f"the sheets {listed(filled or book)} could each be meant. Set --sheet.")
        wanted = filled[0]
        notes.infer(f"The table is on the sheet {quoted(wanted)}.")
    by_number = {str(number): sheet for number, sheet in enumerate(book.values(), 1)}
    sheet = (by_number | book).get(wanted)
    if sheet is None:
        raise notes.error(f"there is no sheet {quoted(wanted)}. Set --sheet to one of {listed(book)}.")
    return sheet.rows()


def sheets(content: bytes, notes: Notes) -> dict[str, Sheet]:
    """calamine reads .xls, .xlsb and .ods. For .xlsx, openpyxl also tells which cells show a percent sign."""
    with _reading(notes):
        if content.startswith(ZIP_MAGIC) and "xl/workbook.xml" in member_names(content, notes.origin):
            pages, rows = _xlsx_pages(io.BytesIO(content)), partial(_rows, _formatted)
            notes.days_from_1904 = any(page.parent.epoch.year == 1904 for page in pages)
            return {p.title: Sheet(p.sheet_state == "visible", partial(rows, p, notes)) for p in pages}
        notes.days_from_1904 = XLS_1904 in content
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        pages = [page for page in book.sheets_metadata if page.typ == SheetTypeEnum.WorkSheet]
    rows = partial(_rows, partial(_values, book))
    shown = SheetVisibleEnum.Visible
    return {page.name: Sheet(page.visible == shown, partial(rows, page.name, notes)) for page in pages}


def stream_sheets(path: Path) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """Each sheet's name and rows, from an .xlsx file of any size. The cells' formats are not read."""
    with path.open("rb") as file:
        for page in _xlsx_pages(file):
            yield page.title, (list(map(_text, row)) for row in page.iter_rows(values_only=True))


def _xlsx_pages(file: IO[bytes]) -> list[Any]:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):
        pages = load_workbook(file, read_only=True, data_only=True, keep_links=False).worksheets
    for page in pages:
        page.reset_dimensions()  # the stated size is often wrong
    return pages


@contextmanager
def _reading(notes: Notes) -> Iterator[None]:
    """Neither library has one error for damage, and openpyxl warns of styles, which do not matter here."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (NetfolioError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        remedy = "Save it as .xlsx or CSV, with no password."
        raise notes.error(f"this is not a readable workbook ({error}). {remedy}") from error


def _rows(rows: Callable[[Any], Iterator[list]], page: Any, notes: Notes) -> Iterator[Row]:
    unread = rows(page)

    def following() -> list | None:
        with _reading(notes):
            return next(unread, None)

    texts = (Row(number, list(map(_text, row))) for number, row in enumerate(iter(following, None), 1))
    return within_limits(texts, limits.MAX_SHEET_CELLS, notes)


def _values(book: Any, name: str) -> Iterator[list]:
    yield from book.get_sheet_by_name(name).to_python(skip_empty_area=False)


def _formatted(page: Any) -> Iterator[list]:
    return ([_shown(cell) for cell in row] for row in page.iter_rows())


def _shown(cell: Any) -> Any:
    """A cell that is shown in percent keeps its sign, which settles the units."""
    style = cell.number_format.split(";")[0] if type(cell.value) in (int, float) else ""
    if style.rstrip("_) ").endswith("%") and "\\%" not in style:
        return f"{Decimal(repr(cell.value)).scaleb(2):f}%"
    return cell.value


def _text(value: Any) -> str:
    if isinstance(value, date):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value).strip()
