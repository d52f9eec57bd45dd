"""Portfolios that need a quadratic program."""

from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from netfolio.arrays import Array
from netfolio.errors import InfeasibleError
from netfolio.options import Cost
from netfolio.solvers.problem import UNBOUNDED, Constraints, Problem, ReturnFloor
from netfolio.solvers.solve import solve
from netfolio.strategies.classic import min_variance
from netfolio.strategies.parts import Covariance, MaxWeight, Mean, MinWeight, bounds, estimated
from netfolio.strategies.window import Decision, Window, ignores_holdings

UNREACHABLE = "the target cannot be met after costs, so the portfolio is held"
OUT_OF_BOUNDS = "the target cannot be met after costs, and the holdings break a bound, so costs are ignored"
NEEDS_SHORT_SALES = "the target is above every mean, so the short-sale ban is broken"


def _least_variance(window: Window, limits: Constraints, held: Array | None = None) -> Decision:
    weights, fallback = solve(Problem(window.covariance, held=held, constraints=limits))
    return Decision(weights, fallback=fallback)


@ignores_holdings
def min_variance_long(
    window: Window,
    *,
    covariance: Covariance = None,
    min_weight: MinWeight = None,
    max_weight: MaxWeight = None,
) -> Decision:
    """Minimum variance without short sales: Jagannathan and Ma (2003).

    Parameters
    ----------
    window : Window
    held : (N,) array, optional
        The drifted holdings, on which the result does not depend.
    covariance : callable, optional
        From the window to an (N, N) matrix, which replaces the sample's. `netfolio.strategy` takes names
        and estimators too.
    min_weight, max_weight : float, optional
        The least weight of each asset, and the largest absolute one, in decimals.

    Returns
    -------
    Decision
        Weights of zero or more that sum to one. ``fallback`` says if a slower solver had to find them.

    Examples
    --------
    >>> from netfolio.paper import min_variance_long
    >>> levered = returns.assign(D=2 * returns["A"] + returns["D"] / 10)  # free weights would sell D short
    >>> weights = netfolio.run_backtest(levered, {"long": min_variance_long}, window=60).weights["long"]
    >>> float(weights["D"].abs().max())
    0.0
    """
    return _least_variance(estimated(window, covariance), bounds(min_weight, max_weight, long_only=True))


def _target_mean(window: Window, limits: Constraints) -> float:
    """The larger of the means of 1/N and of minimum variance: Kourtis (2015), section 3.4.

    Under bounds it is minimum variance within them, so that the target can be reached.
    """
    problem = Problem(window.covariance, constraints=limits)
    safest = min_variance(window) if limits.only_signs else solve(problem)[0]
    target = max(window.mean.mean(), window.mean @ safest)
    return float(min(target, window.mean.max()) if limits.long_only else target)


def _least_short(mean: Array, target: float) -> Array:
    """Of the portfolios with this mean, the one whose largest short position is smallest."""
    shortfalls = mean.max() - mean
    if not shortfalls.any():
        return np.full(len(mean), 1 / len(mean))
    weights = np.full(len(mean), (mean.max() - target) / shortfalls.sum())
    weights[mean.argmax()] += 1 - weights.sum()
    return weights


@ignores_holdings
def target_mean(
    window: Window,
    long_only: bool = False,
    unreachable: Literal["cap", "least-short"] = "cap",
    *,
    covariance: Covariance = None,
    mean: Mean = None,
    min_weight: MinWeight = None,
    max_weight: MaxWeight = None,
) -> Decision:
    """Kourtis (2015), eqs. 1-3: MV, and MVC if ``long_only``.

    No long-only portfolio reaches a target above every asset's mean. ``cap`` then lowers the target to
    the highest mean. ``least-short`` keeps it and breaks the ban by as little as possible, which is
    what the paper's tables show.
    """
    window = estimated(window, covariance, mean)
    limits = bounds(min_weight, max_weight, long_only)
    if long_only and limits.only_signs and unreachable == "least-short":
        target = _target_mean(window, UNBOUNDED)
        if target > window.mean.max():
            return Decision(_least_short(window.mean, target), fallback=NEEDS_SHORT_SALES)
    floor = ReturnFloor(window.mean, _target_mean(window, limits), exact=True)
    return _least_variance(window, replace(limits, floor=floor))


def target_mean_after_costs(
    window: Window,
    held: Array | None,
    cost: Cost,
    long_only: bool = False,
    *,
    covariance: Covariance = None,
    mean: Mean = None,
    min_weight: MinWeight = None,
    max_weight: MaxWeight = None,
) -> Decision:
    """Kourtis (2015), eq. 13, read as "at least the target"; where no trade reaches it, hold."""
    window = estimated(window, covariance, mean)
    limits = bounds(min_weight, max_weight, long_only)
    afresh = partial(target_mean, window, long_only=long_only, min_weight=min_weight, max_weight=max_weight)
    if held is None or abs(held.sum() - 1) > 1e-9:
        return afresh()
    floor = ReturnFloor(window.mean, _target_mean(window, limits), cost)
    try:
        return _least_variance(window, replace(limits, floor=floor), held)
    except InfeasibleError:
        if not limits.only_signs and limits.broken(held, held):
            return Decision(afresh().weights, fallback=OUT_OF_BOUNDS)
        return Decision(held, fallback=UNREACHABLE)
