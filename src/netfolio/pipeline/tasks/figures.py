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
from netfolio.report import names, vintages
from netfolio.report.overview import sharpe_caption
from netfolio.report.study_page import figure_caption
from netfolio.scoring.run import Run, read_run
from netfolio.scoring.scorecard import sharpe_pairs
from netfolio.storage import read_frame
from netfolio.study.evaluate import Evaluator
from netfolio.study.exhibits import Figure, Panel, Point
from netfolio.study.model import Quantity


def _save(figure: Figure, evaluate: Callable[[Quantity], Any], stem: str, caption: str, run: str) -> None:
    from netfolio.charts import draw

    for kind, content in draw(figure, evaluate).items():
        with atomic(Path("reports", run, "figures", f"{stem}.{kind}")) as file:
            file.write_bytes(content)
    # Snakemake reads a caption as a Jinja template of reStructuredText; escaped, it is plain text to both.
    write_text(
        Path("results", run, "captions", f"{stem}.rst"),
        re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(f"{figure.name}. {caption}".split())) + "\n",
    )


def of_study(
    study: str,
    figures: Sequence[Figure],
    files: Mapping[str, str],
    ledgers: str,
    numbers: str,
    run: str,
) -> None:
    compute, known = (
        Evaluator(files, ledgers),
        read_frame(Path(numbers))[0].set_index("quantity")["value"].to_dict(),
    )
    samples = {
        sample.key: sample
        for figure in figures
        for quantity in figure.quantities()
        for sample in quantity.all_samples()
    }
    stand_ins = [
        sample.label for key, sample in samples.items() if read_provenance(Path(files[key]))[0].stand_in
    ]

    def evaluate(quantity: Quantity) -> Any:
        return known[quantity.key] if quantity.key in known else compute(quantity)

    def marked(panel: Panel) -> Panel:
        """Its title names a stand-in, and any strategy that is left out as undefined."""
        label, colon, rest = panel.title.partition(":")
        panel = replace(panel, title=f"{label} stand-in{colon}{rest}") if label in stand_ins else panel
        if not isinstance(data := panel.data, Quantity) or all(map(compute.is_defined, data.portfolios)):
            return panel
        kept, title = (
            list(filter(compute.is_defined, data.portfolios)),
            f"{panel.title} (undefined strategies are left out)",
        )
        if not (kept and isinstance(data.function, partial) and "labels" in data.function.keywords):
            return Panel(title, "points", [])
        options = data.function.keywords
        lists = {
            name: [x for x, p in zip(options[name], data.portfolios, strict=True) if p in kept]
            for name in ("labels", "groups")
            if name in options
        }
        return replace(
            panel,
            title=title,
            data=replace(data, function=partial(data.function, **lists), portfolios=tuple(kept)),
        )

    for figure in figures:
        figure = replace(figure, panels=[marked(panel) for panel in figure.panels])
        _save(
            figure,
            evaluate,
            names.stem(study, figure.number),
            figure_caption(figure, stand_ins),
            run,
        )


def _moves(run: Run) -> Iterator[Point]:
    for paper in run.papers:
        if moves := [row.move for row in vintages.moved(run, paper)]:
            for size in np.geomspace(0.01, 30, 80):
                yield Point(run.title(paper), size, 100 * float(np.mean(np.array(moves) <= size)))


def of_run(cells: str, stems: Sequence[str]) -> None:
    run = read_run(cells)
    ratios = [Point(run.title(paper), x, y) for paper in run.papers for x, y in sharpe_pairs(run.of(paper))]
    positive = [point for point in ratios if isinstance(point.x, float) and point.x > 0]
    figures = {
        names.SCORE_FIGURE: Figure(
            "sharpe",
            "Replicated against published Sharpe ratios",
            sharpe_caption(run),
            [
                Panel(title, "points", points, "Published", "Replicated", reference="diagonal")
                for title, points in (("All", ratios), ("Those published as positive", positive))
            ],
            2,
        ),
        names.VINTAGE_FIGURE: Figure(
            "moves",
            "How far the estimates move",
            vintages.CAPTION,
            [Panel("", "lines", list(_moves(run)), "Move, in tolerances", "% of estimates", "x")],
        ),
    }
    for stem in stems:
        _save(figures[stem], Evaluator({}), stem, figures[stem].caption, run.name)
