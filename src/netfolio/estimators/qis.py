"""Quadratic-inverse shrinkage (QIS) of a covariance matrix: Ledoit and Wolf (2022), section 4.5."""

import numpy as np
from numpy.typing import ArrayLike

from netfolio.arrays import Array
from netfolio.errors import DataError
from netfolio.estimators.checks import checked_returns

SMOOTHING_EXPONENT = 0.35
LARGE = 200  # rows of a matrix from which `spectrum` is worth its compiling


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
        values, vectors = _leading_spectrum(sample.T @ sample, n_assets, degrees, sample.shape)
        vectors *= np.sqrt(_shrink(values, n_assets, degrees))
        return vectors @ vectors.T
    # The smaller Gram matrix has the same nonzero eigenvalues, and all null directions shrink to one value.
    values, vectors = _leading_spectrum(sample @ sample.T, degrees, degrees, sample.shape)
    shrunk = _shrink(values, n_assets, degrees)
    # A matrix times its own transpose takes half the time, and is exactly symmetric.
    excess = shrunk[-degrees:] - shrunk[0]
    vectors *= np.sqrt(np.abs(excess) / (degrees * values))
    above, below = (vectors.compress(side, axis=1).T @ sample for side in (excess >= 0, excess < 0))
    estimate = above.T @ above
    estimate -= below.T @ below
    estimate[np.diag_indices(n_assets)] += shrunk[0]
    return estimate


def _leading_spectrum(matrix: Array, rank: int, degrees: int, shape: tuple[int, ...]) -> tuple[Array, Array]:
    """The ``rank`` largest eigenvalues of ``matrix / degrees``, ascending, and their eigenvectors."""
    if len(matrix) < LARGE:
        values, vectors = np.linalg.eigh(matrix.T)  # the same, in LAPACK's order
    else:
        from netfolio.estimators.spectrum import spectrum

        values, vectors = spectrum(matrix)
    if values[-rank] <= values[-1] * len(matrix) * np.finfo(float).eps:
        raise DataError(
            f"The {shape[0]} returns of these {shape[1]} assets have a rank below {rank}, which QIS needs. "
            "Remove any asset or date that repeats or combines others."
        )
    return values[-rank:] / degrees, vectors[:, -rank:]


def _shrink(values: Array, n_assets: int, degrees: int) -> Array:
    """All N shrunk eigenvalues, those of the null directions first, with the sample's trace."""
    ratio = n_assets / degrees
    bandwidth = (min(ratio, 1 / ratio) ** 2 / n_assets) ** SMOOTHING_EXPONENT
    inverse = values[-1] / values
    gap = inverse - inverse[:, None]
    kernel = gap**2
    kernel += (bandwidth * inverse) ** 2
    np.divide(inverse, kernel, out=kernel)
    stein = np.vecdot(kernel, gap) / len(values)
    conjugate = kernel @ inverse * (bandwidth / len(values))
    amplitude = stein**2 + conjugate**2
    if n_assets <= degrees:
        shrunk = 1 / (inverse * ((1 - ratio) ** 2 + 2 * ratio * (1 - ratio) * stein + ratio**2 * amplitude))
    else:
        null = np.full(n_assets - degrees, 1 / ((ratio - 1) * inverse.mean()))
        shrunk = np.concatenate([null, 1 / (inverse * amplitude)])
    return shrunk * (values.sum() / shrunk.sum())
