"""One strategy's record after costs, and the measures taken of it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from netfolio.arrays import Array
from netfolio.backtest.accounts import CostTiming, net_returns, ruin_row
from netfolio.backtest.loop import Holdings
from netfolio.backtest.market import Market

Span = Literal["year", "month"]
HELD = 1e-7  # a smaller weight is a solver's rounding


@dataclass(eq=False)
class Performance:
    """One portfolio's accounts, charged at one cost: what a measure is given.

    Attributes
    ----------
    returns, excess, risk_free : (T,) array
        Total returns after costs, in decimals; the same less the risk-free rate; and that rate.
    ledger : DataFrame
        By date: the ``gross`` return, and the ``turnover`` and ``exposure`` of the trade that began it.
    ruined : bool
        Whether it lost all its wealth at this cost. Where the schedule stops at ruin, the return is then -1,
        later ones are NaN, and so are its mean, variance and all that rests on them.
    cost : float or None
        The cost of each unit traded; None where each asset has its own.
    load_holdings : callable
        Returns the ``weights`` and the ``chosen`` parameters, which can be large, as frames.

    Examples
    --------
    >>> record = netfolio.run_backtest(returns, "equal-weight", window=60).records["equal-weight"]
    >>> record.excess.shape, record.load_holdings().weights.shape
    ((60,), (60, 4))
    """

    market: Market
    ledger: pd.DataFrame
    load_holdings: Callable[[], Holdings]
    cost: float | None
    timing: CostTiming = "at-trade"

    @cached_property
    def returns(self) -> Array:
        returns = net_returns(self.ledger, self.cost, self.timing)
        if self.stopped:
            returns[self.ruin :] = np.nan
            returns[self.ruin] = -1.0
        return returns

    @cached_property
    def excess(self) -> Array:
        """Returns less the risk-free rate; the same as ``returns`` for data that has none."""
        return self.returns - self.risk_free

    @property
    def risk_free(self) -> Array:
        return self.market.risk_free[-len(self.ledger) :]

    @property
    def market_excess(self) -> Array | None:
        """French's Mkt-RF, where the data have it."""
        market = self.market.dataset.market
        return None if market is None else market.to_numpy()[-len(self.ledger) :] - self.risk_free

    @cached_property
    def ruin(self) -> int | None:
        """The row in which it lost all its wealth, after which the arithmetic has no economic meaning."""
        return ruin_row(self.ledger, self.cost, self.timing)

    @property
    def ruined(self) -> bool:
        return self.ruin is not None

    @property
    def stopped(self) -> bool:
        """Whether its accounts ended in ruin."""
        return self.market.schedule.stop_at_ruin and self.ruined

    def periods_in(self, span: Span) -> float:
        return self.market.dataset.periods_per_year / (12 if span == "month" else 1)


def _measured(record: Performance, excess: bool) -> Array:
    returns = record.excess if excess else record.returns
    return returns * np.nan if record.stopped else returns


def mean(record: Performance, per: Span = "year", excess: bool = True) -> float:
    """The mean return after costs, in decimals.

    Parameters
    ----------
    record : Performance
    per : "year" or "month"
        The span that it is scaled to. In a `Cell`, the unit sets it.
    excess : bool
        Whether to take the risk-free rate off first, where the data have one.

    Examples
    --------
    >>> from netfolio.paper import mean
    >>> record = netfolio.run_backtest(returns, "equal-weight", window=60).records["equal-weight"]
    >>> bool(np.isclose(mean(record, per="month"), returns[60:].mean().mean()))
    True
    """
    return float(_measured(record, excess).mean() * record.periods_in(per))


