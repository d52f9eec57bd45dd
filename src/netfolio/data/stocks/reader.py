"""Reads a recognised file of any size in batches, and turns its text into numbers."""

import io
import re
import zipfile
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as pa_csv
import pyarrow.parquet as pq

from netfolio.arrays import Array
from netfolio.data.stocks.tables import PARQUET, Table, archived_tables, open_text, sample, statistical_reader
from netfolio.errors import DataError

BATCH_ROWS = 500_000
BATCH_CHARACTERS = 16_000_000
NUMBER = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
# Blanks, CRSP's letter codes, the special missing values of SAS and Stata, and other programs' words.
MISSING = r"(?i)^(\.?[a-z]?|-|#?n/?a|<na>|nan|null|none)$"


def _text_batches(table: Table) -> Iterator[dict[str, pa.Array]]:
    if table.path.suffix.lower() == ".zip":
        with zipfile.ZipFile(table.path) as archive:
            if len(archived_tables(archive)) > 1:
                raise DataError("it holds several tables. Unpack it.")
    names = [str(at) for at in range(len(table.header))]
    used = [names[at] for at in table.columns.values()]
    options = (
        pa_csv.ReadOptions(column_names=names, use_threads=False),
        pa_csv.ParseOptions(
            delimiter=table.delimiter,
            newlines_in_values=True,
            invalid_row_handler=lambda row: "error" if row.text.strip(' \t,;|"\x1a') else "skip",
        ),
        pa_csv.ConvertOptions(include_columns=used, column_types=dict.fromkeys(used, pa.string())),
    )
    with open_text(table.path) as text:
        for _ in range(table.header_line + 1):
            text.readline()
        while block := text.read(BATCH_CHARACTERS) + text.readline():
            batch = pa_csv.read_csv(io.BytesIO(block.encode()), *options)
            yield {column: batch[names[at]].combine_chunks() for column, at in table.columns.items()}


def batches(table: Table) -> Iterator[dict[str, pa.Array]]:
    """The used columns under netfolio's names, in the file's own types."""
    names = {column: table.header[at] for column, at in table.columns.items()}
    if table.delimiter:
        yield from _text_batches(table)
    elif table.path.suffix.lower() in PARQUET:
        with pq.ParquetFile(table.path) as file:
            for batch in file.iter_batches(BATCH_ROWS, columns=list(names.values()), use_threads=False):
                yield {column: batch[name] for column, name in names.items()}
    else:
        from pyreadstat import read_file_in_chunks

        read = statistical_reader(table.path)
        for frame, _ in read_file_in_chunks(read, str(table.path), BATCH_ROWS, usecols=list(names.values())):
            batch = pa.Table.from_pandas(frame, nthreads=1)
            yield {column: batch[name].combine_chunks() for column, name in names.items()}


def has_decimal_commas(table: Table, columns: list[str]) -> bool:
    """Whether a comma in the first rows can only be a decimal mark, as in 0,015 but not 1,015."""
    if not table.delimiter:
        return False
    cells = (cell for row in sample(table, ("stock", *columns), 1_000) for cell in row[1:])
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
        try:
            return text.cast(pa.float64())
        except pa.ArrowInvalid:
            pass
    text = pc.utf8_trim_whitespace(text)
    numeric = pc.match_substring_regex(text, NUMBER)
    others = pc.utf8_trim_whitespace(pc.unique(column.filter(pc.invert(numeric))))
    if len(wrong := others.filter(pc.invert(pc.match_substring_regex(others, MISSING)))):
        raise DataError(
            f"column {name} holds {wrong[0].as_py()!r}, which is not a plain number. Write numbers with one "
            "kind of decimal mark, and without units or thousands separators."
        )
    return pc.if_else(numeric, text, None)
