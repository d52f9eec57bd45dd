"""Long-run covariances, and the tests that rest on a normal approximation."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from netfolio.arrays import Array
from netfolio.inference.differences import SAME, Comparison, Measure, indistinguishable, moment_rows

Kernel = Literal["parzen", "quadratic-spectral"]
MAX_PERSISTENCE = 0.97  # Andrews and Monahan (1992)
FEW_LAGS = 12
TINY = 1e-300  # stands in for a zero divisor


def normal_tail(statistic: float) -> float:
    """P(Z > statistic)."""
    return math.erfc(statistic / math.sqrt(2)) / 2


def weighted_autocovariances(rows: Array, weights: Array) -> Array:
    """Gamma_0 + sum of weights[j - 1] (Gamma_j + Gamma_j'), for rows that are taken to have mean zero."""
    n = len(rows)
    weights = weights[: n - 1]
    if len(weights) <= FEW_LAGS:
        lagged = sum(weight * (rows[lag:].T @ rows[:-lag]) for lag, weight in enumerate(weights, 1))
        total = rows.T @ rows / 2 + lagged
        return (total + total.T) / n
    # As a convolution it takes n log n steps even for a kernel that reaches every lag.
    size = 1 << (n + len(weights)).bit_length()
    response = 2 * np.fft.rfft(np.append(0.5, weights), size).real
    total = np.fft.irfft(np.fft.rfft(rows.T, size) * response, size)[:, :n] @ rows
    return (total + total.T) / (2 * n)


def newey_west(rows: Array, lags: int) -> Array:
    return weighted_autocovariances(rows, 1 - np.arange(1, lags + 1) / (lags + 1))


def _singly(rows: Array) -> Array:
    """The tables (T, k) of a stack of any depth, or the one table."""
    return rows.reshape(-1, *rows.shape[-2:])


def andrews_alpha(rows: Array) -> Array:
    """Andrews (1991), from an AR(1) fit to each column. Like the covariances, it takes a stack too."""
    series = np.ascontiguousarray(rows.mT)
    now, before = (part - part.mean(axis=-1, keepdims=True) for part in (series[..., 1:], series[..., :-1]))
    rho = np.vecdot(now, before) / np.maximum(np.vecdot(before, before), TINY)
    now -= rho[..., None] * before
    noise = np.vecdot(now, now) / now.shape[-1]
    gap = np.maximum(np.abs(1 - rho), 1e-8)  # a column that only trends has a unit root
    scaled = noise / gap**2
    tilted = rho * scaled / gap**2
    return np.maximum(4 * np.vecdot(tilted, tilted) / np.maximum(np.vecdot(scaled, scaled), TINY), TINY)


def _lag_weights(alpha: float, n: int, kernel: Kernel) -> Array:
    """At the automatic bandwidth."""
    base = (alpha * n) ** 0.2
    if kernel == "parzen":
        bandwidth = min(2.6614 * base, n - 1)
        x = np.arange(1, math.ceil(bandwidth)) / bandwidth
        return np.where(x <= 0.5, 1 - 6 * x**2 + 6 * x**3, 2 * (1 - x) ** 3)
    x = 6 * np.pi * np.arange(1, n) / (5 * 1.3221 * base)
    return 3 * (np.sin(x) / x - np.cos(x)) / x**2


def kernel_covariance(rows: Array, kernel: Kernel) -> Array:
    """The kernel estimate at the automatic bandwidth, with the small-sample factor n / (n - 4)."""
    n, k = rows.shape[-2:]
    pairs = zip(_singly(rows), andrews_alpha(rows).ravel().tolist(), strict=True)
    sums = [weighted_autocovariances(table, _lag_weights(alpha, n, kernel)) for table, alpha in pairs]
    return n / (n - 4) * np.reshape(sums, (*rows.shape[:-2], k, k))


def prewhitened_covariance(rows: Array, kernel: Kernel) -> Array:
    """Andrews and Monahan (1992): the kernel estimate on VAR(1) residuals, recoloured."""
    k = rows.shape[-1]
    slopes = [np.linalg.lstsq(table[:-1], table[1:])[0].T for table in _singly(rows)]
    left, singular, right = np.linalg.svd(np.reshape(slopes, (*rows.shape[:-2], k, k)))
    transition = (left * np.minimum(singular, MAX_PERSISTENCE)[..., None, :]) @ right
    recolour = np.linalg.inv(np.eye(k) - transition)
    residuals = rows.mT[..., 1:] - transition @ rows.mT[..., :-1]
    return recolour @ kernel_covariance(residuals.mT, kernel) @ recolour.mT


def estimates(
    tables: Sequence[Array], measure: Measure, prewhiten: bool = True, kernel: Kernel = "parzen"
) -> tuple[Array, Array]:
    """The differences and their standard errors, from the `moment_rows` of each pair of series."""
    series, n = np.array([rows.T for rows in tables]), len(tables[0])
    moments = series.mean(axis=-1)
    differences, gradients = measure.difference(moments.T, n)
    gradients = np.ascontiguousarray(gradients.T)
    series -= moments[..., None]
    covariances = (prewhitened_covariance if prewhiten else kernel_covariance)(series.mT, kernel)
    variances = np.vecdot(gradients, np.vecdot(covariances, gradients[:, None]))
    return differences, np.sqrt(np.maximum(variances, TINY) / n)


def estimate(
    rows: Array, measure: Measure, prewhiten: bool = True, kernel: Kernel = "parzen"
) -> tuple[float, float]:
    """`estimates` for one pair."""
    (difference,), (error,) = estimates([rows], measure, prewhiten, kernel)
    return float(difference), float(error)


def hac_test(
    first: Array, second: Array, measure: Measure, prewhiten: bool = True, kernel: Kernel = "parzen"
) -> Comparison:
    """Ledoit and Wolf (2008), section 3.1; two-sided."""
    if indistinguishable(first, second):
        return SAME
    difference, error = estimate(moment_rows(first, second), measure, prewhiten, kernel)
    p_value = 2 * normal_tail(abs(difference) / error)
    return Comparison(measure.in_decimals(difference), measure.in_decimals(error), p_value)


def gmm_sharpe_test(first: Array, second: Array, lags: int) -> Comparison:
    """Kirby and Ostdiek (2012), eq. 36; one-sided, against the null that ``first`` is no better.

    Their moment conditions are exactly identified, so the GMM variance is the delta method's.
    """
    if indistinguishable(first, second):
        return SAME
    rows = moment_rows(first, second)
    moments, n = rows.mean(axis=0), len(rows)
    difference, gradient = Measure("sharpe").difference(moments, n)
    difference = difference * math.sqrt(n / (n - 1))  # GMM divides by n
    error = math.sqrt(max(float(gradient @ newey_west(rows - moments, lags) @ gradient), TINY) / n)
    return Comparison(float(difference), error, normal_tail(float(difference) / error))
