"""Shorthand for the quantities and tables that several papers use."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, Literal

from netfolio.backtest import performance
from netfolio.inference.differences import MeasureName
from netfolio.inference.methods import Method
from netfolio.strategies.classic import equal_weight
from netfolio.strategies.definition import Named
from netfolio.study import statistics
from netfolio.study.exhibits import Cell, Key, Row, Table
from netfolio.study.model import Portfolio, Quantity, Sample
from netfolio.study.samples import DATASETS, RANDOM_STOCKS, main_file, needs_stocks
from netfolio.values import parts

Measure = Callable[..., Any]
BASIS_POINT = 1e-4
EQUAL_WEIGHT = equal_weight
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
    """A function of one portfolio's record. Text names one of `netfolio.backtest.performance`."""
    found = getattr(performance, function) if isinstance(function, str) else function
    return Quantity(partial(found, **options), (portfolio,), cost=cost)


def tested(
    cell: Cell,
    against: Portfolio,
    *,
    method: Method | Literal["gmm"],
    of: MeasureName = "sharpe",
    risk_aversion: float = 3.0,
    block: int = 5,
    draws: int = 1000,
    seed: int = 0,
    lags: int = 5,
) -> Cell:
    """The cell with stars for its difference from ``against``."""
    test = partial(statistics.p_value, method=method, of=of, risk_aversion=risk_aversion, lags=lags)
    drawn = partial(test, block=block, draws=draws, seed=seed)
    quantity = Quantity(drawn, (cell.quantity.portfolios[0], against), cost=cell.quantity.cost)
    key = cell.key._replace(metric=f"p_{cell.key.metric}")
    return replace(cell, test=Cell(key, quantity, unit="probability", digits=3))


def strategy_table(number: str, strategies: Iterable[Named]) -> Table:
    rows = [Row([each.label, each.summary]) for each in strategies]
    return Table(number, "The strategies", "", ("Label", "Portfolio"), (), rows, prose=True)


def _description(sample: Sample) -> str:
    if file := main_file(sample):
        options = [part.keywords for part in parts(sample.source) if isinstance(part, partial)]
        some = any(each.get("columns") or each.get("drop") for each in options)
        named = DATASETS.get(sample.label)
        if named and named.file == file.name.removesuffix("_daily") and not some:
            return named.description
        return f"{'Part of ' * some}French's {file.name}"
    return RANDOM_STOCKS if needs_stocks(sample) else "Your file"


def dataset_table(number: str, samples: Iterable[Sample]) -> Table:
    def cell(sample: Sample, fact: str) -> Cell:
        quantity = Quantity(statistics.extent, samples=(sample,), pick=fact)
        return Cell(Key(number, "", sample.label, "", "", fact), quantity, unit=FACTS[fact][1], digits=0)

    described = {x: _description(x) for x in samples}
    rows = [Row((x.label, text), [cell(x, fact) for fact in FACTS]) for x, text in described.items()]
    columns = [heading for heading, _ in FACTS.values()]
    groups = (("", 1), ("First return", 2), ("Last return", 2))
    return Table(number, "The datasets", "", ("Label", "Stands for"), columns, rows, groups)
