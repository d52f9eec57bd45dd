"""Rows of cells from delimited or space-aligned text."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from netfolio.data.tables import limits
from netfolio.data.tables.cells import looks_numeric
from netfolio.data.tables.notes import Notes, quoted
from netfolio.data.tables.spellings import readings
from netfolio.errors import DataError

SPACE = " "
WIDE_SPACE = "  "
SEPARATORS = {
    ",": "commas",
    ";": "semicolons",
    "\t": "tabs",
    "|": "bars",
    SPACE: "spaces",
    WIDE_SPACE: "runs of spaces",
}
LINE = re.compile(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")
EXCEL_HINT = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)
# A fixed-width overflow prints stars, and a wide negative number touches its left neighbour.
WORD = re.compile(r'"([^"]*)"|(\*{3,}|-?[0-9]+\.[0-9]+(?=\*{3}|-[0-9]+\.)|\S+)')
SAMPLE_LINES = 60
SAMPLE_CELLS = 12
SAMPLE_LENGTH = 400


class Row(NamedTuple):
    """The cells of a row, and its number as an editor or a spreadsheet shows it."""

    number: int
    cells: list[str]


def split_text(text: str, separator: str | None, notes: Notes) -> tuple[Iterator[Row], str]:
    """The rows that are not blank, split as they are asked for, and the separator."""
    if hint := EXCEL_HINT.match(text):
        separator, text = separator or hint[1], text[hint.end() - 1 :]
    lines = max(text.count("\n"), text.count("\r"))
    limits.check_count(lines, limits.MAX_ROWS, "rows", notes.origin)
    filled = (line for line in _lines(text) if not line.isspace())
    sample = list(islice(filled, SAMPLE_LINES))
    if separator is None:
        separator = max(SEPARATORS, key=lambda candidate: _evidence(sample, candidate))
        notes.inferred.append(f"Cells are separated by {SEPARATORS[separator]}.")
    if separator in (SPACE, WIDE_SPACE):
        widths = Counter(len(_words(line, separator, notes.origin)) for line in sample)
        return _aligned(
            _lines(text), separator, widths.most_common(1)[0][0] if widths else 0, notes
        ), separator
    limits.check_count(text.count(separator) + lines, limits.MAX_CELLS, "cells", notes.origin)
    return _delimited(_lines(text), separator, notes), separator


def _lines(text: str) -> Iterator[str]:
    """Lines that end in LF, CRLF or CR, without a copy of the whole text."""
    return (line[0] for line in LINE.finditer(text))


def _evidence(sample: list[str], separator: str) -> tuple[int, float]:
    """The rows in which a separator sets a date apart, then the characters that it leaves as values."""
    dated = covered = 0
    for line in sample:
        start, cells = line[:SAMPLE_LENGTH], []
        with suppress(csv.Error, DataError):
            spaced = separator in (SPACE, WIDE_SPACE)
            cells = _words(start, separator, "") if spaced else next(_reader([start], separator))
        if len(cells) > 1:
            cells = [cell.strip() for cell in cells]
            dates = [cell for cell in cells[:SAMPLE_CELLS] if readings(cell) and not cell.endswith(",")]
            dated += bool(dates)
            covered += sum(len(cell) + 1 for cell in cells if cell in dates or looks_numeric(cell))
    # Names and dates hold spaces, so these need far more evidence than a real separator.
    return dated, covered / 4 if separator in (SPACE, WIDE_SPACE) else covered


def _reader(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _delimited(lines: Iterator[str], separator: str, notes: Notes) -> Iterator[Row]:
    number, consumed = 1, 0

    def counted() -> Iterator[str]:
        nonlocal consumed
        for line in lines:
            limits.check_count(line.count(separator), limits.MAX_COLUMNS, "columns", notes.origin)
            consumed += 1
            yield line

    try:
        for cells in _reader(counted(), separator):
            if consumed > number:
                _check_quotes(cells, separator, number, notes)
            cells = [cell.strip() for cell in cells]
            if any(cells):
                yield Row(number, cells)
            number = consumed + 1
    except csv.Error as error:
        raise notes.error(f"{error}. Look for a quotation mark left open.", f"row {number}") from error


def _check_quotes(cells: list[str], separator: str, number: int, notes: Notes) -> None:
    """An open quotation mark swallows the rows below it, which must not pass for a footer."""
    for cell in cells:
        if any(readings(line.split(separator)[0].strip()) for line in cell.splitlines()[1:]):
            raise notes.error(f"the quotation mark before {quoted(cell)} is not closed.", f"row {number}")


def _words(line: str, separator: str, origin: str) -> list[str]:
    if separator == WIDE_SPACE:
        words = re.split(r"\s{2,}|\t", line.strip(), maxsplit=limits.MAX_COLUMNS)
    else:
        words = [word[2] or word[1] for word in islice(WORD.finditer(line), limits.MAX_COLUMNS + 1)]
    limits.check_count(len(words), limits.MAX_COLUMNS, "columns", origin)
    return words


def _aligned(lines: Iterator[str], separator: str, width: int, notes: Notes) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        cells = _words(line, separator, notes.origin)
        if len(cells) > width:
            # Names such as "Lo 20" hold single spaces.
            names = _words(line, WIDE_SPACE, notes.origin)
            if len(names) in (width - 1, width) and not any(map(looks_numeric, names[1:])):
                cells = names
        if any(cells):
            yield Row(number, cells)
