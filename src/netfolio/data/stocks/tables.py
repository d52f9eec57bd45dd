"""Recognises a file of stock data by its columns, reading only its first rows."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Literal

from netfolio.data.stocks.containers import (
    ARCHIVES,
    BINARY,
    PARQUET,
    STATISTICAL,
    SUFFIXES,
    inner_suffix,
    open_bytes,
    open_text,
    reading,
    statistical_reader,
    unpacked,
)
from netfolio.data.stocks.layouts import CRSP_LAYOUTS, TICKER, match
from netfolio.data.stocks.workbooks import sheets

Frequency = Literal["daily", "monthly"]

NO_ROWS = "it has a header but no rows. Export it again, or remove it."
TITLE_LINES = 10
SPACES = " "
HEADER_WORD = re.compile(f"{TICKER.replace(' ', '|')}|close|permco|shrcd|exchcd|mthret|dlyret", re.IGNORECASE)
NUMBER_OR_DATE = re.compile(r"(?<!\S)[-+]?\.?\d[-\d./A-Z]*(?!\S)")


@dataclass(frozen=True)
class Table:
    """A recognised file. ``columns`` gives the position in ``header`` of each column that is used.

    ``suffix`` is that of the table itself, even in an archive. Only text has a ``delimiter``.
    """

    path: Path
    layout: str
    header: Sequence[str]
    columns: dict[str, int] = field(hash=False)
    suffix: str = ""
    delimiter: str = ""
    header_line: int = 0

    @property
    def ticker(self) -> str:
        """The file's name without its suffixes, or the number that a browser gives a second copy."""
        name = Path(self.path.name)
        while name.suffix.lower() in SUFFIXES:
            name = Path(name.stem)
        return re.sub(r" ?\(\d+\)$", "", str(name)).upper()


def is_row(line: str) -> bool:
    """Whether a line of text holds data: a stock and a date at least."""
    return len(NUMBER_OR_DATE.findall(line)) >= 2


def _text_headers(path: Path) -> Iterator[tuple[Sequence[str], str, int]]:
    with open_text(path) as text:
        lines = text.read(16_384).split("\n", 2 * TITLE_LINES)[: 2 * TITLE_LINES]
    named = [(number, line) for number, line in enumerate(lines[:TITLE_LINES]) if HEADER_WORD.search(line)]
    for number, line in named:
        for delimiter in ",\t;|":
            yield next(csv.reader([line], delimiter=delimiter)), delimiter, number
    for number, line in named:
        # Prose is separated by spaces too, so the next line must be a row.
        if is_row(next((below for below in lines[number + 1 :] if below.strip(" -=\f")), "")):
            yield re.split(r"\s{2,}", line.strip()), SPACES, number
            yield line.split(), SPACES, number


def _headers(path: Path, suffix: str) -> Iterator[tuple[Sequence[str], str, int]]:
    """Each row that may be the header, with its delimiter and line."""
    if suffix not in BINARY:
        yield from _text_headers(path)
        return
    if suffix in STATISTICAL and path.suffix.lower() in ARCHIVES:
        # The names come first, which spares unpacking a large file of something else.
        with open_bytes(path) as stream:
            if not re.search(rb"(?i)permno|permco|close", stream.read(4 << 20)):
                return
    with unpacked(path) as plain:
        if suffix in PARQUET:
            import pyarrow.parquet as pq

            headers = [pq.read_schema(plain).names]
        elif suffix in STATISTICAL:
            headers = [statistical_reader(plain)(str(plain), metadataonly=True)[1].column_names]
        else:
            headers = [row for _, rows in sheets(plain) for row in islice(rows, TITLE_LINES)]
    yield from ((header, "", 0) for header in headers)


def recognise(path: Path) -> Table | None:
    """The file's layout, or None if it holds something else."""
    found = []
    with reading(path):
        suffix = inner_suffix(path)
        for header, delimiter, line in _headers(path, suffix):
            if matched := match(tuple(header)):
                found.append(Table(path, matched[0], header, matched[1], suffix, delimiter, line))
                if delimiter and matched[0] not in ("lacking", "sectors"):
                    break
    # A title, or another sheet, may pass for a lesser table.
    return min(found, key=lambda table: (table.layout not in CRSP_LAYOUTS, -len(table.columns)), default=None)
