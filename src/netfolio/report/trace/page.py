"""A study's page with what only a browser can show: traces, the list of misses, and a board's explorer."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from netfolio.prose import counted
from netfolio.report.board.explorer import explorer
from netfolio.report.board.results import Results
from netfolio.report.document import Block, CellView, Explorer, Heading, Line, Page, TableView
from netfolio.report.names import stem
from netfolio.report.series import Stored
from netfolio.report.tables import Rows, cell_view
from netfolio.report.trace.cells import CellTraces
from netfolio.report.trace.parts import Parts
from netfolio.report.trace.standings import StandingTraces
from netfolio.scoring.causes import UNEXPLAINED
from netfolio.scoring.grouping import grouped
from netfolio.scoring.run import Run
from netfolio.scoring.tolerances import MISSES
from netfolio.study.exhibits import Key, Link
from netfolio.study.study import Study


def _number_words(key: Key) -> str:
    metric = f"p-value of {key.metric[2:]}" if key.metric.startswith("p_") else key.metric
    subject = " on ".join(filter(None, (key.strategy, key.dataset)))
    return ", ".join(filter(None, [subject, metric.replace("_", " "), *key.setting.split(";")]))


def misses_table(study: Study, rows: Rows) -> TableView | None:
    """By cause, the commonest first and the unexplained last."""
    missed = [
        (row.cause, key) for key, row in rows.items() if key and row.verdict in MISSES and not row.repeat
    ]
    if not missed:
        return None
    tables = {cell.key: table.number for table in study.tables for cell in table.cells()}
    lines = []
    for cause, keys in sorted(
        grouped(missed).items(), key=lambda pair: (pair[0] == UNEXPLAINED, -len(pair[1]))
    ):
        lines.append(Line(heading=f"{cause[:1].upper()}{cause[1:]} ({len(keys)})"))
        for key in keys:
            where: str | Link = "Text"
            if key in tables:
                where = Link(tables[key], f"#table-{stem(study.name, tables[key])}")
            ours = cell_view(study.cells[key], rows)
            entries = [
                replace(ours, published=""),
                CellView(ours.published),
                CellView(f"{rows[key].tolerance:.2g}"),
            ]
            lines.append(Line([where, _number_words(key)], entries))
    return TableView(
        "Every miss, by its cause",
        "The commonest cause is first.",
        stub=["Table", "Number"],
        columns=["Ours", "Published", "Tolerance"],
        lines=lines,
        prose=True,
        folded=f"List the {counted(len(missed), 'missed number')}, with their causes",
        anchor="misses",
    )


def _with_traces(table: TableView, trace: Callable[[Key], str]) -> TableView:
    lines = []
    for line in table.lines:
        entries = [
            replace(entry, trace=trace(entry.subject)) if entry.subject else entry for entry in line.entries
        ]
        lines.append(replace(line, entries=entries))
    return replace(table, lines=lines)


def _after_heading(blocks: Sequence[Block | Explorer], anchor: str) -> int:
    """The position after that heading, or else the end."""
    found = {block.anchor: at for at, block in enumerate(blocks, 1) if isinstance(block, Heading)}
    return found.get(anchor, len(blocks))


def traced(page: Page, study: Study, run: Run, series: Mapping[str, Stored]) -> Page:
    """``series`` says where the returns of each portfolio are, by its key."""
    parts, blocks = Parts(), list(page.blocks)
    cells, standings = CellTraces(study, run, series, parts), None
    if study.board:
        results = Results.of(study.name, study.board, run)
        standings = StandingTraces(study, results, series, parts)
        blocks.insert(_after_heading(blocks, "ranking"), explorer(results, standings))
    misses = misses_table(study, cells.rows)
    if misses:
        blocks.insert(_after_heading(blocks, "gaps") + 1, misses)  # after the sentence that counts them

    def trace(key: Key) -> str:
        return standings.of(key) if standings and key not in study.cells else cells.of(key)

    blocks = [_with_traces(block, trace) if isinstance(block, TableView) else block for block in blocks]
    return replace(page, blocks=blocks, traces=parts.data())
