"""Mean-variance choice under a p-norm cost, and its three equivalent forms.

Olivares-Nadal and DeMiguel (2018), problem (1) and Proposition 1. The paper proves that matching
parameters exist; :meth:`CostlyProblem.equivalent_parameters` computes them.
"""

from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np

from netfolio.arrays import Array
from netfolio.errors import ConfigError
from netfolio.solvers.problem import UNBOUNDED, Constraints
from netfolio.solvers.reference import minimise


@dataclass(frozen=True)
class EquivalentParameters:
    """The paper's delta, kappa', mu_0 and alpha, with the return variance at which alpha applies."""

    radius: float
    regression_penalty: float
    target_mean: float
    prior_scale: float
    variance: float


@dataclass(frozen=True, eq=False)
class CostlyProblem:
    """Minimise ``gamma/2 w'Sw - mu'w + kappa ||Lambda (w - held)||_p^p`` over fully invested weights."""

    mean: Array
    covariance: Array
    held: Array
    risk_aversion: float
    cost: float
    p: float
    cost_matrix: Array
    constraints: Constraints = UNBOUNDED

    def __post_init__(self) -> None:
        if not 1 <= self.p <= 2:
            raise ConfigError(f"p must be from 1 to 2, not {self.p}.")
        if not (self.risk_aversion > 0 and self.cost >= 0):
            raise ConfigError("risk_aversion must be positive, and the cost not negative.")
        if np.linalg.eigvalsh(self.covariance)[0] < -1e-10 * np.trace(self.covariance):
            raise ConfigError(
                "The covariance matrix has a negative eigenvalue. Estimate it on complete rows."
            )

    def solve(self) -> Array:
        """Problem (1)."""
        weights = cp.Variable(len(self.mean))
        return self._minimise(self._disutility(weights) + self.cost * self._trade_size(weights), weights)

    def equivalent_parameters(self, optimum: Array, n_periods: int) -> EquivalentParameters:
        """Match first-order conditions at ``optimum``; the covariance has divisor ``n_periods``."""
        norm = np.linalg.norm(self.cost_matrix @ (optimum - self.held), self.p)
        variance = float(optimum @ self.covariance @ optimum)
        penalty = 2 * n_periods * self.cost / self.risk_aversion
        return EquivalentParameters(
            radius=float(self.cost * self.p * norm ** (self.p - 1)),
            regression_penalty=penalty,
            target_mean=float(self.mean @ optimum),
            prior_scale=(2 * variance / penalty) ** (1 / self.p) if penalty else np.inf,
            variance=variance,
        )

    def solve_robust(self, radius: float) -> Array:
        """Problem (2): the worst mean within ``radius`` in the dual norm, whose regret is a p-norm."""
        weights = cp.Variable(len(self.mean))
        trades = self.cost_matrix @ (weights - self.held)
        # At exactly 2 cvxpy takes a second-order cone, on which the weights are right to four digits only.
        p: Any = min(self.p, 2 - 1e-12)  # cvxpy declares a whole number, and takes any
        regret = radius * cp.pnorm(trades, p, approx=False)
        return self._minimise(self._disutility(weights) + regret, weights)

    def solve_regression(self, returns: Array, penalty: float, target_mean: float) -> Array:
        """Problem (3): regress a column of ones on the returns, with the trade as regulariser."""
        weights = cp.Variable(len(self.mean))
        loss = cp.sum_squares(1 - returns @ weights) + penalty * self._trade_size(weights)
        return self._minimise(loss / len(returns), weights, target_mean)

    def solve_bayesian(
        self, returns: Array, prior_scale: float, variance: float, target_mean: float
    ) -> Array:
        """The posterior mode (6) under normal returns and the exponential power prior (4)."""
        weights = cp.Variable(len(self.mean))
        likelihood = cp.sum_squares((returns - self.mean) @ weights) / (2 * variance)
        prior = self._trade_size(weights) / prior_scale**self.p
        return self._minimise((likelihood + prior) * variance / len(returns), weights, target_mean)

    def _disutility(self, weights: cp.Variable) -> Any:
        variance = cp.quad_form(weights, cp.psd_wrap(self.covariance))
        return self.risk_aversion / 2 * variance - self.mean @ weights

    def _trade_size(self, weights: cp.Variable) -> Any:
        trades = self.cost_matrix @ (weights - self.held)
        if self.p == 1:
            return cp.norm1(trades)
        if self.p == 2:
            return cp.sum_squares(trades)
        return cp.sum(cp.power(cp.abs(trades), self.p, approx=False))

    def _minimise(self, objective: Any, weights: cp.Variable, target_mean: float | None = None) -> Array:
        extra = [] if target_mean is None else [self.mean @ weights == target_mean]
        scale = float(np.trace(self.covariance)) / len(self.mean) or 1.0
        return minimise(objective / scale, weights, self.held, self.constraints, *extra)


def equivalence_gaps(returns: Array, problem: CostlyProblem) -> dict[str, float]:
    """Each form's parameter, and how far its weights lie from those of problem (1)."""
    optimum = problem.solve()
    mapped = problem.equivalent_parameters(optimum, len(returns))
    forms = {
        "robust": problem.solve_robust(mapped.radius),
        "regression": problem.solve_regression(returns, mapped.regression_penalty, mapped.target_mean),
        "bayesian": problem.solve_bayesian(returns, mapped.prior_scale, mapped.variance, mapped.target_mean),
    }
    gaps = {f"gap_{form}": float(np.abs(weights - optimum).max()) for form, weights in forms.items()}
    return {"trade": float(np.abs(optimum - problem.held).sum()), **vars(mapped), **gaps}
