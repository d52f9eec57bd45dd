"""Compiled loops of the GARCH fit. A point is (omega, alpha, beta), for returns of unit variance.

One asset's recursion cannot be vectorised, so each lane of the processor's vectors carries an asset
of its own, and a lane that has climbed from all its starts takes up the next asset.
"""

import numpy as np

from netfolio.arrays import Array, Indices, aligned_zeros
from netfolio.compiling import compiled, inner
from netfolio.lanes import LANES, doubled, rows_of, spread_double

MAX_PERSISTENCE = 0.9998
MIN_OMEGA = 1e-8

# One logarithm serves a product of variances. From a safe one, MIN_OMEGA keeps a run more above underflow.
SAFE_PRODUCT = 1e40
RUN, SHORT_RUN = 32, 4  # the second is for single precision
MAX_STEPS = 200
# An undamped step moves alpha and beta by at most this multiple of 1 - beta.
REACH = 4.0
# A climb that steps this close to an earlier peak, as a share of its 1 - beta, would only find it again.
SAME_PEAK = 0.2
TOLERANCE, ROUGH_TOLERANCE = 1e-10, 1e-3

# The rows of a table with a column for each lane. LOSS is sum(log(h) + x**2 / h). Symmetric matrices
# are packed in the order (omega omega, omega alpha, omega beta, alpha alpha, alpha beta, beta beta).
LOSS, GRADIENT, HESSIAN, INFORMATION, N_SUMS = 0, 1, 4, 10, 16
PRODUCT = N_SUMS  # of the variances whose logarithm is not yet in LOSS
# The rows of a table of what a lane starts from.
ZERO, ONE, OMEGA, ALPHA, BETA, BACKCAST, N_INPUTS = range(7)


@compiled(error_model="numpy", nogil=True)
def filter_variances(
    shocks: Array, omega: Array, alpha: Array, beta: Array, variances: Array, residuals: Array
) -> None:
    """Fill in the (T + 1, N) ``variances`` after their first row, and the (T, N) ``residuals``."""
    for t in range(len(shocks)):
        row, now, following, standardised = shocks[t], variances[t], variances[t + 1], residuals[t]
        for i in range(len(row)):
            following[i] = omega[i] + alpha[i] * (row[i] * row[i]) + beta[i] * now[i]
        for i in range(len(row)):
            standardised[i] = row[i] / np.sqrt(now[i])


@inner(error_model="numpy")
def _take_logarithms(sums: Array, limit: float) -> None:
    """Move each product that is not within a factor of ``limit`` from one into the loss."""
    for k in range(LANES):
        if not 1 / limit < sums[PRODUCT, k] < limit:
            sums[LOSS, k] += np.log(sums[PRODUCT, k])
            sums[PRODUCT, k] = 1.0


@inner(error_model="numpy")
def _evaluate(squares: np.ndarray, inputs: np.ndarray, backcast: Array, points: Array, sums: Array) -> None:
    """Put in ``sums`` each lane's loss, gradient, Hessian and expected Hessian, at the squares' precision.

    ``inputs`` is scratch space of that precision. The letters o, a and b stand for omega, alpha and beta.
    """
    for k in range(LANES):
        inputs[ZERO, k], inputs[ONE, k], inputs[BACKCAST, k] = 0.0, 1.0, backcast[k]
        inputs[OMEGA, k], inputs[ALPHA, k], inputs[BETA, k] = points[k, 0], points[k, 1], points[k, 2]
    series, start, out = rows_of(squares), rows_of(inputs), rows_of(sums)
    zero, one, omega, alpha, beta = start[ZERO], start[ONE], start[OMEGA], start[ALPHA], start[BETA]
    variance = omega + alpha + beta * start[BACKCAST]
    by_o, by_a, by_b = one, one, start[BACKCAST]  # the derivatives of the variance
    by_ob = by_ab = by_bb = zero
    gradient_o = gradient_a = gradient_b = zero
    hessian_oo = hessian_oa = hessian_ob = hessian_aa = hessian_ab = hessian_bb = zero
    expected_oo = expected_oa = expected_ob = expected_aa = expected_ab = expected_bb = zero
    out[LOSS], out[PRODUCT] = spread_double(0.0), spread_double(1.0)
    for begin in range(0, len(squares), SHORT_RUN):
        ratios, product = zero, one
        for t in range(begin, min(begin + SHORT_RUN, len(squares))):
            square, precision = series[t], one / variance
            ratio = square * precision
            ratios += ratio
            product *= variance
            slope, bend = one - ratio, ratio + ratio - one
            o, a, b = by_o * precision, by_a * precision, by_b * precision
            gradient_o += slope * o
            gradient_a += slope * a
            gradient_b += slope * b
            expected_oo += o * o
            expected_oa += o * a
            expected_ob += o * b
            expected_aa += a * a
            expected_ab += a * b
            expected_bb += b * b
            hessian_oo += o * o * bend
            hessian_oa += o * a * bend
            hessian_ob += o * b * bend + slope * precision * by_ob
            hessian_aa += a * a * bend
            hessian_ab += a * b * bend + slope * precision * by_ab
            hessian_bb += b * b * bend + slope * precision * by_bb
            by_ob, by_ab, by_bb = by_o + beta * by_ob, by_a + beta * by_ab, by_b + by_b + beta * by_bb
            by_o, by_a, by_b = one + beta * by_o, square + beta * by_a, variance + beta * by_b
            variance = omega + alpha * square + beta * variance
        out[LOSS] += doubled(ratios)
        out[PRODUCT] *= doubled(product)
        if (begin + SHORT_RUN) % RUN == 0:
            safe = spread_double(SAFE_PRODUCT)
            if any((safe < out[PRODUCT]) + (out[PRODUCT] * safe < spread_double(1.0))):
                _take_logarithms(sums, SAFE_PRODUCT)
    _take_logarithms(sums, 1.0)
    gradient = gradient_o, gradient_a, gradient_b
    hessian = hessian_oo, hessian_oa, hessian_ob, hessian_aa, hessian_ab, hessian_bb
    expected = expected_oo, expected_oa, expected_ob, expected_aa, expected_ab, expected_bb
    for j, total in enumerate(gradient + hessian + expected):
        out[GRADIENT + j] = doubled(total)


