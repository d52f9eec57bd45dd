"""The paper's tables."""

from dataclasses import replace
from functools import partial
from typing import Literal

from netfolio.backtest import performance
from netfolio.paper import (
    BASIS_POINT,
    Cell,
    Key,
    Row,
    Sample,
    Table,
    derive_seed,
    measure,
    settings_text,
    tested,
)
from netfolio.papers.kourtis2012.formulas import cost_table, length_table, variance_table
from netfolio.papers.kourtis2012.portfolios import PANELS, Design, named
from netfolio.study.measures import Measure, dataset_table, strategy_table
from netfolio.study.pictures import cost_words

Metric = Literal["variance", "sharpe", "cer", "turnover"]
# Each metric's table, title and function, and the strategy that it is tested against.
METRICS: dict[Metric, tuple[str, str, Measure, str]] = {
    "variance": ("6", "Variance", performance.variance, "GMV"),
    "sharpe": ("7", "Sharpe ratio", performance.sharpe, "1/N"),
    "cer": ("8", "Certainty-equivalent return", performance.cer, "1/N"),
    "turnover": ("9", "Turnover", performance.turnover, ""),
}


def cell(d: Design, metric: Metric, sample: Sample, label: str) -> Cell:
    number, _, function, against = METRICS[metric]
    cost_bp = 0 if metric == "turnover" else d.settings.cost_bp
    key = Key(number, d.panel_of[label], sample.label, label, settings_text(cost_bp=cost_bp or None), metric)
    if metric == "cer":
        function = partial(performance.cer, risk_aversion=d.settings.risk_aversion)
    quantity = measure(partial(function, per="month"), d.portfolio(sample, label), cost_bp * BASIS_POINT)
    if metric == "turnover":
        return Cell(key, quantity, unit="monthly", digits=4)
    return tested(
        Cell(key, quantity, unit="monthly_pct", digits=4),
        d.portfolio(sample, against),
        method="circular" if metric == "sharpe" else "stationary",
        of=metric,
        risk_aversion=d.settings.risk_aversion,
        block=d.settings.block,
        draws=d.settings.draws,
        seed=derive_seed(d.seed, sample.label),
    )


def _performance_table(d: Design, metric: Metric) -> Table:
    number, title, _, against = METRICS[metric]
    rows: list[Row | str] = []
    for panel, members in d.panels.items():
        rows.append(f"Panel {panel}. {PANELS[panel]}")
        for label in members:
            cells = [cell(d, metric, sample, label) for sample in d.samples]
            rows.append(Row([label], [replace(c, test=None) for c in cells]))
            if against:
                rows.append(Row([""], [c.test and replace(c.test, digits=2) for c in cells], minor=True))
    caption = "The mean sum of absolute trades a month."
    if against:
        caption = (
            f"Of monthly excess returns out of sample, times 100, {cost_words(d.settings.cost_bp * BASIS_POINT)}. "
            f"In brackets, the bootstrap p-value of the difference from {against}."
        )
    return Table(number, title, caption, stub=["Strategy"], columns=[x.label for x in d.samples], rows=rows)


def all_tables(d: Design) -> list[Table]:
    return [
        variance_table(d.settings),
        cost_table(d.settings),
        length_table(d.settings),
        strategy_table("4", named(d.settings)),
        dataset_table("5", d.samples),
        *(_performance_table(d, metric) for metric in METRICS),
    ]
