"""What a strategy sees, and what it answers."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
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
    """The past at one date, read-only, for the assets that can be held then.

    Attributes
    ----------
    returns : (T, N) array
        The estimation window in decimals, oldest first; excess returns where the study uses them.
    history : (rows, N) array
        The same since the start of the data. Rows before an asset's first return are NaN.
    assets : index of N names
    dates : the dates of ``history``
    growth : (N,) array
        What one unit of each asset grew to over the last holding period.
    costs : (N,) array or None
        Each asset's cost per unit traded, where the data gives one.
    industries : (N,) array of labels, or None
    periods_per_year, holding_periods : int
        The frequency of the rows, and how many of them the new weights will be held for. On a calendar
        that is the usual number.
    elapsed : int
        The rows since the last date for trading.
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

    def shared(self, compute: Callable[..., T], *arguments: Hashable, **options: Hashable) -> T:
        """``compute(window, ...)``, evaluated once for all the strategies that ask at this date."""
        key = (compute, arguments, *sorted(options.items())) if options else (compute, arguments)
        if key not in self._shared:
            self._shared[key] = compute(self, *arguments, **options)
        return self._shared[key]


@dataclass(frozen=True, eq=False)
class Decision:
    """Weights with the parameters that were chosen for them.

    ``fallback`` names the declared rule that applied if the strategy's own problem had no solution.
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
        raise StrategyError(f"the weight of {asset} is not a finite number; check that asset's returns")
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
