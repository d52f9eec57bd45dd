"""Portfolios kept only on paper, so that a strategy can score candidates on their past."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from netfolio.arrays import Array
from netfolio.errors import StrategyError
from netfolio.strategies.window import Window


@dataclass(eq=False)
class Shadows:
    """K portfolios that are traded at each date, and their returns net of costs.

    The accounts are those of Ledoit and Wolf (2024), section 3.3. A window does not show the assets
    that have just left the universe, so over their last period they earn the mean return of the
    window's assets, and they are sold at their last known cost.

    ``weights`` (K, N) and ``costs`` (N,) are those of ``assets`` just after ``date``. ``charges`` (K,)
    are the costs of that trade, still to be paid. ``returns`` has a (rows, K) block a holding period.
    """

    date: pd.Timestamp
    assets: pd.Index
    weights: Array
    costs: Array
    charges: Array | float = 0.0
    returns: list[Array] = field(default_factory=list)

    def precede(self, window: Window) -> bool:
        """Whether the last trade was one holding period before the end of ``window``."""
        return bool((window.dates > self.date).sum() == window.elapsed)

    def hold(self, window: Window) -> Array:
        """Book the holding period that ends at ``window``; give the (K, N) holdings of its assets."""
        rows = window.elapsed
        if window.n_periods < rows:
            raise StrategyError(f"it needs a window of at least one holding period, {rows} rows")
        # A leaver's position is -1, which picks the column of means.
        positions = window.assets.get_indexer(self.assets)
        recent = window.returns[-rows:]
        paths = np.cumprod(1 + np.column_stack([recent, recent.mean(axis=1)]), axis=0)[:, positions]
        wealth = paths @ self.weights.T - np.arange(1, rows + 1)[:, None] / rows * self.charges
        self.returns.append(wealth / np.vstack([np.ones(len(self.weights)), wealth[:-1]]) - 1)

        drifted = self.weights * np.append(window.growth, window.growth.mean())[positions]
        drifted /= drifted.sum(axis=1, keepdims=True)
        stays = positions >= 0
        self.charges = np.abs(drifted[:, ~stays]) @ self.costs[~stays]
        self.date, self.assets = window.dates[-1], window.assets
        self.weights = np.zeros((len(drifted), window.n_assets))
        self.weights[:, positions[stays]] = drifted[:, stays]
        return self.weights

    def trade(self, weights: Array, costs: Array) -> None:
        """Move from the holdings to (K, N) ``weights``, at each asset's cost per unit traded."""
        self.charges = self.charges + np.abs(weights - self.weights) @ costs
        self.weights, self.costs = weights, costs

    def sharpe_ratios(self, periods: int) -> Array:
        """Mean over standard deviation of the net returns in the last ``periods`` holding periods."""
        returns = np.vstack(self.returns[-periods:])
        return returns.mean(axis=0) / returns.std(axis=0, ddof=1)
