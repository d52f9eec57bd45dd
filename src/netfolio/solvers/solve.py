"""Solve a problem by the fastest method that fits it, and check the answer."""

from functools import cache
from types import ModuleType

import numpy as np

from netfolio.arrays import Array
from netfolio.solvers.problem import Constraints, Problem, ReturnFloor

SOLVER_FALLBACK = "the active-set solver gave way to cvxpy"


@cache
def _kernels() -> ModuleType:
    """Numba takes half a second to import, which a run that is only being planned should not pay."""
    from netfolio.solvers import active_set

    return active_set


def solve(problem: Problem) -> tuple[Array, str]:
    """The optimal weights, and the name of the fallback if one was needed."""
    limits = problem.constraints
    vectors = np.zeros((4, len(problem.risk)))  # the reward, the holdings, the penalty and the answer
    if problem.reward is not None:
        vectors[0] = problem.reward
    if problem.held is not None:
        vectors[1], vectors[2] = problem.held, problem.penalty
    if limits.only_signs:
        solved = _kernels().descend_on_budget(_plain(problem.risk), vectors, limits.long_only)
    else:
        start = _feasible_start(problem)
        if start is None:
            return _solve_slowly(problem), ""
        vectors[3] = start
        risk = _plain(problem.risk)
        solved = _kernels().descend(risk, *vectors[:3], limits.long_only, *_rows(problem), vectors[3])
    return (vectors[3], "") if solved else (_solve_slowly(problem), SOLVER_FALLBACK)


def solve_ladders(
    risks: Array, rewards: Array, held: Array, long_only: bool, limits: Array
) -> tuple[Array, str]:
    """Weights (problem, limit, asset) for a stack of problems at rising turnover limits.

    ``held`` must itself be feasible. At an infinite limit it is only the starting point.
    """
    answers = np.empty((len(risks), len(limits), len(held)))
    solved = np.empty(answers.shape[:2], bool)
    problems = _plain(risks), _plain(rewards), _plain(held)
    _kernels().descend_ladders(*problems, long_only, _plain(limits), answers, solved)
    if solved.all():
        return answers, ""
    for problem, rung in np.argwhere(~solved):
        turnover = float(limits[rung]) if np.isfinite(limits[rung]) else None
        constraints = Constraints(long_only=long_only, max_turnover=turnover)
        unsolved = Problem(risks[problem], rewards[problem], held, constraints=constraints)
        answers[problem, rung] = _solve_slowly(unsolved)
    return answers, SOLVER_FALLBACK


def _solve_slowly(problem: Problem) -> Array:
    from netfolio.solvers.reference import solve_reference

    return solve_reference(problem)


def _plain(values: Array) -> Array:
    """A writable C array: Numba would compile the kernels again for any other kind."""
    return np.array(values, dtype=float, order="C")


def _rows(problem: Problem) -> tuple[Array, Array, Array, int]:
    limits, floor = problem.constraints, problem.constraints.floor
    n = len(problem.risk)
    rows = [(np.ones(n), 0.0, 1.0)]
    if floor is not None:
        scale = max(np.abs(floor.mean).max(), floor.cost) or 1.0
        cost = 0.0 if problem.held is None else floor.cost
        rows.append((-floor.mean / scale, cost / scale, -floor.target / scale))
    if limits.max_turnover is not None and problem.held is not None:
        rows.append((np.zeros(n), 1.0, limits.max_turnover))
    slopes, kinks, bounds = zip(*rows, strict=True)
    return np.array(slopes), np.array(kinks), np.array(bounds), 2 if floor is not None and floor.exact else 1


def _feasible_start(problem: Problem) -> Array | None:
    """A point that meets the constraints, or None if the compiled solver does not cover them."""
    limits, held = problem.constraints, problem.held
    uncovered = (limits.min_weight, limits.max_weight, limits.max_gross, limits.exposures)
    if any(bound is not None for bound in uncovered):
        return None
    start = np.zeros(len(problem.risk)) if held is None else _plain(held)
    if limits.long_only and held is not None:
        start = np.maximum(start, 0)
        if start.sum() > 1 + 1e-12:
            start /= start.sum()
    shortfall = 1 - start.sum()
    if abs(shortfall) > 1e-12:
        start[problem.risk.diagonal().argmin()] += shortfall
    if limits.floor is not None:
        if held is not None and not np.array_equal(start, held):
            return None
        start = _reach(limits.floor, start, held is not None, limits)
    return None if held is not None and limits.broken(start, held) else start


def _reach(floor: ReturnFloor, start: Array, costly: bool, limits: Constraints) -> Array:
    """Trade from ``start`` along the most rewarding direction until the mean return is met."""
    needed = floor.target - floor.mean @ start
    cost = floor.cost if costly else 0.0
    if needed == 0 or (needed < 0 and not floor.exact):
        return start
    mean = floor.mean * np.sign(needed)
    gain = mean.max() - mean - 2 * cost
    if limits.long_only:
        sold = np.where(gain > 0, start, 0.0)
    else:
        sold = np.where((np.arange(len(mean)) == gain.argmax()) & (gain > 0), 1.0, 0.0)
    share = abs(needed) / (sold @ gain) if sold @ gain > 0 else np.inf
    if share == np.inf or (limits.long_only and share > 1 + 1e-9):
        if abs(needed) < 1e-15:
            return start
        raise limits.unmet("lower the target")
    sold *= min(share, 1.0) if limits.long_only else share
    start = start - sold
    start[mean.argmax()] += sold.sum()
    return start


def equal_risks(correlation: Array) -> Array | None:
    """The positive x with x * (Cx) = 1. None if a long-only mix has no risk."""
    from netfolio.solvers.risk_shares import equalise_risks

    n = len(correlation)
    x = np.ones(n)
    return x if equalise_risks(_plain(correlation), x, np.empty((n + 2, n))) else None


def hierarchical_shares(volatilities: Array, correlation: Array) -> Array:
    """The weights of Lopez de Prado (2016), from single linkage on the distances sqrt((1 - rho)/2)."""
    from netfolio.solvers.risk_shares import bisect, single_linkage

    n, correlation = len(correlation), _plain(correlation)
    places, weights = np.zeros(n, np.intp), np.ones(n)
    distances = np.sqrt(np.maximum(1 - correlation, 0) / 2)
    single_linkage(distances, places, np.zeros((2, n), np.intp), np.full(n, np.inf))
    bisect(correlation, 1 / volatilities, places.argsort(), weights, np.full(n, n, np.intp))
    return weights


def warm_up() -> None:
    """Compile the kernels."""
    solve(Problem(np.eye(2)))
    solve(Problem(np.eye(2), constraints=Constraints(max_turnover=1.0)))
    solve_ladders(np.eye(2)[None], np.zeros((1, 2)), np.array([1.0, 0.0]), True, np.array([0.1]))
    equal_risks(np.eye(2))
    hierarchical_shares(np.ones(2), np.eye(2))