@inner(error_model="numpy")
def _minimum_on_triangle(
    alpha: float, beta: float, reach: float, slopes: tuple[float, ...], curvatures: tuple[float, ...]
) -> tuple[float, float, float]:
    """The nearby feasible (alpha, beta) at which a quadratic about (alpha, beta) is least, and its value.

    The quadratic has gradient (by_alpha, by_beta) and Hessian [[aa, ab], [ab, bb]], convex or not.
    Each side of the feasible triangle is drawn in to within ``reach`` of the point.
    """
    (by_alpha, by_beta), (aa, ab, bb) = slopes, curvatures
    least_alpha, least_beta = max(alpha - reach, 0.0), max(beta - reach, 0.0)
    most = min(alpha + beta + reach, MAX_PERSISTENCE)
    side = most - least_alpha - least_beta
    determinant = aa * bb - ab * ab
    if aa > 0 and determinant > 0:
        x, y = (ab * by_beta - bb * by_alpha) / determinant, (ab * by_alpha - aa * by_beta) / determinant
        if alpha + x >= least_alpha and beta + y >= least_beta and alpha + x + beta + y <= most:
            return alpha + x, beta + y, (by_alpha * x + by_beta * y) / 2
    best = (alpha, beta, np.inf)
    # Each edge is a corner and a direction. Going round, every corner ends one edge.
    for corner_alpha, corner_beta, dx, dy in (
        (least_alpha, least_beta, 1.0, 0.0),
        (least_alpha + side, least_beta, -1.0, 1.0),
        (least_alpha, least_beta + side, 0.0, -1.0),
    ):
        x, y = corner_alpha - alpha, corner_beta - beta
        slope = (by_alpha + aa * x + ab * y) * dx + (by_beta + ab * x + bb * y) * dy
        curvature = aa * dx * dx + 2 * ab * dx * dy + bb * dy * dy
        length = min(max(-slope / curvature, 0.0), side) if curvature > 0 else side
        x, y = x + length * dx, y + length * dy
        value = by_alpha * x + by_beta * y + (aa * x * x + 2 * ab * x * y + bb * y * y) / 2
        if value < best[2]:
            best = (corner_alpha + length * dx, corner_beta + length * dy, value)
    return best


@inner(error_model="numpy")
def _propose(point: Array, sums: Array, damping: float, trial: Array) -> float:
    """Put in ``trial`` the feasible Newton step from ``point``, and return the fall in loss it promises.

    Damping adds the expected Hessian, which turns the step into a short one of Fisher scoring.
    """
    omega, alpha, beta = point[0], point[1], point[2]
    by_omega, by_alpha, by_beta = sums[GRADIENT], sums[GRADIENT + 1], sums[GRADIENT + 2]
    damping = max(damping, -2 * sums[HESSIAN] / sums[INFORMATION])
    oo = sums[HESSIAN] + damping * sums[INFORMATION]
    oa = sums[HESSIAN + 1] + damping * sums[INFORMATION + 1]
    ob = sums[HESSIAN + 2] + damping * sums[INFORMATION + 2]
    aa = sums[HESSIAN + 3] + damping * sums[INFORMATION + 3]
    ab = sums[HESSIAN + 4] + damping * sums[INFORMATION + 4]
    bb = sums[HESSIAN + 5] + damping * sums[INFORMATION + 5]
    # The quadratic holds only while the memory, 1 / (1 - beta), changes by a modest factor.
    reach = REACH * (1 - beta) / (1 + 10 * damping)
    # The best omega is linear in alpha and beta, which leaves a problem in two dimensions.
    slopes = by_alpha - oa * by_omega / oo, by_beta - ob * by_omega / oo
    curvatures = aa - oa * oa / oo, ab - oa * ob / oo, bb - ob * ob / oo
    trial[1], trial[2], change = _minimum_on_triangle(alpha, beta, reach, slopes, curvatures)
    trial[0] = omega - (by_omega + oa * (trial[1] - alpha) + ob * (trial[2] - beta)) / oo
    if trial[0] >= MIN_OMEGA:
        return by_omega * by_omega / oo / 2 - change
    trial[0] = MIN_OMEGA
    drop = MIN_OMEGA - omega
    slopes = by_alpha + oa * drop, by_beta + ob * drop
    trial[1], trial[2], change = _minimum_on_triangle(alpha, beta, reach, slopes, (aa, ab, bb))
    return -(change + drop * (by_omega + oo * drop / 2))


