"""One strategy's record after costs, and the measures taken of it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from netfolio.arrays import Array
from netfolio.backtest.accounts import CostTiming, net_returns
from netfolio.backtest.loop import Holdings
from netfolio.backtest.market import Market

Span = Literal["year", "month"]
HELD = 1e-7  # a smaller weight is a solver's rounding


@dataclass(eq=False)
class Performance:
    """A ledger charged at one cost. The holdings, which can be large, are loaded on demand."""

    market: Market
    ledger: pd.DataFrame
    load_holdings: Callable[[], Holdings]
    cost: float | None
    timing: CostTiming = "at-trade"

    @cached_property
    def returns(self) -> Array:
        return net_returns(self.ledger, self.cost, self.timing)

    @cached_property
    def excess(self) -> Array:
        """Returns less the risk-free rate; the same as ``returns`` for data that has none."""
        return self.returns - self.risk_free

    @property
    def risk_free(self) -> Array:
        return self.market.risk_free[-len(self.ledger) :]

    @property
    def ruined(self) -> bool:
        """Whether some period lost all wealth, after which the arithmetic has no economic meaning."""
        return bool(self.returns.min() <= -1)

    def periods_in(self, span: Span) -> float:
        return self.market.dataset.periods_per_year / (12 if span == "month" else 1)


def mean(record: Performance, per: Span = "year", excess: bool = True) -> float:
    return float((record.excess if excess else record.returns).mean() * record.periods_in(per))


def variance(record: Performance, per: Span = "year", excess: bool = True) -> float:
    return float((record.excess if excess else record.returns).var(ddof=1) * record.periods_in(per))


def volatility(record: Performance, per: Span = "year", excess: bool = True) -> float:
    return variance(record, per, excess) ** 0.5


def sharpe(record: Performance, per: Span = "year") -> float:
    risk = volatility(record, per)
    return mean(record, per) / risk if risk else np.nan


def cer(record: Performance, risk_aversion: float, per: Span = "year", excess: bool = True) -> float:
    """The certainty-equivalent return."""
    return mean(record, per, excess) - risk_aversion / 2 * variance(record, per, excess)


def turnover(record: Performance, per: Span | None = None, half: bool = False) -> float:
    """The mean sum of absolute trades: at each trade, or over ``per``."""
    trades = 1 if per is None else record.periods_in(per) / record.market.schedule.step
    return float(record.ledger["turnover"].mean() * trades / (2 if half else 1))


def max_drawdown(record: Performance) -> float:
    """The greatest share of its peak that wealth has lost."""
    wealth = np.cumprod(np.maximum(1 + record.returns, 0))
    return float(1 - (wealth / np.maximum.accumulate(np.maximum(wealth, 1))).min())


def assets_held(record: Performance) -> float:
    """The mean number after a trade."""
    return float((record.load_holdings().weights.abs() > HELD).sum(axis=1).mean())


def gross_exposure(record: Performance) -> float:
    return float(record.ledger["exposure"].mean())


def value_at_risk(record: Performance, level: float) -> float:
    """The ``level`` quantile of returns, with MATLAB's midpoint interpolation."""
    return float(np.quantile(record.returns, level, method="hazen"))


def kurtosis(record: Performance) -> float:
    """Not in excess of 3."""
    deviations = record.returns - record.returns.mean()
    return float(np.mean(deviations**4) / np.mean(deviations**2) ** 2)


def distance(record: Performance, reference: Performance) -> float:
    """The mean 1-norm between two strategies' weights: Ledoit and Wolf (2024), eq. 4.2."""
    gaps = record.load_holdings().weights.to_numpy() - reference.load_holdings().weights.to_numpy()
    return float(np.abs(gaps[1:]).sum(axis=1).mean())


def chosen_range(record: Performance) -> dict[str, float]:
    """The least, mean and greatest value of each parameter that the strategy chose."""
    summary = record.load_holdings().chosen.agg(["min", "mean", "max"])
    return {f"{name}_{kind}": float(value) for (kind, name), value in summary.stack().items()}
