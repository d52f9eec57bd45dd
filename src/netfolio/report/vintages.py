"""How far the cells move between vintages of French's files."""

from collections.abc import Iterator

import numpy as np

from netfolio.prose import counted
from netfolio.report.document import Block, FigureView, Heading, Paragraph, TableView, TextRow, text_table
from netfolio.report.names import VINTAGE_FIGURE
from netfolio.report.tables import number
from netfolio.scoring.cells import CellRow
from netfolio.scoring.grouping import grouped
from netfolio.scoring.run import Run
from netfolio.scoring.tolerances import MISSES, ROUNDING

LARGEST = 20
CAPTION = (
    "For each paper, the share of estimates that move by no more than a multiple of their tolerance, on the "
    "vintage that moves them most."
)


def moved(run: Run, *papers: str) -> list[CellRow]:
    """The estimates that were rerun on another vintage."""
    return [row for row in run.of(*papers) if not np.isnan(row.move) and row.unit != "probability"]


def _unstable(rows: list[CellRow]) -> int:
    return sum(row.move > 1 + ROUNDING for row in rows)


def _by_dataset(run: Run, study: str) -> TableView:
    lines: list[TextRow] = []
    for paper, rows in grouped((row.key.table.partition(":")[0], row) for row in moved(run, study)).items():
        lines.append(run.title(paper))
        places = grouped(((row.key.dataset, row.key.setting.rpartition("=")[2]), row) for row in rows)
        for place, found in sorted(places.items()):
            median = number(float(np.median([row.move for row in found])), 2)
            lines.append([*place, f"{len(found):,}", median, f"{_unstable(found) / len(found):.1%}"])
    caption = (
        "Moves are counted in tolerances, from the vintage that this run scores. Each rerun is a row of "
        f"cells.csv under the paper name {study}."
    )
    header = ["Dataset", "Vintage", "Estimates", "Median move", "Beyond tolerance"]
    return text_table("Moves by dataset and vintage", caption, header, lines, labels=2)


def _largest(rows: list[CellRow]) -> TableView:
    lines = []
    for row in sorted(rows, key=lambda row: -row.move)[:LARGEST]:
        place = [
            f"{row.paper}, {row.key.table} {row.key.panel}",
            row.key.dataset,
            row.key.strategy,
            row.key.metric,
        ]
        lines.append([*place, number(row.replicated, row.digits), number(row.move, 1), row.verdict])
    header = ["Table", "Dataset", "Strategy", "Metric", "Value", "Move", "Verdict"]
    return text_table("The largest moves", "In tolerances.", header, lines, labels=4)


def vintage_blocks(run: Run, study: str) -> Iterator[Block]:
    rows = moved(run, *(name for name in run.studies if name != study))
    yield Heading("How far the cells move", "moves")
    if not rows:
        yield Paragraph(
            "No second vintage of the files in use is at hand, so there is nothing to compare. "
            "Add one and run again."
        )
        return
    text = (
        f"Of {counted(len(rows), 'estimate')}, {_unstable(rows):,} ({_unstable(rows) / len(rows):.1%}) move "
        "by more than their tolerance on some other vintage."
    )
    hits = [row for row in rows if row.verdict == "match"]
    misses = [row for row in rows if row.verdict in MISSES]
    if hits and misses:
        text += (
            f" They include {_unstable(misses):,} of the {len(misses):,} that do not match the papers, and "
            f"{_unstable(hits):,} of the {len(hits):,} that do."
        )
    yield Paragraph(text)
    yield FigureView("How far the estimates move", CAPTION, VINTAGE_FIGURE)
    yield _by_dataset(run, study)
    yield _largest(rows)
