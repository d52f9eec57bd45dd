"""The one-file report of ``netfolio backtest``."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from netfolio.backtest.performance import Performance
from netfolio.charts import draw
from netfolio.files import write_text
from netfolio.report.document import Block, FigureView, Page, Paragraph, TableView, embedded
from netfolio.report.render import html
from netfolio.study.pictures import RecordFigures


def write_backtest_page(
    path: Path, title: str, records: Mapping[str, Performance], summary: TableView, notes: Sequence[str]
) -> None:
    """The workflow's figures, drawn from records in memory."""
    figures = RecordFigures(title, records)
    blocks: list[Block] = [summary, *(Paragraph(note, "small") for note in notes)]
    for figure in figures.all():
        source = embedded(draw(figure, figures.evaluate, ["svg"])["svg"])
        blocks.append(FigureView(figure.name, figure.caption, figure.number, source))
    write_text(path, html(Page("backtest", f"Backtest of {title}", blocks)))
