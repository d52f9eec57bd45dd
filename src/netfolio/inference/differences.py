"""Differences in performance as smooth functions of two moments: Ledoit and Wolf (2008, 2011)."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from netfolio.arrays import Array
from netfolio.errors import ConfigError, DataError

MeasureName = Literal["sharpe", "log-variance", "variance", "cer"]
PERCENT = 100.0  # the authors work in percent, and the automatic bandwidth depends on the unit
ROUNDING = 1e-9  # relative gaps below this are taken for none
MIN_RETURNS = 10


@dataclass(frozen=True)
class Measure:
    """A measure of performance. ``risk_aversion`` refers to decimal returns; the moments are in percent."""

    name: MeasureName
    risk_aversion: float = 3.0

    def evaluate(self, mean: Array, square: Array, n: int) -> tuple[Array, Array, Array]:
        """The value, with divisor n - 1, and its slopes in the mean and the mean square, with divisor n."""
        variance = square - mean**2
        unbiased, one = variance * n / (n - 1), np.ones_like(mean)
        match self.name:
            case "sharpe":
                cubed = variance * np.sqrt(variance)
                return mean / np.sqrt(unbiased), square / cubed, -mean / (2 * cubed)
            case "log-variance":
                return np.log(unbiased), -2 * mean / variance, 1 / variance
            case "variance":
                return unbiased, -2 * mean, one
            case "cer":
                gamma = self.risk_aversion / PERCENT
                return mean - gamma / 2 * unbiased, 1 + gamma * mean, -gamma / 2 * one
        raise ConfigError(f"Unknown measure {self.name!r}. Choose sharpe, log-variance, variance or cer.")

    def difference(self, moments: Array, n: int) -> tuple[Array, Array]:
        """First less second series, and its gradient, from moments (4, ...) ordered as in `moment_rows`."""
        value, by_mean, by_square = self.evaluate(moments[:2], moments[2:], n)
        gap = value[0] - value[1]
        # A series and its multiple have one Sharpe ratio: rounding over a zero error must not count.
        gap = np.where(np.abs(gap) <= ROUNDING * np.abs(value[0]), 0.0, gap)
        return gap, np.array([by_mean[0], -by_mean[1], by_square[0], -by_square[1]])

    def in_decimals(self, value: Any) -> Any:
        return value / {"variance": PERCENT**2, "cer": PERCENT}.get(self.name, 1.0)


@dataclass(frozen=True)
class Comparison:
    """The outcome of a test that two series perform alike, as `netfolio.compare_performance` returns it.

    Attributes
    ----------
    difference : float
        The measure of the first series less that of the second. It is for one period of decimal returns:
        multiply a difference of monthly Sharpe ratios by ``sqrt(12)`` to annualise it.
    standard_error : float
        Of ``difference``, in the same unit.
    p_value : float
        Of the null that there is no difference.

    Examples
    --------
    >>> test = netfolio.compare_performance(returns["A"], returns["B"], method="hac")
    >>> sharpe = returns.mean() / returns.std()
    >>> bool(np.isclose(test.difference, sharpe["A"] - sharpe["B"]))
    True
    """

    difference: float
    standard_error: float
    p_value: float


SAME = Comparison(0.0, 0.0, 1.0)


def require_testable(returns: Array) -> None:
    """Refuse series (T, columns) that are short, constant or incomplete."""
    if len(returns) < MIN_RETURNS:
        raise DataError(
            f"A test needs {MIN_RETURNS} or more returns, not {len(returns)}. Use a longer sample."
        )
    if not (np.isfinite(returns).all() and (returns != returns[0]).any(axis=0).all()):
        raise DataError("A test needs returns that vary and are never missing. Check each series.")


def moment_rows(first: Array, second: Array) -> Array:
    """The rows (x, z, x^2, z^2), in percent, of two series of decimal returns."""
    pair = PERCENT * np.array([first, second])
    require_testable(pair.T)
    return np.concatenate([pair, pair**2]).T  # sums over time are quicker in this order


def indistinguishable(first: Array, second: Array) -> bool:
    """Series that differ only by rounding have no standard error to divide by."""
    return bool(np.abs(first - second).max() <= ROUNDING * np.abs(first).max() < np.inf)
