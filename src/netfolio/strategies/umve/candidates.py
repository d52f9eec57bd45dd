"""Sets of tuning parameters whose objective is kept up to date as the history grows."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netfolio.arrays import Array, Indices, aligned_zeros
from netfolio.lanes import LANES
from netfolio.strategies.umve import kernel
from netfolio.strategies.umve.equations import shrinkage_targets


@dataclass(frozen=True, eq=False)
class Sample:
    """What the objective depends on, beside the parameters.

    The first portfolio is formed after ``first`` rows of ``returns``, and traded after each ``every`` more.
    """

    returns: Array
    first: int
    every: int
    risk_aversion: float
    cost: float
    long_only: bool

    @cached_property
    def targets(self) -> Array:
        return shrinkage_targets(self.returns)


class Candidates:
    """The running sums of the rows of ``parameters``, which are ordered as in `Parameters`."""

    def __init__(self, parameters: Array, sample: Sample) -> None:
        self._count, self._rows = len(parameters), 0
        blocks = math.ceil(self._count / LANES)
        self._blocks = aligned_zeros((blocks, kernel.state_size(sample.returns.shape[1]), LANES), np.float32)
        padded = parameters[np.minimum(np.arange(blocks * LANES), self._count - 1)]
        self._blocks[:, : padded.shape[1]] = padded.reshape(blocks, LANES, -1).transpose(0, 2, 1)

    def objective(self, sample: Sample) -> Array:
        """Eq. 25, a period, on a sample that extends the last one; -inf where a portfolio had no solution."""
        rows, n_assets = sample.returns.shape
        history = sample.returns, sample.targets, self._rows
        trading = sample.first, sample.every, sample.cost, sample.long_only
        scratch = aligned_zeros((kernel.work_size(n_assets), LANES), np.float32), np.empty(n_assets, np.intp)
        kernel.advance(self._blocks, *history, *trading, *scratch)
        self._rows = rows
        mean = self._blocks[:, kernel.NET].astype(float).ravel() / (rows - sample.first)
        square = self._blocks[:, kernel.NET_SQUARED].astype(float).ravel() / (rows - sample.first)
        with np.errstate(invalid="ignore", over="ignore"):
            values = (mean - sample.risk_aversion / 2 * (square - mean**2))[: self._count]
        return np.where(np.isfinite(values), values, -np.inf)

    def replace(self, slots: Indices, others: "Candidates") -> None:
        """Put ``others``, which have seen the same rows, in ``slots``."""
        source = np.arange(len(slots))
        self._blocks[slots // LANES, :, slots % LANES] = others._blocks[source // LANES, :, source % LANES]
