"""Is it the data? The papers' cells on every other vintage of French's files."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

from netfolio.data.needs import FrenchFile
from netfolio.study.exhibits import Cell, settings_text
from netfolio.study.model import Sample
from netfolio.study.samples import main_file, needs_stocks, refiled
from netfolio.study.study import Study


@cache
def _on_vintage(sample: Sample, vintage: str) -> Sample:
    label = f"{sample.label}, vintage {vintage}"
    return replace(refiled(sample, vintage=vintage), label=label) if main_file(sample) else sample


def _repeats(paper: Study, other_vintages: Callable[[FrenchFile], list[str]]) -> Iterator[Cell]:
    behind_stars = {cell.test.key for cell in paper.cells.values() if cell.test}
    for key, cell in paper.cells.items():
        first = next(cell.quantity.all_samples(), None)
        if (
            key in behind_stars
            or first is None
            or not (file := main_file(first))
            or cell.unit.startswith(("count", "calendar"))
        ):
            continue
        if any(map(needs_stocks, cell.quantity.all_samples())):
            continue  # it also rests on single stocks
        for vintage in other_vintages(file):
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
