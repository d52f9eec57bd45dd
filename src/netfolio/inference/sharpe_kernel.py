"""`bootstrap.studentised_draws` for many Sharpe ratios against one, compiled."""

import numpy as np
from numba import njit

from netfolio.arrays import Array
from netfolio.inference.bootstrap import Resamples
from netfolio.inference.differences import PERCENT, ROUNDING

WIDTH = 32  # series at a time, the benchmark first; a constant, so that the inner loops are unrolled


@njit(cache=True, error_model="numpy", fastmath={"contract"})
def _statistics(
    starts: np.ndarray,
    blocks: Array,
    centre: Array,
    differences: Array,
    scales: tuple[float, float],
    out: Array,
) -> None:
    """A row of ``blocks`` holds a block's mean returns, then its mean squares, less the sample's ``centre``.

    ``scales`` turn a ratio into one with divisor n - 1, and a variance over blocks into a squared error.
    """
    count = starts.shape[1]
    shift, ratio, spread = np.empty(2 * WIDTH), np.empty(WIDTH), np.empty(WIDTH)
    by_mean, by_square, offset = np.empty(WIDTH), np.empty(WIDTH), np.empty(WIDTH)
    for draw in range(len(starts)):
        shift[:] = 0.0
        for j in range(count):
            start = np.uint64(starts[draw, j])
            for k in range(2 * WIDTH):
                shift[k] += blocks[start, k]
        for k in range(WIDTH):
            low, high = shift[k] / count, shift[WIDTH + k] / count
            mean, square = centre[k] + low, centre[WIDTH + k] + high
            inverse = 1 / np.sqrt(square - mean * mean)
            cubed = inverse * inverse * inverse
            ratio[k], by_mean[k], by_square[k] = mean * inverse, square * cubed, -mean / 2 * cubed
            offset[k], spread[k] = by_mean[k] * low + by_square[k] * high, 0.0
        for j in range(count):
            start = np.uint64(starts[draw, j])
            first = by_mean[0] * blocks[start, 0] + by_square[0] * blocks[start, WIDTH] - offset[0]
            for k in range(WIDTH):
                gap = (
                    by_mean[k] * blocks[start, k]
                    + by_square[k] * blocks[start, WIDTH + k]
                    - offset[k]
                    - first
                )
                spread[k] += gap * gap
        for k in range(WIDTH):
            gap = ratio[k] - ratio[0]
            gap = 0.0 if abs(gap) <= ROUNDING * abs(ratio[0]) else gap * scales[0]
            spread[k] = abs(gap - differences[k]) / np.sqrt(spread[k] / count * scales[1])
        for k in range(len(out)):
            out[k, draw] = spread[k + 1]


def studentised_sharpe_draws(
    returns: Array, benchmark: Array, differences: Array, resamples: Resamples
) -> Array:
    """(rivals, draws). ``differences`` are those of the sample."""
    n, rivals = returns.shape
    draws = np.empty((rivals, len(resamples.starts)))
    scales = (1 - 1 / resamples.length) ** 0.5, resamples.block / (n - 4)
    for first in range(0, rivals, WIDTH - 1):
        part = slice(first, first + WIDTH - 1)
        padding = WIDTH - 1 - len(draws[part])
        series = PERCENT * np.column_stack([benchmark, returns[:, part], *[benchmark] * padding])
        rows = np.hstack([series, series**2])
        centre = rows.mean(axis=0)
        blocks = np.ascontiguousarray(resamples.block_means(rows - centre))
        _statistics(
            resamples.starts, blocks, centre, np.pad(differences[part], (1, padding)), scales, draws[part]
        )
    return draws
