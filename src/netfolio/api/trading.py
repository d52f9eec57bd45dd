"""The next trades, from today's holdings."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from html import escape
from pathlib import Path

import numpy as np
import pandas as pd

from netfolio.api.backtesting import checked_schedule
from netfolio.api.strategies import StrategyLike, label_of, runnable
from netfolio.backtest.loop import decide
from netfolio.backtest.market import Market
from netfolio.backtest.remarks import always_levered, constant_assets
from netfolio.backtest.schedule import Schedule
from netfolio.data.tables.frames import Prepared, prepare
from netfolio.data.tables.options import Calendar, RateUnits
from netfolio.data.validation import ByAsset, by_asset, finite_number
from netfolio.errors import DataError, NetfolioError
from netfolio.prose import listed
from netfolio.strategies.definition import remembers
from netfolio.threads import blas_threads_for

NO_TRADE = 1e-10  # a smaller change of weight is a solver's rounding


@dataclass(frozen=True, eq=False)
class Trades:
    """What `rebalance` advises.

    Attributes
    ----------
    table : DataFrame, shape (assets, 5)
        A row an asset: ``held``, ``target``, ``trade`` (positive to buy) and its ``cost``, all in the
        unit of the holdings, and the target as a ``weight``.
    date : Timestamp
        The date of the last return used.
    wealth : float
        Holdings and cash together. Costs are not taken out of the targets.
    excluded : tuple
        The assets without a full window of returns. Whatever is held of them is sold.
    chosen, fallback
        As in `Decision`.
    warnings : tuple
        What was excluded, any fallback, and doubts about the data, in words.

    Examples
    --------
    >>> trades = netfolio.rebalance(returns, "equal-weight", {"A": 600}, window=60, cash=400)
    >>> trades.wealth, trades.table["trade"].tolist()
    (1000.0, [-350.0, 250.0, 250.0, 250.0])
    """

    table: pd.DataFrame
    date: pd.Timestamp
    wealth: float
    excluded: tuple[str, ...]
    chosen: Mapping[str, float]
    fallback: str
    warnings: tuple[str, ...] = ()

    def _repr_html_(self) -> str:
        doubts = "".join(f"<p>Warning: {escape(line)}</p>" for line in self.warnings)
        return self.table.to_html(float_format="{:,.4f}".format) + doubts

    @property
    def turnover(self) -> float:
        """The sum of absolute trades, as a share of wealth."""
        return float(self.table["trade"].abs().sum() / self.wealth)

    @property
    def cost(self) -> float:
        """The cost of all trades, in the unit of the holdings."""
        return float(self.table["cost"].sum())


def rebalance(
    returns: pd.DataFrame,
    strategy: StrategyLike,
    holdings: ByAsset,
    *,
    window: int,
    cost: float | ByAsset = 0.0,
    cash: float = 0.0,
    risk_free: float | pd.Series | str | Path | None = None,
    step: int = 1,
    periods_per_year: int | None = None,
    rebalance: Calendar | None = None,
    expanding: bool = False,
    resample: Calendar | None = None,
    risk_free_units: RateUnits | None = None,
    max_gap: int | None = None,
) -> Trades:
    """The trades that ``strategy`` makes after the last row of ``returns``.

    Parameters
    ----------
    returns : DataFrame, shape (periods, assets)
        Total returns in decimals, indexed by date.
    strategy : str or callable
        A name from `list_strategies`, or a function ``(window, held) -> weights``.
    holdings : Series or dict
        The value held of each asset, in money or as weights, and negative if short. An asset that is left
        out is not held.
    window : int
        The number of rows from which the portfolio is formed.
    cost : float, Series or dict
        The cost per unit traded in decimals, for all assets or for each.
    cash : float
        Further wealth in the unit of the holdings, or a withdrawal if negative.
    risk_free, risk_free_units, step, rebalance, expanding, resample, periods_per_year, max_gap
        As in `run_backtest`.

    Returns
    -------
    Trades
        The holdings, targets, trades and costs, by asset.

    Examples
    --------
    >>> trades = netfolio.rebalance(returns, "equal-weight", {"A": 700, "B": 300}, window=60, cost=0.005)
    >>> trades.table
        held  target  trade  cost  weight
    asset
    A  700.0   250.0 -450.0  2.25    0.25
    B  300.0   250.0  -50.0  0.25    0.25
    C    0.0   250.0  250.0  1.25    0.25
    D    0.0   250.0  250.0  1.25    0.25
    >>> trades.turnover, trades.cost
    (1.0, 5.0)
    """
    ready = prepare(
        returns,
        cost,
        risk_free,
        periods_per_year,
        risk_free_units=risk_free_units,
        resample=resample,
        max_gap=max_gap,
    )
    for sentence in ready.notes.warnings:
        warnings.warn(sentence, stacklevel=2)
    schedule = checked_schedule(ready, window, step, rebalance, expanding)
    return next_trades(ready, schedule, strategy, holdings, cash)


def next_trades(
    ready: Prepared, schedule: Schedule, strategy: StrategyLike, holdings: ByAsset, cash: float
) -> Trades:
    dataset, flat_cost, window, step = ready.dataset, ready.cost, schedule.window, schedule.step
    assets, rows = dataset.returns.columns, len(dataset.returns)
    values = by_asset(holdings, assets, "holdings", absent=0.0).to_numpy()
    wealth = float(values.sum()) + finite_number("cash", cash)
    if wealth <= NO_TRADE * np.abs(values).sum():
        raise DataError(f"Holdings and cash sum to {wealth:g}, so there is nothing to invest. Add the cash.")
    if rows < window:
        first, last = dataset.returns.index[[0, -1]]
        raise DataError(
            f"The history is too short: {rows} rows, from {first:%Y-%m-%d} to {last:%Y-%m-%d}, for a window "
            f"of {window}. Use a shorter window or more data."
        )
    market = Market(dataset, schedule)

    label, rule = label_of(strategy), runnable(strategy, flat_cost, dataset.periods_per_year, schedule)
    earlier = (
        market.starts.tolist() if schedule.calendar else range(window + (rows - window) % step, rows, step)
    )
    past, members = market.window(rows)
    held, weights = values / wealth, np.zeros(len(assets))
    with blas_threads_for(len(assets)):
        for row in earlier if remembers(rule) else ():
            # It learns from the returns alone, and nothing from a date at which it cannot decide.
            with suppress(NetfolioError):
                decide(label, rule, market.window(row)[0], None)
        decision = decide(label, rule, past, held[members].copy() if held.any() else None)
    weights[members] = decision.weights

    target = np.where(np.abs(weights - held) < NO_TRADE, values, weights * wealth)
    costs = flat_cost if dataset.costs is None else market.costs(rows)
    columns = {"held": values, "target": target, "trade": target - values}
    columns |= {"cost": np.abs(target - values) * costs, "weight": target / wealth}
    table = pd.DataFrame(columns, assets.rename("asset"))
    excluded = tuple(assets.difference(past.assets, sort=False))
    doubts = [*ready.notes.warnings, *constant_assets(market, np.array([rows]))]
    doubts += always_levered(label, weights[None])
    if wealth < 99 and abs(wealth - 1) > 0.01:
        doubts.append(
            f"The holdings sum to {wealth:g}, which is taken as all the wealth. If they are weights and the "
            "rest is cash, state the cash."
        )
    if excluded:
        doubts.append(f"These have no full window of returns, so none of them is held: {listed(excluded)}.")
    if decision.fallback:
        doubts.append(f"A fallback applied: {decision.fallback}.")
    date = market.dates[-1]
    return Trades(table, date, wealth, excluded, decision.chosen, decision.fallback, tuple(doubts))
