"""Columns from a Parquet file or a data frame."""

import json
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from netfolio.data.formats import limits
from netfolio.data.formats.cells import clean_name
from netfolio.data.formats.notes import Notes

PARQUET_MAGIC = b"PAR1"


def typed_columns(source: Any, notes: Notes) -> tuple[list[str], list[pa.Array]]:
    """The names and columns of a file's bytes or of a frame. All but floats are text; the index is first."""
    try:
        table = _read(source, notes) if isinstance(source, bytes) else as_arrow(source)
        columns = [_plain(table[at], table.field(at)) for at in range(table.num_columns)]
        index = (table.schema.pandas_metadata or {}).get("index_columns", [])
        names = table.column_names
    except (pa.ArrowException, OSError, ValueError, AttributeError, KeyError, TypeError) as error:
        reason = " ".join(str(error).split()).rstrip(".")
        raise notes.error(f"this is not a table of plain columns ({reason}). Save it again.") from error
    order = sorted(range(len(names)), key=lambda at: names[at] not in index)
    names = ["" if name.startswith("__index_level_") else clean_name(name) for name in names]
    return [names[at] for at in order], [columns[at] for at in order]


def as_arrow(frame: Any) -> pa.Table:
    """A frame of pandas, of Polars, or of any library that speaks Arrow."""
    if isinstance(frame, pd.DataFrame | pd.Series):
        return pa.Table.from_pandas(pd.DataFrame(frame), nthreads=1)
    return pa.table(frame.collect() if hasattr(frame, "collect") else frame)


def _read(content: bytes, notes: Notes) -> pa.Table:
    """The table, once its footer shows that it is within the limits."""
    footer = pq.read_metadata(pa.BufferReader(content))
    groups = [footer.row_group(at) for at in range(footer.num_row_groups)]
    rows = max(footer.num_rows, sum(group.num_rows for group in groups))
    limits.check_shape(rows, footer.num_columns, notes.origin)
    limits.check_unpacked(sum(group.total_byte_size for group in groups), len(content), notes.origin)
    schema = footer.schema.to_arrow_schema()
    if any(pa.types.is_nested(field.type) for field in schema):
        raise ValueError("it has lists or records")
    # Text stays in its dictionary until its size is known: one long name can be repeated a million times.
    table = pq.ParquetFile(pa.BufferReader(content), read_dictionary=schema.names).read(use_threads=False)
    table.validate(full=True)
    size = sum(
        pc.sum(pc.binary_length(chunk.dictionary).take(chunk.indices)).as_py() or 0
        for column in table.columns
        for chunk in column.chunks
        if pa.types.is_dictionary(chunk.type)
    )
    limits.check_count(size, limits.MAX_BYTES, "bytes of text", notes.origin)
    return table


def _plain(column: pa.ChunkedArray, field: pa.Field) -> pa.Array:
    if column.type == pa.float64():
        return column.combine_chunks()
    if (field.metadata or {}).get(b"ARROW:extension:name") == b"pandas.period" or "period" in str(field.type):
        column = pa.chunked_array([_period_ends(column, field)])
    elif pa.types.is_timestamp(column.type):
        column = pc.strftime(column, "%Y-%m-%d %H:%M%z" if column.type.tz else "%Y-%m-%d %H:%M")
    return pc.utf8_trim_whitespace(column.cast(pa.large_string()).fill_null("")).combine_chunks()


def _period_ends(column: pa.ChunkedArray, field: pa.Field) -> pa.Array:
    """pandas stores a period as a count from 1970, with its length in the column's metadata."""
    length = getattr(field.type, "freq", None)
    length = length or json.loads(field.metadata[b"ARROW:extension:metadata"])["freq"]
    counts = np.array(column.to_pylist(), np.int64)
    return pa.array(pd.PeriodIndex.from_ordinals(counts, freq=length).strftime("%Y-%m-%d").tolist())
