"""Shorthand for the quantities and tables that several papers use."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, Literal, get_args

from netfolio.backtest import performance
from netfolio.data.validation import one_of
from netfolio.errors import ConfigError
from netfolio.inference.differences import MeasureName
from netfolio.inference.methods import Method
from netfolio.strategies.classic import equal_weight
from netfolio.strategies.definition import Named
from netfolio.study import statistics
from netfolio.study.exhibits import Cell, Key, Row, Table
from netfolio.study.meanings import statistic_for
from netfolio.study.model import Portfolio, Quantity, Sample

Measure = Callable[..., Any]
BASIS_POINT = 1e-4
EQUAL_WEIGHT = equal_weight  # users' papers of format 1 import this name
STARS = "One, two and three stars mark p-values below 10%, 5% and 1%."
FACTS = {
    "n_assets": ("Assets", "count"),
    "start_month": ("Month", "calendar_month"),
    "start_year": ("Year", "calendar_year"),
    "end_month": ("Month", "calendar_month"),
    "end_year": ("Year", "calendar_year"),
}


def measure(
    function: Measure | str, portfolio: Portfolio, cost: float | None = 0.0, **options: Any
) -> Quantity:
    """A measure of one portfolio's returns after a cost, as the quantity of a `Cell`.

    Parameters
    ----------
    function : callable or str
        It takes a `Performance`, as `sharpe` does. Text names one of `netfolio.backtest.performance`.
    portfolio : Portfolio
    cost : float or None
        The cost of each unit traded, in decimals: 50 bp is 0.005. None charges the dataset's own costs.
    **options
        Passed to the function, such as the ``risk_aversion`` of `cer`.

    Examples
    --------
    >>> from netfolio.paper import Portfolio, Sample, Schedule, cer, french, measure, min_variance
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", None), Schedule(120))
    >>> measure(cer, Portfolio("MIN", sample, min_variance), 0.005, risk_aversion=3).cost
    0.005
    """
    if cost is not None and not 0 <= cost < 1:
        raise ConfigError(f"measure: a cost of {cost:g} is no decimal from 0 to below 1. 50 bp is 0.005.")
    found = getattr(performance, function) if isinstance(function, str) else function
    return Quantity(partial(found, **options), (portfolio,), cost=cost)


def tested(
    cell: Cell,
    against: Portfolio,
    *,
    method: Method | Literal["gmm"],
    of: MeasureName | None = None,
    risk_aversion: float | None = None,
    block: int = 5,
    draws: int = 1000,
    seed: int = 0,
    lags: int = 5,
) -> Cell:
    """The cell, with stars for a test of its difference from another portfolio's.

    The test is of what the cell holds, after the cell's cost: Ledoit and Wolf (2008, 2011).

    Parameters
    ----------
    cell : Cell
        Of `sharpe`, `mean`, `variance`, `volatility` or `cer`.
    against : Portfolio
    method : "circular", "stationary", "prewhitened", "hac" or "gmm"
        The two-sided tests of `netfolio.compare_performance`; or Kirby and Ostdiek's one-sided test
        that a Sharpe ratio is higher.
    of : "sharpe", "variance", "log-variance" or "cer", optional
        Needed only for a measure of your own, or to test variances by their logarithms.
    risk_aversion : float, optional
        Needed only for a certainty equivalent of your own; by default 3.
    block, draws, seed : int
        For the two bootstraps: the (mean) length of a block in returns, the number of draws, and their seed.
    lags : int
        For ``gmm``.

    Returns
    -------
    Cell
        Its ``test`` is the p-value, a cell under the metric ``p_<metric>``.

    Examples
    --------
    >>> from netfolio.paper import *
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", None), Schedule(120))
    >>> key = Key("1", "", "10Ind", "MIN", "", "variance")
    >>> risk = Cell(key, measure(variance, Portfolio("MIN", sample, min_variance)), "monthly", 4)
    >>> tested(risk, Portfolio("1/N", sample, equal_weight), method="hac").test.key.metric
    'p_variance'
    """
    statistic = statistic_for(cell.quantity, cell.key.metric, of, risk_aversion)
    one_of("tested: method", method, (*get_args(Method), "gmm"))
    one_of("tested: of", statistic["of"], ("sharpe",) if method == "gmm" else get_args(MeasureName))
    test = partial(
        statistics.p_value, method=method, lags=lags, block=block, draws=draws, seed=seed, **statistic
    )
    quantity = Quantity(test, (cell.quantity.portfolios[0], against), cost=cell.quantity.cost)
    key = cell.key._replace(metric=f"p_{cell.key.metric}")
    return replace(cell, test=Cell(key, quantity, unit="probability", digits=3))


def strategy_table(number: str, strategies: Iterable[Named]) -> Table:
    rows = [Row([strategy.label, strategy.summary]) for strategy in strategies]
    return Table(number, "The strategies", "", ("Label", "Portfolio"), (), rows, prose=True)


def dataset_table(number: str, samples: Iterable[Sample]) -> Table:
    def cell(sample: Sample, fact: str) -> Cell:
        quantity = Quantity(statistics.extent, samples=(sample,), pick=fact)
        return Cell(Key(number, "", sample.label, "", "", fact), quantity, unit=FACTS[fact][1], digits=0)

    rows = [Row((x.label, x.source.description), [cell(x, fact) for fact in FACTS]) for x in samples]
    columns = [heading for heading, _ in FACTS.values()]
    groups = (("", 1), ("First return", 2), ("Last return", 2))
    return Table(number, "The datasets", "", ("Label", "Stands for"), columns, rows, groups)
