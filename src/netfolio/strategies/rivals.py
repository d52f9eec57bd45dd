"""The rules that are commonly set against a new strategy, from outside the five papers."""

from functools import partial

import numpy as np

from netfolio.arrays import Array, Mask
from netfolio.errors import StrategyError
from netfolio.options import Positive
from netfolio.solvers.problem import LONG_ONLY, Problem
from netfolio.solvers.solve import equal_risks, hierarchical_shares, solve
from netfolio.strategies.classic import equal_weight, min_variance, normalised
from netfolio.strategies.constrained import min_variance_long
from netfolio.strategies.definition import Named, held_market
from netfolio.strategies.estimates import NAMED
from netfolio.strategies.parts import Covariance, MaxWeight, estimated
from netfolio.strategies.precision import precision
from netfolio.strategies.tu_zhou import adjusted_square
from netfolio.strategies.window import Decision, Window, ignores_holdings

NET_SHORT = "minimum variance has a negative mean, so the weights sum to -1 and the rest is cash"


def _constant(window: Window) -> Mask:
    return (window.returns == window.returns[0]).all(axis=0)


def _refuse_constant(window: Window) -> None:
    constant = window.shared(_constant)
    if constant.any():
        raise StrategyError(f"{window.assets[constant][0]} is constant over the window. Leave it out.")


def _sizes(window: Window, spare_periods: int) -> tuple[int, int]:
    """T and N, for a rule whose constants need T > N + ``spare_periods``."""
    t, n = window.n_periods, window.n_assets
    if n < 2 or t <= n + spare_periods:
        raise StrategyError(
            f"it needs 2 or more assets and T > N + {spare_periods}, but N={n} and T={t}. "
            "Use a longer window or other assets."
        )
    return t, n


def _risks(window: Window, covariance: Covariance) -> tuple[Array, Array]:
    """The volatilities and the correlation matrix."""
    _refuse_constant(window)
    matrix = estimated(window, covariance).covariance
    riskless = matrix.diagonal() <= 0
    if riskless.any():
        asset = window.assets[riskless][0]
        raise StrategyError(f"its covariance gives {asset} no variance. Leave that asset out.")
    volatilities = np.sqrt(matrix.diagonal())
    return volatilities, matrix / (volatilities[:, None] * volatilities)


@ignores_holdings
def risk_parity(window: Window, *, covariance: Covariance = None) -> Array:
    """Long only, with equal contributions to variance: Maillard, Roncalli and Teiletche (2010).

    Newton's method minimises x'Cx/2 - sum(log x) for the correlation matrix C. Dividing by the
    volatilities gives the minimum for the covariance matrix, up to a scale that normalising removes.
    """
    volatilities, correlation = window.shared(_risks, covariance)
    x = equal_risks(correlation)
    if x is not None:
        return normalised(x / volatilities)
    raise StrategyError(
        f"a long-only mix of the N={window.n_assets} assets has no risk over T={window.n_periods} periods, "
        "so their risks cannot be equal. Use a longer window, fewer assets or covariance=ledoit-wolf."
    )


@ignores_holdings
def hierarchical_risk_parity(window: Window, *, covariance: Covariance = None) -> Array:
    """Lopez de Prado (2016), with single linkage on the distances sqrt((1 - rho)/2) themselves.

    The leaves keep the order of SciPy's dendrogram, and the first half of an odd list is the shorter.
    """
    return hierarchical_shares(*window.shared(_risks, covariance))


@ignores_holdings
def bayes_stein(window: Window) -> Decision:
    """The tangency portfolio of Jorion's (1986) predictive mean and covariance.

    As in DeMiguel, Garlappi and Uppal (2009), the weights are divided by the absolute value of their sum.
    """
    t, n = _sizes(window, 2)
    unbias = (t - n - 2) / t
    inverse = unbias * precision(window)
    gaps = window.mean - min_variance(window) @ window.mean
    distance = gaps @ inverse @ gaps
    # Jorion's lambda is (N + 2)/distance. It is multiplied out, because the distance may be zero.
    inflation = 1 + distance / (t * distance + n + 2)
    common = (n + 2) / (t * ((t + 1) * distance + n + 2))
    predictive = inflation * window.covariance / unbias + common / inverse.sum()
    mean = estimated(window, mean=NAMED["mean"]["bayes-stein"]).mean
    raw = np.linalg.solve(predictive, mean)
    return Decision(raw / abs(raw.sum()), fallback=NET_SHORT if raw.sum() < 0 else "")


@ignores_holdings
def kan_zhou(window: Window, *, risk_aversion: Positive) -> Decision:
    """Kan and Zhou's (2007) three-fund rule. The rest of wealth earns the risk-free rate."""
    t, n = _sizes(window, 4)
    inverse = precision(window)
    grand_mean = min_variance(window) @ window.mean
    gaps = window.mean - grand_mean
    psi2 = adjusted_square(float(gaps @ inverse @ gaps), n - 1, t)
    eta = psi2 / (psi2 + n / t)
    c3 = (t - n - 1) * (t - n - 4) / (t * (t - 2))
    return Decision(c3 / risk_aversion * inverse @ (grand_mean + eta * gaps), {"tangency_share": eta})


@ignores_holdings
def min_variance_floor(
    window: Window, *, covariance: Covariance = None, max_weight: MaxWeight = None
) -> Decision:
    """Minimum variance with weights of at least 1/(2N): g-min-c in DeMiguel, Garlappi and Uppal (2009)."""
    _refuse_constant(window)
    floor = 1 / (2 * window.n_assets)
    if max_weight is not None:
        return min_variance_long(window, covariance=covariance, min_weight=floor, max_weight=max_weight)
    # Half of wealth is in 1/N, and the rest in any long-only mix. So this is long-only minimum variance
    # on funds that hold half in one asset and half in 1/N, which the compiled solver covers.
    funds = np.eye(window.n_assets) / 2 + floor
    risk = funds @ estimated(window, covariance).covariance @ funds
    mix, fallback = solve(Problem((risk + risk.T) / 2, constraints=LONG_ONLY))
    return Decision(floor + mix / 2, fallback=fallback)


@ignores_holdings
def equal_min_variance(window: Window) -> Decision:
    """The mix of 1/N and minimum variance: ew-min in DeMiguel, Garlappi and Uppal (2009)."""
    t, n = _sizes(window, 4)
    v = window.covariance.sum()
    a = precision(window).sum()
    spare = t - n - 2
    k = t**2 * (t - 2) / ((t - n - 1) * spare * (t - n - 4))
    share = (spare * v * a - n**2 * t) / (n**2 * spare * k - 2 * t * n**2 + spare * a * v)
    weights = (1 - share) * equal_weight(window) + share * min_variance(window)
    return Decision(weights, {"min_variance_share": share})


RIVALS = (
    Named("Market", "market", "French's market, held without trades; a row of a comparison", held_market),
    Named("ERC", "risk-parity", "Equal contributions to risk, no short sales", risk_parity),
    Named("HRP", "hrp", "Hierarchical risk parity", hierarchical_risk_parity),
    Named("BS", "bayes-stein", "Tangency portfolio of Bayes-Stein estimates", bayes_stein),
    Named("KZ", "kan-zhou", "The three-fund rule, the rest in cash", partial(kan_zhou, risk_aversion=3.0)),
    Named("g-min-c", "min-variance-floor", "Minimum variance, weights of 1/(2N) or more", min_variance_floor),
    Named("ew-min", "equal-min-variance", "A mix of 1/N and minimum variance", equal_min_variance),
)
