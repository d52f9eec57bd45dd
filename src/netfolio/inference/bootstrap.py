"""Block bootstraps without resampled series.

Every statistic here depends on a resample only through sums over its blocks. So a scheme is a matrix
that counts how often each draw uses each block, and all draws are one matrix product. Equal
arguments give equal draws, which tests on the same sample therefore share.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netfolio.arrays import Array
from netfolio.errors import ConfigError

CHUNK = 2**17  # cells drawn at a time, which keeps the temporaries small


@dataclass(frozen=True, eq=False)
class Resamples:
    """``starts[draw]`` are the first rows of a draw's blocks, each of length ``block``."""

    starts: NDArray[np.integer]
    n_periods: int
    block: int

    @property
    def n_blocks(self) -> int:
        return self.starts.shape[1]

    @cached_property
    def counts(self) -> Any:
        """How many blocks of each draw start at each row, as a sparse matrix."""
        from scipy import sparse

        draws, size = len(self.starts), self.starts.size
        rows = np.arange(draws + 1, dtype=np.int32 if size < 2**31 else np.int64) * self.n_blocks
        return sparse.csr_array((np.ones(size), self.starts.ravel(), rows), shape=(draws, self.n_periods))

    @property
    def length(self) -> int:
        return self.block * self.n_blocks

    def block_means(self, rows: Array) -> Array:
        """The mean of the block that starts at each row, wrapping round the end."""
        wrapped = np.concatenate([rows, rows[: self.block - 1]])
        return np.lib.stride_tricks.sliding_window_view(wrapped, self.block, axis=0).mean(axis=-1)

    def average(self, blocks: Array) -> Array:
        """The mean (columns, draws) of ``blocks`` over each draw."""
        return np.ascontiguousarray((self.counts @ blocks).T) / self.n_blocks


@lru_cache(maxsize=2)
def circular_blocks(n_periods: int, block: int, draws: int, seed: int) -> Resamples:
    """Politis and Romano (1992). As in Ledoit and Wolf's program, a draw is not padded to full length."""
    if not 1 <= block <= n_periods // 2 or draws < 1:
        raise ConfigError(
            f"A bootstrap of {n_periods} returns needs a block of 1 to {n_periods // 2} and at least one "
            f"draw, not {block} and {draws}."
        )
    starts = np.random.default_rng(seed).integers(n_periods, size=(draws, n_periods // block))
    return Resamples(starts, n_periods, block)


@lru_cache(maxsize=2)
def stationary_blocks(n_periods: int, block: int, draws: int, seed: int) -> Resamples:
    """Politis and Romano (1994): blocks of geometric length, with mean ``block``."""
    if block < 1 or draws < 1:
        raise ConfigError(f"A bootstrap needs a positive block and number of draws, not {block} and {draws}.")
    generator, position = np.random.default_rng(seed), np.arange(n_periods)
    rows = generator.integers(n_periods, size=(draws, n_periods), dtype=np.int32)
    for fresh in np.array_split(rows, rows.size // CHUNK + 1):
        begins = generator.random(fresh.shape) < 1 / block
        began = np.maximum.accumulate(np.where(begins, position, 0), axis=1)
        fresh[:] = (np.take_along_axis(fresh, began, axis=1) + position - began) % n_periods
    return Resamples(rows, n_periods, 1)


@lru_cache(maxsize=2)
def slipped_blocks(n_periods: int, block: int, draws: int, seed: int) -> Resamples:
    """A faulty `stationary_blocks`, kept as an experiment: a block goes on with the row's own month.

    Most months then stay in place, so the draws spread too little.
    """
    generator = np.random.default_rng(seed)
    fresh = generator.integers(n_periods, size=(draws, n_periods))
    begins = generator.random(fresh.shape) < 1 / block
    return Resamples(np.where(begins, fresh, np.arange(n_periods)), n_periods, 1)


def tail_share(draws: Array, observed: float) -> float:
    """The bootstrap p-value. A draw with no defined statistic counts against rejection."""
    return (1 + len(draws) - int(np.count_nonzero(draws < observed))) / (len(draws) + 1)
