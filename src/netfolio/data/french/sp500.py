"""The S&P 500's monthly total return: ``CRSP_SPvw`` of Goyal and Welch's table, or ``vwretd`` of CRSP's.

Their quarterly and annual sheets have the same column, so a table is told by its dates.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from netfolio.data.formats.archives import read_bytes, unpack
from netfolio.data.formats.cells import MISSING_WORDS, clean_name
from netfolio.data.formats.dates import parse_dates
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.spellings import Parts
from netfolio.data.formats.text import Row, decode, split_text
from netfolio.data.formats.workbooks import WORKBOOK_MAGIC, sheets
from netfolio.data.french.names import INDEX
from netfolio.data.french.reader import DECIMAL_BOUND, FrenchSummary
from netfolio.data.frequencies import FREQUENCIES, frequency_of
from netfolio.errors import DataError

if TYPE_CHECKING:
    import pandas as pd

FILE_NAMES = re.compile(r"predictordata|(?![.~]).*(msp500(?!_?list)|sp500_?(index|returns))", re.IGNORECASE)
SUFFIXES = {".csv", ".txt", ".tsv", ".dat", ".zip", ".gz", ".xlsx", ".xlsm", ".xls", ""}
RETURN_COLUMNS = ("crsp_spvw", "vwretd")
DATE_COLUMNS = ("yyyymm", "caldt", "mthcaldt", "date", "month")
OTHER_PERIODS = {"yyyyq", "yyyy"}
HEADER_ROWS = 40


class OtherTableError(DataError):
    """The file is sound, but holds something else."""


@dataclass(frozen=True)
class _Column:
    """The months that have a return, with the returns still text."""

    months: list[date]
    cells: list[str]
    rows: list[int]
    separator: str


def is_named_like_index(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES and bool(FILE_NAMES.match(path.name))


def describe_index(content: bytes, origin: str) -> FrenchSummary:
    """The span of the returns. The last month serves as the vintage."""
    months = _find(content, Notes(origin)).months
    return FrenchSummary(f"{max(months):%Y%m}", min(months).isoformat(), max(months).isoformat(), 12)


def read_index(path: Path) -> pd.DataFrame:
    """The returns in decimals, dated at the months' ends, from a workbook or a text file."""
    import numpy as np
    import pandas as pd
    import pyarrow as pa

    from netfolio.data.formats.numbers import from_percent, parse_numbers

    notes = Notes(str(path))
    found = _find(read_bytes(path), notes)
    cells = pa.array(found.cells, pa.large_string())
    numbers = parse_numbers(cells, None, found.separator, lambda at: f"row {found.rows[at]}", notes)
    values = np.where(numbers.percent, from_percent(numbers.values), numbers.values)
    wild = np.flatnonzero(np.abs(values) > DECIMAL_BOUND)
    if len(wild):
        problem = f"{found.cells[wild[0]]} is no monthly return in decimals"
        raise notes.error(f"{problem}. Use the file as it was published.", f"row {found.rows[wild[0]]}")
    index = pd.DatetimeIndex(found.months, name="date").as_unit("ns")
    return pd.DataFrame({INDEX: values}, index).dropna().sort_index()


def _find(content: bytes, notes: Notes) -> _Column:
    content = unpack(content, notes.origin)
    if content.startswith(WORKBOOK_MAGIC):
        tables = [(sheet.rows(), "") for sheet in sheets(content, notes).values()]
    else:
        tables = [split_text(decode(io.BytesIO(content), None, notes), None, notes)]
    for rows, separator in tables:
        found = _column(rows, separator, notes)
        if found:
            return found
    raise OtherTableError(
        f"{notes.origin} has no monthly returns under CRSP_SPvw or vwretd. Use Goyal and Welch's workbook, "
        "its Monthly sheet, or CRSP's msp500."
    )


def _column(rows: Iterator[Row], separator: str, notes: Notes) -> _Column | None:
    headers = ([clean_name(cell).lower() for cell in row.cells] for row in islice(rows, HEADER_ROWS))
    names = next((names for names in headers if set(names) & set(RETURN_COLUMNS)), None)
    if names is None or OTHER_PERIODS & set(names):
        return None
    at = next(names.index(name) for name in RETURN_COLUMNS if name in names)
    dated = next((names.index(name) for name in DATE_COLUMNS if name in names), 0)
    width = max(position for position, name in enumerate(names, 1) if name)
    blanks = {*MISSING_WORDS, names[at]}
    filled = [row for row in rows if len(row.cells) > max(at, dated) and row.cells[at].lower() not in blanks]
    for row in filled:
        if separator and (len(row.cells) < width or any(row.cells[width:])):
            problem = f"there are {len(row.cells)} cells for {width} columns"
            raise notes.error(f"{problem}. Download or save the file again.", f"row {row.number}")
    if not filled:
        return None
    days = parse_dates([row.cells[dated] for row in filled], None, lambda i: f"row {filled[i].number}", notes)
    if frequency_of(sorted(set(days))) is not FREQUENCIES["monthly"]:
        return None
    months: dict[date, int] = {}
    for day, row in zip(days, filled, strict=True):
        earlier = months.setdefault(Parts(day.year, day.month).to_date(), row.number)
        if earlier != row.number:
            raise notes.error(f"{day:%Y-%m} is also in row {earlier}. Delete one.", f"row {row.number}")
    return _Column(list(months), [row.cells[at] for row in filled], list(months.values()), separator)
