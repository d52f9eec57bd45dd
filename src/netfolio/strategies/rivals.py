"""The rules that are commonly set against a new strategy, from outside the five papers."""

from functools import lru_cache, partial

import numpy as np

from netfolio.arrays import Array, Mask
from netfolio.errors import StrategyError
from netfolio.options import Positive
from netfolio.solvers.problem import LONG_ONLY, Problem
from netfolio.solvers.solve import solve
from netfolio.strategies.classic import equal_weight, min_variance, normalised
from netfolio.strategies.constrained import min_variance_long
from netfolio.strategies.definition import Named, held_market
from netfolio.strategies.estimates import NAMED
from netfolio.strategies.parts import Covariance, MaxWeight, estimated
from netfolio.strategies.precision import precision
from netfolio.strategies.tu_zhou import adjusted_square
from netfolio.strategies.window import Decision, Window, ignores_holdings

NET_SHORT = "minimum variance has a negative mean, so the weights sum to -1 and the rest is cash"
FIXED_POINT_STEPS, NEWTON_STEPS = 6, 200
RISKLESS = 1e6  # a position of this many standard deviations adds a unit of risk only in a perfect hedge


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
    return volatilities, matrix / np.outer(volatilities, volatilities)


def _near_parity(correlation: Array) -> Array:
    """A start for Newton's method. Under one strong factor, x = 1/(Cx) gains a digit a step."""
    n_assets = len(correlation)
    x, risks = np.ones(n_assets), correlation.sum(axis=1)
    for _ in range(FIXED_POINT_STEPS if risks.min() > 0 else 0):
        trial = 1 / risks
        trial_risks = correlation @ trial
        if not (trial_risks > trial / 2).all():  # hedges would lead it astray
            break
        x, risks = trial, trial_risks
    return x * np.sqrt(n_assets / max(x @ risks, x @ x / n_assets))


@ignores_holdings
def risk_parity(window: Window, *, covariance: Covariance = None) -> Array:
    """Long only, with equal contributions to variance: Maillard, Roncalli and Teiletche (2010).

    Newton's method minimises x'Cx/2 - sum(log x) for the correlation matrix C. Dividing by the
    volatilities gives the minimum for the covariance matrix, up to a scale that normalising removes.
    """
    volatilities, correlation = window.shared(_risks, covariance)
    x = _near_parity(correlation)
    for _ in range(NEWTON_STEPS):
        gradient = correlation @ x - 1 / x
        step = np.linalg.solve(correlation + np.diag(x**-2), gradient)
        change = np.abs(step / x).max()
        x = x - step / (1 + change)  # damped, so that x stays positive
        if change < 1e-9:
            return normalised(x / volatilities)
        if x.max() > RISKLESS:
            break
    raise StrategyError(
        f"a long-only mix of the N={window.n_assets} assets has no risk over T={window.n_periods} periods, "
        "so their risks cannot be equal. Use a longer window, fewer assets or covariance=ledoit-wolf."
    )


@ignores_holdings
def hierarchical_risk_parity(window: Window, *, covariance: Covariance = None) -> Array:
    """Lopez de Prado (2016), with single linkage on the distances sqrt((1 - rho)/2) themselves.

    The leaves keep the order of SciPy's dendrogram, and the first half of an odd list is the shorter.
    """
    from scipy.cluster.hierarchy import linkage

    volatilities, correlation = window.shared(_risks, covariance)
    if window.n_assets == 1:
        return np.ones(1)
    above_diagonal, halves = _bisection(window.n_assets)
    merges = linkage(np.sqrt(np.maximum(1 - correlation[above_diagonal], 0) / 2), "single")
    leaves = [[asset] for asset in range(window.n_assets)]
    for first, second in merges[:, :2].astype(int).tolist():
        leaves.append(leaves[first] + leaves[second])
    members = halves.take(np.argsort(leaves[-1]), axis=2)
    # The variance of each half's inverse-variance portfolio. A half gets the other's share of their sum.
    scaled = members / volatilities
    variances = np.maximum(np.vecdot(scaled @ correlation, scaled), 0) / np.vecdot(scaled, scaled) ** 2
    shares = variances[::-1] / variances.sum(axis=0)
    return np.where(members, shares[..., None], 1.0).prod(axis=(0, 1))


@lru_cache(maxsize=4)
def _bisection(n_assets: int) -> tuple[Mask, Mask]:
    """The pairs of assets, and which places (2, N - 1, N) are in the first and second half of each split."""
    groups, halves = [(0, n_assets)], np.zeros((2, n_assets - 1, n_assets), bool)
    for split in range(n_assets - 1):
        start, stop = groups.pop()
        middle = (start + stop) // 2
        halves[0, split, start:middle] = halves[1, split, middle:stop] = True
        groups += [(low, high) for low, high in ((start, middle), (middle, stop)) if high - low > 1]
    return ~np.tri(n_assets, dtype=bool), halves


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
