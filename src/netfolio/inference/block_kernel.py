"""|difference* - difference| / se* for each draw and series: Ledoit and Wolf (2008), section 3.2.2."""

import numpy as np

from netfolio.arrays import Array, Indices, aligned_zeros
from netfolio.compiling import compiled
from netfolio.inference.bootstrap import Resamples
from netfolio.inference.differences import PERCENT, ROUNDING, Measure

WIDTH = 32  # series at a time, the benchmark first; a constant, so that the inner loops are unrolled
SHARPE, LOG_VARIANCE, LINEAR = range(3)


@compiled(error_model="numpy", fastmath={"contract"})
def _statistics(
    starts: Indices, blocks: Array, centre: Array, differences: Array, kind: int, scales: tuple, out: Array
) -> None:
    """A row of ``blocks`` holds a block's mean returns, then its mean squares, less the sample's ``centre``.

    ``scales`` weigh the mean and the variance in a `LINEAR` measure, turn a variance into one with divisor
    n - 1, and turn a variance over blocks into a squared error.
    """
    count = starts.shape[1]
    of_mean, of_variance, unbiasing, to_error = scales
    shift, value, spread = np.empty(2 * WIDTH), np.empty(WIDTH), np.empty(WIDTH)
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
            variance = square - mean * mean
            inverse = 1 / variance
            root = np.sqrt(inverse)
            # Choices and no branches, so that this loop is vectorised.
            linear = of_mean * mean + of_variance * unbiasing * variance
            value[k] = mean * root * of_mean if kind == SHARPE else linear
            slope = inverse if kind == LOG_VARIANCE else of_variance
            by_square[k] = -mean / 2 * root * inverse if kind == SHARPE else slope
            by_mean[k] = (root if kind == SHARPE else of_mean) - 2 * mean * by_square[k]
            offset[k], spread[k] = by_mean[k] * low + by_square[k] * high, 0.0
        for j in range(count):
            start = np.uint64(starts[draw, j])
            first = by_mean[0] * blocks[start, 0] + by_square[0] * blocks[start, WIDTH] - offset[0]
            for k in range(WIDTH):
                gap = by_mean[k] * blocks[start, k] + by_square[k] * blocks[start, WIDTH + k] - offset[k]
                gap -= first
                spread[k] += gap * gap
        if kind == LOG_VARIANCE:
            for k in range(len(out) + 1):
                value[k] = np.log(value[k])
        for k in range(WIDTH):
            gap = value[k] - value[0]
            gap = 0.0 if abs(gap) <= ROUNDING * abs(value[0]) else gap
            spread[k] = abs(gap - differences[k]) / np.sqrt(spread[k] / count * to_error)
        for k in range(len(out)):
            out[k, draw] = spread[k + 1]


def many_studentised_draws(
    returns: Array, benchmark: Array, measure: Measure, differences: Array, resamples: Resamples
) -> Array:
    """(rivals, draws). ``differences`` are those of the sample."""
    n, rivals = returns.shape
    draws = np.empty((rivals, len(resamples.starts)))
    kind = {"sharpe": SHARPE, "log-variance": LOG_VARIANCE}.get(measure.name, LINEAR)
    unbiasing = resamples.length / (resamples.length - 1)
    weights = {"sharpe": (unbiasing**-0.5, 0.0), "cer": (1.0, -measure.risk_aversion / PERCENT / 2)}
    scales = *weights.get(measure.name, (0.0, 1.0)), unbiasing, resamples.block / (n - 4)
    for first in range(0, rivals, WIDTH - 1):
        part = slice(first, first + WIDTH - 1)
        padding = WIDTH - 1 - len(draws[part])
        series = PERCENT * np.column_stack([benchmark, returns[:, part], *[benchmark] * padding])
        rows = np.hstack([series, series**2])
        centre = rows.mean(axis=0)
        blocks = aligned_zeros(rows.shape, np.float64)
        blocks[:] = resamples.block_means(rows - centre)
        observed = np.pad(differences[part], (1, padding))
        _statistics(resamples.starts, blocks, centre, observed, kind, scales, draws[part])
    return draws
