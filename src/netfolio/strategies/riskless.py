"""Kourtis (2015), footnote 3: the mean-variance portfolios when the riskless asset may be held."""

import numpy as np

from netfolio.arrays import Array
from netfolio.strategies.classic import min_variance, tangency
from netfolio.strategies.precision import precision
from netfolio.strategies.window import Window, as_decision, ignores_holdings


@ignores_holdings
def target_mean_with_cash(window: Window, long_only: bool = False) -> Array:
    """Eqs. 1-2 without the budget of eq. 3, at the higher of the means of 1/N and minimum variance.

    That is the portfolio of highest Sharpe ratio, scaled to the target. Cash alone is held where it meets
    the target, or where no long-only portfolio has a positive mean.
    """
    mean = window.mean
    target = max(mean.mean(), as_decision(min_variance(window), window).weights @ mean)
    if target <= 0 or (long_only and mean.max() <= 0):
        return np.zeros(window.n_assets)
    best = tangency(window, min_weight=0.0) if long_only else precision(window) @ mean
    return best * target / (best @ mean)
