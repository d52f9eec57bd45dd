"""The policies of Olivares-Nadal and DeMiguel (2018), section 3.1.

``risk_aversion=None`` is minimum variance. Every policy starts from the portfolio that ignores
costs; the calibrated ones start afresh when the universe changes, since no small trade is then feasible.
"""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from netfolio.arrays import Array
from netfolio.errors import StrategyError
from netfolio.estimators.resampling import fold_of_each_row, moments_without_folds
from netfolio.options import Cost, Positive, Several, Sizes
from netfolio.solvers.problem import Problem
from netfolio.solvers.solve import solve, solve_ladders
from netfolio.strategies.generalised_cv import generalised_loss, proportional_parameters, quadratic_parameters
from netfolio.strategies.parts import Covariance, MaxWeight, Mean, MinWeight, bounds, estimated
from netfolio.strategies.precision import require_invertible
from netfolio.strategies.window import Decision, Window, ignores_holdings

CostType = Literal["proportional", "quadratic"]
TURNOVERS = (0.0, 0.005, 0.01, 0.025, 0.05, 0.1)


def _objective(mean: Array, covariance: Array, risk_aversion: float | None) -> tuple[Array, Array]:
    """The risk and reward terms of problem (1)."""
    if risk_aversion is None:
        return 2 * covariance, np.zeros_like(mean)
    return risk_aversion * covariance, mean


def _unit_costs(window: Window, cost: float) -> Array | float:
    return cost if window.costs is None else window.costs


def nominal_costs(
    window: Window,
    held: Array | None,
    cost: Cost,
    long_only: bool = False,
    ddof: int = 1,
    *,
    risk_aversion: Positive | None = None,
    variance_weight: Positive = 1.0,
    covariance: Covariance = None,
    mean: Mean = None,
    min_weight: MinWeight = None,
    max_weight: MaxWeight = None,
) -> Decision:
    """Olivares-Nadal and DeMiguel (2018), problem (1), at the cost that is really charged (Panel B).

    Minimum variance weighs the variance against the cost by ``variance_weight``: gamma / 2 makes it
    problem (1) with no mean.
    """
    window = estimated(window, covariance, mean)
    if held is None and not long_only:
        require_invertible(window)
    risk = window.covariance * (window.n_periods / (window.n_periods - ddof) if covariance is None else 1)
    risk *= 2 * variance_weight if risk_aversion is None else risk_aversion
    reward = None if risk_aversion is None else window.mean
    limits = bounds(min_weight, max_weight, long_only)
    weights, fallback = solve(Problem(risk, reward, held, _unit_costs(window, cost), limits))
    return Decision(weights, fallback=fallback)


@ignores_holdings
def ignoring_costs(
    window: Window,
    long_only: bool = False,
    ddof: int = 1,
    *,
    risk_aversion: Positive | None = None,
    covariance: Covariance = None,
    mean: Mean = None,
    min_weight: MinWeight = None,
    max_weight: MaxWeight = None,
) -> Decision:
    """Olivares-Nadal and DeMiguel (2018), problem (1), with no cost (Panel A)."""
    parts = {"covariance": covariance, "mean": mean, "min_weight": min_weight, "max_weight": max_weight}
    return nominal_costs(window, None, 0.0, long_only, ddof, risk_aversion=risk_aversion, **parts)


def _fold_moments(window: Window, folds: int, ddof: int) -> tuple[Array, Array]:
    shifts, covariances = moments_without_folds(window.deviations, folds, ddof)
    return window.mean + shifts, covariances


def _towards_targets(
    risks: Array, rewards: Array, held: Array, long_only: bool, limits: Array
) -> tuple[Array, str]:
    """A quadratic cost moves the holdings straight towards the cost-free target (footnote 3)."""
    if long_only:
        targets, fallback = solve_ladders(risks, rewards, held, True, np.array([np.inf]))
    else:
        both = np.linalg.solve(risks, np.stack([rewards, np.ones_like(rewards)], axis=2))
        free, unit = both[..., 0], both[..., 1]
        targets = (free + unit * ((1 - free.sum(axis=1)) / unit.sum(axis=1))[:, None])[:, None]
        fallback = ""
    trades = targets - held
    distances = np.maximum(np.abs(trades).sum(axis=2, keepdims=True), 1e-300)
    return held + np.minimum(limits[:, None] / distances, 1) * trades, fallback


