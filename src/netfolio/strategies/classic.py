"""Textbook portfolios, and those that only swap the covariance estimate."""

from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Le

from netfolio.arrays import Array
from netfolio.errors import StrategyError
from netfolio.estimators.shrinkage import Target, linear_shrinkage
from netfolio.options import NonNegative, Positive
from netfolio.solvers.problem import Constraints, Problem
from netfolio.strategies.parts import Covariance, MaxWeight, Mean, MinWeight, bounds, estimated
from netfolio.strategies.precision import is_singular, precision
from netfolio.strategies.window import Decision, Window, ignores_holdings

UPSIDE_DOWN = (
    "minimum variance has a negative mean, so the formula gives the lowest Sharpe ratio, not the highest"
)
NO_GAIN = "no portfolio within the bounds has a positive mean, so minimum variance is held"


def normalised(raw: Array) -> Array:
    return raw / raw.sum(axis=-1, keepdims=True)


def _least_variance(covariance: Array, limits: Constraints) -> Array:
    from netfolio.solvers.reference import solve_reference

    return solve_reference(Problem(covariance, constraints=limits))


@ignores_holdings
def equal_weight(window: Window) -> Array:
    """1/N, the benchmark of DeMiguel, Garlappi and Uppal (2009).

    Parameters
    ----------
    window : Window
    held : (N,) array, optional
        The drifted holdings, on which the result does not depend.

    Returns
    -------
    (N,) array
        Weights that sum to one.

    Examples
    --------
    >>> from netfolio.paper import equal_weight
    >>> weights = netfolio.run_backtest(returns, {"it": equal_weight}, window=60).weights["it"]
    >>> weights.iloc[0].tolist()
    [0.25, 0.25, 0.25, 0.25]
    """
    return np.full(window.n_assets, 1 / window.n_assets)


@ignores_holdings
def min_variance(
    window: Window,
    *,
    pseudo_inverse: bool = False,
    covariance: Covariance = None,
    min_weight: MinWeight = None,
    max_weight: MaxWeight = None,
) -> Array:
    """The portfolio of least variance, in proportion to ``inv(S) @ 1``: Kourtis (2015), eq. 4.

    Parameters
    ----------
    window : Window
    held : (N,) array, optional
        The drifted holdings, on which the result does not depend.
    pseudo_inverse : bool
        Whether to use the Moore-Penrose inverse where N >= T. Otherwise a singular matrix is an error.
    covariance : callable, optional
        From the window to an (N, N) matrix, which replaces the sample's. `netfolio.strategy` takes names
        and estimators too.
    min_weight, max_weight : float, optional
        The least weight of each asset, and the largest absolute one, in decimals.

    Returns
    -------
    (N,) array
        Weights that sum to one.

    Examples
    --------
    >>> from netfolio.paper import min_variance
    >>> weights = netfolio.run_backtest(returns, {"it": min_variance}, window=60).weights["it"]
    >>> raw = np.linalg.solve(returns.iloc[:60].cov(), np.ones(4))
    >>> np.allclose(weights.iloc[0], raw / raw.sum())
    True
    """
    window = estimated(window, covariance)
    inverse = precision(window, pseudo_inverse)
    limits = bounds(min_weight, max_weight)
    if limits.only_signs:
        return normalised(inverse.sum(axis=1))
    return _least_variance(window.covariance, limits)


@ignores_holdings
def tangency(
    window: Window,
    *,
    covariance: Covariance = None,
    mean: Mean = None,
    min_weight: MinWeight = None,
    max_weight: MaxWeight = None,
) -> Array:
    """The portfolio of highest Sharpe ratio, in proportion to ``inv(S) @ mean``: Kourtis (2015), eq. 5.

    The window should hold excess returns. Where minimum variance has a negative mean, the formula gives
    the lowest Sharpe ratio instead. With bounds, it is the highest Sharpe ratio within them, or minimum
    variance if no such portfolio has a positive mean.

    Parameters
    ----------
    window : Window
    held : (N,) array, optional
        The drifted holdings, on which the result does not depend.
    covariance : callable, optional
        From the window to an (N, N) matrix, which replaces the sample's. `netfolio.strategy` takes names
        and estimators too.
    mean : callable, optional
        From the window to the (N,) expected returns of one row, in decimals, which replace the sample's.
    min_weight, max_weight : float, optional
        The least weight of each asset, and the largest absolute one, in decimals.

    Returns
    -------
    (N,) array
        Weights that sum to one.

    Examples
    --------
    >>> from netfolio.paper import tangency
    >>> weights = netfolio.run_backtest(returns, {"it": tangency}, window=60).weights["it"]
    >>> raw = np.linalg.solve(returns.iloc[:60].cov(), returns.iloc[:60].mean())
    >>> np.allclose(weights.iloc[0], raw / raw.sum())
    True
    """
    parts = {"covariance": covariance, "mean": mean, "min_weight": min_weight, "max_weight": max_weight}
    return flagged_tangency(window, **parts).weights


