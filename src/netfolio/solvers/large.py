"""An active-set solver for portfolios of hundreds or thousands of assets.

At the optimum each weight is either *stuck* at a kink (its holding, zero, or a bound) or *free*. Once
that pattern is known, one linear system gives the exact answer. Two methods find it:

1. Sweeps of coordinate descent on the augmented Lagrangian. They are cheap, need no feasible start, and
   come close to the pattern long before they come close to the weights.
2. Primal-dual active-set (semismooth Newton) steps from there. They end in a few steps when close, but
   can cycle when not; then they are dropped and the sweeps go on.

An answer is accepted only if it meets the optimality conditions. Failing that, cvxpy takes over.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg.blas import dsymv
from scipy.linalg.lapack import dpotrf, dpotri, dpotrs

from netfolio.arrays import Array, Indices, once, read_only
from netfolio.solvers.large_kernels import block_of, moved_gradient, respond, sweep
from netfolio.solvers.problem import Problem

# The sweeps before each attempt at Newton steps.
ROUNDS = (24, 32, 64, 128, 256, 512, 1024, 2048, 4096)
MAX_NEWTON_STEPS = 12
# The curvature that a row's penalty adds to a typical weight, as a share of that weight's own.
STIFFNESS = 0.2
# How far any weight may be from its best reply to the others.
TOLERANCE = 1e-11
# Above this share of free weights, factorising the stuck block of the inverse is the cheaper way.
MOSTLY_FREE = 0.75


@dataclass(frozen=True, eq=False)
class Solution:
    """Optimal weights, and whether cvxpy had to find them."""

    weights: Array
    fell_back: bool = False


@dataclass(frozen=True, eq=False)
class SharedRisk:
    """A risk matrix that many problems have in common. Each form is made when one of them first asks."""

    matrix: Array

    @once
    def factor(self) -> Array:
        return _cholesky(self.matrix.copy())

    @once
    def rough(self) -> np.ndarray:
        """In single precision. Sweeps only look for the pattern, and wait mostly for memory."""
        return np.array(self.matrix, np.float32, order="C")

    @once
    def inverse(self) -> Array:
        triangle = np.triu(dpotri(self.factor, lower=True)[0].T)
        inverse = np.add(triangle, triangle.T, order="C")
        inverse[np.diag_indices(len(inverse))] /= 2
        return inverse


@dataclass(frozen=True, eq=False)
class _Layout:
    """A problem as the kernels take it.

    ``assets`` has the rows held, penalty, lowest, highest and curvature. A *row* is a constraint
    ``low <= level <= high``. The level of each is a column of the (N, rows - 1) ``loadings`` times the
    weights, but that of the last is the gross exposure. ``rows`` holds low, high and stiffness, the
    weight of a row's squared violation in the augmented Lagrangian.
    """

    risk: Array
    reward: Array | float
    assets: Array
    loadings: Array
    rows: Array
    shared: SharedRisk

    @property
    def tables(self) -> tuple[Array, Array, Array]:
        return self.assets, self.loadings, self.rows

    def gradient(self, weights: Array) -> Array:
        """Either way it reads at most half of the matrix."""
        if 2 * np.count_nonzero(weights) > len(weights):
            return dsymv(1.0, self.risk.T, weights) - self.reward
        return moved_gradient(self.risk, np.zeros(len(weights)) - self.reward, weights)


def solve_large(problem: Problem, start: Array | None = None, shared: SharedRisk | None = None) -> Solution:
    """Solve ``problem``, from the weights ``start`` (by default those held), which need not be feasible.

    ``shared`` must wrap ``problem.risk``; it pays if several problems do. A turnover limit, a floor
    net of costs and a singular risk matrix are left to cvxpy, as is the proof that a problem is
    infeasible, which raises `InfeasibleError`.
    """
    if shared is not None and shared.matrix is not problem.risk:
        raise ValueError("shared must wrap the problem's own risk matrix")
    if start is None:
        start = np.zeros(len(problem.risk)) if problem.held is None else problem.held
    if np.shape(start) != (len(problem.risk),):
        raise ValueError(f"start and held must have {len(problem.risk)} weights, not shape {np.shape(start)}")
    weights = _search(_lay_out(problem, shared), start) if _is_supported(problem) else None
    if weights is not None and not problem.constraints.broken(weights, problem.held):
        return Solution(weights)
    from netfolio.solvers.reference import solve_reference

    return Solution(solve_reference(problem), fell_back=True)


def _is_supported(problem: Problem) -> bool:
    limits = problem.constraints
    limits_trading = limits.max_turnover is not None or (limits.floor is not None and limits.floor.cost != 0)
    return not limits_trading and bool(np.diagonal(problem.risk).min() > 0)


def _linear_rows(problem: Problem) -> tuple[Array, Array, Array]:
    """The loadings (rows, N), lows and highs of the budget, the floor and the exposures."""
    floor, exposures = problem.constraints.floor, problem.constraints.exposures
    rows = [(np.ones(len(problem.risk)), 1.0, 1.0)]
    if floor is not None:
        rows.append((floor.mean, floor.target, floor.target if floor.exact else np.inf))
    if exposures is not None:
        rows += zip(exposures.loadings, exposures.low, exposures.high, strict=True)
    loadings, low, high = (np.array(part, dtype=float) for part in zip(*rows, strict=True))
    # Weights sum to one, so a row may shed its mean. Betas near one would else be near the budget's row.
    centre = np.where(np.ptp(loadings, axis=1) > 0, loadings.mean(axis=1), 0.0)
    loadings -= centre[:, None]
    size = np.abs(loadings).max(axis=1)
    size[size == 0] = 1.0
    return loadings / size[:, None], (low - centre) / size, (high - centre) / size


def _lay_out(problem: Problem, shared: SharedRisk | None) -> _Layout:
    limits, variances = problem.constraints, np.diagonal(problem.risk)
    # A gross exposure of one forbids short sales. As a row it would only repeat the budget.
    long_only = limits.long_only or limits.max_gross == 1
    max_gross = np.inf if limits.max_gross is None else limits.max_gross
    if long_only and max_gross >= 1:
        max_gross = np.inf
    max_weight = np.inf if limits.max_weight is None else limits.max_weight
    loadings, low, high = _linear_rows(problem)
    relative = np.vstack([loadings**2, np.ones(len(variances))]) / variances
    relative[~relative.any(axis=1)] = 1 / variances
    stiffness = STIFFNESS * relative.sum(axis=1) / (relative**2).sum(axis=1)
    assets = np.zeros((5, len(variances)))
    if problem.held is not None:
        assets[0], assets[1] = problem.held, problem.penalty
    assets[2], assets[3] = 0.0 if long_only else -max_weight, max_weight
    assets[4] = variances + stiffness[:-1] @ loadings**2 + (stiffness[-1] if max_gross < np.inf else 0.0)
    risk = np.ascontiguousarray(problem.risk, dtype=float).view()
    # One compiled version then serves matrices that are locked and those that are not.
    risk.flags.writeable = False
    rows = np.array([[*low, -np.inf], [*high, max_gross], stiffness])
    reward = 0.0 if problem.reward is None else problem.reward
    return _Layout(risk, reward, assets, np.ascontiguousarray(loadings.T), rows, shared or SharedRisk(risk))


@lru_cache(maxsize=8)
def _orders(n_assets: int) -> Indices:
    """Fixed shuffles of the assets. In any one order, a common factor makes coordinate descent crawl."""
    return np.random.default_rng(0).permuted(np.tile(np.arange(n_assets), (16, 1)), axis=1)


def _search(layout: _Layout, start: Array) -> Array | None:
    """Alternate sweeps and Newton steps until the optimality conditions hold."""
    weights, multipliers = np.array(start, dtype=float), np.zeros(layout.rows.shape[1])
    _, penalty, _, _, _ = layout.assets
    has_kinks = penalty.any() or np.isfinite(layout.assets[2:4]).any() or layout.rows[1, -1] < np.inf
    for n_sweeps in ROUNDS if has_kinks else (0, *ROUNDS):
        if n_sweeps:
            risk = layout.shared.rough
            at_zero = np.zeros(len(risk), np.float32) - np.float32(layout.reward)
            gradient = moved_gradient(risk, at_zero, weights.astype(np.float32))
            sweep(risk, *layout.tables, _orders(len(risk)), n_sweeps, weights, gradient, multipliers)
        with suppress(np.linalg.LinAlgError):
            optimum = _polish(layout, weights, layout.gradient(weights), multipliers)
            if optimum is not None:
                return optimum
    return None


def _polish(layout: _Layout, weights: Array, gradient: Array, multipliers: Array) -> Array | None:
    """Newton steps for as long as they make progress. Returns the optimum, if they reach it."""
    errors = [np.inf, np.inf]
    for _ in range(MAX_NEWTON_STEPS):
        exact, multipliers = _solve_pattern(layout, weights, gradient, multipliers)
        gradient = moved_gradient(layout.risk, gradient, exact - weights)
        if not np.isfinite(gradient).all():
            break
        weights, multipliers, error = respond(*layout.tables, exact, gradient, multipliers)
        if error <= TOLERANCE:
            return np.clip(exact, layout.assets[2], layout.assets[3])
        if error >= max(errors[-2:]):
            break
        errors.append(error)
        gradient = moved_gradient(layout.risk, gradient, weights - exact)
    return None


def _solve_pattern(
    layout: _Layout, weights: Array, gradient: Array, multipliers: Array
) -> tuple[Array, Array]:
    """The optimum and its multipliers if stuck weights stay, free ones keep their side, and rows bind.

    The rows that bind are the equalities and those with a multiplier.
    """
    held, penalty, lowest, highest, _ = layout.assets
    low, high, _ = layout.rows
    stuck = ((weights == held) & (penalty > 0)) | (weights == lowest) | (weights == highest)
    if multipliers[-1] > 0:
        stuck |= weights == 0
    binding = np.flatnonzero((multipliers != 0) | (low == high))
    normals = np.vstack([layout.loadings.T, np.sign(weights)])[binding]
    slope = gradient + penalty * np.sign(weights - held) + multipliers[binding] @ normals
    directions = _solve_free(layout, stuck, np.vstack([slope, normals]))
    moved = weights - directions[0]
    excess = normals @ moved - np.where(multipliers > 0, high, low)[binding]
    # Binding rows can be dependent, as when nothing trades. Least squares then moves multipliers least.
    correction = np.linalg.lstsq(directions[1:] @ normals.T, excess, rcond=1e-12)[0]
    multipliers = multipliers.copy()
    multipliers[binding] += correction
    return moved - correction @ directions[1:], multipliers


def _solve_free(layout: _Layout, stuck: np.ndarray, sides: Array) -> Array:
    """Solve the free block of the risk matrix for each row of ``sides``, with zeros at the stuck weights."""
    free, fixed = np.flatnonzero(~stuck), np.flatnonzero(stuck)
    if not len(fixed):
        return dpotrs(layout.shared.factor, sides.T, lower=True)[0].T
    if len(free) <= MOSTLY_FREE * len(stuck):
        solved = np.zeros_like(sides)
        solved[:, free] = _solve_block(layout.risk, free, sides[:, free])
        return solved
    inverse = layout.shared.inverse
    solved = np.where(stuck, 0.0, sides) @ inverse
    solved -= _solve_block(inverse, fixed, solved[:, fixed]) @ inverse[fixed]
    solved[:, fixed] = 0.0
    return solved


def _solve_block(matrix: Array, members: Indices, sides: Array) -> Array:
    if not len(members):
        return sides
    return dpotrs(_cholesky(block_of(read_only(matrix.view()), members)), sides.T, lower=True)[0].T


def _cholesky(matrix: Array) -> Array:
    """The lower factor of a symmetric ``matrix``, which is overwritten. What lies above it is not cleared."""
    factor, failed = dpotrf(matrix.T, lower=True, clean=False, overwrite_a=True)
    if failed:
        raise np.linalg.LinAlgError("the risk matrix is not positive definite")
    return factor
