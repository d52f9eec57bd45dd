"""DCC-NL: dynamic conditional correlations about a shrunk target (Engle, Ledoit and Wolf, 2019).

With ``s`` the GARCH residuals and ``C`` their correlation matrix by QIS, the correlations are those of
``Q[t] = (1 - alpha - beta) * C + alpha * outer(s[t-1], s[t-1]) + beta * Q[t-1]``.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize

from netfolio.arrays import Array
from netfolio.compiling import compiled
from netfolio.errors import ConfigError
from netfolio.estimators.garch import Garch, backcast_weights, fit_garch
from netfolio.estimators.qis import qis

FORECASTS = ("next", "average")
MAX_PERSISTENCE = 0.99998
BACKCAST_DECAY = 0.94
STARTS = [(alpha, total - alpha) for alpha in (0.01, 0.03, 0.05, 0.1) for total in (0.95, 0.97, 0.99)]
# One logarithm serves a product of this many determinants.
RUN = 16
NEGLIGIBLE = 1e-17  # a day of less weight is lost in the rounding of a correlation
PILOT_ASSETS = 96
NEWTON_STEPS = 16
ROWS_AT_A_TIME = 64
UNIT = 0.01  # in percent, the optimiser's first step of unit length is a sensible one


@dataclass(frozen=True, eq=False)
class Dcc:
    """A fitted model: each asset's GARCH, the (N, N) correlation ``target``, and the dynamics about it."""

    garch: Garch
    target: Array
    alpha: float
    beta: float

    def correlation(self, period: int) -> Array:
        """The conditional correlations of row ``period``; T is the period after the sample."""
        residuals = self.garch.residuals
        backcast = backcast_weights(len(residuals), BACKCAST_DECAY)
        decay = self.beta ** np.arange(period + 1)
        # Unrolled, the recursion is a weighted sum of the target and the residuals' outer products.
        weights = np.zeros(len(residuals))
        weights[:period] = self.alpha * decay[:period][::-1]
        weights[: len(backcast)] += (self.alpha + self.beta) * decay[period] * backcast
        used = weights > NEGLIGIBLE
        weighted = residuals[used]
        weighted *= np.sqrt(weights[used])[:, None]
        moments = weighted.T @ weighted
        moments += (1 - weights.sum()) * self.target
        return _unit_diagonal(moments)

    def forecast(self, horizon: int = 1) -> Array:
        """The mean of the covariance matrices forecast for the next ``horizon`` periods.

        Correlations revert to the target at the rate ``alpha + beta``.
        """
        volatilities = np.sqrt(self.garch.forecast(horizon))
        remaining = (self.alpha + self.beta) ** np.arange(horizon)[:, None]
        current, reverted = volatilities * np.sqrt(remaining), volatilities * np.sqrt(1 - remaining)
        correlation = self.correlation(len(self.garch.residuals))
        if horizon == 1:
            return _rescale(correlation, volatilities[0])
        return (correlation * (current.T @ current) + self.target * (reverted.T @ reverted)) / horizon


def dcc_nl(returns: ArrayLike, forecast: str = "next", horizon: int = 21, demean: bool = True) -> Array:
    """The (N, N) covariance of one period's returns after the (T, N) sample, in the sample's unit.

    ``"next"`` is the forecast for the first period, as in Ledoit and Wolf (2024). ``"average"`` is the
    mean of the forecasts for ``horizon`` periods.
    """
    periods = forecast_periods(forecast, horizon)
    return fit_dcc(returns, demean).forecast(periods)


def forecast_periods(forecast: str, horizon: int) -> int:
    """How many periods the named kind of forecast averages."""
    if forecast not in FORECASTS:
        raise ConfigError(f"Unknown forecast {forecast!r}. Choose {' or '.join(FORECASTS)}.")
    if horizon < 1:
        raise ConfigError(f"The forecast horizon must be at least one period, not {horizon}.")
    return 1 if forecast == "next" else horizon


