"""How much each calendar month adds to the error of a measure, to first order."""

from typing import Any

import numpy as np
import pandas as pd

from netfolio.backtest import performance
from netfolio.backtest.market import Market
from netfolio.backtest.performance import Performance, Span
from netfolio.study import statistics
from netfolio.study.meanings import SPANS, unwrapped


def _moments(record: Performance, per: Span = "year", excess: bool = True) -> tuple[pd.Series, pd.Series]:
    """The influence of each return on the mean and on the variance."""
    returns = pd.Series(record.excess if excess else record.returns, record.ledger.index)
    squares = (returns - returns.mean()) ** 2
    periods = record.periods_in(per)
    return (returns - returns.mean()) * periods, (squares - squares.mean()) * periods


def _influence(function: Any, record: Performance, **options: Any) -> pd.Series | None:
    if function is performance.turnover:
        trades = record.ledger["turnover"].dropna()
        return (trades - trades.mean()) * (function(record, **options) / trades.mean() if trades.any() else 0)
    if not any(function is measure for measure in SPANS):
        return None
    risk_aversion = options.pop("risk_aversion", 0)
    mean, variance = _moments(record, **options)
    if function in (performance.mean, performance.cer):
        return mean - risk_aversion / 2 * variance
    if function is performance.variance:
        return variance
    risk = performance.volatility(record, **options)
    if function is performance.volatility:
        return variance / (2 * risk)
    return mean / risk - performance.sharpe(record, **options) * variance / (2 * risk**2)


def contributions(function: Any, *records: Performance) -> pd.Series | None:
    """By month, summing to zero. None for a function whose influence is not known."""
    function = unwrapped(function)
    if function.func is statistics.sharpe_gap:
        first, second = (contributions(performance.sharpe, record) for record in records)
        assert first is not None
        return first.sub(second, fill_value=0)
    if len(records) != 1 or function.args:
        return None
    found = _influence(function.func, *records, **function.keywords)
    return None if found is None else _by_month(found)


def alpha_contributions(record: Performance, *markets: Market) -> pd.Series:
    """The same for the alpha a year of `statistics.four_factor_fit`."""
    table = statistics.factor_table(record, *markets)
    excess, design = table.iloc[:, 0], np.column_stack([np.ones(len(table)), table.iloc[:, 1:]])
    solver = np.linalg.pinv(design)
    residuals = excess - design @ (solver @ excess.to_numpy())
    return _by_month(residuals * solver[0] * len(table) * record.periods_in("year"))


def _by_month(influence: pd.Series) -> pd.Series:
    months = influence.index.to_numpy().astype("datetime64[M]").astype(int)
    distinct, position = np.unique(months, return_inverse=True)
    return pd.Series(np.bincount(position, influence.to_numpy()) / len(influence), distinct)
