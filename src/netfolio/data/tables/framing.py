"""Stage 2, frame: the table among a file's rows, with its dates and header, and no title or footer."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice, pairwise

import numpy as np

from netfolio.data.formats.cells import clean_name, is_missing, looks_numeric
from netfolio.data.formats.dates import not_a_date
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.spellings import number_reading, readings
from netfolio.data.formats.text import SPACE, WIDE_SPACE, Row
from netfolio.data.frequencies import frequency_of
from netfolio.data.tables import headings
from netfolio.data.tables.grid import Grid, filled, position_of
from netfolio.data.tables.options import ReadOptions
from netfolio.data.tables.reshaping import reshaper
from netfolio.prose import quoted

SAMPLE_ROWS = 200
SAMPLE_COLUMNS = 30
HEADER_ROWS = 4
LEVELS = 6
FRACTION = re.compile(r"[.,%]")

DateTest = Callable[[str], object]


def frame_rows(rows: Iterator[Row], separator: str, options: ReadOptions, notes: Notes) -> Grid:
    """The dated rows under their header."""
    sample = list(islice(rows, SAMPLE_ROWS))
    reshape = reshaper(sample, options)
    if reshape:
        rows = reshape(chain(sample, rows), notes)
        sample = list(islice(rows, SAMPLE_ROWS))
    columns, is_date = find_dates(sample, options.date_column, notes)
    # The table is the first run of dated rows that holds a number. A title may have a date too.
    dated = [at for at, row in enumerate(sample) if is_date(row.cell(columns[0]))]
    start = next((at for at in dated if _has_number(sample[at], columns[0])), dated[0])
    while start - 1 in dated:
        start -= 1
    names, header, levels = _header(sample[:start], sample[start:], columns, notes)
    body = _body(chain(sample[start:], rows), header, columns, is_date, notes)
    del sample
    empty = Grid(names, [], np.zeros(0, np.intp), columns, separator, levels=levels, mark=options.decimal)
    return filled(empty, _evened(body, len(names), separator, notes), notes)


def _has_number(row: Row, dates: int) -> bool:
    return any(looks_numeric(cell) for at, cell in enumerate(row.cells) if at != dates)


def _shown(row: Row) -> str:
    return quoted(" ".join(filter(None, row.cells)))


def find_dates(sample: Sequence[Row], name: str | None, notes: Notes) -> tuple[list[int], DateTest]:
    """The columns of dates, spelt out or else as numbers, and the test that those of the first pass."""
    width = max((len(row.cells) for row in sample), default=0)
    candidates = list(dict.fromkeys([*range(min(width, SAMPLE_COLUMNS)), *range(width)[-1:]]))
    named = {at for row in sample[:SAMPLE_COLUMNS] for at in candidates if _is_date_name(row.cell(at))}
    if name is not None and sample:
        wanted = name.strip().casefold()
        rows = [list(map(clean_name, row.cells)) for row in sample[:SAMPLE_COLUMNS]]
        header = next((cells for cells in rows if wanted in map(str.casefold, cells)), max(rows, key=len))
        candidates = [position_of(name, header, "--date-column", notes)]
        named = set(candidates)
    for test, among in ((readings, candidates), (number_reading, sorted(named) or candidates[:1])):
        votes = {at: sum(bool(test(row.cell(at))) for row in sample) for at in among}
        numbers = {at: sum(looks_numeric(row.cell(at)) for row in sample) for at in among}
        # A price such as 2010.05 can be a date too, but its neighbours are not.
        dated = [at for at in among if votes[at] > numbers[at] / 2]
        if dated:
            most = max(votes[at] for at in dated)
            likely = [at for at in dated if votes[at] > most / 2]
            main = min(likely, key=lambda at: at not in named)
            return [main] if name else _own_dates(sample, main, width), lru_cache(maxsize=2**16)(test)
    example = f" (row {sample[-1].number} is {_shown(sample[-1])})" if sample else ""
    remedy = "Give each row a date like 2020-01-31, or set --date-column or --separator."
    raise notes.error(f"no column holds dates{example}. {remedy}")


def _own_dates(sample: Sequence[Row], main: int, width: int) -> list[int]:
    """Where series stand side by side, each behind dates of its own, all those columns. Else ``main``."""
    dated = (at for at, row in enumerate(sample) if _any_date(row.cell(main)) and _has_number(row, main))
    body = sample[next(dated, 0) :]
    found = [at for at in range(width - 1) if at == main or _is_calendar(body, at)]
    spaced = all(later - earlier > 1 for earlier, later in pairwise(found))
    return found if len(found) > 1 and spaced and found[0] <= 1 else [main]


def _any_date(text: str) -> dict:
    return readings(text) or (number_reading(text) if len(text) > 4 else {})


def _is_calendar(body: Sequence[Row], column: int) -> bool:
    """Whether a column starts with distinct dates at usual steps, as no prices do."""
    texts = [row.cell(column) for row in body if not is_missing(row.cell(column))][:SAMPLE_COLUMNS]
    if len(texts) < 2 or not all(map(_any_date, texts[:-2] or texts)):
        return False
    choices = list(filter(None, map(_any_date, texts)))
    for order in ("dmy", "mdy", "ymd"):
        found = (choice.get("") or choice.get(order) for choice in choices)
        days = [parts.to_date() for parts in found if parts and parts.year]
        ordered = sorted(set(days))
        if len(ordered) == len(choices) and ordered in (days, days[::-1]) and frequency_of(ordered):
            return True
    return False


def _is_date_name(name: str) -> bool:
    return headings.key(name) in headings.DATES


def _header(
    above: list[Row], body: list[Row], columns: list[int], notes: Notes
) -> tuple[list[str], list[str], list[list[str]]]:
    """A name for each column, the cells of the row that gives them, and the labels in the rows above it."""
    dates = columns[0]
    width = Counter(len(row.cells) for row in body if row.cell(dates)[:1]).most_common(1)[0][0]
    for at in reversed(range(len(above))[-HEADER_ROWS:]):
        row = above[at]
        others = [cell for column, cell in enumerate(row.cells) if column != dates and cell]
        if others and all(looks_numeric(cell) and FRACTION.search(cell) for cell in others):
            raise not_a_date(row.cell(dates), f"row {row.number}, column {dates + 1}", notes)
        lone_name = width == 2 and len(row.cells) == 1 and at == 0 < len(above) - 1
        if (others or lone_name) and not (at and _is_subheading(row, above[at - 1], others, dates)):
            break
    else:
        notes.warn("No header names the columns, so they are named by number.")
        return [f"Column {number}" for number in range(1, width + 1)], [], []
    if at:
        notes.infer(f"The header is row {row.number}, and what is above it is a title.")
    names = _aligned_names(row, body, dates, width)
    return names, row.cells, [_spread(level, len(names)) for level in reversed(above[:at][-LEVELS:])]


def _spread(level: Row, width: int) -> list[str]:
    """A label over merged cells stands in the first of them alone."""
    labels = [""]
    for at in range(width):
        labels.append(clean_name(level.cell(at)) or labels[-1])
    return labels[1:]


def _is_subheading(row: Row, before: Row, others: list[str], dates: int) -> bool:
    """Whether a row under a header is a comment, a rule or a row of units."""
    if sum(map(bool, before.cells)) < max(2, len(others)) or len(before.cells) < len(row.cells) - 1:
        return False
    comment = row.cells[0].startswith("#") and not before.cells[0].startswith("#")
    units = not _is_date_name(row.cell(dates)) and set(map(headings.key, others)) <= headings.UNITS
    return comment or units or headings.key(row.cell(dates)) in headings.ROWS_OF_UNITS


def _aligned_names(header: Row, body: list[Row], dates: int, width: int) -> list[str]:
    """R and fixed-width text leave out the name of the first column. A space may stand for a separator."""
    names = [clean_name(cell) for cell in header.cells]
    words = " ".join(names).split()
    if len(names) < width == len(words) and _is_date_name(header.cell(dates)):
        return words
    if len(names) == width - 1 and any(row.cell(width - 1) for row in body):
        split_numbers = all(row.cell(width - 1).isdigit() for row in body[:HEADER_ROWS])
        if not split_numbers and not _is_date_name(header.cell(dates)):
            names.insert(0, "")
    return names + [""] * (dates + 1 - len(names))


def _body(
    rows: Iterator[Row], header: list[str], columns: list[int], is_date: DateTest, notes: Notes
) -> Iterator[Row]:
    """The dated rows. Between them only remarks and the header may come, and after them anything."""
    waiting: list[Row] = []
    remarks: list[Row] = []
    dates, *further = columns
    for row in rows:
        if not is_date(row.cell(dates)) and not any(_any_date(row.cell(at)) for at in further):
            if row.cells != header and not all(map(is_missing, row.cells)) and len(waiting) < SAMPLE_ROWS:
                waiting.append(row)
            continue
        for odd in waiting:
            cells = list(filter(None, odd.cells))
            if not cells[0].startswith("#") and (len(cells) > 1 or _is_cut(odd)):
                raise not_a_date(odd.cell(dates), f"row {odd.number}, column {dates + 1}", notes)
        remarks, waiting = remarks or waiting, []
        yield row
    if remarks:
        notes.warn(f"Rows of text were skipped, first row {remarks[0].number}: {_shown(remarks[0])}.")
    if waiting:
        first = waiting[0]
        # A last row with a fault in its date must not pass for a footer, as one labelled Total does.
        if first.cell(dates)[:1].isdigit() and (_has_number(first, dates) or _is_cut(first)):
            raise not_a_date(first.cell(dates), f"row {first.number}, column {dates + 1}", notes)
        say = notes.warn if any(_has_number(row, dates) for row in waiting) else notes.infer
        say(f"From row {first.number}, {_shown(first)}, the rows have no date and are a footer.")


def _is_cut(row: Row) -> bool:
    """Whether a row that is no part of the table is made of digits all the same."""
    text = "".join(row.cells)
    return sum(map(str.isdigit, text)) > len(text) / 3


def _evened(rows: Iterator[Row], width: int, separator: str, notes: Notes) -> Iterator[Row]:
    """Rows of the header's width. Where spaces separate the cells, a short row hides what it lacks."""
    warned = False
    for row in rows:
        count = len(row.cells)
        if any(row.cells[width:]) or (count < width and separator in (SPACE, WIDE_SPACE)):
            remedy = "Look for a cell that is left out or a separator inside one, or set --separator."
            raise notes.error(f"{count} cells, but the header has {width}. {remedy}", f"row {row.number}")
        if count < width and separator and not warned:
            warned = True
            notes.warn(f"Row {row.number} has {count} of {width} cells, so its last are missing.")
        yield row if count == width else Row(row.number, row.cells[:width] + [""] * (width - count))