def fit_dcc(returns: ArrayLike, demean: bool = True) -> Dcc:
    """Fit the model to (T, N) ``returns``. Only neighbouring columns are paired, so their order matters."""
    garch = fit_garch(returns, demean)
    target = correlation_target(garch.residuals)
    if len(target) == 1:
        return Dcc(garch, target, 0.0, 0.0)
    return Dcc(garch, target, *fit_dynamics(garch.residuals, target))


def correlation_target(residuals: Array) -> Array:
    """The residuals' correlations by QIS. Their mean is zero by the model, so none is removed."""
    return _unit_diagonal(qis(residuals, demean=False))


def composite_loss(residuals: Array, target: Array, alpha: float, beta: float) -> tuple[float, Array]:
    """Minus the mean log likelihood of the N - 1 pairs of neighbours, and its gradient in (alpha, beta)."""
    weights = backcast_weights(len(residuals), BACKCAST_DECAY)
    early = residuals[: len(weights)]
    backcasts = weights @ early**2, weights @ (early[:, :-1] * early[:, 1:])
    pairs = _pair_losses(np.ascontiguousarray(residuals), np.diag(target, 1).copy(), *backcasts, alpha, beta)
    loss, by_alpha, by_beta = pairs.mean(axis=1)
    return loss + len(residuals) * np.log(2 * np.pi), np.array([by_alpha, by_beta])


def fit_dynamics(residuals: Array, target: Array) -> tuple[float, float]:
    """The (alpha, beta) of least composite loss.

    Of many assets, a few give the start and the curvature, so that only the last steps need them all.
    """
    if len(target) < 3 * PILOT_ASSETS:
        return search_dynamics(residuals, target)
    few = np.ascontiguousarray(residuals[:, :PILOT_ASSETS]), target[:PILOT_ASSETS, :PILOT_ASSETS]
    point = np.array(search_dynamics(*few, tolerance=1e-2))
    slopes = np.array([composite_loss(*few, *(point - step))[1] for step in [(0, 0), (1e-5, 0), (0, 1e-5)]])
    curvature = (slopes[0] - slopes[1:]) / 1e-5
    curvature = (curvature + curvature.T) / 2
    if np.isfinite(curvature).all() and np.linalg.eigvalsh(curvature)[0] > 0:
        loss, slope = composite_loss(residuals, target, *point)
        for _ in range(NEWTON_STEPS):
            step = -np.linalg.solve(curvature, slope)
            if np.abs(step).max() < 1e-7:
                return float(point[0] + step[0]), float(point[1] + step[1])
            # The loss bends sharply towards each bound, so a step goes at most part of the way to one.
            room, towards = np.append(point, MAX_PERSISTENCE - point.sum()), np.append(-step, step.sum())
            step /= max(1, 2 * (towards / np.maximum(room, 1e-12)).max())
            next_loss, next_slope = composite_loss(residuals, target, *(point + step))
            change, bent = next_slope - slope, curvature @ step
            if not change @ step > 0:
                break
            gained, lost = np.outer(change, change) / (change @ step), np.outer(bent, bent) / (bent @ step)
            curvature += gained - lost  # BFGS
            if next_loss <= loss + 1e-9:
                point, loss, slope = point + step, next_loss, next_slope
    return search_dynamics(residuals, target)


def search_dynamics(residuals: Array, target: Array, tolerance: float = 1e-7) -> tuple[float, float]:
    """`fit_dynamics` by a general method, from the best of a grid."""
    alpha, beta = min(STARTS, key=lambda start: composite_loss(residuals, target, *start)[0])
    result = minimize(
        _boxed_loss,
        np.array([alpha, beta / (MAX_PERSISTENCE - alpha)]) / UNIT,
        args=(residuals, target),
        jac=True,
        method="L-BFGS-B",
        bounds=[(0, MAX_PERSISTENCE / UNIT), (0, 1 / UNIT)],
        options={"ftol": 1e-14, "gtol": tolerance},
    )
    return _from_box(result.x)


def _from_box(point: Array) -> tuple[float, float]:
    """Beta is a share of what alpha leaves, which turns the constraints into a box."""
    alpha, share = point * UNIT
    return float(alpha), float(share * (MAX_PERSISTENCE - alpha))


