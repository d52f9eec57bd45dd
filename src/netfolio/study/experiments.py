"""Experiments as work: which cells each bears on, and what is computed in their place."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal, get_args, get_origin

from netfolio.study.evidence import Experiment, other_reading
from netfolio.study.exhibits import Key
from netfolio.study.model import Portfolio, Quantity
from netfolio.study.settings import Section
from netfolio.study.study import Study
from netfolio.values import derive_seed, substituted

Declare = Callable[[Any, int], Study]


@dataclass(frozen=True)
class Trial:
    """``runs`` maps cells to what the experiment computes for them: once, or once a seed."""

    experiment: Experiment
    runs: Sequence[Mapping[Key, Quantity]] = ()
    skipped: Literal["", "config", "data"] = ""

    @property
    def quantities(self) -> list[Quantity]:
        return [quantity for run in self.runs for quantity in run.values()]


def _values_of(field: Any, marks: Mapping[str, Any]) -> Sequence[Any]:
    """Those that a reading can take."""
    if field.annotation is bool:
        return True, False
    if get_origin(field.annotation) is Literal:
        return get_args(field.annotation)
    return marks.get("values", [field.default])


def experiments_of(study: Study, settings: Section) -> list[Experiment]:
    """The paper's own; the default of each reading that was changed; and, on request, each other reading."""
    found = [*(finding.experiment for finding in study.findings), *study.experiments]
    if study.as_written:
        found.append(study.as_written)
    for name, field in type(settings).model_fields.items():
        marks = settings.reading_marks(name)
        for other in _values_of(field, marks) if marks else ():
            if other != getattr(settings, name):
                found.append(other_reading(name, other, dear=marks["dear"] or other != field.default))
    distinct: dict[str, Experiment] = {}
    for experiment in found:
        distinct.setdefault(
            repr(experiment.settings) if experiment.settings else experiment.title, experiment
        )
    return list(distinct.values())


def _variants(
    experiment: Experiment, study: Study, declare: Declare, settings: Section, seed: int
) -> Iterator[dict[Key, Quantity]]:
    swap = experiment.swap
    if swap:
        changed = cache(lambda portfolio: replace(portfolio, rule=substituted(portfolio.rule, swap)))
        quantities = {}
        for key, cell in study.cells.items():
            function = substituted(cell.quantity.function, swap)
            portfolios = tuple(map(changed, cell.quantity.portfolios))
            quantities[key] = replace(cell.quantity, function=function, portfolios=portfolios)
        yield quantities
        return
    for other in [derive_seed(seed, "again", count) for count in range(experiment.seeds)] or [seed]:
        variant = declare(settings.model_copy(update=experiment.settings), other)
        yield {key: cell.quantity for key, cell in variant.cells.items()}


def trial(
    experiment: Experiment,
    study: Study,
    declare: Declare,
    settings: Section,
    *,
    seed: int,
    keys: Collection[Key],
) -> Trial:
    """Of the cells at ``keys``, those that the experiment changes."""
    known = {portfolio.weights_key for portfolio in study.portfolios}

    @cache
    def apart(portfolio: Portfolio, run: int) -> Portfolio:
        """New weights on a sample are one job, unless they are slow."""
        if portfolio.weights_key in known:
            return portfolio
        title = f"{experiment.title} {run}" if experiment.seeds else experiment.title
        family = f"{portfolio.family} {title}" if experiment.dear else "experiments"
        return replace(portfolio, label=f"{portfolio.label} [{title}]", family=family)

    runs = [
        {
            key: replace(q, portfolios=tuple(apart(portfolio, run) for portfolio in q.portfolios))
            for key, q in variant.items()
            if key in keys and q != study.cells[key].quantity
        }
        for run, variant in enumerate(_variants(experiment, study, declare, settings, seed), 1)
    ]
    return Trial(experiment, runs)
