"""The investment universe and trading costs of Ledoit and Wolf (2024), sections 3.1 and 3.2."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from netfolio.arrays import Array, Indices
from netfolio.data.stocks.history import History, last_true
from netfolio.threads import granted, in_order

# Stocks correlated beyond those needed, so that a few removals do not force a second round.
SPARE = 20


@dataclass(frozen=True)
class Rules:
    """The numbers in the five criteria. All spans are in trading days."""

    history: int
    step: int
    max_missing: float
    max_correlation: float
    min_bars: int
    bar_days: int
    size_days: int


@dataclass(frozen=True, eq=False)
class Candidates:
    """The stocks that ever meet criteria 1, 2, 3 and 5, a row each.

    ``returns`` has a column a day, and ``mean_return`` is that of the whole panel. The other matrices
    have a column for each selection date, and describe the days before it.
    """

    names: np.ndarray
    returns: Array
    mean_return: Array
    eligible: np.ndarray
    mean_size: Array
    last_size: Array
    volatility: Array


def _trailing(values: Array, rows: Indices, span: int) -> tuple[Array, Array]:
    """The count and the mean of the values present in the ``span`` days before each of ``rows``."""
    known = ~np.isnan(values)
    sums = np.zeros((2, len(values) + 1))
    np.cumsum([known, np.where(known, values, 0)], axis=1, out=sums[:, 1:])
    count, total = sums[:, rows] - sums[:, np.maximum(rows - span, 0)]
    return count, total / np.where(count > 0, count, np.nan)


def screen(stocks: Iterable[History], days: np.ndarray, rows: Indices, rules: Rules) -> Candidates:
    """Apply the criteria that concern one stock alone, at the positions ``rows`` of ``days``."""
    names, found = [], []
    total, quoted = np.zeros(len(days)), np.zeros(len(days))
    for stock in stocks:
        inside = slice(*np.searchsorted(stock.dates, [days[0], days[-1] + 1]))
        places = np.searchsorted(days.view(np.int64), stock.dates[inside].view(np.int64))
        returns, size, variance = np.full((3, len(days)), np.nan)
        returns[places] = stock.returns[inside]
        known = ~np.isnan(returns)
        total += np.where(known, returns, 0)
        quoted += known
        if not known.any():
            continue
        size[places], variance[places] = stock.size[inside], stock.variance[inside]
        counted = np.append(0, np.cumsum(known))
        bars, mean_variance = _trailing(variance, rows, rules.bar_days)
        _, mean_size = _trailing(size, rows, rules.size_days)
        missing = rules.history - (counted[rows] - counted[rows - rules.history])
        eligible = (
            (counted[rows + rules.step] - counted[rows] == rules.step)
            & (stock.dates[np.isnan(stock.returns).argmin()] <= days[rows - rules.history])
            & (missing / rules.history <= rules.max_missing)
            & (bars >= rules.min_bars)
            & (mean_size > 0)
        )
        if eligible.any():
            last_size = size[last_true(~np.isnan(size))[rows - 1]]
            names.append(stock.name)
            found.append((returns.copy(), eligible, mean_size, last_size, np.sqrt(mean_variance)))
    empty = [np.zeros((0, len(days))), np.zeros((0, len(rows)), bool), *np.zeros((3, 0, len(rows)))]
    returns, *by_date = [np.array(column) for column in zip(*found, strict=True)] or empty
    return Candidates(np.array(names), returns, total / np.maximum(quoted, 1), *by_date)


def survivors(returns: Array, limit: float) -> np.ndarray:
    """Criterion 4 for stocks in rows, largest first: of the most correlated pair, the smaller goes."""
    centred = returns - returns.mean(axis=1, keepdims=True)
    norms = np.sqrt(np.einsum("ij,ij->i", centred, centred))
    centred /= np.where(norms > 0, norms, 1)[:, None]
    # Pairs that are far apart on a quarter of the days cannot be near on all.
    part = centred[:, ::4].astype(np.float32)
    nearness = part @ part.T
    halves = nearness.diagonal() / 2
    nearness -= halves
    larger, smaller = np.divmod(np.flatnonzero(nearness > halves[:, None] + (limit - 1.001)), len(returns))
    larger, smaller = larger[larger < smaller], smaller[larger < smaller]
    if len(larger) > len(returns):
        correlation = (centred @ centred.T)[larger, smaller]
    else:
        correlation = np.einsum("ij,ij->i", centred[larger], centred[smaller])
    kept = np.ones(len(returns), dtype=bool)
    for pair in np.argsort(-correlation, kind="stable")[: np.sum(correlation > limit)]:
        if kept[larger[pair]]:
            kept[smaller[pair]] = False
    return kept


def select(
    window: Array, filler: Array, eligible: Indices, size: Array, last_size: Array, count: int, limit: float
) -> Indices:
    """The ``count`` largest of the eligible stocks that survive criterion 4.

    Only a larger stock can remove another. So it is enough to correlate the leading stocks and those
    whose ``last_size`` is above any of theirs, which gives the result of correlating the whole market.
    """
    ranked = eligible[np.argsort(-size[eligible], kind="stable")]
    by_value = eligible[np.argsort(-last_size[eligible], kind="stable")]
    reach = count + SPARE
    while True:
        leading = ranked[:reach]
        rivals = by_value[last_size[by_value] >= last_size[leading].min(initial=np.inf)]
        returns = window[rivals]
        np.copyto(returns, filler, where=np.isnan(returns))
        chosen = leading[np.isin(leading, rivals[survivors(returns, limit)])][:count]
        if len(chosen) == count or reach >= len(ranked):
            return chosen
        reach *= 2


def choose_members(found: Candidates, filler: Array, rows: Indices, rules: Rules, count: int) -> np.ndarray:
    """Whether each candidate (a row) is among the ``count`` chosen on each selection date (a column)."""

    def chosen(at: int) -> Indices:
        past = slice(rows[at] - rules.history, rows[at])
        eligible = np.flatnonzero(found.eligible[:, at])
        sizes = found.mean_size[:, at], found.last_size[:, at]
        return select(found.returns[:, past], filler[past], eligible, *sizes, count, rules.max_correlation)

    members = np.zeros_like(found.eligible)
    for at, largest in enumerate(in_order(chosen, range(len(rows)), granted())):
        members[largest, at] = True
    return members
