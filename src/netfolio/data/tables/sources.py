"""From a path to rows or to a grid. The format is told from the content, not from the file's name."""

from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

import numpy as np
import pyarrow as pa

from netfolio.data.tables.archives import ZIP_MAGIC, read_bytes, unpack
from netfolio.data.tables.decoding import decode
from netfolio.data.tables.delimited import Row, split_text
from netfolio.data.tables.framing import SAMPLE_ROWS, find_dates, frame_rows
from netfolio.data.tables.grid import Grid
from netfolio.data.tables.notes import Notes, quoted
from netfolio.data.tables.options import ReadOptions
from netfolio.data.tables.parquet import PARQUET_MAGIC, parquet_columns
from netfolio.data.tables.restoring import restored_columns
from netfolio.data.tables.sections import COPYRIGHT, column_names, find_section, is_library_text
from netfolio.data.tables.workbooks import sheet_rows

OLD_EXCEL_MAGIC = b"\xd0\xcf\x11\xe0"
PREAMBLE_ROWS = 40
TAIL_BYTES = 1024


def read_rows(path: Path, options: ReadOptions, notes: Notes) -> tuple[Iterator[Row], str]:
    """The rows of a file that are not blank, and their separator, which is empty unless the file is text."""
    return _rows(unpack(read_bytes(path), notes.origin), options, notes)


def read_grid(path: Path, options: ReadOptions, notes: Notes) -> Grid:
    """The table of dated rows in a file."""
    content = unpack(read_bytes(path), notes.origin)
    if content.startswith(PARQUET_MAGIC):
        names, columns = parquet_columns(content, notes)
        dates, _ = find_dates(list(_transposed(names, columns, SAMPLE_ROWS)), options.date_column, notes)
        return Grid(names, columns, np.arange(1, len(columns[0]) + 1), dates)
    rows, separator = _rows(content, options, notes)
    top = list(islice(rows, PREAMBLE_ROWS))
    if is_library_text(top) or COPYRIGHT.search(content[-TAIL_BYTES:].replace(b"\0", b"").decode("latin-1")):
        return _library_grid(chain(top, rows), separator, options, notes)
    if options.weighting != "value":
        raise notes.error("there are no sections as in French's files. Leave out --weighting.")
    return frame_rows(chain(top, rows), separator, options.date_column, notes)


def _rows(content: bytes, options: ReadOptions, notes: Notes) -> tuple[Iterator[Row], str]:
    if content.startswith(OLD_EXCEL_MAGIC):
        raise notes.error(
            "this workbook is in the old .xls format or has a password. Save it as .xlsx or CSV."
        )
    if content.startswith(PARQUET_MAGIC):
        return _transposed(*parquet_columns(content, notes), SAMPLE_ROWS**2), ""
    if content.startswith(ZIP_MAGIC):
        return sheet_rows(content, options.sheet, notes), ""
    return split_text(decode(content, options.encoding, notes), options.separator, notes)


def _transposed(names: list[str], columns: list[pa.Array], most: int) -> Iterator[Row]:
    yield Row(0, names)
    for number, cells in enumerate(zip(*(column[:most].to_pylist() for column in columns), strict=True), 1):
        yield Row(number, list(cells))


def _library_grid(rows: Iterator[Row], separator: str, options: ReadOptions, notes: Notes) -> Grid:
    section, _ = find_section(rows, options.weighting, notes)
    names = column_names(section, notes)
    title = quoted(section.title) if section.title else "that comes first"
    notes.inferred.append(f"The file is from French's library, and the section {title} was read.")
    columns = [[row.cells[0] for row in section.rows], *restored_columns(section, names, notes)]
    arrays = [pa.array(column, pa.large_string()) for column in columns]
    return Grid(["", *names], arrays, np.array([row.number for row in section.rows]), 0, separator, True)
