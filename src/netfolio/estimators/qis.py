"""Quadratic-inverse shrinkage (QIS) of a covariance matrix: Ledoit and Wolf (2022), section 4.5."""

import numpy as np
from numpy.typing import ArrayLike

from netfolio.arrays import Array
from netfolio.errors import DataError
from netfolio.estimators.checks import checked_returns

SMOOTHING_EXPONENT = 0.35


def qis(returns: ArrayLike, demean: bool = True) -> Array:
    """The (N, N) covariance of (T, N) ``returns``: the sample eigenvectors with shrunk eigenvalues.

    It is positive definite even if N > T. Demeaning costs one degree of freedom.
    """
    sample = checked_returns(returns, 2, "QIS")
    degrees, n_assets = sample.shape
    if demean:
        sample = sample - sample.mean(axis=0)
        degrees -= 1
    if n_assets <= degrees:
        values, vectors = _leading_spectrum(sample.T @ sample / degrees, n_assets, sample.shape)
        root = vectors * np.sqrt(_shrink(values, n_assets, degrees))
        return root @ root.T
    # The smaller Gram matrix has the same nonzero eigenvalues, and all null directions shrink to one value.
    values, vectors = _leading_spectrum(sample @ sample.T / degrees, degrees, sample.shape)
    vectors = sample.T @ (vectors / np.sqrt(degrees * values))
    shrunk = _shrink(values, n_assets, degrees)
    # A matrix times its own transpose takes half the time, and is exactly symmetric.
    excess = shrunk[-degrees:] - shrunk[0]
    above, below = (vectors[:, side] * np.sqrt(np.abs(excess[side])) for side in (excess >= 0, excess < 0))
    estimate = above @ above.T
    estimate -= below @ below.T
    estimate[np.diag_indices(n_assets)] += shrunk[0]
    return estimate


def _leading_spectrum(matrix: Array, rank: int, shape: tuple[int, ...]) -> tuple[Array, Array]:
    """The ``rank`` largest eigenvalues, ascending, and their eigenvectors."""
    values, vectors = np.linalg.eigh(matrix.T)  # the same, in LAPACK's order
    if values[-rank] <= values[-1] * len(matrix) * np.finfo(float).eps:
        raise DataError(
            f"The {shape[0]} returns of these {shape[1]} assets have a rank below {rank}, which QIS needs. "
            "Remove any asset or date that repeats or combines others."
        )
    return values[-rank:], vectors[:, -rank:]


def _shrink(values: Array, n_assets: int, degrees: int) -> Array:
    """All N shrunk eigenvalues, those of the null directions first, with the sample's trace."""
    ratio = n_assets / degrees
    bandwidth = (min(ratio, 1 / ratio) ** 2 / n_assets) ** SMOOTHING_EXPONENT
    inverse = values[-1] / values
    gap = inverse - inverse[:, None]
    kernel = inverse / (gap**2 + (bandwidth * inverse) ** 2)
    stein = (kernel * gap).mean(axis=1)
    conjugate = kernel @ inverse * (bandwidth / len(values))
    amplitude = stein**2 + conjugate**2
    if n_assets <= degrees:
        shrunk = 1 / (inverse * ((1 - ratio) ** 2 + 2 * ratio * (1 - ratio) * stein + ratio**2 * amplitude))
    else:
        null = np.full(n_assets - degrees, 1 / ((ratio - 1) * inverse.mean()))
        shrunk = np.concatenate([null, 1 / (inverse * amplitude)])
    return shrunk * (values.sum() / shrunk.sum())
