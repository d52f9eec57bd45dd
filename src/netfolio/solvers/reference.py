"""The problem modelled in cvxpy: the plain twin of the fast solvers, and their fallback."""

import warnings
from typing import Any

import cvxpy as cp
import numpy as np

from netfolio.arrays import Array
from netfolio.errors import StrategyError
from netfolio.solvers.problem import Constraints, Problem

TOLERANCES = (1e-12, 1e-9, 1e-7)


def model_constraints(weights: cp.Variable, held: Array | None, limits: Constraints) -> list[Any]:
    """``limits`` and the budget as cvxpy constraints."""
    turnover = cp.Constant(0.0) if held is None else cp.norm1(weights - held)
    rows = [cp.sum(weights) == 1]
    if limits.long_only:
        rows.append(weights >= 0)
    if limits.min_weight is not None:
        rows.append(weights >= limits.min_weight)
    if limits.max_weight is not None:
        rows += [weights <= limits.max_weight, weights >= -limits.max_weight]
    if limits.max_gross is not None:
        rows.append(cp.norm1(weights) <= limits.max_gross)
    if limits.max_turnover is not None:
        rows.append(turnover <= limits.max_turnover)
    floor = limits.floor
    if floor is not None:
        scale = max(float(np.abs(floor.mean).max()), floor.cost) or 1.0
        excess = (floor.mean @ weights - floor.target) / scale
        if floor.cost:
            excess = excess - floor.cost / scale * turnover
        rows.append(excess == 0 if floor.exact else excess >= 0)
    if limits.exposures is not None:
        exposure = limits.exposures.loadings @ weights
        rows += [exposure >= limits.exposures.low, exposure <= limits.exposures.high]
    return rows


def _solve(program: cp.Problem) -> None:
    """At the tightest tolerance that Clarabel can reach."""
    with warnings.catch_warnings():
        # Short of its tolerance Clarabel calls a solution inaccurate; the reduced one bounds how much.
        warnings.filterwarnings("ignore", "Solution may be inaccurate")
        for tolerance in TOLERANCES:
            options = {"tol_gap_abs": tolerance, "tol_gap_rel": tolerance, "tol_feas": 10 * tolerance}
            options |= {f"reduced_{name}": max(value, 1e-7) for name, value in options.items()}
            try:
                program.solve(solver=cp.CLARABEL, max_threads=1, warm_start=False, **options)
            except cp.SolverError:
                continue
            return
    raise StrategyError("the solver failed; check the data for extreme values")


def minimise(
    objective: Any, weights: cp.Variable, held: Array | None, limits: Constraints, *extra: Any
) -> Array:
    """Solve tightly with Clarabel, within ``limits`` and any ``extra`` constraints, and check the answer."""
    program = cp.Problem(cp.Minimize(objective), [*model_constraints(weights, held, limits), *extra])
    _solve(program)
    if program.status in (cp.INFEASIBLE, cp.INFEASIBLE_INACCURATE):
        raise limits.unmet("relax a constraint")
    if program.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
        raise StrategyError(f"the problem is {program.status}; use a longer window or add a constraint")
    return _checked(np.asarray(weights.value, dtype=float), held, limits)


def _checked(weights: Array, held: Array | None, limits: Constraints) -> Array:
    broken = limits.broken(weights, held)
    if broken:
        raise StrategyError(f"the solver's answer breaks {broken}; check the data for extreme values")
    return weights


def solve_reference(problem: Problem) -> Array:
    """Solve any :class:`Problem`, slowly."""
    weights = cp.Variable(len(problem.risk))
    scale = float(np.trace(problem.risk)) / len(problem.risk) or 1.0
    objective = cp.quad_form(weights, cp.psd_wrap(problem.risk / scale)) / 2
    if problem.reward is not None:
        objective -= problem.reward / scale @ weights
    if problem.held is not None and np.any(problem.penalty):
        objective += cp.sum(cp.multiply(problem.penalty / scale, cp.abs(weights - problem.held)))
    return minimise(objective, weights, problem.held, problem.constraints)


def highest_sharpe(mean: Array, covariance: Array, limits: Constraints) -> Array | None:
    """Within bounds on each weight; None if no such portfolio has a positive mean.

    Weights scaled to a mean of one turn the ratio into a variance to minimise (Charnes and Cooper, 1962).
    """
    scaled = cp.Variable(len(mean))
    total, top = cp.sum(scaled), float(np.abs(mean).max()) or 1.0
    rows = [mean / top @ scaled == 1, total >= 0]
    if limits.min_weight is not None:
        rows.append(scaled >= limits.min_weight * total)
    if limits.max_weight is not None:
        rows.append(cp.abs(scaled) <= limits.max_weight * total)
    risk = cp.psd_wrap(covariance / covariance.diagonal().mean())
    program = cp.Problem(cp.Minimize(cp.quad_form(scaled, risk)), rows)
    _solve(program)
    if program.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
        return None
    weights = np.asarray(scaled.value, dtype=float)
    return _checked(weights / weights.sum(), None, limits)
