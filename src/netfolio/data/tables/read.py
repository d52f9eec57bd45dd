"""Reading a user's file of returns, prices, holdings or costs."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from netfolio.data.tables.asset_values import Kind, asset_values
from netfolio.data.tables.checks import check_calendar, check_length, check_values, settle_frequency
from netfolio.data.tables.layouts import Panel, to_panel
from netfolio.data.tables.notes import Notes, listed
from netfolio.data.tables.numbers import Mask
from netfolio.data.tables.options import ReadOptions
from netfolio.data.tables.sources import read_grid, read_rows
from netfolio.data.tables.units import to_returns

INFER_ALL = ReadOptions()
MIN_PERIODS = 2


@dataclass(frozen=True, eq=False)
class ReturnsTable:
    """Returns in decimals, by ascending date and NaN where missing, with what the user should be told."""

    returns: pd.DataFrame
    periods_per_year: int
    inferred: tuple[str, ...]
    warnings: tuple[str, ...]


def read_table(path: Path | str, options: ReadOptions = INFER_ALL) -> ReturnsTable:
    """The returns in a text, Excel or Parquet file. Raises DataError if it is damaged or ambiguous."""
    notes = Notes(str(path))
    grid = read_grid(Path(path), options, notes)
    panel = _without_empty_dates(to_panel(grid, options, notes), notes)
    check_length(len(panel.dates), MIN_PERIODS, notes)
    frequency = settle_frequency(panel.dates, options.frequency, notes)
    units = options.units or ("percent" if grid.in_percent else None)
    returns = to_returns(panel, units, frequency.periods_per_year, notes)
    wanted = _sample(panel, np.any(~np.isnan(returns), axis=1), options, notes)
    # The first return of a table of prices spans the step from the row before.
    steps = wanted | (
        np.roll(wanted, -1) & np.isnan(returns[0]).all() & (np.arange(len(wanted)) < wanted.argmax())
    )
    spanned = _rows_of(panel, steps)
    check_calendar(
        spanned.dates, frequency, bool(options.frequency), lambda at: f"row {spanned.rows[at].max()}", notes
    )
    panel = _without_empty_assets(_rows_of(replace(panel, values=returns), wanted), notes)
    check_values(panel.values, panel.assets, MIN_PERIODS, panel.place, notes)
    frame = pd.DataFrame(panel.values, pd.DatetimeIndex(panel.dates, name="date").as_unit("ns"), panel.assets)
    return ReturnsTable(frame, frequency.periods_per_year, tuple(notes.inferred), tuple(notes.warnings))


def read_asset_values(path: Path | str, kind: Kind, options: ReadOptions = INFER_ALL) -> pd.Series:
    """One number for each asset, from a row an asset or from one row under a header of assets.

    Costs come in decimals per unit traded. Holdings come as they are written, weights or amounts, unless
    they are marked as percent. ``attrs`` holds the sentences ``inferred`` and ``warnings``.
    """
    notes = Notes(str(path))
    values = asset_values(*read_rows(Path(path), options, notes), kind, options, notes)
    series = pd.Series(values, name=kind, dtype=float)
    series.attrs.update(inferred=tuple(notes.inferred), warnings=tuple(notes.warnings))
    return series


def _rows_of(panel: Panel, kept: Mask) -> Panel:
    if kept.all():
        return panel
    dates = [day for day, keep in zip(panel.dates, kept, strict=True) if keep]
    return Panel(dates, panel.assets, panel.values[kept], panel.percent[kept], panel.rows[kept])


def _without_empty_dates(panel: Panel, notes: Notes) -> Panel:
    """Some sources list holidays. A change of price is then taken across them."""
    empty = np.all(np.isnan(panel.values), axis=1)
    if empty.all():
        raise notes.error("there are no numbers beside the dates. If they are formulas, save their values.")
    if empty.any():
        notes.inferred.append(
            f"{empty.sum():,} dates without values were left out, first {panel.dates[empty.argmax()]}."
        )
    return _rows_of(panel, ~empty)


def _without_empty_assets(panel: Panel, notes: Notes) -> Panel:
    empty = np.isnan(panel.values).all(axis=0)
    if not empty.any():
        return panel
    assets = np.array(panel.assets, object)
    notes.warnings.append(f"Assets without returns were left out: {listed(assets[empty])}.")
    return Panel(
        panel.dates,
        list(assets[~empty]),
        panel.values[:, ~empty],
        panel.percent[:, ~empty],
        panel.rows[:, ~empty],
    )


def _sample(panel: Panel, filled: Mask, options: ReadOptions, notes: Notes) -> Mask:
    """The rows from ``start`` to ``end``, beginning with the first that has a return."""
    start, end = options.start or "", options.end or ""
    inside = np.array([start <= day and day[: len(end)] <= end for day in map(str, panel.dates)])
    first, last = str(panel.dates[0]), str(panel.dates[-1])
    if not inside.any() or last[:7] < end[:7]:
        raise notes.error(
            f"the dates run from {first} to {last}, but the sample runs from {start or 'the first'} to "
            f"{end or 'the last'}. Change --start or --end."
        )
    if start and start[:7] < first[: min(len(start), 7)]:
        notes.warnings.append(f"The sample was to start in {start}, but the first date is {first}.")
    return inside & np.maximum.accumulate(filled & inside)
