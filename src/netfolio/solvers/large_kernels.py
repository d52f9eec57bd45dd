"""Compiled coordinate steps of the large solver. `netfolio.solvers.large` explains the notation."""

import numpy as np

from netfolio.arrays import Array, Indices
from netfolio.compiling import compiled, inner

FULL_SWEEP = 4  # only every so many sweeps visit the weights that stayed where they were at the last visit


@inner(error_model="numpy")
def _best_weight(aim: float, held: float, trade: float, gross: float, lowest: float, highest: float) -> float:
    """Minimise ``(w - aim)**2 / 2 + trade * |w - held| + gross * |w|`` between the bounds."""
    left, right = min(held, 0.0), max(held, 0.0)
    between = aim + (trade - gross if held > 0 else gross - trade)
    weight = min(aim + trade + gross, max(aim - trade - gross, min(max(between, left), right)))
    return min(max(weight, lowest), highest)


@inner(error_model="numpy")
def _price(multiplier: float, level: float, low: float, high: float, stiffness: float) -> float:
    """A row's next multiplier: positive if it presses on ``high``, negative on ``low``, else zero."""
    above = max(multiplier + stiffness * (level - high), 0.0)
    return above + min(multiplier + stiffness * (level - low), 0.0)


@inner(error_model="numpy")
def _set_levels(levels: Array, loadings: Array, weights: Array) -> None:
    for k in range(len(levels)):
        levels[k] = 0.0
    for i in range(len(weights)):
        for k in range(loadings.shape[1]):
            levels[k] += loadings[i, k] * weights[i]
        levels[-1] += abs(weights[i])


@compiled(error_model="numpy", fastmath={"contract"}, nogil=True)
def sweep(
    risk: np.ndarray,
    assets: Array,
    loadings: Array,
    rows: Array,
    orders: Indices,
    n_sweeps: int,
    weights: Array,
    gradient: np.ndarray,
    multipliers: Array,
) -> None:
    """Descend the augmented Lagrangian a weight at a time, updating the last three arguments in place.

    ``risk`` and ``gradient`` are in single precision. A weight that stays at a kink costs no pass over them.
    """
    held, penalty, lowest, highest, curvature = assets[0], assets[1], assets[2], assets[3], assets[4]
    low, high, stiffness = rows[0], rows[1], rows[2]
    n_assets, n_linear = loadings.shape
    levels = np.empty(n_linear + 1)
    _set_levels(levels, loadings, weights)
    moving, visits = np.empty(n_assets, np.intp), np.empty(n_assets + 1, np.intp)
    for i in range(n_assets):
        moving[i] = 1
    for count in range(n_sweeps):
        n_visits = 0
        full = count < 2 or count % FULL_SWEEP == FULL_SWEEP - 1
        for i in orders[count % len(orders)]:
            visits[n_visits] = i
            n_visits += moving[i] | full  # no branch: the processor could not predict it
        for i in visits[:n_visits]:
            slope = gradient[i]
            for k in range(n_linear):
                slope += loadings[i, k] * _price(multipliers[k], levels[k], low[k], high[k], stiffness[k])
            gross = _price(multipliers[-1], levels[-1], low[-1], high[-1], stiffness[-1])
            step = 1 / curvature[i]
            weight = _best_weight(
                weights[i] - step * slope, held[i], step * penalty[i], step * gross, lowest[i], highest[i]
            )
            change = weight - weights[i]
            moving[i] = change != 0
            if change != 0:
                size = np.float32(change)
                for j in range(n_assets):
                    gradient[j] += size * risk[i, j]
                for k in range(n_linear):
                    levels[k] += change * loadings[i, k]
                levels[-1] += abs(weight) - abs(weights[i])
                weights[i] = weight
        for k in range(n_linear + 1):
            multipliers[k] = _price(multipliers[k], levels[k], low[k], high[k], stiffness[k])


@compiled(error_model="numpy")
def respond(
    assets: Array, loadings: Array, rows: Array, weights: Array, gradient: Array, multipliers: Array
) -> tuple[Array, Array, float]:
    """Each weight's and each multiplier's best reply to the others, and the largest move among them.

    Nothing moves exactly when the Karush-Kuhn-Tucker conditions hold. Moves are in units of weight.
    """
    held, penalty, lowest, highest, curvature = assets[0], assets[1], assets[2], assets[3], assets[4]
    low, high, stiffness = rows[0], rows[1], rows[2]
    n_assets, n_linear = loadings.shape
    levels = np.empty(n_linear + 1)
    _set_levels(levels, loadings, weights)
    replies, prices, largest = np.empty(n_assets), np.empty(n_linear + 1), 0.0
    gross = max(multipliers[-1], 0.0)
    for i in range(n_assets):
        slope = gradient[i]
        for k in range(n_linear):
            slope += loadings[i, k] * multipliers[k]
        step = 1 / curvature[i]
        replies[i] = _best_weight(
            weights[i] - step * slope, held[i], step * penalty[i], step * gross, lowest[i], highest[i]
        )
        largest = max(largest, abs(replies[i] - weights[i]))
    for k in range(n_linear + 1):
        prices[k] = _price(multipliers[k], levels[k], low[k], high[k], stiffness[k])
        largest = max(largest, abs(prices[k] - multipliers[k]) / stiffness[k])
    return replies, prices, largest


@compiled(fastmath={"contract"}, nogil=True)
def moved_gradient(risk: np.ndarray, gradient: np.ndarray, change: np.ndarray) -> np.ndarray:
    """The gradient after a change of weights, reading only the rows of those that change."""
    result = gradient.copy()
    for i in range(len(change)):
        size = change[i]
        if size != 0:
            for j in range(len(result)):
                result[j] += size * risk[i, j]
    return result


@compiled(nogil=True)
def block_of(matrix: Array, members: Indices) -> Array:
    """The upper triangle of some rows and the same columns, which is all that Cholesky's method reads."""
    block = np.empty((len(members), len(members)))
    for i in range(len(members)):
        row = matrix[members[i]]
        for j in range(i, len(members)):
            block[i, j] = row[np.uint64(members[j])]
    return block
