"""Reads a recognised file of any size in batches, and turns its text into numbers."""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from itertools import islice, pairwise
from pathlib import Path
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as pa_csv
import pyarrow.parquet as pq

from netfolio.arrays import Array
from netfolio.data.formats.archives import table_names, unpacked_copy
from netfolio.data.formats.dates import possible_dates
from netfolio.data.formats.workbooks import stream_sheets
from netfolio.data.stocks import recognition
from netfolio.data.stocks.fixed_width import cut
from netfolio.data.stocks.layouts import match
from netfolio.data.stocks.recognition import NO_ROWS, PARQUET, PREFERRED_IN_ZIP, SPACES, STATISTICAL, Table
from netfolio.data.stocks.settings import Frequency
from netfolio.errors import DataError

Batch = dict[str, pa.Array]
T = TypeVar("T")

# More than two days of the whole market, so that a file sorted by date repeats its stocks.
SAMPLE_ROWS = 25_000
BATCH_ROWS = 500_000
SHEET_ROWS = 1_048_576  # all that Excel holds
BATCH_CHARACTERS = 16_000_000
NUMBER = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
# Blanks, CRSP's letter codes, the special missing values of SAS and Stata, and other programs' words.
MISSING = r"(?i)^(\.?[a-z]?|-|#?n/?a|<na>|nan|null|none)$"


def _thinned(batches: Iterable[T], every: int) -> Iterator[T]:
    """The first of ``every`` batches, and the very last."""
    passed_over = None
    for number, batch in enumerate(batches):
        passed_over = batch if number % every else None
        if passed_over is None:
            yield batch
    if passed_over is not None:
        yield passed_over


def _blocks(table: Table, rows: int | None) -> Iterator[tuple[list[str], str]]:
    """The lines down to the header, with each block of whole lines below it."""
    with recognition.open_text(table.path) as text:
        top = [text.readline() for _ in range(table.header_line + 1)]
        while block := "".join(islice(text, rows)) if rows else text.read(BATCH_CHARACTERS) + text.readline():
            yield top, block


def _delimited_batches(table: Table, rows: int | None) -> Iterator[Batch]:
    names = [str(at) for at in range(len(table.header))]
    used = [names[at] for at in table.columns.values()]
    read = pa_csv.ReadOptions(column_names=names, use_threads=False)
    parse = pa_csv.ParseOptions(delimiter=table.delimiter, newlines_in_values=True)
    parse.invalid_row_handler = lambda row: "error" if row.text.strip(' \t,;|"\x1a') else "skip"
    convert = pa_csv.ConvertOptions(include_columns=used, column_types=dict.fromkeys(used, pa.string()))
    for _, block in _thinned(_blocks(table, rows), table.every):
        batch = pa_csv.read_csv(io.BytesIO(block.encode()), read, parse, convert)
        yield {column: batch[names[at]].combine_chunks() for column, at in table.columns.items()}


def _fixed_width_batches(table: Table, rows: int | None) -> Iterator[Batch]:
    for top, block in _thinned(_blocks(table, rows), table.every):
        # A listing repeats its title and its header on each page.
        furniture = {line.strip() for line in top}
        lines = block.replace("\f", "").split("\n")
        lines = [line for line in lines if line.strip(" -=\x1a") and line.strip() not in furniture]
        if lines:
            cells = cut(top[-1].strip("\f\n"), table.header, lines, set(table.columns.values()))
            yield {column: pa.array(cells[at], pa.string()) for column, at in table.columns.items()}


def _workbook_batches(table: Table, path: Path, rows: int) -> Iterator[Batch]:
    """Every sheet in the table's layout, since a long export takes several."""
    count = 0
    for title, lines in stream_sheets(path):
        for number, line in enumerate(islice(lines, recognition.TITLE_LINES), 1):
            layout, columns = match(tuple(line))
            if layout == table.layout:
                count = number
                break
        else:  # this sheet holds something else
            if count == SHEET_ROWS:
                break
            continue
        absent = [table.header[at] for column, at in table.columns.items() if column not in columns]
        if absent:
            raise DataError(f"the sheet {title!r} lacks the column {absent[0]}. Add it, or delete the sheet.")
        places = [columns[column] for column in table.columns]
        used = ([line[at] if at < len(line) else "" for at in places] for line in lines)
        while block := list(islice(used, rows)):
            count += len(block)
            yield dict(zip(table.columns, map(pa.array, zip(*block, strict=True)), strict=True))
    if count == SHEET_ROWS:
        raise DataError("its last sheet is full, so Excel has cut the data short. Export it as CSV.")


