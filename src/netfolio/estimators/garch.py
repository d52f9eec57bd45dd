"""GARCH(1,1) by Gaussian quasi-maximum likelihood, for many assets at once.

The model and its start are those of the DCC-NL package of Engle, Ledoit and Wolf (2019):
``h[t] = omega + alpha * x[t-1]**2 + beta * h[t-1]``, where the square before the sample is the mean
square, and the variance before it is a weighted mean of the first squares.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from netfolio.arrays import Array
from netfolio.estimators.checks import checked_returns
from netfolio.estimators.garch_kernels import climb, filter_variances

MIN_ROWS = 10
BACKCAST_DECAY = 0.9
CONTENDING = 0.05  # a rough peak with a loss this near the least is finished too

# Pairs (alpha, beta). A stock with a few large jumps often has one peak of the likelihood with a short
# memory and another with a long one, so every asset climbs from each of these.
STARTS = np.array([(0.08, 0.88), (0.01, 0.985), (0.25, 0.3), (0.001, 0.998), (0.1, 0.02)])


@dataclass(frozen=True, eq=False)
class Garch:
    """The fitted parameters of N assets, and what they imply.

    ``variances`` is (T + 1, N): the last row is the forecast for the period after the sample.
    ``residuals`` is (T, N): the returns, less any mean, over their conditional volatility.
    """

    omega: Array
    alpha: Array
    beta: Array
    variances: Array
    residuals: Array

    @property
    def log_likelihood(self) -> Array:
        return -0.5 * (np.log(2 * np.pi * self.variances[:-1]) + self.residuals**2).sum(axis=0)

    def forecast(self, horizon: int) -> Array:
        """The (horizon, N) expected variances of the periods after the sample."""
        path = [self.variances[-1]]
        for _ in range(horizon - 1):
            path.append(self.omega + (self.alpha + self.beta) * path[-1])
        return np.array(path)


def backcast_weights(n_periods: int, decay: float) -> Array:
    """Declining weights on the first ``floor(sqrt(T)) + 1`` periods, which stand for the time before."""
    weights = decay ** np.arange(int(np.sqrt(n_periods)) + 1)
    return weights / weights.sum()


def filter_garch(shocks: Array, omega: Array, alpha: Array, beta: Array) -> Garch:
    """The model with given parameters, run over (T, N) returns of mean zero."""
    shocks = np.require(shocks, float, ["C", "W"])  # Numba would compile anew for any other kind
    variances, residuals = np.empty((len(shocks) + 1, shocks.shape[1])), np.empty(shocks.shape)
    variances[0] = omega + alpha * _mean_square(shocks) + beta * _backcast(shocks)
    filter_variances(shocks, omega, alpha, beta, variances, residuals)
    return Garch(omega, alpha, beta, variances, residuals)


def fit_garch(returns: ArrayLike, demean: bool = True) -> Garch:
    """Fit each column of (T, N) ``returns``, in any unit, subject to ``alpha + beta <= 0.9998``.

    It does not start from the last date's fit, which would stay on that peak after another has grown higher.
    """
    shocks = checked_returns(returns, MIN_ROWS, "GARCH")
    shocks = shocks - shocks.mean(axis=0) if demean else shocks.copy()
    scale = _mean_square(shocks)
    points = np.tile(np.column_stack([1 - STARTS.sum(axis=1), STARTS]), (len(scale), 1, 1))
    problem = shocks, scale, _backcast(shocks) / scale
    assets = np.arange(len(scale))
    rough = climb(*problem, assets, points, True)
    # An asset whose losses overflow single precision starts again from every point.
    rows, starts = np.nonzero(~(rough > rough.min(axis=1, keepdims=True) + CONTENDING))
    losses = np.full(rough.shape, np.inf)
    peaks = np.ascontiguousarray(points[rows, starts, None])
    losses[rows, starts] = climb(*problem, np.ascontiguousarray(rows), peaks, False)[:, 0]
    points[rows, starts] = peaks[:, 0]
    omega, alpha, beta = points[assets, losses.argmin(axis=1)].T.copy()
    return filter_garch(shocks, omega * scale, alpha, beta)


def _mean_square(shocks: Array) -> Array:
    return np.einsum("ti,ti->i", shocks, shocks) / len(shocks)


def _backcast(shocks: Array) -> Array:
    weights = backcast_weights(len(shocks), BACKCAST_DECAY)
    return (weights[:, None] * shocks[: len(weights)] ** 2).sum(axis=0)
