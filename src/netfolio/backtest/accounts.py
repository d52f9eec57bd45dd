"""From weights to returns, turnover and costs: the one set of accounts for all studies."""

from typing import Literal

import numpy as np
import pandas as pd

from netfolio.arrays import Array
from netfolio.backtest.market import Market
from netfolio.errors import DataError
from netfolio.strategies.definition import held_market

CostTiming = Literal["at-trade", "after-trade", "spread"]
NOTHING_LEFT = 1e-12  # a smaller share of wealth is rounding


@np.errstate(divide="ignore", invalid="ignore")  # of a wealth of exactly zero
def keep_ledger(market: Market, weights: Array) -> pd.DataFrame:
    """A row for each return earned by ``weights`` (holding periods, N); nothing in it depends on a flat cost.

    ``gross`` is the return before costs. The first row of each holding period also has its
    ``exposure`` (summed absolute weights), the ``turnover`` of the trade that began it (the whole sum,
    from the drifted weights) and that trade's ``cost`` at the dataset's own costs. The first
    portfolio is free, and has neither. A restart is free too, and counts as no trade. Where the
    schedule stops at ruin, the rows after a gross loss of everything are missing.
    """
    starts, first = market.starts, market.starts[0]
    trades = np.abs(weights[1:] - market.drift_all(weights[:-1]))
    trades[market.restarts[1:]] = 0
    columns = {name: np.full(len(market.dates) - first, np.nan) for name in ("exposure", "turnover", "cost")}
    columns["exposure"][starts - first] = np.abs(weights).sum(axis=1)
    columns["turnover"][starts[1:] - first] = trades.sum(axis=1)
    if market.dataset.costs is not None:
        costs = np.array([market.costs(start) for start in starts[1:]]).reshape(trades.shape)
        columns["cost"][starts[1:] - first] = np.where(trades > 0, trades * costs, 0).sum(axis=1)
    ledger = pd.DataFrame({"gross": _gross_returns(market, weights), **columns}, index=market.dates[first:])
    losses = np.flatnonzero(ledger["gross"].to_numpy() <= -1 + NOTHING_LEFT)
    if market.schedule.stop_at_ruin and len(losses):
        ledger.iloc[losses[0] + 1 :] = np.nan
    return ledger


def ledger_of(market: Market, rule: object, weights: Array) -> pd.DataFrame:
    """`keep_ledger`, but for the market itself, which is held without trades and in none of the assets."""
    ledger = keep_ledger(market, weights)
    if rule is not held_market:
        return ledger
    if market.dataset.market is None:
        raise DataError(
            "The strategy market is French's US market, which comes with his risk-free rate. Set the "
            "risk-free rate to french, or leave market out."
        )
    return ledger.assign(gross=market.dataset.market, exposure=ledger["exposure"] + 1)


def _gross_returns(market: Market, weights: Array) -> Array:
    """Shares, not weights, stay fixed within a holding period."""
    cash = 1 - weights.sum(axis=1)
    if market.schedule.step == 1:
        return np.sum(weights * market.growth, axis=1) + cash * market.cash_growth - 1
    returns = []
    for period, start in enumerate(market.starts):
        rows = slice(start, market.ends[period])
        wealth = market.paths[period] @ weights[period] + cash[period] * np.cumprod(
            1 + market.risk_free[rows]
        )
        returns.append(wealth / np.append(1.0, wealth[:-1]) - 1)
    return np.concatenate(returns)


def _charges(ledger: pd.DataFrame, cost: float | None) -> Array:
    """The share of wealth that the trade before each row costs."""
    return np.nan_to_num(ledger["cost"].to_numpy() if cost is None else cost * ledger["turnover"].to_numpy())


def ruin_row(ledger: pd.DataFrame, cost: float | None, timing: CostTiming = "at-trade") -> int | None:
    """The first row in which all wealth is lost: to the returns, to the cost of a trade, or to both.

    The net return alone would not tell, since two negative factors make a gain.
    """
    charges = _charges(ledger, cost)
    if timing == "at-trade":
        charges = np.append(charges[1:], 0.0)
    worst = np.fmin(ledger["gross"].to_numpy(), net_returns(ledger, cost, timing))
    rows = np.flatnonzero((worst <= -1 + NOTHING_LEFT) | (charges >= 1))
    return int(rows[0]) if len(rows) else None


def net_returns(ledger: pd.DataFrame, cost: float | None, timing: CostTiming = "at-trade") -> Array:
    """Returns after a flat ``cost`` per unit traded or, if it is None, after the dataset's own costs.

    ``at-trade`` charges the period that ends with the trade: (1 + gross)(1 - cost) - 1. ``after-trade``
    charges the one that it opens. ``spread`` pays in equal parts over the holding period that follows:
    Ledoit and Wolf (2024), section 3.3.
    """
    gross, charges = ledger["gross"].to_numpy(), _charges(ledger, cost)
    if timing == "at-trade":
        return gross - (1 + gross) * np.append(charges[1:], 0.0)
    if timing == "after-trade":
        return gross - (1 + gross) * charges
    starts = np.flatnonzero(ledger["exposure"].notna())
    lengths = np.diff(starts, append=len(gross))[:, None]
    rows = np.arange(1, lengths.max() + 1)
    periods = np.zeros((len(starts), len(rows)))
    periods[rows <= lengths] = gross
    wealth = np.cumprod(1 + periods, axis=1) - charges[starts, None] * rows / lengths
    return (wealth / np.column_stack([np.ones(len(starts)), wealth[:, :-1]]) - 1)[rows <= lengths]
