"""The tuning objective of Kirby and Ostdiek (2012), eq. 25, for many candidates at once.

Each candidate replays the strategy of `equations` over the history. Its state is a set of running
sums, so a candidate that is kept costs one step for each new row. Candidates sit side by side in
the lanes of a vector register. Single precision doubles their number, and moves the objective by
about 0.01 basis points a year; the portfolio that is held is computed in double precision.

All processors get the same bits, which matters because the search turns a last digit into another path.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from netfolio.arrays import Array, Indices
from netfolio.compiling import compiled, inner
from netfolio.lanes import Lanes, Rows, rows_of, spread, where

# A candidate's state: these scalars, three vectors over the assets, and a packed lower triangle.
PSI, PHI_MEAN, PHI_SECOND, RHO, DELTA, MEAN_MASS, SECOND_MASS, NET, NET_SQUARED, SCALARS = range(10)

SINGULAR = 1e-5  # a pivot below this share of its diagonal entry is rounding error
SLACK = 2e-6  # on weights, and on multipliers relative to the size of their terms
NEGLIGIBLE = 1e-12  # smaller gaps become zero, because some processors are slow on subnormal numbers
BUDGET_SLACK = 1e-3
BLOCK_PIVOTS = 8

Singles = NDArray[np.float32]

_inner = inner(error_model="numpy", forceinline=True)


def state_size(n_assets: int) -> int:
    return SCALARS + 3 * n_assets + n_assets * (n_assets + 1) // 2


def work_size(n_assets: int) -> int:
    return 3 * n_assets + (n_assets + 5) * (n_assets + 6) // 2


@_inner
def _row(triangle: Rows, i: int) -> Rows:
    return triangle + ((i * (i + 1)) >> 1)


@_inner
def _reciprocal_root(pivot: Lanes, diagonal: Lanes) -> Lanes:
    return spread(1.0) / np.sqrt(where(spread(SINGULAR) * diagonal < pivot, pivot, spread(np.nan)))


@_inner
def _solve(system: Rows, size: int, weights: Rows) -> Lanes:
    """Eq. 21 by Cholesky's method; returns the multiplier of the budget, NaN if the matrix is singular.

    ``system`` holds the second moments, then a row of ones and a row of means over psi, so that
    factorising also does both forward substitutions. Four rows and two columns at a time share their
    loads; the last group runs into spare rows, and into a spare column if the size is odd.
    """
    zero, one = spread(0.0), spread(1.0)
    left_scale, right_scale, link = one, one, zero
    for j in range(0, size, 2):
        left_pivots, right_pivots = _row(system, j), _row(system, j + 1)
        for i in range(j, size + 2, 4):
            p, q, r, s = _row(system, i), _row(system, i + 1), _row(system, i + 2), _row(system, i + 3)
            a, b, c, d = p[j], q[j], r[j], s[j]
            e, f, g, h = p[j + 1], q[j + 1], r[j + 1], s[j + 1]
            for k in range(j):
                left, right = left_pivots[k], right_pivots[k]
                a, b, c, d = a - p[k] * left, b - q[k] * left, c - r[k] * left, d - s[k] * left
                e, f, g, h = e - p[k] * right, f - q[k] * right, g - r[k] * right, h - s[k] * right
            if i == j:  # the diagonal keeps its reciprocal, and row j has no right column
                left_scale = _reciprocal_root(a, p[j])
                link = b * left_scale
                right_scale = _reciprocal_root(f - link * link, q[j + 1])
                p[j], q[j], q[j + 1] = left_scale, link, right_scale
            else:
                a, b = a * left_scale, b * left_scale
                p[j], q[j] = a, b
                p[j + 1], q[j + 1] = (e - a * link) * right_scale, (f - b * link) * right_scale
            c, d = c * left_scale, d * left_scale
            r[j], s[j] = c, d
            r[j + 1], s[j + 1] = (g - c * link) * right_scale, (h - d * link) * right_scale
    ones, means = _row(system, size), _row(system, size + 1)
    precision, tilt = zero, zero
    for i in range(size):
        precision += ones[i] * ones[i]
        tilt += ones[i] * means[i]
    budget = (one - tilt) / precision
    for i in range(size):
        weights[i] = means[i] + budget * ones[i]
    for i in range(size - 1, -1, -1):
        factor = _row(system, i)
        weight = weights[i] * factor[i]
        weights[i] = weight
        for k in range(i):
            weights[k] -= factor[k] * weight
    for i in range(size + 2, size + 5):
        spare = _row(system, i)
        for k in range(size):
            spare[k] = zero
    return budget


@_inner
def _unconstrained(n: int, products: Rows, shrunk: Any, reward: Rows, system: Rows, target: Rows) -> None:
    """Eq. 31."""
    scale, common, own = shrunk
    ones, means = _row(system, n), _row(system, n + 1)
    for i in range(n):
        source, row = _row(products, i), _row(system, i)
        for j in range(i + 1):
            row[j] = scale * source[j] + common
        row[i] += own
        ones[i], means[i] = spread(1.0), reward[i]
    _solve(system, n, target)


@_inner
def _multiply(n: int, products: Rows, members: Indices, size: int, weights: Rows, result: Rows) -> None:
    """The symmetric ``products`` times a portfolio of the first ``size`` ``members``."""
    zero = spread(0.0)
    for i in range(0, n, 4):  # four rows at a time share their loads; past the end, the last is repeated
        k, m, last = min(i + 1, n - 1), min(i + 2, n - 1), min(i + 3, n - 1)
        p, q, r, s = _row(products, i), _row(products, k), _row(products, m), _row(products, last)
        a = b = c = d = zero
        for j in range(size):
            asset, weight = members[j], weights[j]
            column = _row(products, asset)
            a += (p + asset if asset < i else column + i)[0] * weight
            b += (q + asset if asset < k else column + k)[0] * weight
            c += (r + asset if asset < m else column + m)[0] * weight
            d += (s + asset if asset < last else column + last)[0] * weight
        result[i], result[k], result[m], result[last] = a, b, c, d


@_inner
def _long_only(
    n: int,
    products: Rows,
    shrunk: Any,
    reward: Rows,
    system: Rows,
    target: Rows,
    barred: Rows,
    alive: Lanes,
    members: Indices,
    solution: Rows,
) -> None:
    """Eq. 37 by principal pivoting, from the assets that were ``barred`` (held at zero) last time.

    Each lane ends feasible and optimal, or else with NaN weights, which disqualify its candidate.
    All violations are exchanged at once at first, then only the first, which is slower but surer.
    """
    scale, common, own = shrunk
    zero, one = spread(0.0), spread(1.0)
    exchanged = zero
    for attempt in range(BLOCK_PIVOTS + 10 * n):
        size = np.intp(0)  # for a plain 0, Numba would compile `_solve` once more
        for i in range(n):
            target[i] = zero
            members[size] = i
            size += any(one - barred[i])  # no branch: the processor could not predict it
        ones, means = _row(system, size), _row(system, size + 1)
        for i in range(size):
            asset = members[i]
            source, row, free = _row(products, asset), _row(system, i), one - barred[asset]
            free_scale, free_common = free * scale, free * common
            for j in range(i):
                row[j] = (free_scale * source[members[j]] + free_common) * ones[j]
            row[i] = scale * source[asset] + common + own
            ones[i], means[i] = free, free * reward[asset]
        budget = _solve(system, size, solution)
        for i in range(size):
            target[members[i]] = solution[i]
        risks = system  # the factor has served
        _multiply(n, products, members, size, solution, risks)
        exchanged = zero
        for i in range(n):
            wrong = target[i] < spread(-SLACK)
            risk = scale * risks[i] + common
            slack = spread(SLACK) * (abs(risk) + abs(budget))
            wrong = where(barred[i], risk + slack < reward[i] + budget, wrong)
            if attempt >= BLOCK_PIVOTS:
                wrong = where(exchanged, zero, wrong)
            wrong *= alive
            barred[i] = abs(barred[i] - wrong)
            exchanged += wrong
        if not any(exchanged):
            break
    total = zero
    for i in range(n):
        total += target[i]
    unsolved = exchanged + (spread(BUDGET_SLACK) < abs(total - one))
    target[0] = where(unsolved, spread(np.nan), target[0])
    if any(one - alive):  # a disqualified lane keeps one asset, so as not to slow the others
        for i in range(n):
            barred[i] = where(alive, barred[i], one if i else zero)


@_inner
def _retained(n: int, products: Rows, shrunk: Any, gap: Rows, delta: Lanes) -> Lanes:
    """Eqs. 34-35: the share of the gap that stays. The gap sums to zero, so ``common`` drops out."""
    scale, _, own = shrunk
    distance = spread(0.0)
    for i in range(n):
        source, cross = _row(products, i), spread(0.0)
        for j in range(i):
            cross += source[j] * gap[j]
        distance += gap[i] * (scale * (cross + cross + source[i] * gap[i]) + own * gap[i])
    return where(delta < distance, np.sqrt(delta / distance), spread(1.0))


@compiled(error_model="numpy")
def advance(
    blocks: Singles,
    returns: Array,
    targets: Array,
    start: int,
    first: int,
    every: int,
    cost: float,
    long_only: bool,
    work: Singles,
    members: Indices,
) -> None:
    """Take ``blocks`` (block, state, lane), which have seen ``start`` rows, to the end of ``returns``.

    Portfolios are formed after ``first`` rows, free of cost, and then after each ``every`` more.
    ``targets`` are the shrinkage targets after each row; ``work`` and ``members`` are scratch space.
    """
    n = returns.shape[1]
    zero, one = spread(0.0), spread(1.0)
    reward = rows_of(work)
    target, gap, system = reward + n, reward + 2 * n, reward + 3 * n
    for block in range(len(blocks)):
        state = rows_of(blocks) + block * blocks.shape[1]
        sums = state + SCALARS
        weights, barred, products = sums + n, sums + 2 * n, sums + 3 * n
        phi_mean, phi_second, rho = state[PHI_MEAN], state[PHI_SECOND], state[RHO]
        for t in range(start, len(returns)):
            # Eqs. 11-12, as discounted sums and their masses.
            state[MEAN_MASS] = phi_mean * state[MEAN_MASS] + one
            state[SECOND_MASS] = phi_second * state[SECOND_MASS] + one
            gross = zero
            for i in range(n):
                latest, row = spread(returns[t, i]), _row(products, i)
                gap[i] = latest
                sums[i] = phi_mean * sums[i] + latest
                gross += weights[i] * latest
                for j in range(i + 1):
                    row[j] = phi_second * row[j] + latest * gap[j]
            if t + 1 < first:
                continue
            per_wealth = one / (one + gross)
            for i in range(n):
                weights[i] *= (one + gap[i]) * per_wealth  # eq. 26
            turnover = zero
            if (t + 1 - first) % every == 0:
                # Eqs. 29-30: entry (i, j) is scale * products + common, plus own on the diagonal.
                common = rho * spread(targets[t, 2])
                shrunk = (one - rho) / state[SECOND_MASS], common, rho * spread(targets[t, 1]) - common
                slope = (one - rho) / (state[MEAN_MASS] * state[PSI])
                level = rho * spread(targets[t, 0]) / state[PSI]
                for i in range(n):
                    reward[i] = slope * sums[i] + level
                if long_only:
                    alive = abs(gross) < spread(np.inf)
                    _long_only(n, products, shrunk, reward, system, target, barred, alive, members, gap)
                else:
                    _unconstrained(n, products, shrunk, reward, system, target)
                for i in range(n):
                    difference = weights[i] - target[i]
                    gap[i] = where(abs(difference) < spread(NEGLIGIBLE), zero, difference)
                retained = zero
                if t + 1 > first and any(state[DELTA]):
                    retained = _retained(n, products, shrunk, gap, state[DELTA])
                for i in range(n):
                    weights[i] = target[i] + retained * gap[i]
                    turnover += abs(gap[i])
                turnover *= one - retained
            if t + 1 > first:
                net = gross - (one + gross) * spread(cost) * turnover  # eq. 28
                state[NET] += net
                state[NET_SQUARED] += net * net