@inner(error_model="numpy")
def _is_found(trial: Array, loss: float, peaks: Array, losses: Array, count: int) -> bool:
    """Whether a climb with ``loss`` that steps to ``trial`` is bound for one of the first ``count`` peaks."""
    for j in range(count):
        distance = abs(trial[1] - peaks[j, 1]) + abs(trial[2] - peaks[j, 2])
        if distance < SAME_PEAK * (1 - peaks[j, 2]) and loss > losses[j]:
            return True
    return False


def climb(shocks: Array, scale: Array, backcast: Array, rows: Indices, points: Array, rough: bool) -> Array:
    """Move the (K, starts, 3) ``points`` up the likelihoods of the K assets ``rows``; return the losses.

    ``shocks`` is (T, N), with mean squares ``scale``. The method is Levenberg and Marquardt's. A climb
    ends at a peak, or on the way to a better point that an earlier climb has reached. A ``rough`` one comes
    from afar, in single precision, and stops short; any other finishes from near the peak.
    """
    losses, shape = np.empty(points.shape[:2]), (len(shocks) + N_INPUTS, LANES)
    # Made here, since each way to make an array takes its own time to compile.
    lanes = aligned_zeros(shape, np.float32), aligned_zeros(shape, np.float64)
    tables = aligned_zeros((N_SUMS + 1, LANES), np.float64), np.zeros((LANES, N_SUMS)), np.ones((LANES, 3))
    state = np.zeros((3, LANES)), np.zeros((3, LANES), np.intp)
    _climb(shocks, scale, backcast, rows, points, rough, losses, *lanes, *tables, *state)
    return losses


@compiled(error_model="numpy", nogil=True)
def _climb(
    shocks: Array,
    scale: Array,
    backcast: Array,
    rows: Indices,
    points: Array,
    rough: bool,
    losses: Array,
    singles: np.ndarray,
    doubles: Array,
    table: Array,
    sums: Array,
    trials: Array,
    numbers: Array,
    counts: Indices,
) -> None:
    """The arguments after ``losses`` are scratch space."""
    n_assets, n_starts, _ = points.shape
    n_periods = len(shocks)
    tolerance, first_damping = (ROUGH_TOLERANCE, 1.0) if rough else (TOLERANCE, 1e-6)
    lane_backcast, damping, promised = numbers[0], numbers[1], numbers[2]
    assets, starts_left, steps_left = counts[0], counts[1], counts[2]
    begun = finished = 0
    while finished < losses.size:
        for k in range(LANES):
            if starts_left[k] == 0 and begun < n_assets:
                series, per_unit = shocks[:, rows[begun]], 1 / scale[rows[begun]]
                for t in range(n_periods):
                    if rough:
                        singles[t, k] = series[t] * series[t] * per_unit
                    else:
                        doubles[t, k] = series[t] * series[t] * per_unit
                assets[k], starts_left[k], lane_backcast[k] = begun, n_starts, backcast[rows[begun]]
                begun += 1
            if steps_left[k] == 0 and starts_left[k] > 0:
                for j in range(3):
                    trials[k, j] = points[assets[k], n_starts - starts_left[k], j]
                sums[k, LOSS], damping[k], promised[k], steps_left[k] = np.inf, first_damping, 1.0, MAX_STEPS
        if rough:
            _evaluate(singles[:n_periods], singles[n_periods:], lane_backcast, trials, table)
        else:
            _evaluate(doubles[:n_periods], doubles[n_periods:], lane_backcast, trials, table)
        for k in range(LANES):
            if steps_left[k] == 0:
                continue
            asset, start = assets[k], n_starts - starts_left[k]
            achieved = (sums[k, LOSS] - table[LOSS, k]) / promised[k]
            if achieved > 0:
                for j in range(3):
                    points[asset, start, j] = trials[k, j]
                for j in range(N_SUMS):
                    sums[k, j] = table[j, k]
            damping[k] = damping[k] / 8 if achieved > 0.5 else max(damping[k], 1e-3) * 4
            promised[k] = _propose(points[asset, start], sums[k], damping[k], trials[k])
            # A model that is not convex can promise a rise, which says nothing of the peak.
            while promised[k] < -tolerance and damping[k] < 1e6:
                damping[k] = max(damping[k], 1e-3) * 4
                promised[k] = _propose(points[asset, start], sums[k], damping[k], trials[k])
            found = _is_found(trials[k], sums[k, LOSS], points[asset], losses[asset], start)
            steps_left[k] = steps_left[k] - 1 if promised[k] > tolerance and not found else 0
            if steps_left[k] == 0:
                losses[asset, start] = sums[k, LOSS]
                starts_left[k] -= 1
                finished += 1
