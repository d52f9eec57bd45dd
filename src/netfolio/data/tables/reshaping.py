"""Tables whose dates do not run down one column, rewritten so that they do."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise, zip_longest

from netfolio.data.formats.cells import is_missing, looks_numeric
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.spellings import MONTHS, readings
from netfolio.data.formats.text import Row
from netfolio.data.tables import headings
from netfolio.data.tables.options import ReadOptions

Reshape = Callable[[Iterator[Row], Notes], Iterator[Row]]
YEAR = re.compile(r"(?:1[89]|20)[0-9]{2}(?:\.0)?")
TOP_ROWS = 12
LEADING_COLUMNS = 8


def reshaper(sample: Sequence[Row], options: ReadOptions) -> Reshape | None:
    """What a table with these first rows needs, if anything."""
    if options.date_column is not None:
        return None
    for row, below in pairwise(sample[:TOP_ROWS]):
        cells = row.cells[:100]
        if [_month(cell) for cell in cells if cell.isalpha() and _month(cell)] == list(range(1, 13)):
            return partial(_months_across, row)
        dated_below = _dates_in(below.cells[:100]) >= 3 or readings(below.cell(0))
        if _dates_in(cells) > max(2, sum(map(bool, cells)) / 2) and not dated_below:
            return partial(_dates_across, row)
    body = [row for row in sample if any(map(looks_numeric, row.cells))][-TOP_ROWS * 2 :]
    for year in range(LEADING_COLUMNS):
        dated = [row for row in body if YEAR.fullmatch(row.cell(year))]
        for month in (year + 1, year - 1):
            months = {_month(row.cell(month)) for row in dated}
            if len(dated) > len(body) / 2 and 0 not in months and _is_month(sample[0], month, dated, year):
                day = 2 * month - year
                named = any(headings.key(row.cell(day)) in ("day", "tag") for row in sample[:TOP_ROWS])
                return partial(_parts_joined, [year, month, day] if named else [year, month])
    return None


def _dates_in(cells: Sequence[str]) -> int:
    """How many are dates that could not as well be prices."""
    return len({cell for cell in cells if not re.fullmatch(r"[0-9]+\.[0-9]+", cell) and readings(cell)})


def _month(cell: str) -> int:
    cell = cell.removesuffix(".0")
    if cell.isascii() and cell.isdigit():
        return int(cell) if len(cell) < 3 and int(cell) <= 12 else 0
    return MONTHS.get(cell.lower().rstrip("."), 0)


def _is_month(header: Row, month: int, dated: Sequence[Row], year: int) -> bool:
    """Years repeat, unlike those of an annual table, and no other column has the whole date."""
    repeated = len({row.cell(year) for row in dated}) < len(dated) and not _dates_in(dated[0].cells[:100])
    varied = len({row.cell(month) for row in dated}) > 1 or headings.key(header.cell(month)) in headings.DATES
    return repeated and varied and headings.key(header.cell(month)) not in ("q", "quarter", "qtr", "week")


def _parts_joined(parts: list[int], rows: Iterator[Row], notes: Notes) -> Iterator[Row]:
    notes.infer("The dates are put together from the columns of their parts.")
    for row in rows:
        year, month, *day = (row.cell(at).removesuffix(".0") for at in parts)
        if YEAR.fullmatch(year):
            date = "-".join([year, str(_month(month) or month), *day])
        elif looks_numeric(month) or not month:
            date = " ".join(filter(None, [year, month, *day]))
        else:
            date = "date"
        yield Row(row.number, [date, *(cell for at, cell in enumerate(row.cells) if at not in parts)])


def _dates_across(header: Row, rows: Iterator[Row], notes: Notes) -> Iterator[Row]:
    below = [row for row in rows if row.number > header.number]
    body = [row for row in below if any(map(looks_numeric, row.cells[1:]))]
    if len(body) < len(below):
        notes.warn(f"{len(below) - len(body):,} lines without a number were left out.")
    notes.infer("The dates run across.")
    notes.turned = True
    columns = zip_longest(header.cells, *(row.cells for row in body), fillvalue="")
    return (Row(number, list(cells)) for number, cells in enumerate(columns, 1) if any(cells))


def _months_across(header: Row, rows: Iterator[Row], notes: Notes) -> Iterator[Row]:
    """A row a year, as in a fund's fact sheet. Columns before the months may name the fund."""
    months = [at for at, cell in enumerate(header.cells) if cell.isalpha() and _month(cell)]
    notes.infer("Each row is a year, with its months across. Any further columns were left out.")
    labels = None
    for row in (row for row in rows if row.number > header.number):
        year = next((at for at in range(months[0]) if YEAR.fullmatch(row.cell(at))), None)
        if year is None:
            yield Row(row.number, row.cells)
            continue
        if labels is None:
            labels = [at for at in range(months[0]) if at != year and row.cell(at)][:1]
            yield Row(header.number, ["date", "asset", "value"] if labels else ["date", "value"])
        for month, at in enumerate(months, 1):
            if not is_missing(row.cell(at)):
                yield Row(row.number, [f"{row.cell(year)[:4]}-{month}", *map(row.cell, labels), row.cell(at)])
