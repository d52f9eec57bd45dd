"""Reading a user's returns or prices. A table passes through five stages:

1. open (`opening`): rows of cells, from text, a workbook, Parquet or a data frame;
2. frame (`framing`): the dated rows under their header;
3. arrange (`layouts`): a number for each date and asset;
4. convert (`units`, and `netfolio.data.calendars`): returns in decimals, on one calendar;
5. check (`checks`).
"""

import re
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from netfolio.data import calendars
from netfolio.data.formats import limits
from netfolio.data.formats.archives import TABLE_SUFFIXES
from netfolio.data.formats.notes import Notes
from netfolio.data.frequencies import FREQUENCIES, Frequency
from netfolio.data.tables import checks
from netfolio.data.tables.asset_table import AssetTable, joined
from netfolio.data.tables.grid import find_name
from netfolio.data.tables.layouts import arranged, selected
from netfolio.data.tables.opening import read_grid
from netfolio.data.tables.options import INFER_ALL, ReadOptions
from netfolio.data.tables.units import blank_codes, blank_zeros, check_headings, convert, settle_units
from netfolio.prose import listed

FOLDER_SUFFIXES = {*TABLE_SUFFIXES, ".txt", ".gz", ".zip"}
ENOUGH_DATES = 12  # to tell a calendar


class ReturnsTable(NamedTuple):
    """Returns in decimals, by ascending date and NaN where missing, with what the user should be told.

    ``units`` are those of the file. ``rate`` is the column that was asked for by that name, as written.
    """

    returns: pd.DataFrame
    periods_per_year: int
    inferred: tuple[str, ...]
    warnings: tuple[str, ...]
    units: str
    rate: AssetTable | None


def read_table(source: Any, options: ReadOptions = INFER_ALL, rate: str | None = None) -> ReturnsTable:
    """The returns in a file, a folder or a data frame. Raises DataError if it is damaged or ambiguous."""
    is_path = isinstance(source, str | Path)
    notes = Notes(str(source) if is_path else "the frame")
    try:
        table = read_numbers(Path(source) if is_path else source, options, notes, rate)
        quotes = None
        at = find_name(rate, table.assets) if rate else None
        if at is not None:
            rest = slice(None, -1) if at == len(table.assets) - 1 else np.arange(len(table.assets)) != at
            table, quotes = table.select(rest), table.select([at])
        table, frequency, units = _returns(table, options, notes)
        checks.check_length(len(table.dates), notes)
        empty = np.isnan(table.values).all(axis=0)
        if empty.any():
            notes.warn(f"Assets without returns were left out: {listed(table.select(empty).assets)}.")
            table = table.select(~empty)
        checks.check_values(table, frequency, notes)
    except MemoryError:
        raise notes.error("there is not enough memory to read it. Save fewer assets or dates.") from None
    dates = pd.DatetimeIndex(table.dates, name="date").as_unit("ns")
    frame = pd.DataFrame(table.values, dates, table.assets, copy=False)
    return ReturnsTable(frame, frequency.periods_per_year, *notes.sentences(), units, quotes)


def read_numbers(source: Any, options: ReadOptions, notes: Notes, rate: str | None = None) -> AssetTable:
    """Stages 1 to 3. In a folder, a file that holds one asset gives it its name."""
    if not (isinstance(source, Path) and source.is_dir()):
        table = arranged(read_grid(source, options, notes), options, notes, rate)
        blank_codes(table, notes)
        return table
    entries = sorted(path for path in source.iterdir() if not path.name.startswith((".", "~$")))
    files = [path for path in entries if path.is_file() and path.suffix.lower() in FOLDER_SUFFIXES]
    if not files:
        raise notes.error("the folder holds no CSV, Excel or Parquet file.")
    if len(files) < len(entries):
        notes.warn(f"Not tables, and left out: {listed(path.name for path in entries if path not in files)}.")
    stems = {path: Path(re.sub(r"(\.zip)?(\.gz)?$", "", path.name)).stem or path.stem for path in files}
    tables = []
    for path in [path for path in files if stems[path] not in options.drop]:
        own = Notes(str(path), role=notes.role)
        table = read_numbers(path, replace(options, columns=(), drop=()), own)
        tables.append(replace(table, assets=[stems[path]]) if len(table.assets) == 1 else table)
        notes.adopt(own, f"{path.name}: ")
        limits.check_shape(len(table.dates), len(tables), notes.origin)
    names = pd.Index([name for table in tables for name in table.assets])
    if names.has_duplicates:
        raise notes.error(f"several files hold {listed(names[names.duplicated()].unique())}. Keep one.")
    check_headings(list(names), options, rate, notes)
    rest = replace(options, drop=tuple(set(options.drop) - set(stems.values())))
    return joined(tables).select(selected(list(names), rest, rate, notes))


