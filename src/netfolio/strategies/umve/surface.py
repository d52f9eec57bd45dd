"""The shape of a function that is known at scattered points of the grid in the unit cube."""

import numpy as np

from netfolio.arrays import Array, Indices
from netfolio.compiling import compiled

AXES = 5  # the most coordinates that a point has
NEIGHBOURS_A_TERM = 3
SWEEPS = 20
RIDGE = 1e-6  # settles the terms that neighbours on a face of the cube leave open


@compiled()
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


def least(values: Array, count: int) -> Indices:
    """The positions of the smallest values, in their order, with ties going to the earlier.

    The order within NumPy's partitions, and so its choice among ties, depends on the processor.
    """
    near = np.flatnonzero(values <= np.partition(values, count - 1)[count - 1])
    return near[np.argsort(values[near], kind="stable")[:count]]


@compiled(error_model="numpy")
def _fit(steps: Array, weights: Array, gains: Array, models: Array) -> None:
    """Weighted least squares of ``gains`` on the products of (1, step), by the normal equations."""
    size = steps.shape[2] + 1
    count = size * (size + 1) // 2
    terms, basis = np.empty(count + 1), np.ones(size)
    for centre in range(len(steps)):
        normal = np.zeros((count, count + 1))
        for point in range(steps.shape[1]):
            term = 0
            for i in range(size):
                basis[i] = steps[centre, point, i - 1] if i else 1.0
                for j in range(i + 1):
                    terms[term] = weights[centre, point] * basis[i] * basis[j]
                    term += 1
            terms[count] = weights[centre, point] * gains[centre, point]
            for i in range(count):
                for j in range(i, count + 1):
                    normal[i, j] += terms[i] * terms[j]
        for i in range(count):
            normal[i, i] += RIDGE
            for k in range(i + 1, count):
                share = normal[i, k] / normal[i, i]
                for j in range(k, count + 1):
                    normal[k, j] -= share * normal[i, j]
        term = count
        for i in range(size - 1, -1, -1):
            for j in range(i, -1, -1):
                term -= 1
                total = normal[term, count]
                for k in range(term + 1, count):
                    total -= normal[term, k] * terms[k]
                terms[term] = total / normal[term, term]
                models[centre, i, j] = terms[term]


def local_quadratics(points: Array, values: Array, centres: Indices) -> tuple[Array, Array]:
    """Fit a quadratic by weighted least squares to the neighbours of each of ``centres``.

    Returns the radius of each neighbourhood, and symmetric matrices M: a step of x radii from the
    centre gains (1, x)' M (1, x) / 2. Far neighbours count less, and so do far worse ones.
    """
    dimension = points.shape[1]
    size = min(NEIGHBOURS_A_TERM * (dimension + 1) * (dimension + 2) // 2, len(points) - 1)
    # On the grid these sums are exact, in whatever order they are taken.
    distances = np.einsum("ij,ij->i", points, points) - 2 * points[centres] @ points.T
    ranks = distances * 2.0**44 + np.arange(len(points))  # whole numbers, without ties
    near = np.sort(np.argpartition(ranks, size, axis=1)[:, :size], axis=1)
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
    models = np.zeros((len(centres), dimension + 1, dimension + 1))
    _fit(steps / radii[:, None], weights, gains, models)
    return radii, models + models.transpose(0, 2, 1)


@compiled(error_model="numpy")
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
