"""Generalised cross-validation of a trade: Olivares-Nadal and DeMiguel (2018), footnote 4.

The note cites Fu (1998) and gives no details. Here the trade is the coefficient vector of the penalised
regression of their Proposition 1, and the criterion is the variance in sample over (1 - p / T)², where p
is the trace of the regression's hat matrix.
"""

import numpy as np

from netfolio.arrays import Array

NOTHING = 1e-9  # a smaller trade or weight is a solver's rounding


def proportional_parameters(
    risk: Array, reward: Array, held: Array, weights: Array, long_only: bool
) -> float:
    """p for ``w' risk w / 2 - reward' w + penalty * |w - held|``, whose solution is ``weights``.

    Each absolute value is replaced by the ridge term that has its slope at the solution. Assets that are not
    traded, or are sold to the ban on short sales, are not free, and the budget takes one parameter away.
    """
    trade = weights - held
    free = np.abs(trade) > NOTHING
    if long_only:
        free &= weights > NOTHING
    if free.sum() < 2:
        return 0.0
    slope = risk @ weights - reward
    sold, bought = slope[free & (trade < 0)], slope[free & (trade > 0)]
    penalty = max(sold.mean() - bought.mean(), 0) / 2 if len(sold) and len(bought) else 0.0
    block = risk[np.ix_(free, free)]
    inverse = np.linalg.pinv(block + np.diag(penalty / np.abs(trade[free])), hermitian=True)
    sums = inverse.sum(axis=1)
    return float(np.sum((inverse - np.outer(sums, sums) / sums.sum()) * block))


def quadratic_parameters(held: Array, weights: Array, target: Array, long_only: bool) -> float:
    """p for the quadratic cost, which goes a share of the way to ``target``: that share of the target's."""
    distance = np.abs(target - held).sum()
    share = np.abs(weights - held).sum() / distance if distance > NOTHING else 0.0
    free = np.sum(target > NOTHING) if long_only else len(target)
    return float(share * (free - 1))


def generalised_loss(returns: Array, candidates: Array, parameters: Array) -> Array:
    """Of each row of ``candidates`` (K, N) on ``returns`` (T, N); infinite where p leaves no freedom."""
    freedom = 1 - parameters / len(returns)
    variances = (returns @ candidates.T).var(axis=0)
    return np.divide(variances, freedom**2, out=np.full(len(candidates), np.inf), where=freedom > 0)
