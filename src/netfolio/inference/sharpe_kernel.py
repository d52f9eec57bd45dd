"""`bootstrap.studentised_draws` for many Sharpe ratios against one, compiled."""

import numpy as np
from numba import njit

from netfolio.arrays import Array
from netfolio.inference.bootstrap import Resamples
from netfolio.inference.differences import PERCENT, ROUNDING

WIDTH = 16  # columns are padded to a multiple of this, so that the inner loops have no scalar tail


@njit(cache=True, error_model="numpy", fastmath={"contract"})
def _resampled(starts: np.ndarray, blocks: Array, centre: Array, ratios: Array, spreads: Array) -> None:
    """Each draw's Sharpe ratios, and the variance over its blocks of each one's influence less the first's.

    A row of ``blocks`` holds a block's mean returns, then its mean squares, less the sample's ``centre``.
    """
    count, width = starts.shape[1], ratios.shape[1]
    shift, slopes, offset, spread = np.empty(2 * width), np.empty(2 * width), np.empty(width), np.empty(width)
    by_mean, by_square = slopes[:width], slopes[width:]
    for draw in range(len(starts)):
        shift[:] = 0.0
        for start in starts[draw]:
            for k in range(2 * width):
                shift[k] += blocks[start, k]
        shift /= count
        for k in range(width):
            mean, square = centre[k] + shift[k], centre[width + k] + shift[width + k]
            inverse = 1 / np.sqrt(square - mean * mean)
            ratios[draw, k] = mean * inverse
            by_mean[k], by_square[k] = square * inverse**3, -mean / 2 * inverse**3
            offset[k] = by_mean[k] * shift[k] + by_square[k] * shift[width + k]
        spread[:] = 0.0
        for start in starts[draw]:
            means, squares = blocks[start, :width], blocks[start, width:]
            first = by_mean[0] * means[0] + by_square[0] * squares[0] - offset[0]
            for k in range(width):
                gap = by_mean[k] * means[k] + by_square[k] * squares[k] - offset[k] - first
                spread[k] += gap * gap
        for k in range(width):
            spreads[draw, k] = spread[k] / count


@np.errstate(divide="ignore", invalid="ignore")
def studentised_sharpe_draws(
    returns: Array, benchmark: Array, differences: Array, resamples: Resamples
) -> Array:
    """(rivals, draws). ``differences`` are those of the sample."""
    n, rivals = returns.shape
    series = PERCENT * np.column_stack([benchmark, returns, *[benchmark] * (-(rivals + 1) % WIDTH)])
    rows = np.hstack([series, series**2])
    centre = rows.mean(axis=0)
    ratios, spreads = np.empty((2, len(resamples.starts), series.shape[1]))
    _resampled(
        resamples.starts, np.ascontiguousarray(resamples.block_means(rows - centre)), centre, ratios, spreads
    )
    gaps = ratios[:, 1 : rivals + 1] - ratios[:, :1]
    gaps[np.abs(gaps) <= ROUNDING * np.abs(ratios[:, :1])] = 0
    gaps *= np.sqrt(1 - 1 / resamples.length)
    return (np.abs(gaps - differences) / np.sqrt(spreads[:, 1 : rivals + 1] * (resamples.block / (n - 4)))).T
