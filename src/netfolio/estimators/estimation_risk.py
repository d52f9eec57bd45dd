"""What estimation error costs under normal returns: Kourtis, Dotsis and Markellos (2012), section 2.

Opportunity costs are shares of the best attainable utility, ``sharpe**2 / (2 * risk_aversion)``.
"""

import math


def variance_increase(n: int, t: int) -> float:
    """Eq. 10: of the sample minimum-variance portfolio of ``n`` assets from ``t`` returns."""
    return (n - 1) / (t - n - 1)


def mean_variance_cost(n: int, t: int, sharpe: float) -> float:
    """Eq. 12, from Kan and Zhou (2007)."""
    inflation = t * (t - 2) / ((t - n - 1) * (t - n - 4))
    k = t / (t - n - 2) * (2 - inflation)
    return 1 - k + n * inflation / ((t - n - 2) * sharpe**2)


def min_variance_cost(
    n: int, t: int, sharpe: float, mean: float, risk_aversion: float, share: float = 1
) -> float:
    """Eq. 13, where every asset has the same ``mean`` a period. It counts a ``share`` of the utility."""
    variance = (t - 2) / (t - n - 1) * (mean / sharpe) ** 2
    return 1 - share * (mean - risk_aversion / 2 * variance) / (sharpe**2 / (2 * risk_aversion))


def required_observations(
    n: int, sharpe: float, mean: float, risk_aversion: float, share: float = 1
) -> float:
    """The shortest sample on which mean-variance costs less than minimum variance, up to a million."""
    for t in range(n + 5, 1_000_000):
        if mean_variance_cost(n, t, sharpe) < min_variance_cost(n, t, sharpe, mean, risk_aversion, share):
            return t
    return math.inf
