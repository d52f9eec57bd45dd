"""Recognises a file of stock data by its columns, reading only its first rows."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import IO, Any

from netfolio.data.formats import archives
from netfolio.data.formats.workbooks import stream_sheets
from netfolio.data.stocks.layouts import CRSP_LAYOUTS, TICKER, match
from netfolio.errors import DataError

PARQUET = (".parquet", ".pq")
STATISTICAL = {".dta": "read_dta", ".sas7bdat": "read_sas7bdat", ".xpt": "read_xport"}
BINARY = (*PARQUET, ".xlsx", ".xlsm", *STATISTICAL)
SUFFIXES = (*archives.TEXT_SUFFIXES, *archives.ARCHIVE_SUFFIXES, *BINARY)
PREFERRED_IN_ZIP = (".csv", ".tsv", *BINARY)
NO_ROWS = "it has a header but no rows. Export it again, or remove it."
TITLE_LINES = 10
SPACES = " "
HEADER_WORD = re.compile(f"{TICKER.replace(' ', '|')}|close|permco|shrcd|exchcd|mthret|dlyret", re.IGNORECASE)
NUMBER_OR_DATE = re.compile(r"(?<!\S)[-+]?\.?\d[-\d./A-Z]*(?!\S)")


@dataclass(frozen=True)
class Table:
    """A recognised file. ``columns`` gives the position in ``header`` of each column that is used.

    ``suffix`` is that of the table itself, even in an archive. Only text has a ``delimiter``. With
    ``every`` above one, only one batch of rows in so many is read, and the last.
    """

    path: Path
    layout: str
    header: Sequence[str]
    columns: dict[str, int] = field(hash=False)
    suffix: str = ""
    delimiter: str = ""
    header_line: int = 0
    every: int = 1

    @cached_property
    def frequency(self) -> str:
        from netfolio.data.stocks.reader import frequency_of

        return frequency_of(self)

    @property
    def ticker(self) -> str:
        """The file's name without its suffixes, or the number that a browser gives a second copy."""
        name = Path(self.path.name)
        while name.suffix.lower() in SUFFIXES:
            name = Path(name.stem)
        return re.sub(r" ?\(\d+\)$", "", str(name)).upper()


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Put the file's name on any failure. Each format's library has errors of its own kinds."""
    try:
        yield
    except DataError as error:
        raise DataError(f"{path}: {error}") from error
    except Exception as error:
        raise DataError(f"{path} cannot be read ({error}). Export it again, or remove it.") from error


@contextmanager
def open_text(path: Path) -> Iterator[IO[str]]:
    """The text of a plain, gzipped or zipped file, with uniform line ends."""
    with path.open("rb") as file:
        stream = archives.open_content(file, PREFERRED_IN_ZIP)
        wide = stream.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        # Another code page can differ only in names, and escaping keeps different names apart.
        yield io.TextIOWrapper(stream, "utf-16" if wide else "utf-8-sig", errors="backslashreplace")


def statistical_reader(suffix: str) -> Any:
    """The function of pyreadstat that reads this kind of SAS or Stata file."""
    import pyreadstat

    return getattr(pyreadstat, STATISTICAL[suffix])


def is_row(line: str) -> bool:
    """Whether a line of text holds data: a stock and a date at least."""
    return len(NUMBER_OR_DATE.findall(line)) >= 2


def _text_headers(path: Path) -> Iterator[tuple[Sequence[str], str, int]]:
    """Each line that may be the header, with its delimiter and number."""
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


def _binary_headers(path: Path, suffix: str) -> list[tuple[Sequence[str], str, int]]:
    if suffix in STATISTICAL and path.suffix.lower() in archives.ARCHIVE_SUFFIXES:
        # The names come first, which spares unpacking a large file of something else.
        with path.open("rb") as file:
            start = archives.open_content(file, PREFERRED_IN_ZIP).read(4 << 20)
        if not re.search(rb"(?i)permno|permco|close", start):
            return []
    with archives.unpacked_copy(path, PREFERRED_IN_ZIP) as plain:
        if suffix in PARQUET:
            import pyarrow.parquet as pq

            headers = [pq.read_schema(plain).names]
        elif suffix in STATISTICAL:
            headers = [statistical_reader(suffix)(str(plain), metadataonly=True)[1].column_names]
        else:
            headers = [row for _, rows in stream_sheets(plain) for row in islice(rows, TITLE_LINES)]
    return [(header, "", 0) for header in headers]


def recognise(path: Path) -> Table | None:
    """The file's layout, or None if it holds something else."""
    found = []
    with reading(path):
        suffix = archives.inner_suffix(path, PREFERRED_IN_ZIP)
        headers = _binary_headers(path, suffix) if suffix in BINARY else _text_headers(path)
        for header, delimiter, line in headers:
            layout, columns = match(tuple(header))
            if layout:
                found.append(Table(path, layout, header, columns, suffix, delimiter, line))
                if delimiter and layout not in ("lacking", "sectors"):
                    break
    # A title, or another sheet, may pass for a lesser table.
    return min(found, key=lambda table: (table.layout not in CRSP_LAYOUTS, -len(table.columns)), default=None)
