"""What a strategy sees, and what it answers."""

from collections.abc import Callable, Hashable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import lru_cache, wraps
from typing import Any, Concatenate, ParamSpec, Protocol, TypeVar, cast

import numpy as np
import pandas as pd

from netfolio.arrays import Array, once, read_only
from netfolio.errors import StrategyError

T = TypeVar("T")
Answer = TypeVar("Answer", covariant=True)
Options = ParamSpec("Options")


@lru_cache(maxsize=4)
def _equal_shares(count: int) -> Array:
    return read_only(np.full(count, 1 / count))


@dataclass(eq=False)
class Window:
    """What a strategy sees at one date: the past, read-only, of the N assets that can be held then.

    The backtest makes windows, and passes one to each call of a strategy. Returns are simple and in
    decimals, and nothing is annualised. Every array has its assets in the order of ``assets``.

    Attributes
    ----------
    returns : (T, N) array
        The estimation window, oldest row first; excess returns where the study uses them.
    frame : (T, N) DataFrame
        A copy of ``returns``, labelled by date and asset.
    n_periods, n_assets : int
        T and N.
    assets : Index of N names
    history : (rows, N) array
        ``returns`` since the start of the data. Rows before an asset's first return are NaN.
    dates : DatetimeIndex
        Of the rows of ``history``. The last is the date of the decision.
    mean : (N,) array
        The sample mean of one row's return.
    deviations : (T, N) array
        ``returns`` less ``mean``.
    covariance : (N, N) array
        The sample covariance of one row's returns, with divisor T.
    spectrum : (N,) array and (N, N) array
        The eigenvalues of ``covariance``, ascending, and its eigenvectors as columns.
    growth : (N,) array
        What one unit of each asset grew to over the last holding period, by its total return.
    costs : (N,) array or None
        Each asset's cost per unit traded in decimals (50 bp is 0.005), where the data gives one.
    industries : (N,) array of labels, or None
    periods_per_year : int
        The frequency of the rows: 12 for months, 252 for days.
    holding_periods : int
        For how many rows the new weights will be held. On a calendar that is the usual number.
    elapsed : int
        The rows since the last date for trading.

    Examples
    --------
    >>> seen = []
    >>> def inverse_variance(window, held):
    ...     seen.append(window)
    ...     precisions = 1 / window.covariance.diagonal()
    ...     return precisions / precisions.sum()
    >>> result = netfolio.run_backtest(returns, inverse_variance, window=60)
    >>> first = seen[0]
    >>> first.returns.shape, list(first.assets), first.periods_per_year
    ((60, 4), ['A', 'B', 'C', 'D'], 12)
    >>> first.dates[-1] == returns.index[59]
    True
    """

    returns: Array
    _history: Callable[[], Array]
    assets: pd.Index
    _dates: Callable[[], pd.DatetimeIndex]
    growth: Array
    costs: Array | None = None
    industries: Any = None
    periods_per_year: int = 12
    holding_periods: int = 1
    elapsed: int = 0
    _shared: dict[Hashable, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.elapsed = self.elapsed or self.holding_periods

    @property
    def n_periods(self) -> int:
        return self.returns.shape[0]

    @property
    def n_assets(self) -> int:
        return self.returns.shape[1]

    @once
    def history(self) -> Array:
        return read_only(self._history())

    @property
    def dates(self) -> pd.DatetimeIndex:
        return self._dates()

    @property
    def frame(self) -> pd.DataFrame:
        """A labelled copy of ``returns``."""
        return pd.DataFrame(self.returns.copy(), index=self.dates[-self.n_periods :], columns=self.assets)

    @once
    def mean(self) -> Array:
        return read_only(np.dot(_equal_shares(len(self.returns)), self.returns))

    @once
    def deviations(self) -> Array:
        return read_only(self.returns - self.mean)

    @once
    def covariance(self) -> Array:
        """The maximum-likelihood estimate, with divisor T."""
        product = np.dot(self.deviations.T, self.deviations)
        product /= self.n_periods
        return read_only(product)

    @once
    def spectrum(self) -> tuple[Array, Array]:
        """Eigenvalues, ascending, and eigenvectors of ``covariance``."""
        values, vectors = np.linalg.eigh(self.covariance)
        return read_only(values), read_only(vectors)

    def copy(self) -> "Window":
        """The same past, with no array, label or result in common."""
        return replace(
            self,
            returns=read_only(self.returns.copy()),
            assets=self.assets.copy(deep=True),
            _dates=lambda: self.dates.copy(deep=True),
            growth=self.growth.copy(),
            costs=copy(self.costs),
            industries=copy(self.industries),
            _shared={},
        )

    def shared(self, compute: Callable[..., T], *arguments: Hashable, **options: Hashable) -> T:
        """``compute(window, *arguments, **options)``, run once for all strategies that ask at this date.

        The arguments must be hashable. All callers get the same object, so none may change it.
        """
        key = (compute, arguments, *sorted(options.items())) if options else (compute, arguments)
        if key not in self._shared:
            self._shared[key] = compute(self, *arguments, **options)
        return self._shared[key]


@dataclass(frozen=True, eq=False)
class Decision:
    """What a strategy may return in place of bare weights, to keep a record of how it chose them.

    Parameters
    ----------
    weights : (N,) array, or Series or dict by asset
        Shares of wealth. What is not invested is cash.
    chosen : mapping of names to numbers, optional
        Parameters that were chosen at this date. They become the columns of `Backtest.chosen`.
    fallback : str, optional
        Names the declared rule that applied if the strategy's own problem had no solution. The dates
        on which it did are counted and reported.

    Examples
    --------
    >>> def winner(window, held):
    ...     best = window.mean.argmax()
    ...     return netfolio.Decision({window.assets[best]: 1.0}, chosen={"best_mean": window.mean[best]})
    >>> netfolio.run_backtest(returns, winner, window=60).chosen["winner"].columns.tolist()
    ['best_mean']
    """

    weights: Array
    chosen: Mapping[str, float] = field(default_factory=dict)
    fallback: str = ""


Strategy = Callable[[Window, Array | None], Array | Decision]
"""Maps the window and the drifted holdings (None at the first date) to new weights."""


def _checked(weights: Any, window: Window) -> Array:
    if not isinstance(weights, np.ndarray) and isinstance(weights, pd.Series | Mapping):
        labelled = pd.Series(weights, dtype=float)
        unknown = labelled.index.difference(window.assets)
        if len(unknown):
            raise StrategyError(f"it gave a weight to {unknown[0]!r}, which is not in window.assets")
        weights = labelled.reindex(window.assets, fill_value=0.0)
    weights = np.asarray(weights, dtype=float)
    count = window.n_assets
    if weights.shape != (count,):
        raise StrategyError(f"it must return {count} weights, one an asset, not shape {weights.shape}")
    if not weights.dot(weights) < np.inf:
        asset = window.assets[np.argmin(np.isfinite(weights))]
        raise StrategyError(f"the weight of {asset} is not a finite number; look for a division by zero")
    return weights


def as_decision(answer: Array | Decision, window: Window) -> Decision:
    """With its weights checked, and in the order of the window's assets."""
    if not isinstance(answer, Decision):
        return Decision(_checked(answer, window))
    weights = _checked(answer.weights, window)
    return answer if weights is answer.weights else Decision(weights, answer.chosen, answer.fallback)


class HoldingsOptional(Protocol[Options, Answer]):
    def __call__(
        self, window: Window, held: Array | None = None, /, *_: Options.args, **options: Options.kwargs
    ) -> Answer: ...


def ignores_holdings(rule: Callable[Concatenate[Window, Options], T]) -> HoldingsOptional[Options, T]:
    """Make a strategy of ``rule(window, **options)``; whatever builds on it shares its result."""

    @wraps(rule)
    def strategy(window: Window, held: Array | None = None, **options: Hashable) -> T:
        return window.shared(rule, **options)

    return cast(HoldingsOptional[Options, T], strategy)