def _boxed_loss(point: Array, residuals: Array, target: Array) -> tuple[float, Array]:
    alpha, share = point * UNIT
    loss, (by_alpha, by_beta) = composite_loss(residuals, target, *_from_box(point))
    return loss, UNIT * np.array([by_alpha - share * by_beta, (MAX_PERSISTENCE - alpha) * by_beta])


def _rescale(matrix: Array, scale: Array) -> Array:
    """Multiply rows and columns in place, a few rows at a time so that the factors stay in the cache."""
    for first in range(0, len(matrix), ROWS_AT_A_TIME):
        rows = slice(first, first + ROWS_AT_A_TIME)
        matrix[rows] *= np.outer(scale[rows], scale)
    return matrix


def _unit_diagonal(matrix: Array) -> Array:
    """In place."""
    return _rescale(matrix, 1 / np.sqrt(np.diagonal(matrix)))


@compiled(error_model="numpy", fastmath={"contract"}, nogil=True)
def _pair_losses(
    residuals: Array, target: Array, own_backcast: Array, pair_backcast: Array, alpha: float, beta: float
) -> Array:
    """(3, N - 1): each pair's loss without its constant, and the derivatives by alpha and by beta.

    ``own`` is the diagonal of Q and ``pair`` the diagonal above it, both less their targets and divided
    by alpha, so that the derivative of Q by alpha needs no recursion of its own.
    """
    n_periods, n_assets = residuals.shape
    # Before the sample Q is the backcast, which fades by beta alone: `fade` carries that part.
    own, own_by_beta = np.zeros(n_assets), np.zeros(n_assets)
    pair, pair_by_beta = np.zeros(n_assets), np.zeros(n_assets)
    scale, log_by_alpha, log_by_beta = np.zeros(n_assets), np.zeros(n_assets), np.zeros(n_assets)
    product, sums = np.ones(n_assets), np.zeros((3, n_assets - 1))
    loss, by_alpha, by_beta = sums[0], sums[1], sums[2]
    for i in range(n_assets):
        own[i] = own_backcast[i] - 1
    for i in range(n_assets - 1):
        pair[i] = pair_backcast[i] - target[i]
    fade, fade_by_beta = beta, 1.0
    for t in range(n_periods):
        row = residuals[t]
        for i in range(n_assets):
            start = own_backcast[i] - 1
            inverse = 1 / (1 + alpha * own[i] + fade * start)
            scale[i] = np.sqrt(inverse)
            log_by_alpha[i] = own[i] * inverse / 2
            log_by_beta[i] = (alpha * own_by_beta[i] + fade_by_beta * start) * inverse / 2
            own_by_beta[i] = own[i] + beta * own_by_beta[i]
            own[i] = row[i] * row[i] - 1 + beta * own[i]
        for i in range(n_assets - 1):
            u, v, start = row[i], row[i + 1], pair_backcast[i] - target[i]
            scales = scale[i] * scale[i + 1]
            correlation = (target[i] + alpha * pair[i] + fade * start) * scales
            determinant = 1 - correlation * correlation
            inverse = 1 / determinant
            distance = (u * u + v * v - 2 * correlation * u * v) * inverse
            slope = (correlation * (distance - 1) - u * v) * inverse
            product[i] *= determinant
            loss[i] += distance / 2
            by_alpha[i] += slope * (pair[i] * scales - correlation * (log_by_alpha[i] + log_by_alpha[i + 1]))
            by_beta[i] += slope * (
                (alpha * pair_by_beta[i] + fade_by_beta * start) * scales
                - correlation * (log_by_beta[i] + log_by_beta[i + 1])
            )
            pair_by_beta[i] = pair[i] + beta * pair_by_beta[i]
            pair[i] = u * v - target[i] + beta * pair[i]
        fade, fade_by_beta = beta * fade, fade + beta * fade_by_beta
        if t % RUN == RUN - 1 or t == n_periods - 1:
            for i in range(n_assets - 1):
                loss[i] += np.log(product[i]) / 2
                product[i] = 1.0
    return sums
