"""The two Kourtis papers' propositions, each set against a computation that does not use it."""

import numpy as np

from netfolio.arrays import Array
from netfolio.backtest.market import Market
from netfolio.estimators.estimation_risk import min_variance_cost, variance_increase
from netfolio.strategies.precision import require_invertible

DRAWS = 4000


def simulated_min_variance(n: int, t: int, risk_aversion: float, seed: int) -> dict[str, float]:
    """Propositions 1 and 2 of Kourtis, Dotsis and Markellos (2012), on samples of ``t`` normal returns.

    The ``n`` assets have unequal means and risks, and a common factor. Each of ``mean``, ``variance`` (the
    rise over the true minimum) and ``cost`` has its ``_formula``, ``_simulated`` and ``_gap``, the last in
    standard errors of the simulation.
    """
    random = np.random.default_rng(seed)
    mean, loadings = np.linspace(0.004, 0.01, n), np.linspace(0.03, 0.05, n)
    covariance = np.outer(loadings, loadings) + np.diag(np.linspace(0.06, 0.03, n) ** 2)
    # Bartlett's factor of a Wishart matrix with t - 1 degrees of freedom is much cheaper than t returns.
    factors = np.tril(random.standard_normal((DRAWS, n, n)), -1)
    factors[:, range(n), range(n)] = np.sqrt(random.chisquare(t - 1 - np.arange(n), (DRAWS, n)))
    roots = np.linalg.cholesky(covariance) @ factors
    weights = np.linalg.solve(roots @ roots.transpose(0, 2, 1), np.ones((DRAWS, n, 1)))[..., 0]
    weights /= weights.sum(axis=1, keepdims=True)
    means, variances = weights @ mean, np.sum(weights @ covariance * weights, axis=1)

    direction = np.linalg.solve(covariance, np.ones(n))
    least, its_mean = 1 / direction.sum(), direction @ mean / direction.sum()
    best = mean @ np.linalg.solve(covariance, mean) / (2 * risk_aversion)
    # Eq. 13 is coded for equal means, at which minimum variance has the best Sharpe ratio: rescale it.
    ratio = its_mean / least**0.5
    utility = (1 - min_variance_cost(n, t, ratio, its_mean, risk_aversion)) * ratio**2 / (2 * risk_aversion)
    pairs = {
        "mean": (its_mean, means),
        "variance": (variance_increase(n, t), variances / least - 1),
        "cost": (1 - utility / best, 1 - (means - risk_aversion / 2 * variances) / best),
    }
    found: dict[str, float] = {}
    for name, (formula, draws) in pairs.items():
        gap = abs(draws.mean() - formula) / (draws.std() / DRAWS**0.5)
        found |= {f"{name}_formula": formula, f"{name}_simulated": draws.mean(), f"{name}_gap": gap}
    return found


def _least(risk: Array, reward: Array, mean: Array, target: float) -> Array:
    """Minimises ``w' risk w / 2 - reward' w`` over fully invested weights with the mean ``target``."""
    sides = np.array([mean, np.ones_like(mean)])
    system = np.block([[risk, sides.T], [sides, np.zeros((2, 2))]])
    return np.linalg.lstsq(system, np.append(reward, [target, 1]))[0][:-2]


def stable_form(market: Market, stability: float) -> dict[str, float]:
    """Proposition 1 and eq. 22 of Kourtis (2015) on the last window, from equal weights.

    The target is the highest mean of an asset. The gaps are from the direct solution of problem (14).
    """
    window, _ = market.window(len(market.dates))
    require_invertible(window)
    mean, covariance, c = window.mean, window.covariance, stability
    held, target = np.full(window.n_assets, 1 / window.n_assets), mean.max()
    direct = _least((1 + c) * covariance, c * covariance @ held, mean, target)
    frontier = _least(covariance, np.zeros_like(mean), mean, target + c * (target - held @ mean))
    trade = np.abs(direct - held).sum()
    return {
        "trade": trade,
        "gap_weights": np.abs(direct - (frontier + c * held) / (1 + c)).max(),
        "gap_turnover": abs(trade - np.abs(frontier - held).sum() / (1 + c)),
    }