def _parameters(
    risks: Array,
    rewards: Array,
    held: Array,
    candidates: Array,
    long_only: bool,
    *,
    kinds: Sequence[CostType],
) -> Array:
    """The effective number of parameters of each candidate. They come in equal runs, one for each kind."""
    found = []
    for kind, ladder in zip(kinds, np.split(candidates, len(kinds)), strict=True):
        if kind == "proportional":
            found += [proportional_parameters(risks[0], rewards[0], held, w, long_only) for w in ladder]
        else:
            target = _towards_targets(risks, rewards, held, long_only, np.array([np.inf]))[0][0, 0]
            found += [quadratic_parameters(held, w, target, long_only) for w in ladder]
    return np.array(found)


def _must_restart(held: Array, long_only: bool) -> bool:
    return abs(held.sum() - 1) > 1e-7 * np.abs(held).sum() or (long_only and held.min() < -1e-9)


def random_limit(
    window: Window,
    held: Array | None,
    cost_type: CostType,
    seed: int,
    long_only: bool = False,
    *,
    risk_aversion: Positive | None = None,
    turnovers: Sizes = TURNOVERS,
) -> Decision:
    """`calibrated` with a lottery in the place of cross-validation, to see what that adds."""
    if held is None or _must_restart(held, long_only):
        return ignoring_costs(window, risk_aversion=risk_aversion, long_only=long_only)
    limit = np.random.default_rng([seed, len(window.dates)]).choice(turnovers)
    covariance = window.covariance * (window.n_periods / (window.n_periods - 1))
    problem = _objective(window.mean[None], covariance[None], risk_aversion)
    solver = solve_ladders if cost_type == "proportional" else _towards_targets
    weights, fallback = solver(*problem, held, long_only, np.array([limit]))
    return Decision(weights[0, 0], {"turnover_limit": limit}, fallback)


def calibrated(
    window: Window,
    held: Array | None,
    cost: Cost,
    cost_types: Sequence[CostType],
    long_only: bool = False,
    ddof: int = 1,
    *,
    risk_aversion: Positive | None = None,
    turnovers: Sizes = TURNOVERS,
    folds: Several = 10,
    criterion: Literal["variance", "sharpe", "gcv"] = "variance",
) -> Decision:
    """Choose the turnover, and among ``cost_types`` (footnote 4), by cross-validation (Panels C and D).

    Each fold trades from today's holdings, on moments estimated without it; the cost of that trade is
    taken off each of the fold's returns. The criterion ``gcv`` needs no folds (footnote 4).
    """
    if held is None or _must_restart(held, long_only):
        return ignoring_costs(window, risk_aversion=risk_aversion, long_only=long_only, ddof=ddof)
    shortest = window.n_periods - math.ceil(window.n_periods / folds)
    if folds > window.n_periods or (shortest <= window.n_assets and not long_only):
        raise StrategyError(
            f"T={window.n_periods} periods are too few for {folds} folds and N={window.n_assets} assets. "
            "Use a longer window."
        )
    risks, rewards = _objective(*window.shared(_fold_moments, folds, ddof), risk_aversion)
    if criterion == "gcv":
        risks, rewards = risks[-1:], rewards[-1:]
    limits = np.sort(turnovers)
    methods = {"proportional": solve_ladders, "quadratic": _towards_targets}
    solved = [methods[kind](risks, rewards, held, long_only, limits) for kind in cost_types]
    candidates = np.concatenate([weights for weights, _ in solved], axis=1)

    if criterion == "gcv":
        parameters = _parameters(risks, rewards, held, candidates[0], long_only, kinds=cost_types)
        loss = generalised_loss(window.returns, candidates[0], parameters)
    else:
        fold = fold_of_each_row(window.n_periods, folds)
        charges = np.sum(_unit_costs(window, cost) * np.abs(candidates - held), axis=2)
        net = (candidates[fold] @ window.returns[:, :, None])[..., 0] - charges[fold]
        loss = net.var(axis=0) if criterion == "variance" else -net.mean(axis=0) / net.std(axis=0)
    best = int(loss.argmin())
    kind, rung = divmod(best, len(limits))
    chosen = {"turnover_limit": limits[rung], "quadratic": float(cost_types[kind] == "quadratic")}
    return Decision(candidates[-1, best], chosen, max(fallback for _, fallback in solved))
