"""The paper's tables."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Literal

from netfolio.backtest import performance
from netfolio.paper import BASIS_POINT, Cell, Key, Portfolio, Row, Sample, Table, measure, settings_text
from netfolio.papers._shared import bootstrapped, by_dataset
from netfolio.papers.kourtis2012.formulas import cost_table, length_table, proposition_table, variance_table
from netfolio.papers.kourtis2012.portfolios import PANELS, SUBHEADS, Design, named
from netfolio.study.exhibits import Subhead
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


@lru_cache(maxsize=1024)  # the claims ask for each many times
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
    return _tested(design, metric, estimate, design.portfolio(sample, against))


def _tested(design: Design, metric: Metric, estimate: Cell, benchmark: Portfolio) -> Cell:
    method = "circular" if metric == "sharpe" else "stationary"
    risk_aversion = design.settings.risk_aversion
    return bootstrapped(design, estimate, benchmark, method=method, of=metric, risk_aversion=risk_aversion)


def tested_against(design: Design, metric: Metric, estimate: Cell, other: Cell) -> Cell | None:
    """The p-value of a comparison that the paper does not test."""
    placed = estimate.at(table="claims", setting=settings_text(estimate.key.setting, vs=other.key.strategy))
    return _tested(design, metric, placed, other.quantity.portfolios[0]).test


def net_sharpe(design: Design, gross: Cell) -> Cell:
    """A cell of Table 7 after the figures' cost."""
    cost_bp = design.settings.figure_cost_bp
    key = gross.key._replace(table="claims", setting=settings_text(cost_bp=cost_bp), metric="net_sharpe")
    return replace(gross, key=key, quantity=replace(gross.quantity, cost=cost_bp * BASIS_POINT), test=None)


def _in_panels(design: Design, rows_of: Callable[[str], list[Row]], panels: str = "ABC") -> list[Row | str]:
    """The rows of each strategy, under the paper's headings."""
    rows: list[Row | str] = []
    for panel in filter(design.panels.__contains__, panels):
        rows.append(f"Panel {panel}. {PANELS[panel]}")
        for label in design.panels[panel]:
            if label in SUBHEADS:
                rows.append(Subhead(SUBHEADS[label]))
            rows += rows_of(label)
    return rows


def _strategy_table(design: Design) -> Table:
    plain = strategy_table("4", named(design.settings))
    by_label = {row.labels[0]: row for row in plain.body}
    return replace(plain, rows=_in_panels(design, lambda label: [by_label[label]], panels="AB"))


def _performance_table(design: Design, metric: Metric) -> Table:
    number, title, _, against = METRICS[metric]

    def rows_of(label: str) -> list[Row]:
        cells = [cell(design, metric, sample, label) for sample in design.samples]
        rows = [Row([label], [replace(c, test=None) for c in cells])]
        if against:
            rows.append(Row([""], [c.test and replace(c.test, digits=2) for c in cells], minor=True))
        return rows

    caption = "The mean sum of absolute trades a month."
    if against:
        costs = cost_words(design.settings.cost_bp * BASIS_POINT)
        caption = (
            f"Of monthly excess returns out of sample, times 100, {costs}. "
            f"In brackets, the bootstrap p-value of the difference from {against}."
        )
    return by_dataset(design, number, title, caption=caption, rows=_in_panels(design, rows_of))


def all_tables(design: Design) -> list[Table]:
    formulas = [table(design.settings) for table in (variance_table, cost_table, length_table)]
    lists = [_strategy_table(design), dataset_table("5", design.samples)]
    results = [_performance_table(design, metric) for metric in METRICS]
    return [*formulas, *lists, *results, proposition_table(design.settings, design.seed)]
