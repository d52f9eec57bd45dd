"""Compiled loops of the rules that share out risk. Each takes a correlation matrix."""

import numpy as np

from netfolio.arrays import Array, Indices
from netfolio.compiling import compiled, inner
from netfolio.solvers.active_set import backward, cholesky, dot, forward

FIXED_POINT_STEPS, NEWTON_STEPS = 8, 200
RISKLESS = 1e6  # a position of this many standard deviations adds a unit of risk only in a perfect hedge


@inner()
def _is_unhedged(correlation: Array, x: Array, risks: Array) -> bool:
    """Set ``risks`` to Cx, and say whether every asset's is at least half its own."""
    unhedged = True
    for i in range(len(x)):
        risks[i] = dot(correlation[i], x, len(x))
        unhedged = unhedged and risks[i] > x[i] / 2
    return unhedged


@compiled(error_model="numpy")
def equalise_risks(correlation: Array, x: Array, scratch: Array) -> bool:
    """Move ``x`` from ones to the minimum of x'Cx/2 - sum(log x), by Newton's method. False if it has none.

    Under one strong factor, x = 1/(Cx) gains a digit a step, so that gives the start. ``scratch`` is
    (N + 2, N).
    """
    n = len(x)
    factor, risks, step = scratch[:n], scratch[n], scratch[n + 1]
    for _ in range(FIXED_POINT_STEPS):
        if not _is_unhedged(correlation, x, risks):
            break
        for i in range(n):
            x[i] = 1 / risks[i]
    _is_unhedged(correlation, x, risks)
    scale = np.sqrt(n / max(dot(x, risks, n), dot(x, x, n) / n))
    for i in range(n):
        x[i] *= scale
    for _ in range(NEWTON_STEPS):
        for i in range(n):
            step[i] = dot(correlation[i], x, n) - 1 / x[i]
            for j in range(i + 1):
                factor[i, j] = correlation[i, j]
            factor[i, i] += 1 / (x[i] * x[i])
        if not cholesky(factor, n):
            return False
        forward(factor, step, n)
        backward(factor, step, n)
        change = 0.0
        for i in range(n):
            change = max(change, abs(step[i] / x[i]))
        for i in range(n):
            x[i] -= step[i] / (1 + change)  # damped, so that x stays positive
            if not x[i] <= RISKLESS:
                return False
        if change < 1e-9:
            return True
    return False


@compiled()
def single_linkage(distances: Array, places: Indices, scratch: Indices, lengths: Array) -> None:
    """Set each asset's place among the leaves of the dendrogram, in which the older cluster goes first.

    Prim's method visits the assets in an order in which every cluster is a run. ``lengths`` starts infinite,
    ``places`` and ``scratch`` (2, N) as zeros.
    """
    n, visited, clusters = len(places), scratch[0], scratch[1]
    for step in range(1, n):
        latest = visited[step - 1]
        clusters[latest], nearest = 1, -1
        for i in range(n):
            if not clusters[i]:
                if distances[latest, i] < lengths[i]:
                    lengths[i] = distances[latest, i]
                if nearest < 0 or lengths[i] < lengths[nearest]:
                    nearest = i
        visited[step] = nearest
    for i in range(n):
        clusters[i] = i
    for merged in range(n, 2 * n - 1):
        shortest = 1
        for step in range(2, n):
            if lengths[visited[step]] < lengths[visited[shortest]]:
                shortest = step
        lengths[visited[shortest]] = np.inf
        older, newer = clusters[visited[shortest - 1]], clusters[visited[shortest]]
        if newer < older:
            older, newer = newer, older
        size = 0
        for i in range(n):
            size += clusters[i] == older
        for i in range(n):
            if clusters[i] == newer:
                places[i] += size
            if clusters[i] in (older, newer):
                clusters[i] = merged


@inner(error_model="numpy")
def _variance(correlation: Array, inverse_volatilities: Array, members: Indices) -> float:
    """Of the inverse-variance portfolio of some assets."""
    risk = total = 0.0
    for i in members:
        total += inverse_volatilities[i] * inverse_volatilities[i]
        for j in members:
            risk += inverse_volatilities[i] * correlation[i, j] * inverse_volatilities[j]
    return max(risk, 0.0) / (total * total)


@compiled(error_model="numpy")
def bisect(
    correlation: Array, inverse_volatilities: Array, order: Indices, weights: Array, stops: Indices
) -> None:
    """Halve the ``order`` of assets again and again. A half gets the other's share of their two variances.

    ``weights`` start as ones. ``stops`` starts with N, and holds the end of the group that begins at a place.
    """
    for start in range(len(order)):
        while stops[start] - start > 1:
            middle, stop = (start + stops[start]) // 2, stops[start]
            first = _variance(correlation, inverse_volatilities, order[start:middle])
            second = _variance(correlation, inverse_volatilities, order[middle:stop])
            for place in range(start, stop):
                weights[order[place]] *= (second if place < middle else first) / (first + second)
            stops[start], stops[middle] = middle, stop
