"""Each stock's cost of trading, from its daily bars: Ledoit and Wolf (2024), section 3.2."""

import numpy as np

from netfolio.arrays import Array

SPREAD_INTERCEPT = -4.137
SPREAD_SLOPE = 0.777
SPREAD_SHARE = 0.5


def garman_klass_variance(opening: Array, high: Array, low: Array, close: Array) -> Array:
    """One day's term of eq. 3.1. It is missing unless all four prices are positive and in order."""
    valid = (low > 0) & (low <= np.minimum(opening, close)) & (np.maximum(opening, close) <= high)
    with np.errstate(divide="ignore", invalid="ignore"):
        variance = 0.5 * np.log(high / low) ** 2 - (2 * np.log(2) - 1) * np.log(close / opening) ** 2
    return np.where(valid, variance, np.nan)


def trading_cost(
    volatility: Array,
    intercept: float = SPREAD_INTERCEPT,
    slope: float = SPREAD_SLOPE,
    share: float = SPREAD_SHARE,
) -> Array:
    """Eq. 3.2: a ``share`` of the bid-ask spread that a daily ``volatility`` implies, both in decimals."""
    return share * np.exp(intercept) * volatility**slope
