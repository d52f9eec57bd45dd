"""The ranges of the tuning parameters, as a unit cube in which equal steps matter about equally."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from netfolio.arrays import Array

PSI_RANGE = (1 / 100, 1000)  # multiples of the risk aversion
LEAST_SMOOTHING = 0.01
SHRINKAGE_KNEE = 0.02
GRID_BITS = 16
GRID = 2**GRID_BITS  # steps along each axis


def on_grid(points: Array) -> Array:
    """The nearest points of the cube's grid, between which distances are exact."""
    return np.rint(points.clip(0, 1) * GRID) / GRID


@lru_cache(maxsize=16)
def _stretched_grid(top: float, knee: float) -> Array:
    """From roots and products, since exponentials differ in their last digit between processors."""
    ratio = 1 + top / knee
    for _ in range(GRID_BITS):
        ratio = math.sqrt(ratio)
    inner = knee * (np.cumprod(np.full(GRID - 1, ratio)) - 1)
    return np.concatenate([[0.0], inner, [top]])


def _stretch(unit: Array, top: float, knee: float) -> Array:
    """Map [0, 1] to [0, top]: linear below ``knee`` and logarithmic above it."""
    return _stretched_grid(top, knee)[np.rint(unit * GRID).astype(np.intp)]


def smoothing_constant(unit: Array, periods_per_year: int) -> Array:
    """From 1, which forgets nothing, down to `LEAST_SMOOTHING`. The knee is a memory of 20 years."""
    return 1 - _stretch(unit, 1 - LEAST_SMOOTHING, 1 / (20 * periods_per_year))


@dataclass(frozen=True)
class Space:
    """One coordinate for each parameter that is tuned.

    ``max_delta`` is zero under full adjustment. ``smoothing`` holds the two constants if they are given.
    """

    risk_aversion: float
    periods_per_year: int
    shrinkage: bool
    max_delta: float
    smoothing: tuple[float, float] | None = None
    least_mean_smoothing: float = LEAST_SMOOTHING

    @property
    def dimension(self) -> int:
        """How many of the five `Parameters` are tuned."""
        fitted = self.smoothing is not None
        return [True, not fitted, not fitted, self.shrinkage, self.max_delta > 0].count(True)

    def parameters(self, points: Array) -> Array:
        """A row in the order of `Parameters` for each point."""
        axes = iter(points.T)
        result = np.zeros((len(points), 5))
        low, high = PSI_RANGE
        result[:, 0] = self.risk_aversion / (1 / high + _stretch(next(axes), 1 / low - 1 / high, 0.1))
        result[:, 1:3] = self.smoothing or smoothing_constant(
            np.column_stack([next(axes), next(axes)]), self.periods_per_year
        )
        if self.least_mean_smoothing > LEAST_SMOOTHING:
            result[:, 1] = result[:, 1].clip(self.least_mean_smoothing)
        if self.shrinkage:
            result[:, 3] = _stretch(next(axes), 1.0, SHRINKAGE_KNEE)
        if self.max_delta:
            result[:, 4] = self.max_delta * _stretch(next(axes), 1.0, 0.03) ** 2
        return result
