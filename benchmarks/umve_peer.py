"""Kirby and Ostdiek's tuning objective in plain NumPy, and SciPy's search of it. No code is netfolio's."""

from dataclasses import dataclass
from typing import Any

import daqp
import numpy as np
from scipy.optimize import minimize
from scipy.signal import lfilter
from scipy.stats import qmc


def _smoothed(values: np.ndarray, phi: float) -> np.ndarray:
    mass = lfilter([1], [1, -phi], np.ones(len(values)))
    return (lfilter([1], [1, -phi], values, axis=0).T / mass).T


def _long_only(mean: np.ndarray, second: np.ndarray) -> np.ndarray:
    n, scale = len(mean), second[0, 0]
    bounds = np.append(np.full(n, np.inf), 1.0), np.append(np.zeros(n), 1.0)
    sense = np.array([0] * n + [5], np.intc)
    return daqp.solve(second / scale, -mean / scale, np.ones((1, n)), *bounds, sense, primal_tol=1e-10)[0]


@dataclass(frozen=True)
class Problem:
    returns: np.ndarray
    first: int
    risk_aversion: float
    cost: float
    long_only: bool

    def targets(
        self, psi: float, phi_mean: float, phi_second: float, rho: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """The weights and second moments after each row from ``first`` on."""
        returns, n, rows = self.returns, self.returns.shape[1], slice(self.first - 1, None)
        products = returns[:, :, None] * returns[:, None]
        own, total = np.trace(products, axis1=1, axis2=2), products.sum(axis=(1, 2))
        grand, own, cross = (
            _smoothed(x, 1)[rows] for x in (returns.mean(axis=1), own / n, (total - own) / (n * n - n))
        )
        mean = ((1 - rho) * _smoothed(returns, phi_mean)[rows] + rho * grand[:, None]) / psi
        prior = np.where(np.eye(n), own[:, None, None], cross[:, None, None])
        second = (1 - rho) * _smoothed(products, phi_second)[rows] + rho * prior
        if self.long_only:
            return np.array([_long_only(*pair) for pair in zip(mean, second, strict=True)]), second
        tilt, safe = np.linalg.solve(second, np.stack([mean, np.ones_like(mean)], axis=2)).transpose(2, 0, 1)
        return tilt + safe * ((1 - tilt.sum(axis=1)) / safe.sum(axis=1))[:, None], second

    def objective(self, psi: float, phi_mean: float, phi_second: float, rho: float, delta: float) -> float:
        """Eq. 25, a month."""
        targets, second = self.targets(psi, phi_mean, phi_second, rho)
        weights, net = targets[0], []
        for growth, target, metric in zip(
            1 + self.returns[self.first :], targets[1:], second[1:], strict=True
        ):
            gross = weights @ growth
            gap = weights * growth / gross - target
            distance = gap @ metric @ gap
            kept = (delta / distance) ** 0.5 if distance > delta else 1.0
            weights = target + kept * gap
            net.append(gross * (1 - self.cost * (1 - kept) * np.abs(gap).sum()) - 1)
        return float(np.mean(net) - self.risk_aversion / 2 * np.var(net))


def multi_start(problem: Problem, starts: int, shrinkage: bool = True, partial: bool = True) -> float:
    """The highest objective that L-BFGS-B reaches from the best ``starts`` of 128 Sobol points."""

    def loss(x: Any) -> float:
        parameters = (
            10 ** (3 * x[0]),
            *(1.001 - 10 ** (-3 * x[1:3]) * 0.99).clip(max=1),
            x[3] * shrinkage,
            1e-3 * x[4] ** 4 * partial,
        )
        try:
            with np.errstate(all="ignore"):
                return float(np.nan_to_num(-1200 * problem.objective(*parameters), nan=1e6).clip(max=1e6))
        except np.linalg.LinAlgError:
            return 1e6

    points = sorted(qmc.Sobol(5, seed=0).random(128), key=loss)[:starts]
    return (
        -min(
            minimize(loss, x, method="L-BFGS-B", bounds=[(0, 1)] * 5, options={"ftol": 1e-6}).fun
            for x in points
        )
        / 1200
    )
