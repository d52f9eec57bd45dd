"""Textbook portfolios, and those that only swap the covariance estimate."""

from typing import Literal

import numpy as np

from netfolio.arrays import Array
from netfolio.errors import StrategyError
from netfolio.estimators.shrinkage import Target, linear_shrinkage
from netfolio.options import NonNegative, Positive, Several
from netfolio.strategies.precision import is_singular, precision
from netfolio.strategies.window import Decision, Window, ignores_holdings


def normalised(raw: Array) -> Array:
    return raw / raw.sum(axis=-1, keepdims=True)


@ignores_holdings
def equal_weight(window: Window) -> Array:
    """1/N."""
    return np.full(window.n_assets, 1 / window.n_assets)


@ignores_holdings
def min_variance(window: Window, *, pseudo_inverse: bool = False) -> Array:
    """Kourtis (2015), eq. 4."""
    return normalised(precision(window, pseudo_inverse).sum(axis=1))


@ignores_holdings
def tangency(window: Window) -> Array:
    """Kourtis (2015), eq. 5."""
    return normalised(precision(window) @ window.mean)


@ignores_holdings
def mean_variance_with_cash(
    window: Window, *, risk_aversion: Positive, pseudo_inverse: bool = False
) -> Array:
    """Kourtis, Dotsis and Markellos (2012), eq. 6. The rest of wealth earns the risk-free rate."""
    return precision(window, pseudo_inverse) @ window.mean / risk_aversion


@ignores_holdings
def volatility_timing(window: Window, *, exponent: NonNegative = 1.0) -> Array:
    """Weights in proportion to a power of the inverse variances: Kourtis (2015), section 3.8."""
    if len(constant := window.assets[np.ptp(window.returns, axis=0) == 0]):
        raise StrategyError(f"{constant[0]} is constant over the window. Leave it out.")
    return normalised(window.covariance.diagonal() ** -exponent)


@ignores_holdings
def ledoit_wolf(window: Window, target: Target, ddof: int = 0) -> Decision:
    """Minimum variance on a linearly shrunk covariance matrix."""
    covariance, intensity = linear_shrinkage(window.returns, target, ddof)
    raw = np.asarray(np.linalg.solve(covariance, np.ones(window.n_assets)), dtype=float)
    return Decision(normalised(raw), {"intensity": intensity})


@ignores_holdings
def norm_constrained(
    window: Window, search: Literal["global", "local"] = "global", *, grid_points: Several = 200
) -> Array:
    """The 2-norm-constrained minimum-variance portfolio with the highest last return.

    DeMiguel, Garlappi, Nogales and Uppal (2009). Each bound on the norm equals a ridge penalty; the
    grid of penalties runs from minimum variance to 1/N. The ``local`` search climbs from the middle of
    the grid, where the penalty is the mean variance, to the first peak, as a numerical optimiser does.
    """
    values, vectors = window.spectrum
    ridges = values.mean() * np.logspace(-4, 4, grid_points)
    if not is_singular(window):
        ridges = np.append(0.0, ridges)
    candidates = normalised((vectors.sum(axis=0) / (values + ridges[:, None])) @ vectors.T)
    candidates = np.vstack([candidates, equal_weight(window)])
    last = candidates @ window.returns[-1]
    return candidates[np.argmax(last) if search == "global" else _nearest_peak(last, len(last) // 2)]


def _nearest_peak(heights: Array, start: int) -> int:
    direction = 1 if heights[start + 1] > heights[start] else -1
    rises = np.diff(heights[start::direction], append=-np.inf) > 0
    return start + direction * int(rises.argmin())
