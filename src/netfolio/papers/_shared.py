"""What the bundled papers declare in the same way. A ``design`` is any paper's ``portfolios.Design``."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from types import ModuleType
from typing import Any

from netfolio.paper import (
    Cell,
    Experiment,
    Figure,
    Key,
    Note,
    Portfolio,
    Row,
    Study,
    Table,
    derive_seed,
    tested,
)


def chosen_study(
    prose: ModuleType, design: Any, spared: Callable[[Key], bool] = lambda _: False, **parts: Any
) -> Study:
    """The study of a paper's ``prose`` and other ``parts``, cut down to the config's strategies."""
    name = prose.__name__.split(".")[-2]  # of the paper's folder
    notes = list(prose.notes(design.settings))
    whole = Study(name, prose.TITLE, prose.INTRODUCTION, citation=prose.CITATION, notes=notes, **parts)
    return design.choice.applied(whole, spared)


def with_figures(study: Study, figures: Sequence[Figure]) -> Study:
    """For the figures that are drawn from whichever strategies `chosen_study` has left. No paper has them."""
    ours = [replace(figure, title=f"{figure.title} (our figure, not the paper's)") for figure in figures]
    return replace(study, figures=[*study.figures, *ours])


def as_written(text: str, dear: bool = False, **settings: Any) -> Experiment:
    """``text`` completes the sentence "As written, ..."."""
    return Experiment("The text followed throughout", f"As written, {text}.", settings, dear=dear)


def bootstrapped(design: Any, cell: Cell, against: Portfolio, **options: Any) -> Cell:
    """`tested` at the paper's block and draws. All the tests on a dataset share their resamples."""
    seed = derive_seed(design.seed, cell.key.dataset)
    block, draws = design.settings.block, design.settings.draws
    return tested(cell, against, block=block, draws=draws, seed=seed, **options)


def by_dataset(design: Any, number: str, title: str, *, caption: str, rows: Sequence[Row | str]) -> Table:
    """A table with a row for each strategy and a column for each dataset."""
    columns = [sample.label for sample in design.samples]
    return Table(number, title, caption, stub=["Strategy"], columns=columns, rows=rows)


def norm_note(label: str, norm_search: str) -> Note:
    search = "climbs to the nearest peak of" if norm_search == "local" else "takes the best on a grid for"
    text = f"{label} {search} the last return (norm_search). The paper does not say how it searched."
    return Note("The bound on the 2-norm", text)
