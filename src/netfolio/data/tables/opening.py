"""Stage 1, open: from a path to rows of cells. The format is told from the content, not from the name."""

import io
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from netfolio.data.formats import limits
from netfolio.data.formats.archives import GZIP_MAGIC, measure, open_file, read_bytes, unpack
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.text import Row, decode, split_text
from netfolio.data.formats.workbooks import WORKBOOK_MAGIC, sheet_rows
from netfolio.data.french import sections
from netfolio.data.tables.framing import SAMPLE_ROWS, find_dates, frame_rows
from netfolio.data.tables.grid import Grid, as_text
from netfolio.data.tables.options import ReadOptions
from netfolio.data.tables.parquet import PARQUET_MAGIC, typed_columns
from netfolio.data.tables.reshaping import reshaper
from netfolio.prose import quoted

PREAMBLE_ROWS = 40
TAIL_BYTES = 1024


def read_rows(path: Path, options: ReadOptions, most: int, notes: Notes) -> tuple[list[Row], str]:
    """The first rows of a file that are not blank, and their separator, which is empty unless it is text."""
    with ExitStack() as stack:
        rows, separator = _rows(_opened(path, stack), options, notes)
        return list(islice(rows, most)), separator


def read_grid(source: Any, options: ReadOptions, notes: Notes) -> Grid:
    """The table of dated rows in a file or a data frame."""
    if not isinstance(source, Path):
        return _typed_grid(*typed_columns(source, notes), options, notes)
    with ExitStack() as stack:
        stream = _opened(source, stack)
        if stream.peek().startswith(PARQUET_MAGIC):
            return _typed_grid(*typed_columns(stream.read(), notes), options, notes)
        stream.seek(max(stream.seek(0, io.SEEK_END) - TAIL_BYTES, 0))
        signed = sections.COPYRIGHT.search(stream.read().replace(b"\0", b"").decode("latin-1"))
        stream.seek(0)
        rows, separator = _rows(stream, options, notes)
        top = list(islice(rows, PREAMBLE_ROWS))
        if signed or sections.is_library_text(top):
            return _library_grid(chain(top, rows), separator, options, notes)
        if options.weighting != "value":
            raise notes.error("there are no sections as in French's files. Leave out --weighting.")
        return frame_rows(chain(top, rows), separator, options, notes)


def _opened(path: Path, stack: ExitStack) -> io.BufferedReader:
    """Plain text is read from the disk as it is needed; a pipe or an archive comes into memory."""
    if path.is_file():
        stream = stack.enter_context(open_file(path))
        if not stream.peek().startswith((GZIP_MAGIC, *WORKBOOK_MAGIC)):
            measure(stream, limits.MAX_BYTES, str(path))
            return stream
    return io.BufferedReader(io.BytesIO(unpack(read_bytes(path), str(path))))


def _rows(stream: io.BufferedReader, options: ReadOptions, notes: Notes) -> tuple[Iterator[Row], str]:
    if stream.peek().startswith(WORKBOOK_MAGIC):
        return sheet_rows(stream.read(), options.sheet, notes), ""
    if options.sheet is not None:
        raise notes.error("this is not a workbook. Leave out --sheet.")
    if stream.peek().startswith(PARQUET_MAGIC):
        return _by_row(*typed_columns(stream.read(), notes)), ""
    return split_text(decode(stream, options.encoding, notes), options.separator, notes)


def _by_row(names: list[str], columns: list[pa.Array]) -> Iterator[Row]:
    yield Row(0, names)
    for first in range(0, len(columns[0]) if columns else 0, SAMPLE_ROWS):
        texts = (as_text(column[first : first + SAMPLE_ROWS]).to_pylist() for column in columns)
        yield from (Row(at, list(cells)) for at, cells in enumerate(zip(*texts, strict=True), first + 1))


def _typed_grid(names: list[str], columns: list[pa.Array], options: ReadOptions, notes: Notes) -> Grid:
    sample = list(islice(_by_row(names, columns), SAMPLE_ROWS))
    if reshaper(sample, options):
        return frame_rows(_by_row(names, columns), "", options, notes)
    dates, _ = find_dates(sample, options.date_column, notes)
    return Grid(names, columns, np.arange(1, len(columns[0]) + 1), dates, mark=options.decimal)


def _library_grid(rows: Iterator[Row], separator: str, options: ReadOptions, notes: Notes) -> Grid:
    section, _ = sections.find_section(rows, options.weighting, notes)
    names = sections.column_names(section, notes)
    title = quoted(section.title) if section.title else "that comes first"
    notes.infer(f"The file is from French's library, and the section {title} was read.")
    columns = [[row.cells[0] for row in section.rows], *sections.restored_columns(section, names, notes)]
    arrays = [pa.array(column, pa.large_string()) for column in columns]
    numbers = np.array([row.number for row in section.rows])
    return Grid(["", *names], arrays, numbers, [0], separator, units="percent", mark=options.decimal)
