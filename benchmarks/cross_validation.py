"""Panel C of Olivares-Nadal and DeMiguel (2018): four policies on 25 assets, over the last 60 months."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import cvxpy as cp
import daqp
import numpy as np

from benchmarks.inputs import french
from benchmarks.timing import Measurement, timed
from netfolio import run_backtest

WINDOW, COST, LIMITS = 120, 0.005, (0.0, 0.005, 0.01, 0.025, 0.05, 0.1)
POLICIES = list(product((None, 5.0), (False, True)))
SCALE = 1000  # brings the objective near one, where the solvers' tolerances are meant to work
SOLVERS: dict[str, dict[str, Any]] = {
    "CLARABEL": {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10},
    "OSQP": {"eps_abs": 1e-7, "eps_rel": 1e-7, "polishing": True, "max_iter": 100_000},
}
ALLOWED = 1e-5
# From the risk matrix, the reward, the holdings and the turnover limit to weights.
Solver = Callable[[np.ndarray, np.ndarray, np.ndarray, float], np.ndarray]


def _cvxpy(solver: str, n: int, long_only: bool) -> Solver:
    weights, root, reward, held, limit = (
        cp.Variable(n),
        cp.Parameter((n, n)),
        cp.Parameter(n),
        cp.Parameter(n),
        cp.Parameter(),
    )
    rows = [cp.sum(weights) == 1, cp.norm1(weights - held) <= limit, *[weights >= 0] * long_only]
    model = cp.Problem(cp.Minimize(cp.sum_squares(root @ weights) / 2 - reward @ weights), rows)

    def solve(risk: np.ndarray, *others: Any) -> np.ndarray:
        root.value, (reward.value, held.value, limit.value) = np.linalg.cholesky(risk).T, others
        model.solve(solver, warm_start=True, **SOLVERS[solver])
        return np.asarray(weights.value)

    return solve


def _daqp(n: int, long_only: bool) -> Solver:
    """In purchases and sales, whose Hessian is singular, so DAQP needs its proximal iterations."""
    split, rows = np.hstack([np.eye(n), -np.eye(n)]), np.array([[1.0] * n + [-1.0] * n, [1.0] * 2 * n])
    sense = np.array([0] * 2 * n + [5, 0], np.intc)

    def solve(risk: np.ndarray, reward: np.ndarray, held: np.ndarray, limit: float) -> np.ndarray:
        upper = np.concatenate(
            [np.full(n, np.inf), held.clip(0) if long_only else np.full(n, np.inf), [0, limit]]
        )
        terms = split.T @ risk @ split, split.T @ (risk @ held - reward)
        return (
            held
            + split
            @ daqp.solve(
                *terms,
                rows,
                upper,
                np.zeros(2 * n + 2),
                sense,
                eps_prox=1e-3,
                eta_prox=1e-9,
                primal_tol=1e-10,
            )[0]
        )

    return solve


def _walk(returns: np.ndarray, make: Callable[[int, bool], Solver], first: np.ndarray) -> np.ndarray:
    """Gross returns (policy, month) from the ``first`` weights on. A limit of zero needs no solve."""
    earned, folds = np.empty((len(POLICIES), len(returns) - WINDOW)), np.split(np.arange(WINDOW), 10)
    for index, (gamma, long_only) in enumerate(POLICIES):
        solve, weights = make(returns.shape[1], long_only), first[index]
        for month in range(earned.shape[1]):
            past = returns[month : month + WINDOW]
            if month:
                held = weights * (1 + past[-1]) / (1 + weights @ past[-1])
                samples = [*(np.delete(past, fold, 0) for fold in folds), past]
                *terms, whole = [
                    (SCALE * (gamma or 2) * np.cov(x.T), SCALE * bool(gamma) * x.mean(axis=0))
                    for x in samples
                ]
                variances = []
                for limit in LIMITS:
                    trials = [solve(*each, held, limit) if limit else held for each in terms]
                    variances.append(
                        np.var(
                            [
                                past[f] @ w - COST * np.abs(w - held).sum()
                                for f, w in zip(folds, trials, strict=True)
                            ]
                        )
                    )
                limit = LIMITS[np.argmin(variances)]
                weights = solve(*whole, held, limit) if limit else held
            earned[index, month] = weights @ returns[month + WINDOW]
    return earned


def _measure(peer: str, makers: list[Callable[[int, bool], Solver]]) -> Measurement:
    returns = french("25_Portfolios_5x5", "1999-01", "2013-12")
    names = [
        f"{'mean' if gamma else 'min'}-variance{'-long' * long_only}-cv-proportional"
        for gamma, long_only in POLICIES
    ]
    seconds, result = timed(partial(run_backtest, returns, names, window=WINDOW, cost=COST), 3)
    first = np.array([weights.iloc[0] for weights in result.weights.values()])
    tried = [timed(partial(_walk, returns.to_numpy(), make, first)) for make in makers]
    scored = [(time, np.abs(earned - result.gross_returns.to_numpy().T).max()) for time, earned in tried]
    peer_seconds, gap = min(scored, key=lambda pair: (pair[1] > ALLOWED, pair[0]))
    return Measurement(peer, peer_seconds, seconds, gap, ALLOWED)


def against_cvxpy() -> Measurement:
    return _measure("cvxpy", [partial(_cvxpy, solver) for solver in SOLVERS])


def against_daqp() -> Measurement:
    return _measure("DAQP", [_daqp])
