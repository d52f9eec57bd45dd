"""The paper's tables."""

from dataclasses import replace
from functools import partial
from typing import Literal

from netfolio.backtest import performance
from netfolio.paper import BASIS_POINT, Cell, Key, Row, Sample, Table, measure, settings_text
from netfolio.papers._shared import bootstrapped, by_dataset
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


def cell(design: Design, metric: Metric, sample: Sample, label: str) -> Cell:
    number, _, function, against = METRICS[metric]
    cost_bp = 0 if metric == "turnover" else design.settings.cost_bp
    words = settings_text(cost_bp=cost_bp or None)
    key = Key(number, design.panel_of[label], sample.label, label, words, metric)
    risk_aversion = design.settings.risk_aversion
    if metric == "cer":
        function = partial(performance.cer, risk_aversion=risk_aversion)
    quantity = measure(partial(function, per="month"), design.portfolio(sample, label), cost_bp * BASIS_POINT)
    if metric == "turnover":
        return Cell(key, quantity, unit="monthly", digits=4)
    estimate = Cell(key, quantity, unit="monthly_pct", digits=4)
    benchmark = design.portfolio(sample, against)
    method = "circular" if metric == "sharpe" else "stationary"
    return bootstrapped(design, estimate, benchmark, method=method, of=metric, risk_aversion=risk_aversion)


def _performance_table(design: Design, metric: Metric) -> Table:
    number, title, _, against = METRICS[metric]
    rows: list[Row | str] = []
    for panel, members in design.panels.items():
        rows.append(f"Panel {panel}. {PANELS[panel]}")
        for label in members:
            cells = [cell(design, metric, sample, label) for sample in design.samples]
            rows.append(Row([label], [replace(c, test=None) for c in cells]))
            if against:
                rows.append(Row([""], [c.test and replace(c.test, digits=2) for c in cells], minor=True))
    caption = "The mean sum of absolute trades a month."
    if against:
        costs = cost_words(design.settings.cost_bp * BASIS_POINT)
        caption = (
            f"Of monthly excess returns out of sample, times 100, {costs}. "
            f"In brackets, the bootstrap p-value of the difference from {against}."
        )
    return by_dataset(design, number, title, caption=caption, rows=rows)


def all_tables(design: Design) -> list[Table]:
    formulas = [table(design.settings) for table in (variance_table, cost_table, length_table)]
    lists = [strategy_table("4", named(design.settings)), dataset_table("5", design.samples)]
    return [*formulas, *lists, *(_performance_table(design, metric) for metric in METRICS)]