def variance(record: Performance, per: Span = "year", excess: bool = True) -> float:
    """The variance of returns after costs, in decimals, with divisor T - 1.

    Parameters
    ----------
    record : Performance
    per : "year" or "month"
        The span that it is scaled to. In a `Cell`, the unit sets it.
    excess : bool
        Whether to take the risk-free rate off first, where the data have one.

    Examples
    --------
    >>> from netfolio.paper import variance
    >>> record = netfolio.run_backtest(returns, "equal-weight", window=60).records["equal-weight"]
    >>> bool(np.isclose(variance(record), 12 * returns[60:].mean(axis=1).var()))
    True
    """
    return float(_measured(record, excess).var(ddof=1) * record.periods_in(per))


def volatility(record: Performance, per: Span = "year", excess: bool = True) -> float:
    """The square root of `variance`, in decimals.

    Parameters
    ----------
    record : Performance
    per : "year" or "month"
        The span that it is scaled to. In a `Cell`, the unit sets it.
    excess : bool
        Whether to take the risk-free rate off first, where the data have one.

    Examples
    --------
    >>> from netfolio.paper import volatility
    >>> record = netfolio.run_backtest(returns, "equal-weight", window=60).records["equal-weight"]
    >>> bool(np.isclose(volatility(record, per="month"), returns[60:].mean(axis=1).std()))
    True
    """
    return variance(record, per, excess) ** 0.5


def sharpe(record: Performance, per: Span = "year") -> float:
    """The mean excess return after costs over its volatility; NaN without any risk.

    Parameters
    ----------
    record : Performance
    per : "year" or "month"
        The span that it is scaled to. In a `Cell`, the unit sets it.

    Examples
    --------
    >>> from netfolio.paper import sharpe
    >>> record = netfolio.run_backtest(returns, "equal-weight", window=60).records["equal-weight"]
    >>> bool(np.isclose(sharpe(record), 12**0.5 * sharpe(record, per="month")))
    True
    """
    risk = volatility(record, per)
    return mean(record, per) / risk if risk else np.nan


def cer(record: Performance, risk_aversion: float, per: Span = "year", excess: bool = True) -> float:
    """The certainty-equivalent return, in decimals: mean less half the variance times the risk aversion.

    Parameters
    ----------
    record : Performance
    risk_aversion : float
    per : "year" or "month"
        The span that it is scaled to. In a `Cell`, the unit sets it.
    excess : bool
        Whether to take the risk-free rate off first, where the data have one.

    Examples
    --------
    >>> from netfolio.paper import cer
    >>> record = netfolio.run_backtest(returns, "equal-weight", window=60).records["equal-weight"]
    >>> cer(record, risk_aversion=3) < cer(record, risk_aversion=0)
    True
    """
    return mean(record, per, excess) - risk_aversion / 2 * variance(record, per, excess)


def turnover(record: Performance, per: Span | None = None, half: bool = False) -> float:
    """The mean sum of absolute trades, from the drifted weights, as a share of wealth.

    Parameters
    ----------
    record : Performance
    per : "year" or "month", optional
        By default it is that of one trade. In a `Cell`, the unit sets it.
    half : bool
        Count purchases or sales only, as Kirby and Ostdiek (2012) do.

    Examples
    --------
    >>> from netfolio.paper import turnover
    >>> record = netfolio.run_backtest(returns, "equal-weight", window=60).records["equal-weight"]
    >>> bool(np.isclose(turnover(record, per="year"), 12 * turnover(record)))
    True
    """
    trades = 1 if per is None else record.periods_in(per) / record.market.schedule.step
    return float(record.ledger["turnover"].mean() * trades / (2 if half else 1))


def max_drawdown(record: Performance) -> float:
    """The greatest share of its peak that wealth has lost."""
    if record.ruined:
        return 1.0
    wealth = np.cumprod(1 + record.returns)
    return float(1 - (wealth / np.maximum.accumulate(np.maximum(wealth, 1))).min())


def assets_held(record: Performance) -> float:
    """The mean number after a trade."""
    counts = (record.load_holdings().weights.abs() > HELD).sum(axis=1)
    return float(counts[record.ledger["exposure"].dropna().index].mean())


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
