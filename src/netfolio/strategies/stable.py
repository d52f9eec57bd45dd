"""The stable version of any strategy: Kourtis (2015), section 4."""

from typing import Literal

import numpy as np

from netfolio.arrays import Array
from netfolio.strategies.window import Decision, Strategy, Window, as_decision


def stabilised(
    window: Window,
    held: Array | None,
    strategy: Strategy,
    criterion: Literal[1, 2] = 1,
    holds_cash: bool = False,
) -> Decision:
    """Move towards ``strategy`` by exactly the turnover of 1/N: Kourtis (2015), eqs. 21 and 23.

    The step is not capped at one, as eq. 23 has it. The first portfolio is the strategy's own.

    Parameters
    ----------
    window : Window
    held : (N,) array or None
        The drifted holdings; None at the first date.
    strategy : callable
        From ``(window, held)`` to the target weights.
    criterion : 1 or 2
        Under 2 there is no trade unless the target earned more than the holdings in the last period.
    holds_cash : bool
        Whether the strategy may hold cash. If not, cash from assets that left the universe is reinvested.

    Returns
    -------
    Decision
        ``chosen["step"]`` is the share of the way to the target that was traded.

    Examples
    --------
    >>> from functools import partial
    >>> from netfolio.paper import equal_weight, stabilised, tangency
    >>> rules = {"1/N": equal_weight, "stable": partial(stabilised, strategy=tangency)}
    >>> naive, stable = netfolio.run_backtest(returns, rules, window=60).summary["turnover"]
    >>> round(stable / naive, 9)
    1.0
    """
    target = as_decision(strategy(window, held), window)
    if held is None:
        return target
    if not holds_cash and abs(target.weights.sum() - 1) < 1e-6:
        # The proceeds of assets that left the universe go straight to a target that holds no cash.
        held = held + target.weights * (1 - held.sum() / target.weights.sum())
    trade = target.weights - held
    distance = np.abs(trade).sum()
    naive_turnover = np.abs(window.growth / window.growth.sum() - 1 / window.n_assets).sum()
    moves = distance > 1e-12 and (criterion == 1 or trade @ window.growth > 0)
    step = naive_turnover / distance if moves else 0.0
    return Decision(held + step * trade, {"step": step}, target.fallback)
