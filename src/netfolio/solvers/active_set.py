"""A compiled primal active-set method for small problems with a 1-norm of trades.

Each weight is fixed at a breakpoint (its holding, or zero under a short-sale ban) or free within a
segment, where ``|w - held|`` is linear. Only the free block is factorised, and turnover limits and
short-sale bans keep that block small. A general solver needs two more variables an asset instead.

Constraint rows read ``slopes @ w + kinks * |w - held|.sum() <= bounds``; the first
``n_equalities`` hold with equality, and row 0 is the budget.

Arrays start empty and are filled by loops, since each other way to make one is compiled anew.
"""

import numpy as np

from netfolio.arrays import Array, Indices, Mask
from netfolio.compiling import compiled, inner

RIDGE = 1e-13  # relative to the mean variance: lets a singular block be factorised
OPTIMALITY = 1e-11
FEASIBILITY = 1e-9
BUDGET_ONLY = np.intp(1)  # of the equalities; for a plain 1, Numba would compile `descend` once more


@inner()
def cholesky(matrix: Array, size: int) -> bool:
    for i in range(size):
        for j in range(i + 1):
            total = matrix[i, j]
            for k in range(j):
                total -= matrix[i, k] * matrix[j, k]
            if i > j:
                matrix[i, j] = total / matrix[j, j]
            elif total > 0:
                matrix[i, i] = np.sqrt(total)
            else:
                return False
    return True


@inner()
def forward(factor: Array, vector: Array, size: int) -> None:
    for i in range(size):
        total = vector[i]
        for k in range(i):
            total -= factor[i, k] * vector[k]
        vector[i] = total / factor[i, i]


@inner()
def backward(factor: Array, vector: Array, size: int) -> None:
    for i in range(size - 1, -1, -1):
        vector[i] /= factor[i, i]
        for k in range(i):
            vector[k] -= factor[i, k] * vector[i]


@inner()
def dot(left: Array, right: Array, size: int) -> float:
    total = 0.0
    for i in range(size):
        total += left[i] * right[i]
    return total


@inner()
def _newton_step(
    factor: Array, normals: Array, step: Array, schur: Array, prices: Array, size: int, count: int
) -> bool:
    """Minimise on the free block along the active rows. ``step`` enters as the negative gradient."""
    if not cholesky(factor, size):
        return False
    forward(factor, step, size)
    for a in range(count):
        forward(factor, normals[a], size)
        prices[a] = dot(normals[a], step, size)
        for b in range(a + 1):
            schur[a, b] = dot(normals[a], normals[b], size)
    if not cholesky(schur, count):
        return False
    forward(schur, prices, count)
    backward(schur, prices, count)
    for i in range(size):
        for a in range(count):
            step[i] -= prices[a] * normals[a, i]
        if size == count:
            step[i] = 0.0
    backward(factor, step, size)
    return True


@inner()
def _excess(weights: Array, held: Array, slopes: Array, kink: float, bound: float) -> float:
    total = -bound
    for i in range(len(weights)):
        total += slopes[i] * weights[i] + kink * abs(weights[i] - held[i])
    return total


@inner()
def _first_free_block(
    weights: Array, held: Array, kinked: bool, long_only: bool, equalities: Array, free: Indices
) -> int:
    """Free all weights off their breakpoints, and enough others for the equalities to be independent."""
    size, largest = 0, 0
    for i in range(len(weights)):
        if weights[i] > weights[largest]:
            largest = i
        if not ((kinked and weights[i] == held[i]) or (long_only and weights[i] == 0)):
            free[size] = i
            size += 1
    if size == 0:
        free[0], size = largest, 1
    if size < len(equalities):
        free[1], widest = free[0], 0.0
        for i in range(len(weights)):
            if abs(equalities[1, i] - equalities[1, free[0]]) > widest:
                free[1], widest = i, abs(equalities[1, i] - equalities[1, free[0]])
        size = 2
    return size


