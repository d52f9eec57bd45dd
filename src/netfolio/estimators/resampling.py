"""Moments and minimum-variance weights with part of the window left out, without refitting."""

import numpy as np

from netfolio.arrays import Array, Indices


def fold_of_each_row(n_periods: int, n_folds: int) -> Indices:
    """Contiguous folds, as equal in length as possible."""
    return np.arange(n_periods) * n_folds // n_periods


def moments_without_folds(deviations: Array, n_folds: int, ddof: int = 0) -> tuple[Array, Array]:
    """Means of ``deviations`` (folds + 1, N) and covariances without each fold; last, of the whole window."""
    n_periods, n_assets = deviations.shape
    fold = fold_of_each_row(n_periods, n_folds)
    sizes = np.bincount(fold, minlength=n_folds + 1)
    blocks = np.zeros((n_folds + 1, sizes.max() + 1, n_assets))
    blocks[fold, np.arange(n_periods) - (np.cumsum(sizes) - sizes)[fold]] = deviations
    kept = n_periods - sizes
    means = -blocks.sum(axis=1) / kept[:, None]
    # As one more row of its block, the shift of the mean is taken out by the same product.
    blocks[:, -1] = means * np.sqrt(kept)[:, None]
    scatter = deviations.T @ deviations - blocks.transpose(0, 2, 1) @ blocks
    scatter /= (kept - ddof)[:, None, None]
    return means, scatter


def min_variance_without_each_row(deviations: Array, precision: Array) -> Array:
    """Weights (T, N) by rank-one updates of ``precision``, the covariance's (pseudo-)inverse."""
    n_periods, n_assets = deviations.shape
    directions, whole = deviations @ precision, precision.sum(axis=1)
    if n_assets < n_periods - 1:
        # Sherman-Morrison.
        leverage = np.sum(directions * deviations, axis=1)
        raw = whole + directions * (directions.sum(axis=1) / (n_periods - 1 - leverage))[:, None]
    else:
        # Each row then spans a direction of its own, which is projected out on both sides.
        units = directions / np.linalg.norm(directions, axis=1, keepdims=True)
        raw = (1 - units * units.sum(axis=1, keepdims=True)) @ precision
        raw -= units * np.sum(raw * units, axis=1, keepdims=True)
    return raw / raw.sum(axis=1, keepdims=True)
