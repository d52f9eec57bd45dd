"""Reading a user's returns, prices, holdings or costs. A table passes through five stages:

1. open (`sources`): rows of cells, from text, a workbook, Parquet or a data frame;
2. frame (`framing`): the dated rows under their header;
3. arrange (`layouts`): a number for each date and asset;
4. convert (`units`, and `netfolio.data.calendars`): returns in decimals, on one calendar;
5. check (`checks`).
"""

from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from netfolio.data import calendars
from netfolio.data.formats import limits
from netfolio.data.formats.archives import TABLE_SUFFIXES
from netfolio.data.formats.notes import Notes
from netfolio.data.frequencies import EVERY_DAY, FREQUENCIES, Frequency
from netfolio.data.tables import checks
from netfolio.data.tables.asset_values import Kind, asset_values
from netfolio.data.tables.grid import find_name
from netfolio.data.tables.layouts import selected, to_panel
from netfolio.data.tables.options import ReadOptions, Units
from netfolio.data.tables.panel import Panel, joined
from netfolio.data.tables.sources import read_grid, read_rows
from netfolio.data.tables.units import blank_codes, convert, settle_units
from netfolio.prose import listed

INFER_ALL = ReadOptions()
ENOUGH_DATES = 12  # to tell a calendar


@dataclass(frozen=True, eq=False)
class ReturnsTable:
    """Returns in decimals, by ascending date and NaN where missing, with what the user should be told.

    ``units`` are those of the file. ``rate`` is the column that was asked for by that name, as written.
    """

    returns: pd.DataFrame
    periods_per_year: int
    inferred: tuple[str, ...]
    warnings: tuple[str, ...]
    units: Units
    rate: Panel | None


def read_table(source: Any, options: ReadOptions = INFER_ALL, rate: str | None = None) -> ReturnsTable:
    """The returns in a file, a folder or a data frame. Raises DataError if it is damaged or ambiguous."""
    is_path = isinstance(source, str | Path)
    notes = Notes(str(source) if is_path else "the frame")
    try:
        panel = read_panel(Path(source) if is_path else source, options, notes, rate)
        quotes = None
        if rate and (at := find_name(rate, panel.assets)) is not None:
            rest = slice(None, -1) if at == len(panel.assets) - 1 else np.arange(len(panel.assets)) != at
            panel, quotes = panel.select(rest), panel.select([at])
        panel = _without_empty_dates(panel, notes)
        panel, frequency, units = _returns(panel, options, notes)
        panel = _without_empty_assets(panel, notes)
        if frequency is EVERY_DAY:
            checks.check_weekends(panel, notes)
        checks.check_values(panel.values, panel.assets, frequency, panel.place, notes)
    except MemoryError:
        raise notes.error("there is not enough memory to read it. Save fewer assets or dates.") from None
    dates = pd.DatetimeIndex(panel.dates, name="date").as_unit("ns")
    frame = pd.DataFrame(panel.values, dates, panel.assets, copy=False)
    inferred, warnings = (
        tuple(dict.fromkeys(map(notes.worded, each))) for each in (notes.inferred, notes.warnings)
    )
    return ReturnsTable(frame, frequency.periods_per_year, inferred, warnings, units, quotes)


def read_panel(source: Any, options: ReadOptions, notes: Notes, rate: str | None = None) -> Panel:
    """Stages 1 to 3. In a folder, a file that holds one asset gives it its name."""
    if not (isinstance(source, Path) and source.is_dir()):
        panel = to_panel(read_grid(source, options, notes), options, notes, rate)
        blank_codes(panel, notes)
        return panel
    entries = sorted(path for path in source.iterdir() if not path.name.startswith((".", "~$")))
    files = [
        path
        for path in entries
        if path.is_file() and path.suffix.lower() in {*TABLE_SUFFIXES, ".txt", ".gz", ".zip"}
    ]
    if not files:
        raise notes.error("the folder holds no CSV, Excel or Parquet file.")
    if others := [path.name for path in entries if path not in files]:
        notes.warnings.append(f"These are not tables, and were left out: {listed(others)}.")
    stems = {
        path: Path(path.name.removesuffix(".gz").removesuffix(".zip")).stem or path.stem for path in files
    }
    panels = []
    for path in (path for path in files if stems[path] not in options.drop):
        own = Notes(str(path), role=notes.role)
        panel = read_panel(path, replace(options, columns=(), drop=()), own)
        panels.append(replace(panel, assets=[stems[path]]) if len(panel.assets) == 1 else panel)
        notes.adopt(own, f"{path.name}: ")
        limits.check_shape(len(panel.dates), len(panels), notes.origin)
    names = pd.Index([name for panel in panels for name in panel.assets])
    if names.has_duplicates:
        raise notes.error(
            f"several files hold {listed(names[names.duplicated()].unique())}. Keep one of each."
        )
    rest = replace(options, drop=tuple(set(options.drop) - set(stems.values())))
    columns = selected(list(names), rest, rate, notes)
    return joined(panels).select(columns)


