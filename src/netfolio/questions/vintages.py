"""Is it the data? The papers' cells on every other vintage of French's files."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

from netfolio.data.french.datasets import FrenchData
from netfolio.data.source import FrenchFile
from netfolio.study.exhibits import Cell, settings_text
from netfolio.study.model import Sample
from netfolio.study.study import Study


@cache
def _on_vintage(sample: Sample, vintage: str) -> Sample:
    if not isinstance(sample.source, FrenchData):
        return sample
    label = f"{sample.label}, vintage {vintage}"
    return replace(sample, label=label, source=replace(sample.source, vintage=vintage))


def _repeats(paper: Study, other_vintages: Callable[[FrenchFile], list[str]]) -> Iterator[Cell]:
    behind_stars = {cell.test.key for cell in paper.cells.values() if cell.test}
    for key, cell in paper.cells.items():
        sources = [sample.source for sample in cell.quantity.all_samples()]
        if paper.board and len(sources) > 2:  # a test of the whole field
            continue
        if key in behind_stars or cell.unit.startswith(("count", "calendar")):
            continue
        if not sources or not isinstance(sources[0], FrenchData) or any(source.stocks for source in sources):
            continue
        for vintage in other_vintages(sources[0].main_file):
            moved = key._replace(
                table=f"{paper.name}:{key.table}", setting=settings_text(key.setting, vintage=vintage)
            )
            quantity = cell.quantity.on(partial(_on_vintage, vintage=vintage))
            yield replace(cell, key=moved, quantity=quantity, test=None, repeats=(paper.name, key))


def declare(papers: Sequence[Study], other_vintages: Callable[[FrenchFile], list[str]]) -> Study:
    """The report adds this study's tables and figure, since they need the tolerances."""
    return Study(
        "vintages",
        "Is it the data?",
        [
            "French rebuilds his files whenever CRSP and Compustat are revised, so the returns of a past "
            "month change. The papers do not say which vintages they used.",
            "The cells that rest on French's files alone are recomputed on each other vintage at hand. One "
            "that moves by more than its tolerance is marked ‡ in its paper's table, and keeps its "
            "verdict. A miss is put down to the data only if the published value lies within the range of "
            "those results.",
        ],
        role="question",
        reruns=True,
        extra_cells=[cell for paper in papers for cell in _repeats(paper, cache(other_vintages))],
    )
