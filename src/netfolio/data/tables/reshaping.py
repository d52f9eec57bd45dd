"""Tables whose dates do not run down one column, rewritten so that they do."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise, zip_longest

from netfolio.data.formats.cells import is_missing, looks_numeric
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.spellings import MONTHS, number_reading, readings
from netfolio.data.formats.text import Row
from netfolio.data.frequencies import frequency_of
from netfolio.data.tables import headings
from netfolio.data.tables.grid import position_of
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
        count = _dates_in(cells) or (0 if number_reading(below.cell(0)) else _numbered_dates_in(cells))
        if count > max(2, sum(map(bool, cells)) / 2) and not dated_below:
            return partial(_dates_across, row, options.asset_column)
    body = [row for row in sample if any(map(looks_numeric, row.cells))][-TOP_ROWS * 2 :]
    for year in range(LEADING_COLUMNS):
        dated = [row for row in body if YEAR.fullmatch(row.cell(year))]
        # Years repeat, unlike those of an annual table, and no other column has the whole date.
        repeated = len({row.cell(year) for row in dated}) < len(dated)
        if not repeated or len(dated) <= len(body) / 2 or _dates_in(dated[0].cells[:100]):
            continue
        for month in (year + 1, year - 1):
            months = {_month(row.cell(month)) for row in dated}
            heading = headings.key(sample[0].cell(month))
            monthly = 0 not in months and heading not in ("q", "quarter", "qtr", "week")
            if monthly and (len(months) > 1 or heading in headings.DATES):
                day = 2 * month - year
                named = any(headings.key(row.cell(day)) in ("day", "tag") for row in sample[:TOP_ROWS])
                return partial(_parts_joined, [year, month, day] if named else [year, month])
    return None


def _dates_in(cells: Sequence[str]) -> int:
    """How many are dates that could not as well be prices."""
    return len({cell for cell in cells if not re.fullmatch(r"[0-9]+\.[0-9]+", cell) and readings(cell)})


def _numbered_dates_in(cells: Sequence[str]) -> int:
    """How many are years or a spreadsheet's days, if they follow a calendar that numbered assets do not."""
    days = [parts.to_date() for cell in cells for parts in number_reading(cell).values()]
    frequency = frequency_of(sorted(set(days))) if sorted(days) in (days, days[::-1]) else None
    return len(days) if frequency and (frequency.name != "daily" or days[0].year > 1980) else 0


def _month(cell: str) -> int:
    cell = cell.removesuffix(".0")
    if cell.isascii() and cell.isdigit():
        return int(cell) if len(cell) < 3 and int(cell) <= 12 else 0
    return MONTHS.get(cell.lower().rstrip("."), 0)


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


def _dates_across(header: Row, wanted: str | None, rows: Iterator[Row], notes: Notes) -> Iterator[Row]:
    """Of the columns that are not dated, the first that tells the rows apart names the assets."""
    below = [row for row in rows if row.number > header.number]
    body = [row for row in below if any(map(looks_numeric, row.cells[1:]))]
    if len(body) < len(below):
        notes.warn(f"{len(below) - len(body):,} lines without a number were left out.")
    notes.infer("The dates run across.")
    notes.turned = True
    columns = zip_longest(header.cells, *(row.cells for row in body), fillvalue="")
    turned = [Row(number, list(cells)) for number, cells in enumerate(columns, 1) if any(cells)]
    undated = [row for row in turned if not (readings(row.cell(0)) or row.cell(0)[:1].isdigit())]
    dated = [row for row in turned if row not in undated]
    labels = [row for row in undated if len(set(row.cells[1:])) == len(body)]
    if wanted is not None:
        labels = [undated[position_of(wanted, [row.cell(0) for row in undated], "--asset-column", notes)]]
    if not labels:  # each asset has several rows
        return iter(turned)
    label = min(labels, key=lambda row: looks_numeric(row.cell(1)))
    notes.name_unused([row.cell(0) or row.number for row in undated if row is not label], warn=True)
    return iter([label, *dated])


def _months_across(header: Row, rows: Iterator[Row], notes: Notes) -> Iterator[Row]:
    """A row a year, as in a fund's fact sheet. Columns before the months may name the fund."""
    months = [at for at, cell in enumerate(header.cells) if cell.isalpha() and _month(cell)]
    notes.infer("Each row is a year, with its months across.")
    labels = None
    for row in (row for row in rows if row.number > header.number):
        year = next((at for at in range(months[0]) if YEAR.fullmatch(row.cell(at))), None)
        if year is None:
            yield row
            continue
        if labels is None:
            labels = [at for at in range(months[0]) if at != year and row.cell(at)][:1]
            used = (year, *labels, *months)
            notes.name_unused([name for at, name in enumerate(header.cells) if name and at not in used])
            yield Row(header.number, ["date", "asset", "value"] if labels else ["date", "value"])
        for month, at in enumerate(months, 1):
            if not is_missing(row.cell(at)):
                yield Row(row.number, [f"{row.cell(year)[:4]}-{month}", *map(row.cell, labels), row.cell(at)])
