"""The panel as monthly matrices, compounded from days where it is daily."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from netfolio.arrays import Array
from netfolio.data.stocks.history import month_ends, run_starts
from netfolio.data.stocks.panel_file import StoredPanel

# Holidays and a weekend can take this many days off either end of a month.
CLOSED_DAYS = 4


@dataclass(frozen=True, eq=False)
class Months:
    """A row a month and a column a stock. ``listed`` marks the months in which a stock has any row."""

    months: np.ndarray
    names: np.ndarray
    returns: Array
    listed: np.ndarray
    priced: np.ndarray
    size: Array

    @property
    def dates(self) -> pd.DatetimeIndex:
        """The months' last days."""
        return date_index(month_ends(self.months))


def date_index(days: np.ndarray) -> pd.DatetimeIndex:
    """Days as the index of a dataset."""
    return pd.DatetimeIndex(days.astype("datetime64[us]"), name="date")


def whole_months_of(days: np.ndarray, frequency: str) -> tuple[np.datetime64, np.datetime64]:
    """The first and last month that rows on these days hold from end to end."""
    first, last = days[0], days[-1]
    if frequency == "daily":
        margin = CLOSED_DAYS + 1
        return (first - margin).astype("datetime64[M]") + 1, (last + margin).astype("datetime64[M]") - 1
    return first.astype("datetime64[M]"), last.astype("datetime64[M]")


def whole_months(panel: StoredPanel) -> tuple[np.datetime64, np.datetime64]:
    """`whole_months_of` a panel."""
    return whole_months_of(panel.days, panel.frequency)


def read_months(panel: StoredPanel, first: np.datetime64, last: np.datetime64) -> Months:
    """All stocks over the months ``first`` to ``last``, missing where the panel has nothing.

    From daily rows, a month has a return if the stock was priced at the end of the month before or has
    a return on its first trading day. The month of a delisting counts; the month of a listing does not.
    """
    months = np.arange(first, last + 1)
    edges = np.arange(first - 1, last + 2).astype("datetime64[D]")
    openings = panel.days[np.minimum(np.searchsorted(panel.days, edges), len(panel.days) - 1)]
    # Row 0 is the month before the first.
    shape = (len(months) + 1, len(panel.industries))
    returns, size = np.full(shape, np.nan), np.full(shape, np.nan)
    listed, priced = np.zeros(shape, dtype=bool), np.zeros(shape, dtype=bool)
    for column, stock in enumerate(panel.histories()):
        cuts = np.searchsorted(stock.dates, edges)
        rows = np.flatnonzero(np.diff(cuts))
        if not len(rows):
            continue
        starts, ends = cuts[rows], cuts[rows + 1] - 1
        listed[rows, column] = True
        priced[rows, column] = stock.priced[ends]
        size[rows, column] = stock.size[ends]
        if panel.frequency == "monthly":
            returns[rows, column] = stock.returns[ends]
            continue
        daily = stock.returns[: cuts[-1]]
        known = ~np.isnan(daily)
        priced_before = priced[rows - 1, column] & (rows > 0)
        begun = priced_before | (known[starts] & (stock.dates[starts] == openings[rows]))
        growth = np.multiply.reduceat(np.where(known, 1 + daily, 1), starts)
        returns[rows, column] = np.where(begun & np.logical_or.reduceat(known, starts), growth - 1, np.nan)
        if panel.by_volume:
            volume = stock.size[: cuts[-1]]
            days = np.add.reduceat(~np.isnan(volume), starts, dtype=float)
            size[rows, column] = np.add.reduceat(np.nan_to_num(volume), starts) / np.where(days, days, np.nan)
    earliest, latest = whole_months(panel)
    returns[1:][(months < earliest) | (months > latest)] = np.nan
    return Months(months, np.array(list(panel.industries)), returns[1:], listed[1:], priced[1:], size[1:])


def longest_run(usable: np.ndarray) -> slice:
    """The longest stretch of true values; of equals, the earliest."""
    starts = run_starts(usable)
    lengths = np.where(usable[starts], np.diff(starts, append=len(usable)), 0)
    return slice(starts[lengths.argmax()], starts[lengths.argmax()] + lengths.max())
