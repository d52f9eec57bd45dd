"""Files from Kenneth French's data library, as downloaded or as saved again by a spreadsheet.

The workflow describes every file each time it starts, so pandas is imported only to read numbers.
"""

from __future__ import annotations

import io
import re
import warnings
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from netfolio.data.formats.archives import ZIP_MAGIC, member_names, read_bytes, read_member, unpack
from netfolio.data.formats.dates import parse_dates
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.spellings import Parts
from netfolio.data.formats.text import decode, split_text
from netfolio.data.french.sections import Section, column_names, find_section, restored_columns
from netfolio.data.frequencies import FREQUENCIES, frequency_of
from netfolio.errors import ConfigError, DataError
from netfolio.prose import quoted

if TYPE_CHECKING:
    import pandas as pd

# In percent, far more than one return in a hundred is beyond this; in decimals hardly any is.
DECIMAL_BOUND = 0.5
ROWS_TO_JUDGE_UNITS = 24
DATED_RUN = re.compile(r"(?:^ *[0-9]{4}(?:[0-9]{2}){0,2}[ ,;\t].*\n)++", re.MULTILINE)
ROWS_AT_EACH_END = 10


@dataclass(frozen=True)
class FrenchSummary:
    """A file's vintage (YYYYMM), the ISO dates of its first and last returns, and their number a year.

    ``periods_per_year`` is 252, 52 or 12, according to the usual step between the dates.
    """

    vintage: str
    first: str
    last: str
    periods_per_year: int


@dataclass(frozen=True)
class _Returns:
    """One section with its dates read and its numbers still text."""

    section: Section
    names: list[str]
    dates: list[date]
    vintage: str
    separator: str
    notes: Notes


def read_french(path: Path, weighting: str = "value") -> pd.DataFrame:
    """The monthly returns, or the daily ones of a daily file, in decimals and NaN where missing.

    ``weighting`` is "value" or "equal". Months are dated at their ends. What had to be assumed about
    a damaged file is issued as a warning, and kept in ``attrs["warnings"]``.
    """
    return _to_frame(_locate(unpack(read_bytes(Path(path)), str(path)), weighting, str(path)))


def read_countries(path: Path, only: str = "") -> pd.DataFrame:
    """The dollar market return of each country in a folder or a zip of ``.Dat`` files, or ``only`` of one."""
    import pandas as pd

    markets = {}
    for country, content, origin in _countries(Path(path)):
        if only and country != only:
            continue
        returns = _to_frame(_locate(content, "value", origin))
        if "Mkt" not in returns:
            raise DataError(f"{origin} has no Mkt column, so it is not one of French's country files.")
        markets[country] = returns["Mkt"]
    return pd.concat(markets, axis=1, sort=True) if markets else pd.DataFrame(index=pd.DatetimeIndex([]))


def describe_french(path: Path, weighting: str = "value") -> FrenchSummary:
    """The vintage and span of a file, or of a folder or zip of countries, without reading its numbers.

    A file that states no vintage is given its last month.
    """
    path = Path(path)
    if not path.is_dir():
        return describe_content(read_bytes(path), str(path), weighting)
    return _summary([_outline(content, weighting, origin) for _, content, origin in _countries(path)])


def describe_content(content: bytes, origin: str, weighting: str = "value") -> FrenchSummary:
    """:func:`describe_french` for a file that is in memory."""
    members = _zipped_countries(content, origin) or [("", unpack(content, origin), origin)]
    return _summary([_outline(member, weighting, place) for _, member, place in members])


def _summary(members: list[_Returns]) -> FrenchSummary:
    first = min(min(member.dates) for member in members)
    last = max(max(member.dates) for member in members)
    vintage = members[0].vintage or f"{last:%Y%m}"
    # The median step is not moved by the one long step that an outline has in its middle.
    frequency = frequency_of(sorted(members[0].dates))
    periods_per_year = {"daily": 252, "weekly": 52}.get(frequency.name, 12) if frequency else 12
    return FrenchSummary(vintage, first.isoformat(), last.isoformat(), periods_per_year)


