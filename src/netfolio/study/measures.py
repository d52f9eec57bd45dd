"""Shorthand for the quantities and tables that several papers use."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from netfolio.recipe import call
from netfolio.study.exhibits import Cell, Key, Row, Table
from netfolio.study.model import Portfolio, Quantity, Sample

BASIS_POINT = 1e-4
EQUAL_WEIGHT = call("strategies.classic:equal_weight")
STARS = "One, two and three stars mark p-values below 10%, 5% and 1%."
FACTS = {
    "n_assets": ("Assets", "count"),
    "start_month": ("Month", "calendar_month"),
    "start_year": ("Year", "calendar_year"),
    "end_month": ("Month", "calendar_month"),
    "end_year": ("Year", "calendar_year"),
}


def measure(name: str, portfolio: Portfolio, cost: float | None = 0.0, **options: Any) -> Quantity:
    """A function of `netfolio.backtest.performance`."""
    return Quantity(call(f"backtest.performance:{name}", **options), (portfolio,), cost=cost)


def p_value(portfolio: Portfolio, against: Portfolio, cost: float | None = 0.0, **test: Any) -> Quantity:
    """``test`` holds the options of `netfolio.study.statistics.p_value`."""
    return Quantity(call("study.statistics:p_value", **test), (portfolio, against), cost=cost)


def tested(cell: Cell, against: Portfolio, **test: Any) -> Cell:
    """The cell with stars for its difference from ``against``."""
    quantity = p_value(cell.quantity.portfolios[0], against, cell.quantity.cost, **test)
    return replace(
        cell, test=Cell(cell.key._replace(metric=f"p_{cell.key.metric}"), quantity, "probability", 3)
    )


def strategy_table(number: str, descriptions: Mapping[str, str]) -> Table:
    rows = [Row(pair) for pair in descriptions.items()]
    return Table(number, "The strategies", "", ("Label", "Portfolio"), (), rows, prose=True)


def dataset_table(number: str, descriptions: Mapping[Sample, str]) -> Table:
    def cell(sample: Sample, fact: str) -> Cell:
        quantity = Quantity(call("study.statistics:extent"), samples=(sample,), pick=fact)
        return Cell(Key(number, "", sample.label, "", "", fact), quantity, FACTS[fact][1], 0)

    rows = [Row((s.label, text), [cell(s, fact) for fact in FACTS]) for s, text in descriptions.items()]
    columns = [heading for heading, _ in FACTS.values()]
    groups = (("", 1), ("First return", 2), ("Last return", 2))
    return Table(number, "The datasets", "", ("Label", "The paper's assets"), columns, rows, groups)
