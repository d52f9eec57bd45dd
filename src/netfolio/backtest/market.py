"""A dataset laid out on a schedule: the windows before each date and the growth after it."""

import numpy as np
import pandas as pd

from netfolio.arrays import Array, Indices, Mask, once, read_only
from netfolio.backtest.schedule import Schedule, too_little_history
from netfolio.data.calendars import period_starts
from netfolio.data.dataset import Dataset
from netfolio.errors import DataError, StrategyError
from netfolio.strategies.window import Window


class Market:
    """Plain arrays for the loop and the accounts. ``starts`` are the rows at which holding periods begin.

    ``returns`` are those that holdings earn, which go on after a delisting; ``quoted`` marks those of the
    data. ``exits`` has the row of each asset's delisting, or one beyond the last.
    """

    def __init__(self, dataset: Dataset, schedule: Schedule) -> None:
        self.dataset, self.schedule = dataset, schedule
        self.dates, self.assets = pd.DatetimeIndex(dataset.returns.index), dataset.returns.columns
        self.returns = np.ascontiguousarray(dataset.returns.to_numpy(dtype=float))
        self.risk_free = self._risk_free()
        self._seen = self.returns - self.risk_free[:, None] if schedule.excess else self.returns
        self.quoted = ~np.isnan(self.returns)
        self._complete = bool(self.quoted.all())
        self.exits = np.full(len(self.assets), len(self.dates))
        if dataset.delisting_return is not None and not self.quoted[-1].all():
            self._delist(dataset.delisting_return)
        self._universe = self._by_row(dataset.universe)
        self._costs = self._by_row(dataset.costs)
        first = max(schedule.window, schedule.warm_up, self._stated_first())
        if dataset.universe is not None:
            first = max(first, int(self.dates.searchsorted(dataset.universe.index[0])))
        self._openings = period_starts(self.dates, schedule.calendar) if schedule.calendar else None
        if self._openings is None:
            self.starts = np.arange(first, len(self.dates), schedule.step)
        else:
            self.starts = self._openings[self._openings >= first]
        self.ends = np.append(self.starts[1:], len(self.dates))
        draws = self._universe[1][self.starts] if self._universe and schedule.restart else 0 * self.starts
        self.restarts = np.diff(draws, prepend=-1) != 0
        self.cash_growth = self._growth(self.risk_free)

    def _stated_first(self) -> int:
        """The row of the schedule's first date."""
        if self.schedule.first is None:
            return 0
        row = int(self.dates.searchsorted(pd.Timestamp(self.schedule.first)))
        if self.schedule.strict_first and row < self.schedule.window:
            raise too_little_history(row, self.schedule)
        return row

    def _risk_free(self) -> Array:
        if self.dataset.risk_free is None:
            return np.zeros(len(self.dates))
        rate = self.dataset.risk_free.reindex(self.dates)
        if rate.isna().any():
            raise DataError(
                f"The risk-free rate is missing on {rate.isna().idxmax():%Y-%m-%d}. Supply it for every date."
            )
        return rate.to_numpy(dtype=float)

    def _delist(self, last_return: float) -> None:
        """Strategies go on seeing that the returns have ended, so they sell at the next trade."""
        self.returns = self.returns.copy()
        for column in np.flatnonzero(~self.quoted[-1] & self.quoted.any(axis=0)):
            self.exits[column] = row = len(self.dates) - self.quoted[::-1, column].argmax()
            self.returns[row:, column], self.returns[row, column] = 0.0, last_return

    def _by_row(self, table: pd.DataFrame | None) -> tuple[np.ndarray, Indices] | None:
        """A table of changes, and which of its rows applies at each row of returns (and one beyond)."""
        if table is None:
            return None
        applies = table.index.searchsorted(self.dates, side="right") - 1
        return table[self.assets].to_numpy(), np.append(applies, len(table) - 1)

    def _growth(self, returns: Array) -> Array:
        """Growth over each holding period. A missing return counts as none: `drift` guards it."""
        if not len(self.starts):
            return returns[:0]
        gross = 1 + returns
        if not self._complete:
            np.copyto(gross, 1.0, where=np.isnan(gross))
        if self.schedule.step == 1:
            return gross[self.starts]
        return np.multiply.reduceat(gross, self.starts, axis=0)

    @once
    def growth(self) -> Array:
        return self._growth(self.returns)

    @once
    def paths(self) -> list[Array]:
        """For each holding period, what one unit of each asset has grown to by each of its rows."""
        spans = zip(self.starts, self.ends, strict=True)
        return [np.cumprod(1 + np.nan_to_num(self.returns[start:end]), axis=0) for start, end in spans]

    def require_periods(self, count: int) -> None:
        """Refuse a history with fewer than ``count`` returns after the first window."""
        if not len(self.starts) or len(self.dates) - self.starts[0] < count:
            raise DataError(
                f"The history is too short: {len(self.dates)} rows, from {self.dates[0]:%Y-%m-%d} to "
                f"{self.dates[-1]:%Y-%m-%d}, leave fewer than {count} to test on after a window of "
                f"{self.schedule.window}. Use a shorter window or more data."
            )

    def costs(self, row: int) -> Array | None:
        """Each asset's cost of trading just before ``row``."""
        return None if self._costs is None else self._costs[0][max(self._costs[1][row], 0)].astype(float)

    def _members(self, row: int) -> Indices | slice:
        if self._universe is not None:
            members = np.flatnonzero(self._universe[0][self._universe[1][row]])
        elif self._complete:
            return slice(None)
        else:
            members = np.flatnonzero(self.quoted[row - self.schedule.window : row].all(axis=0))
        if not len(members):
            raise DataError(
                f"No asset has {self.schedule.window} returns in a row up to {self.dates[row - 1]:%Y-%m-%d}. "
                "Start later, or use a shorter window, --max-gap or --resample."
            )
        return members

    def window(self, row: int) -> tuple[Window, Indices | slice]:
        """The past before ``row``, copied so that nothing leads from it to the future, and its columns."""
        members, length, step = self._members(row), self.schedule.window, self.schedule.step
        costs, industries = self.costs(row), self.dataset.industries
        if self.schedule.expanding:
            gaps = np.flatnonzero(~self.quoted[:row, members].all(axis=1))
            length = max(row - 1 - gaps.max(initial=-1), length)
        elapsed = step if self._openings is None else row - self._openings[self._openings < row][-1]
        if elapsed == 1:
            growth = self.returns[row - 1, members] + 1.0
        else:
            growth = np.nanprod(1 + self.returns[max(row - elapsed, 0) : row, members], axis=0)
        recent = self._seen[row - length : row]
        window = Window(
            read_only(recent.copy() if isinstance(members, slice) else recent.take(members, axis=1)),
            lambda: self._seen[:row, members].copy(),
            self.assets if isinstance(members, slice) else self.assets[members],
            lambda: self.dates[:row],
            growth,
            None if costs is None else costs[members],
            None if industries is None else industries[self.assets].to_numpy()[members],
            self.dataset.periods_per_year,
            step,
            int(elapsed),
        )
        return window, members

    def drift(self, weights: Array, period: int) -> Array | None:
        """A portfolio's weights at the end of a holding period, or None if its accounts end in ruin there.

        Cash earns the risk-free rate.
        """
        if not self._complete:
            self._check_holdings(weights, period)
        wealth = weights.dot(self._beyond_cash[period]) + self.cash_growth[period]
        if wealth <= 0 and self.schedule.stop_at_ruin:
            return None
        if not wealth:
            raise StrategyError(
                f"A portfolio lost exactly all its wealth on {self.dates[self.starts[period]]:%Y-%m-%d}, "
                "so it has no weights after that. End the sample earlier."
            )
        grown = weights * self.growth[period]
        grown /= wealth
        return read_only(grown)

    @once
    def _beyond_cash(self) -> Array:
        return self.growth - self.cash_growth[:, None]

    def drift_all(self, weights: Array) -> Array:
        """`drift` for one strategy's weights (periods, N), from the first period on."""
        growth, cash = self.growth[: len(weights)], self.cash_growth[: len(weights), None]
        return weights * growth / (np.sum(weights * (growth - cash), axis=1, keepdims=True) + cash)

    @once
    def _gaps(self) -> Mask:
        return np.logical_or.reduceat(np.isnan(self.returns), self.starts, axis=0)

    def _check_holdings(self, weights: Array, period: int) -> None:
        """Refuse to hold an asset through a period in which its return is missing."""
        if weights[self._gaps[period]].any():
            start = self.starts[period]
            row, column = np.argwhere(np.isnan(self.returns[start : self.ends[period]]) & (weights != 0))[0]
            raise DataError(
                f"{self.assets[column]} is held on {self.dates[start + row]:%Y-%m-%d}, but its return is "
                "missing. Fill that return in, carry the price over the gap (--max-gap), end the sample "
                "earlier, or leave the asset out."
            )
