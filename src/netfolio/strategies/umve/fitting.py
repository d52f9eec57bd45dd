"""Smoothing constants that forecast best: Kirby and Ostdiek (2012), eqs. 13-14."""

import numpy as np

from netfolio.arrays import Array
from netfolio.compiling import compiled
from netfolio.strategies.umve.space import smoothing_constant

GRID_POINTS = 1001  # neighbours differ by about 0.6% in 1 - phi


@compiled(error_model="numpy")
def _accumulate(latest: Array, grid: Array, averages: Array, mass: Array, loss: Array) -> None:
    """Add the squared error of forecasting ``latest`` by each smoothed average, then update those."""
    has_past = 1.0 if mass[0] else 0.0  # a factor and no branch, so that the inner loop is vectorised
    gain = np.empty(len(grid))
    for k in range(len(grid)):
        mass[k] = grid[k] * mass[k] + 1
        gain[k] = 1 / mass[k]
    for i in range(len(latest)):
        for k in range(len(grid)):
            error = latest[i] - averages[i, k]
            loss[k] += has_past * error * error
            averages[i, k] += gain[k] * error


class SmoothingFit:
    """The two criteria on a fine grid of constants, kept up to date as the history grows."""

    def __init__(self, n_assets: int, periods_per_year: int) -> None:
        self._grid = smoothing_constant(np.linspace(0, 1, GRID_POINTS), periods_per_year)
        self._pairs = np.tril_indices(n_assets)
        self._averages = [np.zeros((size, GRID_POINTS)) for size in (n_assets, len(self._pairs[0]))]
        self._mass, self._loss = np.zeros((2, 2, GRID_POINTS))
        self._rows = 0

    def best(self, returns: Array) -> tuple[float, float]:
        """The constants for the means and the second moments; ``returns`` extend those of the last call."""
        left, right = self._pairs
        counted = np.where(left == right, 1.0, np.sqrt(2))  # a cross product is in the matrix twice
        for row in returns[self._rows :]:
            for k, series in enumerate((row.copy(), counted * row[left] * row[right])):
                _accumulate(series, self._grid, self._averages[k], self._mass[k], self._loss[k])
        self._rows = len(returns)
        for_mean, for_second = self._grid[self._loss.argmin(axis=1)]
        return float(for_mean), float(for_second)