def batches(table: Table, rows: int | None = None, scratch: Path | None = None) -> Generator[Batch]:
    """The used columns under netfolio's names, in the file's own types, about ``rows`` at a time."""
    if table.path.suffix.lower() == ".zip":
        with zipfile.ZipFile(table.path) as archive:
            if len(table_names(archive, PREFERRED_IN_ZIP)) > 1:
                raise DataError("it holds several tables. Unpack it.")
    if table.delimiter:
        yield from (_fixed_width_batches if table.delimiter == SPACES else _delimited_batches)(table, rows)
        return
    names = {column: table.header[at] for column, at in table.columns.items()}
    rows = rows or BATCH_ROWS
    with unpacked_copy(table.path, PREFERRED_IN_ZIP, scratch) as path:
        if table.suffix in PARQUET:
            with pq.ParquetFile(path) as file:
                stored = file.iter_batches(rows, columns=list(names.values()), use_threads=False)
                for batch in _thinned(stored, table.every):
                    yield {column: batch[name] for column, name in names.items()}
        elif table.suffix in STATISTICAL:
            from pyreadstat import read_file_in_chunks

            read = recognition.statistical_reader(table.suffix)
            chunks = read_file_in_chunks(read, str(path), rows, usecols=list(names.values()))
            for frame, _ in _thinned(chunks, table.every):
                batch = pa.Table.from_pandas(frame, nthreads=1)
                yield {column: batch[name].combine_chunks() for column, name in names.items()}
        else:
            yield from _workbook_batches(table, path, rows)


def texts(values: pa.Array) -> list[str]:
    """Values of any type as trimmed text, empty where they are missing."""
    return pc.utf8_trim_whitespace(values.cast(pa.string()).fill_null("")).to_pylist()


def sample(table: Table, columns: Sequence[str], count: int = SAMPLE_ROWS) -> list[tuple[str, ...]]:
    """The first rows of some columns as text, without those whose first cell is blank."""
    if table.delimiter != SPACES:  # where the columns that are used decide how a line is cut
        table = replace(table, columns={column: table.columns[column] for column in columns})
    with closing(batches(table, count)) as read:
        batch = next(read, None)
    rows = zip(*(texts(batch[column]) for column in columns), strict=True) if batch else ()
    return [row for row in rows if row[0] and row[0] != table.header[table.columns[columns[0]]].strip()]


def frequency_of(table: Table) -> Frequency:
    """Daily or monthly. Legacy files share their column names, so the spacing of their dates decides."""
    if table.layout == "ciz monthly":
        return "monthly"
    if table.layout == "ciz daily" or "open" in table.columns:
        return "daily"
    with recognition.reading(table.path):
        rows = sample(table, ("date", "stock"))
        if not rows:
            raise DataError(NO_ROWS)
        spelled = list(dict.fromkeys(text for text, _ in rows))
        parsed = dict(zip(spelled, possible_dates(spelled, table.suffix in STATISTICAL)[0], strict=True))
    days = defaultdict(set)
    for text, stock in rows:
        days[stock].add(parsed[text])
    gaps = [(later - earlier).days for seen in days.values() for earlier, later in pairwise(sorted(seen))]
    return "daily" if 2 * sum(gap < 20 for gap in gaps) > len(gaps) else "monthly"


def has_decimal_commas(table: Table, columns: list[str]) -> bool:
    """Whether a comma in the first rows can only be a decimal mark, as in 0,015 but not 1,015."""
    if not table.delimiter:
        return False
    key = "date" if "date" in table.columns else "stock"
    cells = (cell for row in sample(table, (key, *columns), 1_000) for cell in row[1:] if "," in cell)
    return any(re.fullmatch(r"[-+]?(?![1-9]\d{0,2},\d{3}$)\d+,\d+", cell) for cell in cells)


def numbers(column: pa.Array, name: str, decimal_commas: bool) -> Array:
    """Numbers, with NaN for the ways to write a missing one. Any other text is an error."""
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
        column = _parsed(column, name, decimal_commas)
    values = column.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    return np.where(np.isfinite(values), values, np.nan)


def _parsed(column: pa.Array, name: str, decimal_commas: bool) -> pa.Array:
    text = column = pc.if_else(pc.equal(column, ""), None, column)
    if decimal_commas:
        # A point now groups thousands or is a mistake, so it must not pass for a decimal mark.
        text = pc.replace_substring(pc.replace_substring(text, ".", "'"), ",", ".")
    # A failed cast is slow, and returns nearly always hold letter codes.
    if not pc.any(pc.ascii_is_alpha(text)).as_py():
        with suppress(pa.ArrowInvalid):
            return text.cast(pa.float64())
    text = pc.utf8_trim_whitespace(text)
    numeric = pc.match_substring_regex(text, NUMBER)
    others = pc.utf8_trim_whitespace(pc.unique(column.filter(pc.invert(numeric))))
    wrong = others.filter(pc.invert(pc.match_substring_regex(others, MISSING)))
    if len(wrong):
        raise DataError(
            f"column {name} holds {wrong[0].as_py()!r}, which is not a plain number. Write numbers with one "
            "kind of decimal mark, and without units or thousands separators."
        )
    return pc.if_else(numeric, text, None)
