"""The UMVE portfolio for given tuning parameters. Equations are those of Kirby and Ostdiek (2012)."""

from typing import NamedTuple

import daqp
import numpy as np

from netfolio.arrays import Array
from netfolio.errors import StrategyError
from netfolio.solvers.problem import FEASIBILITY_TOLERANCE, Constraints


class Parameters(NamedTuple):
    """The risk penalty, the two smoothing constants, the shrinkage factor and the no-trade distance."""

    psi: float
    phi_mean: float
    phi_second_moment: float
    rho: float
    delta: float


def shrinkage_targets(returns: Array) -> Array:
    """Section 2.5, after each row: the average mean, own second moment and cross moment, as (T, 3)."""
    n = returns.shape[1]
    total, squares = returns.sum(axis=1), (returns * returns).sum(axis=1)
    averages = np.column_stack([total / n, squares / n, (total**2 - squares) / max(n * n - n, 1)])
    return averages.cumsum(axis=0) / np.arange(1, len(returns) + 1)[:, None]


def _smoothing_weights(phi: float, length: int) -> Array:
    weights = phi ** np.arange(length - 1.0, -1.0, -1.0)
    return weights / weights.sum()


def moments(returns: Array, parameters: Parameters) -> tuple[Array, Array]:
    """Eqs. 11-12 and 29-30: the smoothed and shrunk means and second moments."""
    mean = _smoothing_weights(parameters.phi_mean, len(returns)) @ returns
    second = returns.T * _smoothing_weights(parameters.phi_second_moment, len(returns)) @ returns
    grand_mean, own, cross = shrinkage_targets(returns)[-1]
    target, rho = np.where(np.eye(len(mean)), own, cross), parameters.rho
    return rho * grand_mean + (1 - rho) * mean, rho * target + (1 - rho) * second


def efficient_weights(mean: Array, second: Array, psi: float) -> Array:
    """Eq. 31: the least second moment, plus a self-financing tilt towards high means."""
    safe, tilt = np.linalg.solve(second, np.column_stack([np.ones_like(mean), mean / psi])).T
    return tilt + (1 - tilt.sum()) * safe / safe.sum()


def long_only_weights(mean: Array, second: Array, psi: float) -> Array:
    """Eq. 37."""
    n, scale = len(mean), second.diagonal().mean()
    lower, upper = np.append(np.zeros(n), 1.0), np.append(np.full(n, np.inf), 1.0)
    sense = np.array([0] * n + [5], dtype=np.intc)  # DAQP's codes for inequality and equality
    weights, _, status, _ = daqp.solve(
        second / scale, -mean / (psi * scale), np.ones((1, n)), upper, lower, sense, primal_tol=1e-10
    )
    if status < 1 or Constraints(long_only=True).broken(weights, None):
        raise StrategyError("the long-only problem was not solved; remove assets that are near copies")
    return np.maximum(weights, 0.0)


def adjust(target: Array, held: Array, second: Array, delta: float, long_only: bool) -> Array:
    """Eqs. 34-35: trade from ``held`` to the edge of the no-trade region around ``target``.

    Holdings from elsewhere need two rules that the paper does not. Wealth outside these assets goes
    into the target, and a long-only trade goes at least far enough to close every short position.
    """
    gap = held - held.sum() * target
    distance = gap @ second @ gap
    retained = np.sqrt(delta / distance) if distance > delta else 1.0
    if not long_only:
        return target + retained * gap
    short = target + gap < -FEASIBILITY_TOLERANCE
    retained = np.min(target[short] / -gap[short], initial=retained)
    return np.maximum(target + retained * gap, 0.0)