def _countries(path: Path) -> list[tuple[str, bytes, str]]:
    """The name, content and origin of each ``.Dat`` file in a folder or a zip, in order of name."""
    if path.is_dir():
        files = sorted(path.rglob("[!.]*.[Dd][Aa][Tt]"), key=lambda file: file.name)
        countries = [(file.stem.strip(), read_bytes(file), str(file)) for file in files]
    else:
        countries = _zipped_countries(read_bytes(path), str(path))
    if not countries:
        raise DataError(f"{path} holds no .Dat files. Name the zip of French's countries, or its folder.")
    return countries


def _zipped_countries(content: bytes, origin: str) -> list[tuple[str, bytes, str]]:
    names = member_names(content, origin) if content.startswith(ZIP_MAGIC) else []
    return [
        (Path(name).stem.strip(), read_member(content, name, origin), f"{origin} ({name})")
        for name in sorted(names, key=lambda name: Path(name).name)
        if name.lower().endswith(".dat")
    ]


def _outline(content: bytes, weighting: str, origin: str) -> _Returns:
    """The section without the middle of its rows, which is far quicker to find than the whole."""

    def ends(run: re.Match[str]) -> str:
        lines = run[0].splitlines(keepends=True)
        if len(lines) <= 2 * ROWS_AT_EACH_END or lines != sorted(lines):
            return run[0]
        return "".join(lines[:ROWS_AT_EACH_END] + lines[-ROWS_AT_EACH_END:])

    with suppress(DataError):
        text = "".join(decode(io.BytesIO(content), None, Notes(origin)))
        return _locate(DATED_RUN.sub(ends, text).encode(), weighting, origin)
    return _locate(content, weighting, origin)  # an error needs the true number of its row


def _locate(content: bytes, weighting: str, origin: str) -> _Returns:
    if weighting not in ("value", "equal"):
        raise ConfigError(f"The weighting must be 'value' or 'equal', not {quoted(weighting)}.")
    notes = Notes(origin)
    rows, separator = split_text(decode(io.BytesIO(content), None, notes), None, notes)
    section, vintage = find_section(rows, weighting, notes)

    def place(position: int) -> str:
        return f"row {section.rows[position].number}"

    dates = parse_dates([row.cells[0] for row in section.rows], None, place, notes)
    if frequency_of(sorted(set(dates))) is FREQUENCIES["monthly"]:
        dates = [Parts(day.year, day.month).to_date() for day in dates]
    first_seen: dict[date, int] = {}
    for position, day in enumerate(dates):
        earlier = first_seen.setdefault(day, position)
        if earlier != position:
            raise notes.error(f"{day} is also the date of {place(earlier)}. Delete one.", place(position))
    return _Returns(section, column_names(section, notes), dates, vintage, separator, notes)


def _to_frame(found: _Returns) -> pd.DataFrame:
    import numpy as np
    import pandas as pd
    import pyarrow as pa

    from netfolio.data.formats.numbers import MISSING_CODES, from_percent, parse_numbers

    rows = found.section.rows

    def place(position: int) -> str:
        column, row = divmod(position, len(rows))
        return f"row {rows[row].number}, column {quoted(found.names[column])}"

    columns = restored_columns(found.section, found.names, found.notes)
    cells = pa.array([cell for column in columns for cell in column], pa.large_string())
    values = parse_numbers(cells, None, found.separator, place, found.notes).values
    values[np.isin(values, MISSING_CODES)] = np.nan
    if len(rows) >= ROWS_TO_JUDGE_UNITS and np.mean(np.abs(values) > DECIMAL_BOUND) < 0.01:
        raise found.notes.error(
            "the returns are too small to be in percent, as French's are. Use the file as it was downloaded."
        )
    index = pd.DatetimeIndex(found.dates, name="date").as_unit("ns")
    frame = pd.DataFrame(from_percent(values).reshape(-1, len(rows)).T, index, found.names).sort_index()
    if found.notes.warnings:
        frame.attrs["warnings"] = tuple(f"{found.notes.origin}: {note}" for note in found.notes.warnings)
        warnings.warn(" ".join(frame.attrs["warnings"]), stacklevel=3)
    return frame
