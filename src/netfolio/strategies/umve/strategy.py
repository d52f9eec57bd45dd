"""The UMVE strategy of Kirby and Ostdiek (2012), with its parameters tuned anew at every date."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
import pandas as pd

from netfolio.arrays import Array
from netfolio.errors import ConfigError, StrategyError
from netfolio.strategies.umve.candidates import Sample
from netfolio.strategies.umve.equations import (
    Parameters,
    adjust,
    efficient_weights,
    long_only_weights,
    moments,
)
from netfolio.strategies.umve.fitting import SmoothingFit
from netfolio.strategies.umve.search import Search
from netfolio.strategies.umve.space import Space
from netfolio.strategies.window import Decision, Window


@dataclass(kw_only=True, eq=False)
class Umve:
    """Holds the portfolio whose tuning parameters would have done best, after costs, over the history.

    An instance remembers its search while each history extends the last, and starts afresh otherwise.
    Rows with a missing return are left out.

    Attributes
    ----------
    risk_aversion : gamma in the objective, eq. 25.
    cost : the cost per unit traded that the tuning assumes, in decimals.
    shrinkage : whether to tune the shrinkage factor rho (eqs. 29-30), or leave it at zero.
    partial : whether to tune the no-trade distance delta (eqs. 34-35), or leave it at zero.
    long_only : whether to forbid short sales (eq. 37).
    initialisation : the rows that only start the moments, K0. The objective covers those after them.
    smoothing : "tuned" with the other parameters, or "fitted" to forecast best (eqs. 13-14).
    effort : scales the number of trials at each date.
    """

    risk_aversion: float = 15.0
    cost: float = 0.005
    shrinkage: bool = True
    partial: bool = True
    long_only: bool = False
    initialisation: int = 120
    smoothing: Literal["tuned", "fitted"] = "tuned"
    effort: float = 1.0
    _tuner: "_Tuner | None" = field(default=None, init=False, repr=False)

    def __post_init__(self) -> None:
        for name, valid, rule in [
            ("risk_aversion", 0 < self.risk_aversion < np.inf, "a positive number"),
            ("cost", 0 <= self.cost < 1, "a decimal from 0 to below 1 (50 bp is 0.005)"),
            ("initialisation", self.initialisation >= 1 and self.initialisation % 1 == 0, "1 or more rows"),
            ("smoothing", self.smoothing in ("tuned", "fitted"), '"tuned" or "fitted"'),
            ("effort", 0 < self.effort < np.inf, "a positive number"),
        ]:
            if not valid:
                raise ConfigError(f"The UMVE setting {name} must be {rule}, not {getattr(self, name)!r}.")

    def __call__(self, window: Window, held: Array | None = None) -> Decision:
        """``chosen`` holds the five parameters and the objective; delta and the objective are a period."""
        sample = self._sample(window)
        if self._tuner is None or not self._tuner.leads_to(window, sample):
            self._tuner = _Tuner(self, window, sample)
        parameters, objective = self._tuner.tune(sample)
        mean, second = moments(sample.returns, parameters)
        weights = (long_only_weights if self.long_only else efficient_weights)(mean, second, parameters.psi)
        if held is not None and parameters.delta:
            weights = adjust(weights, held, second, parameters.delta, self.long_only)
        return Decision(weights, {**parameters._asdict(), "objective": objective})

    def _sample(self, window: Window) -> Sample:
        """The tuning path trades as often as the live portfolio, and last at the current date."""
        returns = np.ascontiguousarray(window.history[~np.isnan(window.history).any(axis=1)], dtype=float)
        every, start = int(window.holding_periods), int(self.initialisation)
        if len(returns) < start + every:
            raise StrategyError(
                f"it needs at least {start + every} rows in which every asset has a return ({start} to start "
                f"the moments, the rest to tune on), but has {len(returns)}. Start later, use a longer "
                "window, or lower initialisation."
            )
        if not self.shrinkage and start < window.n_assets:
            raise StrategyError(
                f"the second moments of {window.n_assets} assets are singular after {start} rows. "
                f"Raise initialisation to {window.n_assets} or more, or use shrinkage."
            )
        first = start + (len(returns) - start) % every
        return Sample(returns, first, every, self.risk_aversion, float(self.cost), bool(self.long_only))


class _Tuner:
    """All that is remembered between dates."""

    def __init__(self, settings: Umve, window: Window, sample: Sample) -> None:
        self._assets, self._sample = window.assets, sample
        # A no-trade region as wide as an asset's own second moment already stops nearly all trade.
        max_delta = float(np.mean(sample.returns[: sample.first] ** 2)) if settings.partial else 0.0
        self._space = Space(settings.risk_aversion, window.periods_per_year, settings.shrinkage, max_delta)
        fitted = settings.smoothing == "fitted"
        self._fit = SmoothingFit(window.n_assets, window.periods_per_year) if fitted else None
        self._search = Search(self._space_for(sample), sample, settings.effort)

    def leads_to(self, window: Window, sample: Sample) -> bool:
        last = self._sample
        return (
            window.assets.equals(self._assets)
            and (sample.first, sample.every) == (last.first, last.every)
            and len(sample.returns) > len(last.returns)
            and np.array_equal(sample.returns[: len(last.returns)], last.returns)
        )

    def tune(self, sample: Sample) -> tuple[Parameters, float]:
        self._sample = sample
        return self._search.best(self._space_for(sample), sample)

    def _space_for(self, sample: Sample) -> Space:
        if self._fit is None:
            return self._space
        return replace(self._space, smoothing=self._fit.best(sample.returns))


def warm_up() -> None:
    """Compile every kernel into the cache, so that jobs running side by side do not each do it."""
    returns = np.random.default_rng(0).normal(0.01, 0.05, (8, 2))
    dates = pd.date_range("2000-01-31", periods=len(returns), freq="ME")
    window = Window(returns, returns.copy, pd.Index(["A", "B"]), lambda: dates, 1 + returns[-1])
    Umve(initialisation=4, smoothing="fitted", effort=0.01)(window)
