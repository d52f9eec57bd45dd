"""Shrinking the inverse covariance matrix: Kourtis, Dotsis and Markellos (2012), section 3.

Each estimator is equivalent to a mix of minimum variance with 1/N (target ``I``), with the
one-factor portfolio (``F``), or with both.
"""

from typing import Literal

import numpy as np

from netfolio.arrays import Array
from netfolio.estimators.one_factor import one_factor_weights
from netfolio.estimators.resampling import min_variance_without_each_row, moments_without_folds
from netfolio.solvers.solve import solve_ladders
from netfolio.strategies.classic import equal_weight, min_variance
from netfolio.strategies.constrained import min_variance_long
from netfolio.strategies.precision import precision
from netfolio.strategies.window import Decision, Window, ignores_holdings

Targets = Literal["I", "F", "IF"]


def _one_factor(window: Window) -> tuple[Array, Array]:
    return one_factor_weights(window.deviations)


def _funds(window: Window, targets: Targets, long_only: bool) -> Array:
    base = min_variance_long(window).weights if long_only else min_variance(window, pseudo_inverse=True)
    others = [equal_weight(window) if name == "I" else window.shared(_one_factor)[0] for name in targets]
    return np.array([base, *others])


def _refitted_base(window: Window, long_only: bool) -> tuple[Array, str]:
    """The minimum-variance weights (T, N) with each row left out."""
    if not long_only:
        return min_variance_without_each_row(window.deviations, precision(window, pseudo_inverse=True)), ""
    means, covariances = moments_without_folds(window.deviations, window.n_periods)
    start = min_variance_long(window).weights
    weights, fallback = solve_ladders(covariances, np.zeros_like(means), start, True, np.array([np.inf]))
    return weights[:-1, 0], fallback


@ignores_holdings
def least_variance_mix(window: Window, targets: Targets, long_only: bool = False) -> Decision:
    """ICVAR, eqs. 20-23: the mix whose leave-one-out returns vary least."""
    funds = _funds(window, targets, long_only)
    base, fallback = window.shared(_refitted_base, long_only)
    refits = [base, *(equal_weight(window) if t == "I" else window.shared(_one_factor)[1] for t in targets)]
    held_out = np.column_stack([np.sum(weights * window.returns, axis=1) for weights in refits])
    held_out -= held_out.mean(axis=0)
    shares = np.linalg.lstsq(held_out[:, -1:] - held_out[:, :-1], held_out[:, -1])[0]
    if long_only:
        shares = shares.clip(0, 1)
    return Decision(np.append(shares, 1 - shares.sum()) @ funds, {"min_variance_share": shares[0]}, fallback)


@ignores_holdings
def best_last_return(window: Window, targets: Targets, long_only: bool = False) -> Decision:
    """ICRET, eqs. 24-28: the fund that did best in the last period."""
    funds = _funds(window, targets, long_only)
    best = int(np.argmax(funds @ window.returns[-1]))
    return Decision(funds[best], {"min_variance_share": float(best == 0)})
