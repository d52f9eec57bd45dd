"""Minimum variance under Sharpe's (1963) one-factor model, the factor being the mean of the assets."""

import numpy as np

from netfolio.arrays import Array


def one_factor_weights(deviations: Array) -> tuple[Array, Array]:
    """The weights (N,) on the whole window, and (T, N) with each row left out in turn."""
    factor = deviations.mean(axis=1, keepdims=True)
    inflation = len(deviations) / (len(deviations) - 1)
    products = [deviations**2, deviations * factor, factor**2]
    sums = [product.sum(axis=0) for product in products]
    without = [total - inflation * product for total, product in zip(sums, products, strict=True)]
    return _weights(*sums), _weights(*without)


def _weights(variances: Array, covariances: Array, factor_variance: Array) -> Array:
    """Woodbury's identity for a diagonal plus a rank-one matrix."""
    residual = variances - covariances**2 / factor_variance
    scaled = covariances / residual
    divisor = factor_variance + np.sum(scaled * covariances, axis=-1, keepdims=True)
    raw = 1 / residual - scaled * (scaled.sum(axis=-1, keepdims=True) / divisor)
    return raw / raw.sum(axis=-1, keepdims=True)
