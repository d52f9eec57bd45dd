"""The one-file report of ``netfolio backtest``."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from netfolio.backtest.performance import Performance
from netfolio.backtest.schedule import Schedule
from netfolio.data.dataset import Dataset
from netfolio.files import write_text
from netfolio.report.charts import draw
from netfolio.report.document import Block, FigureView, Page, Paragraph, TableView, embedded
from netfolio.report.render import html
from netfolio.strategies.classic import equal_weight
from netfolio.study.model import Portfolio, Quantity, Sample
from netfolio.study.pictures import trade_off_figure, wealth_figure, weights_figure
from netfolio.study.study import Contest


def write_backtest_page(
    path: Path, title: str, records: Mapping[str, Performance], summary: TableView, notes: Sequence[str]
) -> None:
    """The workflow's figures, drawn from records in memory."""
    # The figures need only the labels of these declarations.
    sample, cost = Sample(title, Dataset, Schedule(0)), next(iter(records.values())).cost
    shown = [Portfolio(label, sample, equal_weight) for label in records]

    def evaluate(quantity: Quantity) -> Any:
        return quantity.function(*(records[portfolio.label] for portfolio in quantity.portfolios))

    contest = Contest(shown[0], {portfolio.label: [portfolio] for portfolio in shown[1:]}, cost)
    blocks: list[Block] = [summary, *(Paragraph(note, "small") for note in notes)]
    for figure in (
        wealth_figure(shown, cost),
        trade_off_figure([contest]),
        *(weights_figure([p], f"-{at}") for at, p in enumerate(shown)),
    ):
        source = embedded(draw(figure, evaluate, ["svg"])["svg"])
        blocks.append(FigureView(figure.name, figure.caption, figure.number, source))
    write_text(path, html(Page("backtest", f"Backtest of {title}", blocks)))
