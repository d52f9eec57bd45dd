"""Portfolios that need a quadratic program."""

from typing import Literal

import numpy as np

from netfolio.arrays import Array
from netfolio.errors import InfeasibleError
from netfolio.options import Cost
from netfolio.solvers.problem import Constraints, Problem, ReturnFloor
from netfolio.solvers.solve import solve
from netfolio.strategies.classic import min_variance
from netfolio.strategies.window import Decision, Window, ignores_holdings

LONG_ONLY = Constraints(long_only=True)
UNREACHABLE = "the target cannot be met after costs, so the portfolio is held"
NEEDS_SHORT_SALES = "the target is above every mean, so the short-sale ban is broken"


@ignores_holdings
def min_variance_long(window: Window) -> Decision:
    """Minimum variance without short sales."""
    weights, fallback = solve(Problem(window.covariance, constraints=LONG_ONLY))
    return Decision(weights, fallback=fallback)


def _target_mean(window: Window, long_only: bool) -> float:
    """The larger of the means of 1/N and of minimum variance: Kourtis (2015), section 3.4."""
    target = max(window.mean.mean(), window.mean @ min_variance(window))
    return float(min(target, window.mean.max()) if long_only else target)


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
    window: Window, long_only: bool = False, unreachable: Literal["cap", "least-short"] = "cap"
) -> Decision:
    """Kourtis (2015), eqs. 1-3: MV, and MVC if ``long_only``.

    No long-only portfolio reaches a target above every asset's mean. ``cap`` then lowers the target to
    the highest mean. ``least-short`` keeps it and breaks the ban by as little as possible, which is
    what the paper's tables show.
    """
    if long_only and unreachable == "least-short" and _target_mean(window, False) > window.mean.max():
        return Decision(_least_short(window.mean, _target_mean(window, False)), fallback=NEEDS_SHORT_SALES)
    floor = ReturnFloor(window.mean, _target_mean(window, long_only), exact=True)
    weights, fallback = solve(Problem(window.covariance, constraints=Constraints(long_only, floor=floor)))
    return Decision(weights, fallback=fallback)


def target_mean_after_costs(
    window: Window, held: Array | None, cost: Cost, long_only: bool = False
) -> Decision:
    """Kourtis (2015), eq. 13, read as "at least the target"; where no trade reaches it, hold."""
    if held is None or abs(held.sum() - 1) > 1e-9:
        return target_mean(window, long_only=long_only)
    floor = ReturnFloor(window.mean, _target_mean(window, long_only), cost)
    try:
        weights, fallback = solve(
            Problem(window.covariance, held=held, constraints=Constraints(long_only, floor=floor))
        )
    except InfeasibleError:
        return Decision(held, fallback=UNREACHABLE)
    return Decision(weights, fallback=fallback)
