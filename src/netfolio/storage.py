"""Parquet files that carry netfolio's format version and a JSON header."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from netfolio.errors import DamageError, DataError
from netfolio.files import atomic

FORMAT_VERSION = 2
HEADER_KEY = b"netfolio"


def with_header(schema: pa.Schema, header: Mapping[str, Any]) -> pa.Schema:
    """Add the format version and ``header`` to a schema's metadata."""
    text = json.dumps({"format_version": FORMAT_VERSION, **header})
    return schema.with_metadata({**(schema.metadata or {}), HEADER_KEY: text.encode()})


def write_frame(path: Path, frame: pd.DataFrame, header: Mapping[str, Any] | None = None) -> None:
    """Write the columns of ``frame`` atomically."""
    table = pa.Table.from_pandas(frame, preserve_index=False)
    with atomic(path) as partial:
        table = table.replace_schema_metadata(with_header(table.schema, header or {}).metadata)
        labels = [field.name for field in table.schema if field.type != pa.float64()]
        pq.write_table(table, partial, use_dictionary=labels, write_page_checksum=True)


def check_version(path: Path, header: Mapping[str, Any]) -> None:
    """Refuse a file from a later release, whose layout this one cannot know."""
    if header["format_version"] > FORMAT_VERSION:
        raise DataError(
            f"{path} has format version {header['format_version']}, and this netfolio reads up to "
            f"{FORMAT_VERSION}. Upgrade netfolio."
        )


@contextmanager
def damage_reported(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, pa.ArrowException, KeyError, TypeError) as error:
        raise DamageError(f"{path} is missing or damaged ({error}). Delete it and run again.") from error


def open_parquet(path: Path) -> tuple[pq.ParquetFile, dict[str, Any]]:
    """Open a stored file and return it with its header."""
    with damage_reported(path):
        file = pq.ParquetFile(path, page_checksum_verification=True)
        header = json.loads(file.schema_arrow.metadata[HEADER_KEY])
    check_version(path, header)
    return file, header


def read_header(path: Path) -> dict[str, Any]:
    file, header = open_parquet(path)
    file.close()
    return header


def read_frame(path: Path) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Read what :func:`write_frame` wrote."""
    file, header = open_parquet(path)
    with file, damage_reported(path):
        return file.read(use_threads=False).to_pandas(use_threads=False), header
