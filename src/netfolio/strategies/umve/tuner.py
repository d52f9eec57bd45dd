"""What the UMVE strategy tunes on, and what it remembers from one date to the next."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from netfolio.errors import StrategyError
from netfolio.strategies.umve.candidates import Sample
from netfolio.strategies.umve.equations import Parameters
from netfolio.strategies.umve.fitting import SmoothingFit
from netfolio.strategies.umve.search import Search
from netfolio.strategies.umve.space import Space
from netfolio.strategies.window import Window

if TYPE_CHECKING:
    from netfolio.strategies.umve.strategy import Umve


def sample_of(settings: "Umve", window: Window) -> Sample:
    """The tuning path trades as often as the live portfolio, and last at the current date."""
    returns = np.ascontiguousarray(window.history[~np.isnan(window.history).any(axis=1)], dtype=float)
    every, start = int(window.holding_periods), int(settings.initialisation)
    if len(returns) < start + every:
        raise StrategyError(
            f"it needs at least {start + every} rows in which every asset has a return ({start} to start "
            f"the moments, the rest to tune on), but has {len(returns)}. Start later, use a longer "
            "window, or lower initialisation."
        )
    if not settings.shrinkage and start < window.n_assets:
        raise StrategyError(
            f"the second moments of {window.n_assets} assets are singular after {start} rows. "
            f"Raise initialisation to {window.n_assets} or more, or use shrinkage."
        )
    first = start + (len(returns) - start) % every
    cost, long_only = float(settings.cost), bool(settings.long_only)  # one compiled version serves all
    return Sample(returns, first, every, settings.risk_aversion, cost=cost, long_only=long_only)


class Tuner:
    def __init__(self, settings: "Umve", window: Window, sample: Sample) -> None:
        self._assets, self._sample = window.assets, sample
        # A no-trade region as wide as an asset's own second moment already stops nearly all trade.
        max_delta = float(np.mean(sample.returns[: sample.first] ** 2)) if settings.partial else 0.0
        self._space = Space(settings.risk_aversion, window.periods_per_year, settings.shrinkage, max_delta)
        self._space = replace(self._space, least_mean_smoothing=settings.least_mean_smoothing)
        fitted = settings.smoothing == "fitted"
        self._fit = SmoothingFit(window.n_assets, window.periods_per_year) if fitted else None
        self._search = Search(self._space_for(sample), sample, settings.effort, settings.seed)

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
