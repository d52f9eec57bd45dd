"""The stage ``figures``."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from netfolio.data.dataset_file import read_provenance
from netfolio.files import atomic, write_text
from netfolio.pipeline.tasks.cells import datasets_of
from netfolio.report import names, vintages
from netfolio.report.board.page import figure_views
from netfolio.report.board.results import Results
from netfolio.report.document import FigureView
from netfolio.report.first import answers
from netfolio.report.overview import sharpe_caption
from netfolio.report.study_page import figure_caption
from netfolio.report.tables import stand_in_words
from netfolio.scoring.run import Run, read_run
from netfolio.scoring.scorecard import sharpe_pairs
from netfolio.storage import read_frame, read_header
from netfolio.study import series
from netfolio.study.board import Board
from netfolio.study.evaluate import Evaluator
from netfolio.study.exhibits import Figure, Panel, Point
from netfolio.study.model import Portfolio, Quantity
from netfolio.study.pictures import through_time
from netfolio.study.study import Study


def _save(
    figure: Figure, evaluate: Callable[[Quantity], Any], stem: str, caption: str, run: str, warning: str = ""
) -> None:
    from netfolio.charts import draw

    _write(draw(figure, evaluate, warning=warning), FigureView(figure.name, caption, stem), run)


def _write(files: Mapping[str, bytes], view: FigureView, run: str) -> None:
    for kind, content in files.items():
        with atomic(Path("reports", run, "figures", f"{view.stem}.{kind}")) as file:
            file.write_bytes(content)
    # Snakemake reads a caption as a Jinja template of reStructuredText; escaped, it is plain text to both.
    escaped = re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(f"{view.name}. {view.caption}".split()))
    write_text(Path("results", run, "captions", f"{view.stem}.rst"), escaped + "\n")


def _marked(panel: Panel, stand_ins: Sequence[str], is_defined: Callable[[Portfolio], bool]) -> Panel:
    """Its title names a stand-in, and says if a strategy is left out as undefined."""
    label, colon, rest = panel.title.partition(":")
    if label in stand_ins:
        panel = replace(panel, title=f"{label} stand-in{colon}{rest}")
    data = panel.data
    if not isinstance(data, Quantity) or all(map(is_defined, data.portfolios)):
        return panel
    kept = [at for at, portfolio in enumerate(data.portfolios) if is_defined(portfolio)]
    title = f"{panel.title} (undefined strategies are left out)"
    options = data.function.keywords if isinstance(data.function, partial) else {}
    if not kept or "labels" not in options:
        return Panel(title, "points", [])
    lists = {name: [options[name][at] for at in kept] for name in ("labels", "groups") if name in options}
    data = replace(
        data, function=partial(data.function, **lists), portfolios=tuple(data.portfolios[at] for at in kept)
    )
    return replace(panel, title=title, data=data)


def of_study(study: Study, files: Mapping[str, str], ledgers: str, numbers: str, run: str) -> None:
    compute, figures = Evaluator(files, ledgers), study.figures
    if study.board:
        _of_board(study, files, compute, numbers, run)
    known = read_frame(Path(numbers))[0].set_index("quantity")["value"].to_dict()
    samples = {sample for figure in figures for q in figure.quantities() for sample in q.all_samples()}
    stand_ins = [sample.label for sample in samples if read_provenance(Path(files[sample.key]))[0].stand_in]

    def evaluate(quantity: Quantity) -> Any:
        return known[quantity.key] if quantity.key in known else compute(quantity)

    for figure in figures:
        figure = replace(figure, panels=[_marked(p, stand_ins, compute.is_defined) for p in figure.panels])
        labels = [sample.label for quantity in figure.quantities() for sample in quantity.all_samples()]
        _save(
            figure,
            evaluate,
            stem=names.stem(study.name, figure.number),
            caption=figure_caption(figure, stand_ins),
            run=run,
            warning=stand_in_words([label for label in labels if label in stand_ins]),
        )


def _of_board(study: Study, files: Mapping[str, str], compute: Evaluator, numbers: str, run: str) -> None:
    """The figures that are drawn from the standings."""
    from netfolio.charts import rendered, style
    from netfolio.report.board import figures

    assert study.board
    about = {
        "datasets": list(datasets_of(study, files)),
        "standings": read_header(Path(numbers))["standings"],
    }
    results = Results(study.name, study.board, about)
    grown = {}
    for contest in study.contests:
        defined = list(filter(compute.is_defined, contest.entrants))
        frame = compute(through_time(series.wealth, defined, contest.cost))
        grown[contest.sample.label] = frame.reindex(columns=results.ranking)
    draw = {
        "answer": figures.answer,
        "differences": figures.differences,
        "against-cost": figures.against_cost,
    }
    for kind, view in figure_views(results).items():
        with style():
            canvas = figures.wealth(results, grown) if kind == "growth" else draw[kind](results)
            _write(rendered(canvas, ("svg", "pdf")), view, run)


def _moves(run: Run) -> Iterator[Point]:
    for paper in run.papers:
        moves = [row.move for row in vintages.moved(run, paper)]
        if moves:
            for size in np.geomspace(0.01, 30, 80):
                yield Point(run.title(paper), size, 100 * float(np.mean(np.array(moves) <= size)))


def _of_answers(run: Run, stems: Sequence[str], boards: Sequence[tuple[str, Board]]) -> None:
    """The pictures of the first screen."""
    from netfolio.charts import rendered, style
    from netfolio.report.first import figures

    with style():
        drawn = []
        if names.REPLICATION_FIGURE in stems:
            drawn.append((figures.replication(run), answers.replication_view(run)))
        if boards:
            results = Results.of(*boards[0], run)
            drawn.append((figures.lead(results), answers.lead_view(results)))
            if names.LASTED_FIGURE in stems:
                drawn.append((figures.lasted(results), answers.lasted_view(results)))
        for canvas, view in drawn:
            _write(rendered(canvas, ("svg", "pdf")), view, run.name)


def of_run(cells: str, stems: Sequence[str], boards: Sequence[tuple[str, Board]]) -> None:
    run = read_run(cells)
    _of_answers(run, stems, boards)
    ratios = [Point(run.title(paper), x, y) for paper in run.papers for x, y in sharpe_pairs(run.of(paper))]
    positive = [point for point in ratios if isinstance(point.x, float) and point.x > 0]
    panels = [
        Panel(title, "points", points, "Published", "Replicated", reference="diagonal")
        for title, points in (("All", ratios), ("Those published as positive", positive))
    ]
    scores = Figure(
        "sharpe", "Replicated against published Sharpe ratios", sharpe_caption(run), panels, columns=2
    )
    shares = Panel("", "lines", list(_moves(run)), "Move, in tolerances", "% of estimates", log="x")
    moves = Figure("moves", "How far the estimates move", vintages.CAPTION, [shares])
    figures = {names.SCORE_FIGURE: scores, names.VINTAGE_FIGURE: moves}
    for stem in filter(figures.get, stems):
        _save(figures[stem], Evaluator({}), stem, figures[stem].caption, run.name)
