"""Walk strategies forward over a caller's returns."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from netfolio.api.results import Backtest
from netfolio.api.significance import DRAWS, checked_scheme
from netfolio.api.strategies import Strategies, StrategyLike, label_of, labelled, runnable
from netfolio.backtest import performance
from netfolio.backtest.accounts import ledger_of
from netfolio.backtest.loop import walk_forward
from netfolio.backtest.market import Market
from netfolio.backtest.performance import Performance
from netfolio.backtest.schedule import Schedule, schedule_for
from netfolio.data.tables.frames import Prepared, prepare
from netfolio.data.tables.options import Calendar, RateUnits
from netfolio.data.tables.rate_sources import current_french_market
from netfolio.data.validation import ByAsset, whole_number
from netfolio.errors import DataError
from netfolio.inference.differences import MIN_RETURNS
from netfolio.strategies.definition import held_market
from netfolio.study.standings import Bootstrap, of_one, sliced
from netfolio.threads import blas_threads_for


def run_backtest(
    returns: pd.DataFrame,
    strategies: Strategies,
    *,
    window: int,
    cost: float | ByAsset = 0.0,
    risk_free: float | pd.Series | str | Path | None = None,
    step: int = 1,
    benchmark: StrategyLike | None = None,
    periods_per_year: int | None = None,
    draws: int = DRAWS,
    block: int | None = None,
    seed: int = 0,
    progress: Callable[[range], Iterable[int]] = iter,
    rebalance: Calendar | None = None,
    expanding: bool = False,
    resample: Calendar | None = None,
    risk_free_units: RateUnits | None = None,
    max_gap: int | None = None,
    delisting_return: float = 0.0,
) -> Backtest:
    """Form each portfolio from the last ``window`` rows, hold it for ``step`` rows, and pay for each trade.

    Parameters
    ----------
    returns : DataFrame
        Total returns in decimals, indexed by date; in Polars, with a column of dates. An asset can be held
        once it has a full window. For prices, call `read_returns` first.
    strategies : one, a list, or a dict from labels
        Each is a name from `list_strategies`, such as ``"stable-tu-zhou(risk_aversion=5)"``, or a
        function ``(window, held) -> weights``: see `Window`.
    cost : float, Series or dict
        The cost per unit traded in decimals, for all assets or for each.
    risk_free : float, Series or str, optional
        The return of cash in each period; or the name of a column, a file, or ``"french"``. Strategies then
        see excess returns.
    risk_free_units : str, optional
        ``"annual-percent"``, ``"annual-decimal"`` or ``"annual-bp"`` for a yield; ``"percent"`` or
        ``"decimal"`` (the default) for a period's return; ``"prices"`` for the value of a cash account.
    rebalance, resample : "weekly", "monthly", "quarterly" or "annual", optional
        Trade at the end of each such period, in place of ``step``; compound the returns to such periods.
    expanding : bool
        Use all the rows in which every asset has a return. ``window`` is then the least number.
    max_gap : int, optional
        The longest run of missing returns to take for holidays. By default 10 days or 1 week.
    delisting_return : float
        What an asset earns in the row after its last return. It is sold at the next trade.
    benchmark : optional
        One of the labels, or a further strategy. Each net Sharpe ratio is tested against its own by
        `compare_performance`, with ``draws``, ``block`` and ``seed``.
    periods_per_year : int, optional
        By default it is inferred from the dates, which may then have no gap.
    progress : callable
        Wraps the loop over dates: pass ``tqdm`` for a bar.

    Examples
    --------
    >>> result = netfolio.run_backtest(returns, "min-variance", window=60, benchmark="equal-weight")
    >>> list(result.summary.index), list(result.summary.columns[-3:])
    (['min-variance', 'equal-weight'], ['net_sharpe', 'turnover', 'p_value'])
    >>> len(result.returns) == len(result.weights["min-variance"]) == len(returns) - 60
    True
    """
    ready = prepare(
        returns,
        cost,
        risk_free,
        periods_per_year,
        risk_free_units=risk_free_units,
        resample=resample,
        max_gap=max_gap,
        delisting_return=delisting_return,
    )
    for sentence in ready.notes.warnings:
        warnings.warn(sentence, stacklevel=2)
    test = Bootstrap(block, draws, seed)
    return backtest(
        ready,
        checked_schedule(ready, window, step, rebalance, expanding),
        strategies,
        benchmark,
        test,
        progress,
    )


def checked_schedule(
    ready: Prepared, window: int, step: int, rebalance: str | None, expanding: bool
) -> Schedule:
    rows = whole_number("window", window, 2), whole_number("step", step, 1)
    return schedule_for(
        ready.dataset.periods_per_year, *rows, rebalance, bool(expanding), ready.dataset.risk_free is not None
    )


def backtest(
    ready: Prepared,
    schedule: Schedule,
    strategies: Strategies,
    benchmark: StrategyLike | None,
    test: Bootstrap,
    progress: Callable[[range], Iterable[int]],
) -> Backtest:
    dataset, flat_cost = ready.dataset, ready.cost
    named = labelled(strategies)
    if benchmark is not None:
        benchmark = _include(named, benchmark)
    rules = {
        name: runnable(rule, flat_cost, dataset.periods_per_year, schedule) for name, rule in named.items()
    }
    if any(rule is held_market for rule in rules.values()):
        dates = pd.DatetimeIndex(dataset.returns.index)
        dataset = replace(dataset, market=current_french_market(dates, dataset.periods_per_year))
    market = Market(dataset, schedule)
    market.require_periods(2 if benchmark is None else MIN_RETURNS)

    with blas_threads_for(len(market.assets)):
        holdings = walk_forward(market, rules, progress)
    records = {
        name: Performance(
            market,
            ledger_of(market, rules[name], held.weights.to_numpy()),
            partial(holdings.__getitem__, name),
            flat_cost if dataset.costs is None else None,
        )
        for name, held in holdings.items()
    }
    summary = pd.DataFrame(map(_measures, records.values()), pd.Index(list(records), name="strategy"))
    if benchmark is not None:
        summary["p_value"] = pd.Series(_p_values(records, benchmark, test), dtype=float)
    if any(record.ruined for record in records.values()):
        summary["ruined"] = [record.ruined for record in records.values()]
    return Backtest(summary, records, tuple(ready.notes.inferred), tuple(ready.notes.warnings))


def _include(named: dict[str, StrategyLike], benchmark: StrategyLike) -> str:
    """The benchmark's label, after adding it to the strategies unless it is among them."""
    if isinstance(benchmark, str) and benchmark in named:
        return benchmark
    for label, strategy in named.items():
        if strategy == benchmark:
            return label
    label = "benchmark" if label_of(benchmark) in named else label_of(benchmark)
    named[label] = benchmark
    return label


def _measures(net: Performance) -> dict[str, float]:
    gross = Performance(net.market, net.ledger, net.load_holdings, 0.0)
    return {
        "mean": performance.mean(gross),
        "volatility": performance.volatility(gross),
        "sharpe": performance.sharpe(gross),
        "net_sharpe": performance.sharpe(net),
        "turnover": performance.turnover(net),
    }


def _p_values(records: Mapping[str, Performance], benchmark: str, test: Bootstrap) -> dict[str, float]:
    """Those of the leaderboard, for one dataset."""
    labels = [benchmark, *(name for name in records if name != benchmark)]
    part = sliced([records[label] for label in labels])
    for label, returns, ruined in zip(labels, part.testable.T, part.ruined, strict=True):
        if np.isnan(returns).all() and not ruined:
            raise DataError(f"{label} cannot be tested against {benchmark}. A test needs returns that vary.")
    with blas_threads_for(len(labels)):
        table = of_one(part, Bootstrap(*checked_scheme(len(part.excess), test.draws, test.block, test.seed)))
    return dict(zip(labels, table["p_value"], strict=True))