@compiled()
def descend(
    risk: Array,
    reward: Array,
    held: Array,
    penalty: Array,
    long_only: bool,
    slopes: Array,
    kinks: Array,
    bounds: Array,
    n_equalities: int,
    weights: Array,
) -> bool:
    """Move the feasible ``weights`` to the optimum. True if they end optimal and feasible."""
    n, n_rows = len(weights), len(bounds)
    free, active = np.empty(n + 1, np.intp), np.empty(n_rows, np.intp)
    gradient, side, step = np.empty(n), np.empty(n), np.empty(n + 1)
    factor, normals = np.empty((n + 1, n + 1)), np.empty((n_rows, n + 1))
    schur, prices = np.empty((n_rows, n_rows)), np.empty(n_rows)
    is_free = np.empty(n, np.intp)
    scale, kinked = 0.0, np.bool_(False)
    for i in range(n):
        gradient[i] = dot(risk[i], weights, n) - reward[i]
        side[i] = 1.0 if weights[i] >= held[i] else -1.0
        is_free[i] = False
        scale += risk[i, i] / n
        kinked |= penalty[i] > 0
    for row in range(n_rows):
        active[row] = row
        kinked |= kinks[row] > 0
    size = _first_free_block(weights, held, kinked, long_only, slopes[:n_equalities], free)
    count = n_equalities
    for k in range(size):
        is_free[free[k]] = True

    for _ in range(50 * (n + 2)):
        for k in range(size):
            i = free[k]
            step[k] = -gradient[i] - penalty[i] * side[i]
            for j in range(k + 1):
                factor[k, j] = risk[i, free[j]]
            factor[k, k] += RIDGE * scale
            for a in range(count):
                normals[a, k] = slopes[active[a], i] + kinks[active[a]] * side[i]
        if not _newton_step(factor, normals, step, schur, prices, size, count):
            return False

        # Go as far as the first breakpoint or inactive row allows.
        length, blocker, stop, blocking_row = 1.0, -1, 0.0, -1
        for k in range(size):
            i = free[k]
            if kinked and step[k] * side[i] < -1e-15 and (held[i] - weights[i]) / step[k] < length:
                length, blocker, stop = (held[i] - weights[i]) / step[k], k, held[i]
            if long_only and step[k] < -1e-15 and -weights[i] / step[k] < length:
                length, blocker, stop = -weights[i] / step[k], k, 0.0
        for a in range(count, n_rows):
            row, rate, reach = active[a], 0.0, 0.0
            for k in range(size):
                rate += (slopes[row, free[k]] + kinks[row] * side[free[k]]) * step[k]
                reach += abs(step[k])
            if rate > 1e-12 * reach:
                room = -_excess(weights, held, slopes[row], kinks[row], bounds[row]) / rate
                if room < length:
                    length, blocking_row = room, a
        length = max(length, 0.0)
        for k in range(size):
            i, move = free[k], length * step[k]
            weights[i] += move
            for j in range(n):
                gradient[j] += move * risk[i, j]
        if blocking_row >= 0:
            active[count], active[blocking_row] = active[blocking_row], active[count]
            count += 1
            continue
        if blocker >= 0:
            weights[free[blocker]], is_free[free[blocker]] = stop, False
            size -= 1
            free[blocker] = free[size]
            continue

        # At the minimum of this face: release the row or the weight whose multiplier is most wrong.
        steepest, loose_row, loose, new_side = -OPTIMALITY * scale, -1, -1, 0.0
        for a in range(n_equalities, count):
            if prices[a] < steepest:
                steepest, loose_row = prices[a], a
        if loose_row >= 0:
            count -= 1
            active[count], active[loose_row] = active[loose_row], active[count]
            continue
        for i in range(n):
            if not is_free[i]:
                slope, friction = gradient[i], penalty[i]
                for a in range(count):
                    slope += prices[a] * slopes[active[a], i]
                    friction += prices[a] * kinks[active[a]]
                upward = 1.0 if weights[i] >= held[i] else -1.0
                if slope + friction * upward < steepest:
                    steepest, loose, new_side = slope + friction * upward, i, upward
                if friction - slope < steepest and not (long_only and weights[i] <= 0):
                    steepest, loose, new_side = friction - slope, i, -1.0
        if loose < 0:
            slack = FEASIBILITY
            for i in range(n):
                slack += FEASIBILITY * abs(weights[i])
                if long_only and not weights[i] >= -FEASIBILITY:
                    return False
            for row in range(n_rows):
                excess = _excess(weights, held, slopes[row], kinks[row], bounds[row])
                if not (abs(excess) if row < n_equalities else excess) <= slack:
                    return False
            return True
        free[size], is_free[loose], side[loose] = loose, True, new_side
        size += 1
    return False


@compiled()
def descend_ladders(
    risks: Array, rewards: Array, held: Array, long_only: bool, limits: Array, answers: Array, solved: Mask
) -> None:
    """Solve each problem at each of the rising turnover ``limits``, starting from the last answer.

    It fills in ``answers`` (problem, limit, asset) and ``solved`` (problem, limit).
    """
    count, n = rewards.shape
    slopes, kinks, bounds = np.empty((2, n)), np.empty(2), np.empty(2)
    weights, no_penalty = np.empty(n), np.empty(n)
    kinks[0], bounds[0] = 0.0, 1.0
    for i in range(n):
        slopes[0, i], slopes[1, i], no_penalty[i] = 1.0, 0.0, 0.0
    for problem in range(count):
        risk, reward = risks[problem], rewards[problem]
        for i in range(n):
            weights[i] = held[i]
        for rung, limit in enumerate(limits):
            kinks[1], bounds[1] = (1.0, limit) if limit < np.inf else (0.0, 1.0)
            solved[problem, rung] = limit == 0 or descend(
                risk, reward, held, no_penalty, long_only, slopes, kinks, bounds, BUDGET_ONLY, weights
            )
            for i in range(n):
                answers[problem, rung, i] = weights[i]


@compiled()
def descend_on_budget(risk: Array, vectors: Array, long_only: bool) -> bool:
    """`descend` with no row but the budget, from the nearest feasible point to the holdings.

    The rows of ``vectors`` are the reward, the holdings, the penalty, and the weights that are found.
    """
    reward, held, penalty, weights = vectors[0], vectors[1], vectors[2], vectors[3]
    n, total, safest = len(held), 0.0, 0
    for i in range(n):
        weights[i] = max(held[i], 0.0) if long_only else held[i]
        total += weights[i]
        safest = i if risk[i, i] < risk[safest, safest] else safest
    if long_only and total > 1 + 1e-12:
        for i in range(n):
            weights[i] /= total
    elif abs(1 - total) > 1e-12:
        weights[safest] += 1 - total
    slopes, kinks, bounds = np.empty((1, n)), np.empty(1), np.empty(1)
    kinks[0], bounds[0] = 0.0, 1.0
    for i in range(n):
        slopes[0, i] = 1.0
    return descend(risk, reward, held, penalty, long_only, slopes, kinks, bounds, BUDGET_ONLY, weights)