def read_asset_values(path: Path | str, kind: Kind, options: ReadOptions = INFER_ALL) -> pd.Series:
    """One number for each asset, from a row an asset or from one row under a header of assets.

    Costs come in decimals per unit traded. Holdings come as they are written, weights or amounts, unless
    they are marked as percent. ``attrs`` holds the sentences ``inferred`` and ``warnings``.
    """
    notes = Notes(str(path), role=kind)
    values = asset_values(
        *read_rows(Path(path), options, limits.MAX_COLUMNS + 1, notes), kind, options, notes
    )
    series = pd.Series(values, name=kind, dtype=float)
    series.attrs.update(
        {name: tuple(map(notes.worded, getattr(notes, name))) for name in ("inferred", "warnings")}
    )
    return series


def _returns(whole: Panel, options: ReadOptions, notes: Notes) -> tuple[Panel, Frequency, Units]:
    """Stage 4, for the rows from ``start`` to ``end``. It overwrites the panel's values."""
    checks.check_length(len(whole.dates), notes)
    first, stop = _sample(whole.dates, options, notes)
    judged = whole.take(slice(first, stop)) if stop - first >= ENOUGH_DATES else whole
    common = calendars.common_rows(judged.dates, ~np.isnan(judged.values))[0]
    frequency = checks.settle_frequency([judged.dates[at] for at in common], options.frequency, notes)
    units = settle_units(whole, options.units, frequency.periods_per_year, notes)
    longest = calendars.longest_gap(frequency, options.max_gap, options.resample)
    if prices := units == "prices":
        checks.check_prices(whole, bool(options.units), notes)
        if first:  # the first return runs from the last price before the sample
            first -= 1
            whole.values[first] = (
                pd.DataFrame(whole.values[max(first - longest, 0) : first + 1]).ffill().iloc[-1]
            )
    panel = whole.take(slice(first, stop))
    quoted = ~np.isnan(panel.values)
    convert(panel, units, notes)
    ends, sentence = calendars.common_rows(panel.dates, quoted)
    if sentence:
        notes.inferred.append(sentence)
        quoted = np.logical_or.reduceat(quoted[: ends[-1] + 1], np.append(0, ends[:-1] + 1))
        panel = replace(panel.take(ends), values=calendars.compounded(panel.values, ends))
    if calendars.is_live_row(panel.dates):
        notes.warnings.append(
            f"The last row, of {panel.dates[-1]}, is of an unfinished period, and was left out."
        )
        panel, quoted = panel.take(slice(-1)), quoted[:-1]
    rows = panel.rows.max(axis=1)
    checks.check_calendar(
        panel.dates, frequency, bool(options.frequency), lambda at: f"row {rows[at]}", notes
    )
    calendars.fill_holidays(panel.values, quoted, panel.assets, longest, prices, notes)
    if (
        options.resample
        and calendars.rows_a_period("resample", options.resample, frequency.periods_per_year) > 1
    ):
        ends, values = calendars.resampled(panel.dates, panel.values, options.resample, frequency, notes)
        panel, frequency = replace(panel.take(ends), values=values), FREQUENCIES[options.resample]
    elif longest:
        calendars.warn_of_rare_quotes(quoted, panel.assets, notes)
    return panel.take(np.maximum.accumulate(~np.isnan(panel.values).all(axis=1))), frequency, units


def _without_empty_dates(panel: Panel, notes: Notes) -> Panel:
    """Some sources list holidays. A change of price is then taken across them."""
    empty = np.all(np.isnan(panel.values), axis=1)
    if empty.all():
        raise notes.error(
            "there are no assets' numbers beside the dates. If they are formulas, save their values."
        )
    if empty.any():
        notes.inferred.append(
            f"{empty.sum():,} dates without values were left out, first {panel.dates[empty.argmax()]}."
        )
    return panel.take(~empty)


def _without_empty_assets(panel: Panel, notes: Notes) -> Panel:
    checks.check_length(len(panel.dates), notes)
    if not (empty := np.isnan(panel.values).all(axis=0)).any():
        return panel
    notes.warnings.append(f"Assets without returns were left out: {listed(panel.select(empty).assets)}.")
    return panel.select(~empty)


def _sample(dates: list[date], options: ReadOptions, notes: Notes) -> tuple[int, int]:
    """The first row from ``start``, and the first after ``end``."""
    start, end = options.start or "", options.end or ""
    inside = np.flatnonzero([start <= day and day[: len(end)] <= end for day in map(str, dates)])
    first, last = str(dates[0]), str(dates[-1])
    if not len(inside) or last[:7] < end[:7]:
        raise notes.error(
            f"the dates run from {first} to {last}, but the sample runs from {start or 'the first'} to "
            f"{end or 'the last'}. Change --start or --end."
        )
    if start and start[:7] < first[: min(len(start), 7)]:
        notes.warnings.append(f"The sample was to start in {start}, but the first date is {first}.")
    return int(inside[0]), int(inside[-1]) + 1