@ignores_holdings
def flagged_tangency(
    window: Window,
    *,
    covariance: Covariance = None,
    mean: Mean = None,
    min_weight: MinWeight = None,
    max_weight: MaxWeight = None,
) -> Decision:
    """`tangency`, saying at which dates there is no highest Sharpe ratio."""
    window = estimated(window, covariance, mean)
    raw = precision(window) @ window.mean
    limits = bounds(min_weight, max_weight)
    if limits.only_signs:
        return Decision(normalised(raw), fallback=UPSIDE_DOWN if raw.sum() < 0 else "")
    from netfolio.solvers.reference import highest_sharpe

    weights = highest_sharpe(window.mean, window.covariance, limits)
    if weights is not None:
        return Decision(weights)
    return Decision(min_variance(window, min_weight=min_weight, max_weight=max_weight), fallback=NO_GAIN)


@ignores_holdings
def mean_variance_with_cash(
    window: Window,
    *,
    risk_aversion: Positive,
    pseudo_inverse: bool = False,
    covariance: Covariance = None,
    mean: Mean = None,
) -> Array:
    """Kourtis, Dotsis and Markellos (2012), eq. 6. The rest of wealth earns the risk-free rate."""
    window = estimated(window, covariance, mean)
    return precision(window, pseudo_inverse) @ window.mean / risk_aversion


@ignores_holdings
def volatility_timing(window: Window, *, exponent: NonNegative = 1.0, covariance: Covariance = None) -> Array:
    """Weights in proportion to a power of the inverse variances: Kourtis (2015), section 3.8.

    Parameters
    ----------
    window : Window
    held : (N,) array, optional
        The drifted holdings, on which the result does not depend.
    exponent : float
        The power, 0 or more. At 0 this is 1/N, and at 0.5 it weighs by inverse volatility.
    covariance : callable, optional
        From the window to an (N, N) matrix, which replaces the sample's. `netfolio.strategy` takes names
        and estimators too.

    Returns
    -------
    (N,) array
        Positive weights that sum to one.

    Examples
    --------
    >>> from netfolio.paper import volatility_timing
    >>> weights = netfolio.run_backtest(returns, {"it": volatility_timing}, window=60).weights["it"]
    >>> raw = 1 / returns.iloc[:60].var()
    >>> np.allclose(weights.iloc[0], raw / raw.sum())
    True
    """
    constant = window.assets[np.ptp(window.returns, axis=0) == 0]
    if len(constant):
        raise StrategyError(f"{constant[0]} is constant over the window. Leave it out.")
    variances = estimated(window, covariance).covariance.diagonal()
    return normalised((variances / variances.min()) ** -exponent)


@ignores_holdings
def ledoit_wolf(
    window: Window,
    target: Target,
    ddof: int = 0,
    *,
    min_weight: MinWeight = None,
    max_weight: MaxWeight = None,
) -> Decision:
    """Minimum variance on a linearly shrunk covariance matrix: Ledoit and Wolf (2003, 2004).

    Parameters
    ----------
    window : Window
    held : (N,) array, optional
        The drifted holdings, on which the result does not depend.
    target : "identity" or "market"
        A multiple of the identity (2004), or the one-factor model on the mean of the assets (2003). Give
        it, like the other options, by keyword.
    ddof : int
        The sample covariance has the divisor T - ``ddof``.
    min_weight, max_weight : float, optional
        The least weight of each asset, and the largest absolute one, in decimals.

    Returns
    -------
    Decision
        Weights that sum to one. ``chosen["intensity"]`` is the share of the target, from 0 to 1.

    Examples
    --------
    >>> from functools import partial
    >>> from netfolio.paper import ledoit_wolf
    >>> result = netfolio.run_backtest(returns, {"LW": partial(ledoit_wolf, target="identity")}, window=60)
    >>> bool(result.chosen["LW"]["intensity"].between(0, 1).all())
    True
    """
    covariance, intensity = linear_shrinkage(window.returns, target, ddof)
    limits = bounds(min_weight, max_weight)
    if not limits.only_signs:
        return Decision(_least_variance(covariance, limits), {"intensity": intensity})
    raw = np.asarray(np.linalg.solve(covariance, np.ones(window.n_assets)), dtype=float)
    return Decision(normalised(raw), {"intensity": intensity})


@ignores_holdings
def norm_constrained(
    window: Window,
    search: Literal["global", "local"] = "global",
    *,
    grid_points: Annotated[int, Ge(2), Le(100_000), "a whole number from 2 to 100,000"] = 200,
    covariance: Covariance = None,
) -> Array:
    """The 2-norm-constrained minimum-variance portfolio with the highest last return.

    DeMiguel, Garlappi, Nogales and Uppal (2009). Each bound on the norm equals a ridge penalty; the
    grid of penalties runs from minimum variance to 1/N. The ``local`` search climbs from the middle of
    the grid, where the penalty is the mean variance, to the first peak, as a numerical optimiser does.
    """
    window = estimated(window, covariance)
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
