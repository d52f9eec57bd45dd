"""Linear shrinkage of the covariance matrix: Ledoit and Wolf (2003, 2004)."""

from typing import Literal

import numpy as np

from netfolio.arrays import Array

Target = Literal["identity", "market"]


def linear_shrinkage(returns: Array, target: Target = "identity", ddof: int = 1) -> tuple[Array, float]:
    """The estimate (N, N) from returns (T, N), and the weight of the target in it.

    The market is the equal-weighted mean of the assets. The authors' current programs divide by
    T - 1; their papers, and both Kourtis papers, divide by T (``ddof=0``).
    """
    deviations = returns - returns.mean(axis=0)
    n, n_assets = len(returns) - ddof, returns.shape[1]
    sample = deviations.T @ deviations / n
    squares = deviations**2
    noise = np.sum(squares.sum(axis=1) ** 2) / n - np.sum(sample**2)
    if target == "identity":
        prior, shared_noise = np.trace(sample) / n_assets * np.eye(n_assets), 0.0
    else:
        prior, shared_noise = _market_target(deviations, sample, n)
    distance = np.sum((sample - prior) ** 2)
    intensity = float(np.clip((noise - shared_noise) / (n * distance), 0, 1)) if distance else 0.0
    return intensity * prior + (1 - intensity) * sample, intensity


def _market_target(deviations: Array, sample: Array, n: int) -> tuple[Array, float]:
    """The one-factor matrix, and rho: the summed covariances of its entries with the sample's."""
    market = deviations.mean(axis=1)
    loadings, variance = deviations.T @ market / n, market @ market / n
    prior = np.outer(loadings, loadings) / variance
    scaled = deviations * market[:, None]
    with_loading = (deviations**2).T @ scaled / n - loadings[:, None] * sample
    with_variance = scaled.T @ scaled / n - variance * sample
    terms = (2 * with_loading * loadings - with_variance * prior) / variance
    np.fill_diagonal(terms, (deviations**4).sum(axis=0) / n - sample.diagonal() ** 2)
    np.fill_diagonal(prior, sample.diagonal())
    return prior, float(terms.sum())
