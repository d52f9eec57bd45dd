"""|difference* - difference| / se* for each draw and series: Ledoit and Wolf (2008), section 3.2.2."""

import numpy as np

from netfolio.arrays import Array, Indices, aligned_zeros
from netfolio.compiling import compiled
from netfolio.inference.bootstrap import Resamples
from netfolio.inference.differences import PERCENT, ROUNDING, Measure
from netfolio.lanes import LANES, first_lane, rows_of, spread_double, where

SHARPE, LOG_VARIANCE, LINEAR = range(3)


@compiled(error_model="numpy")
def _statistics(
    starts: Indices, blocks: Array, sample: Array, kind: int, scales: tuple, out: Array, scratch: Array
) -> None:
    """Each lane has a series, and the first has the benchmark.

    The rows of ``sample`` are its means, mean squares and differences. ``blocks`` (T, 2, lanes) has each
    block's means and mean squares, less the sample's. ``scales`` weigh the mean and the variance in a
    `LINEAR` measure, turn a variance into one with divisor n - 1, and turn a variance over blocks into a
    squared error.
    """
    count, rows, whole, latest = starts.shape[1], rows_of(blocks), rows_of(sample), rows_of(scratch)
    zero, one, half = spread_double(0.0), spread_double(1.0), spread_double(0.5)
    of_mean, of_variance = spread_double(scales[0]), spread_double(scales[1])
    unbiasing, to_error = spread_double(scales[2]), spread_double(scales[3] / count)
    per_block = spread_double(1 / count)
    for draw in range(len(starts)):
        low, high = zero, zero
        for j in range(count):
            block = rows + 2 * starts[draw, j]
            low, high = low + block[0], high + block[1]
        low, high = low * per_block, high * per_block
        mean = whole[0] + low
        variance = whole[1] + high - mean * mean
        if kind == SHARPE:
            inverse = one / variance
            root = np.sqrt(inverse)
            value, by_mean, by_square = mean * root * of_mean, root, zero - half * mean * root * inverse
        else:
            value = of_mean * mean + of_variance * unbiasing * variance
            by_mean, by_square = of_mean, of_variance
        if kind == LOG_VARIANCE:
            latest[0] = value
            for k in range(len(out) + 1):
                scratch[0, k] = np.log(scratch[0, k])
            value, by_square = latest[0], one / variance
        by_mean -= (mean + mean) * by_square
        offset, squares = by_mean * low + by_square * high, zero
        for j in range(count):
            block = rows + 2 * starts[draw, j]
            influence = by_mean * block[0] + by_square * block[1] - offset
            influence -= first_lane(influence)
            squares += influence * influence
        gap = value - first_lane(value)
        gap = where(abs(gap) < spread_double(ROUNDING) * abs(first_lane(value)), zero, gap)
        latest[0] = abs(gap - whole[2]) / np.sqrt(squares * to_error)
        for k in range(len(out)):
            out[k, draw] = scratch[0, k + 1]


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
    for first in range(0, rivals, LANES - 1):
        part = slice(first, first + LANES - 1)
        padding = LANES - 1 - len(draws[part])
        series = PERCENT * np.column_stack([benchmark, returns[:, part], *[benchmark] * padding])
        rows = np.ascontiguousarray(np.stack([series, series**2], axis=1))
        centre = rows.mean(axis=0)
        blocks = aligned_zeros(rows.shape, np.float64)
        blocks[:] = resamples.block_means(rows - centre)
        sample = np.vstack([centre, np.pad(differences[part], (1, padding))])
        _statistics(resamples.starts, blocks, sample, kind, scales, draws[part], np.zeros((1, LANES)))
    return draws
