"""The shape of a function that is known at scattered points of the unit cube."""

from functools import cache

import numpy as np
from numba import njit

from netfolio.arrays import Array, Indices

AXES = 5  # the most coordinates that a point has
NEIGHBOURS_A_TERM = 3
SWEEPS = 20


@njit(cache=True)
def _nearest_earlier(columns: np.ndarray, limit: float) -> np.ndarray:
    """Squared distances. The axes are spelt out so that the inner loop is vectorised."""
    a, b, c, d, e = columns[0], columns[1], columns[2], columns[3], columns[4]
    least = np.full(len(a), limit, dtype=np.float32)
    for j in range(len(a)):
        a_j, b_j, c_j, d_j, e_j = a[j], b[j], c[j], d[j], e[j]
        for i in range(np.uint64(j + 1), np.uint64(len(a))):
            p, q, r, s, t = a[i] - a_j, b[i] - b_j, c[i] - c_j, d[i] - d_j, e[i] - e_j
            square = p * p + q * q + r * r + s * s + t * t
            least[i] = square if square < least[i] else least[i]
    return least


def isolation(points: Array, values: Array, limit: float) -> Array:
    """Each point's distance from the nearest better one, up to ``limit``. It is large at a peak."""
    ranking = np.argsort(-values, kind="stable")
    columns = np.zeros((AXES, len(points)), dtype=np.float32)
    columns[: points.shape[1]] = points.take(ranking, axis=0).T
    squares = np.empty(len(points))
    squares[ranking] = _nearest_earlier(columns, limit**2)
    return np.sqrt(squares)


@cache
def _pairs(dimension: int) -> tuple[Indices, Indices]:
    return np.tril_indices(dimension + 1)


def local_quadratics(points: Array, values: Array, centres: Indices) -> tuple[Array, Array]:
    """Fit a quadratic by weighted least squares to the neighbours of each of ``centres``.

    Returns the radius of each neighbourhood, and symmetric matrices M: a step of x radii from the
    centre gains (1, x)' M (1, x) / 2. Far neighbours count less, and so do far worse ones.
    """
    dimension = points.shape[1]
    left, right = _pairs(dimension)
    size = min(NEIGHBOURS_A_TERM * len(left), len(points) - 1)
    lengths = np.einsum("ij,ij->i", points, points)
    near = np.argpartition(lengths - 2 * points[centres] @ points.T, size, axis=1)[:, :size]
    near.sort(axis=1)  # the order within a partition depends on the processor
    steps = points[near] - points[centres, None]
    squares = np.einsum("cni,cni->cn", steps, steps)
    spread = squares.mean(axis=1, keepdims=True) + 1e-8
    gains = values[near] - values[centres, None]
    known = np.isfinite(gains)
    gains[~known] = 0.0
    losses = np.maximum(-gains, 0.0)
    typical = np.sort(np.abs(gains), axis=1)[:, size // 2, None] + 1e-12
    weights = known / ((0.2 + squares / spread) * (1 + losses / typical))
    radii = np.sqrt(spread)
    basis = np.ones((len(centres), dimension + 1, size))
    basis[:, 1:] = steps.transpose(0, 2, 1) / radii[:, None]
    terms = basis[:, left] * basis[:, right] * weights[:, None]
    # The ridge settles the terms that neighbours on a face of the cube leave open.
    normal = terms @ terms.transpose(0, 2, 1) + 1e-6 * np.eye(len(left))
    models = np.zeros((len(centres), dimension + 1, dimension + 1))
    models[:, left, right] = np.linalg.solve(normal, terms @ (weights * gains)[..., None])[..., 0]
    return radii, models + models.transpose(0, 2, 1)


@njit(cache=True, error_model="numpy")
def climb(models: Array, low: Array, high: Array) -> Array:
    """The step to a peak of each model within its bounds, by coordinate ascent from zero."""
    steps = np.zeros(low.shape)
    for k in range(len(models)):
        for _ in range(SWEEPS):
            for i in range(low.shape[1]):
                slope, curvature = models[k, i + 1, 0], min(models[k, i + 1, i + 1], -1e-12)
                for j in range(low.shape[1]):
                    slope += models[k, i + 1, j + 1] * steps[k, j]
                steps[k, i] = min(max(steps[k, i] - slope / curvature, low[k, i]), high[k, i])
    return steps
