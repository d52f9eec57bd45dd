"""One test of a mean of many differences, on blocks of calendar time that all of them share."""

from typing import NamedTuple

import numpy as np

from netfolio.arrays import Array
from netfolio.inference.bootstrap import Resamples, circular_blocks, tail_share
from netfolio.inference.differences import ROUNDING
from netfolio.inference.methods import block_length
from netfolio.inference.multiple import SharpeTests, joint_tests

DRAWS = 4999
LEVEL = 0.05


class Interval(NamedTuple):
    low: float = np.nan
    high: float = np.nan
    p_value: float = np.nan


def pooled_test(effect: float, contributions: Array, seed: int, draws: int = DRAWS) -> Interval:
    """The two-sided studentised circular block bootstrap, with its symmetric 95% interval.

    ``contributions`` are each month's share of the effect's error, to first order, and sum to zero. A
    month holds every comparison that is running then, so their correlation is kept.
    """
    n = len(contributions)
    resamples = circular_blocks(n, block_length(n), draws, seed)
    blocks = resamples.block_means(n * contributions[:, None])
    error = np.sqrt(np.mean(blocks**2) * resamples.block / n)
    if error <= ROUNDING * max(abs(effect), 1e-3):  # the same in every month
        return Interval(effect, effect, float(abs(effect) <= ROUNDING))
    mean, square = resamples.average(np.hstack([blocks, blocks**2]))
    statistics = np.abs(mean) / np.sqrt(np.maximum(square - mean**2, 1e-300) / resamples.n_blocks)
    reach = error * np.sort(statistics)[1 - round(LEVEL * (draws + 1))]
    return Interval(effect - reach, effect + reach, tail_share(statistics, abs(effect) / error))


def pooled_tests(effects: Array, contributions: Array, resamples: Resamples) -> SharpeTests:
    """`pooled_test` of many effects on the same draws, singly and by stepdown. An effect of NaN is left out.

    ``contributions`` has a row a month and a column an effect.
    """
    sound, n = np.isfinite(effects), len(contributions)
    if not sound.any():
        return SharpeTests(*np.full((6, len(effects)), np.nan))
    blocks = resamples.block_means(n * contributions[:, sound])
    errors = np.sqrt(np.mean(blocks**2, axis=0) * resamples.block / n)
    mean, square = np.split(resamples.average(np.hstack([blocks, blocks**2])), 2)
    draws = np.abs(mean) / np.sqrt(np.maximum(square - mean**2, 1e-300) / resamples.n_blocks)
    same = errors <= ROUNDING  # as the benchmark, but for rounding
    draws[same] = 0
    observed = np.abs(effects[sound]) / np.where(same, np.inf, errors)
    return joint_tests(sound, effects[sound], errors, observed, draws)