def _returns(whole: AssetTable, options: ReadOptions, notes: Notes) -> tuple[AssetTable, Frequency, str]:
    """Stage 4, for the rows from ``start`` to ``end``. It overwrites the table's values."""
    empty = np.all(np.isnan(whole.values), axis=1)
    if empty.all():
        raise notes.error("there are no numbers beside the dates. If they are formulas, save their values.")
    if empty.any():  # some sources list holidays, and a change of price is taken across them
        notes.infer(f"{empty.sum():,} empty dates were left out, first {whole.dates[empty.argmax()]}.")
        whole = whole.take(~empty)
    checks.check_length(len(whole.dates), notes)
    first, stop = _sample(whole.dates, options, notes)
    judged = whole.take(slice(first, stop)) if stop - first >= ENOUGH_DATES else whole
    common = calendars.common_rows(judged.dates, ~np.isnan(judged.values))[0]
    frequency = checks.settle_frequency([judged.dates[at] for at in common], options.frequency, notes)
    units = settle_units(whole, options.units, frequency.periods_per_year, notes)
    longest = calendars.longest_gap(frequency, options.max_gap, options.resample)
    prices = units == "prices"
    checks.check_assets(whole, prices, options.units, notes)
    if prices and first:  # the first return runs from the last price before the sample
        first -= 1
        whole.values[first] = pd.DataFrame(whole.values[max(first - longest, 0) : first + 1]).ffill().iloc[-1]
    table = whole.take(slice(first, stop))
    if prices:
        blank_zeros(table, bool(options.units), notes)
    quoted = ~np.isnan(table.values)
    convert(table, units, logs=str(options.units).startswith("log"))
    ends, sentence = calendars.common_rows(table.dates, quoted)
    if sentence:
        notes.infer(sentence)
        quoted = np.logical_or.reduceat(quoted[: ends[-1] + 1], np.append(0, ends[:-1] + 1))
        table = replace(table.take(ends), values=calendars.compounded(table.values, ends))
    if calendars.is_live_row(table.dates):
        notes.warn(f"The last row, of {table.dates[-1]}, is of an unfinished period, and was left out.")
        table, quoted = table.take(slice(-1)), quoted[:-1]
    checks.check_calendar(table, frequency, options, notes)
    calendars.fill_holidays(table.values, quoted, table.assets, longest, prices, notes)
    if options.resample and calendars.is_coarser(options.resample, frequency):
        ends, values = calendars.resampled(table.dates, table.values, options.resample, frequency, notes)
        table, frequency = replace(table.take(ends), values=values), FREQUENCIES[options.resample]
    elif longest:
        calendars.warn_of_rare_quotes(quoted, table.assets, notes)
    return table.take(np.maximum.accumulate(~np.isnan(table.values).all(axis=1))), frequency, units


def _sample(dates: list[date], options: ReadOptions, notes: Notes) -> tuple[int, int]:
    """The first row from ``start``, and the first after ``end``."""
    start, end = options.start or "", options.end or ""
    inside = np.flatnonzero([start <= day and day[: len(end)] <= end for day in map(str, dates)])
    first, last = str(dates[0]), str(dates[-1])
    if not len(inside) or last[:7] < end[:7]:
        sample = f"the sample from {start or 'the first'} to {end or 'the last'}"
        raise notes.error(f"the dates run from {first} to {last}, but {sample}. Change --start or --end.")
    if start and start[:7] < first[: min(len(start), 7)]:
        notes.warn(f"The sample was to start in {start}, but the first date is {first}.")
    return int(inside[0]), int(inside[-1]) + 1
