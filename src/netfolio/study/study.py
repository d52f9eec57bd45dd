"""A study: its exhibits, its claims, and what a reader should know about them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from netfolio.errors import ConfigError
from netfolio.study.evidence import Check, Claim, Experiment, Finding, Gap, Note
from netfolio.study.exhibits import Cell, Figure, Key, Table
from netfolio.study.model import Portfolio, Quantity, Sample
from netfolio.values import Keyed

__all__ = ["Check", "Claim", "Contest", "Gap", "Note", "Standing", "Study"]


@dataclass(frozen=True)
class Contest:
    """The strategies that a study compares on one sample, in named groups, and 1/N beside them.

    ``baselines`` names the groups that are there for comparison, and are not the study's own proposal.
    """

    benchmark: Portfolio
    groups: Mapping[str, Sequence[Portfolio]]
    cost: float | None
    baselines: Sequence[str] = ()

    @property
    def sample(self) -> Sample:
        return self.benchmark.sample

    @property
    def rivals(self) -> list[Portfolio]:
        return [portfolio for group in self.groups.values() for portfolio in group]


@dataclass(frozen=True)
class Standing:
    """The cells that this run computes under other settings than the paper's, and those ``changes``."""

    altered: tuple[Key, ...] = ()
    changes: str = ""


@dataclass(frozen=True, eq=False)
class Study(Keyed):
    """``notes`` are readings of the paper and departures from it. ``extra_cells`` stand in no table.

    A ``question`` leads with its answer and its figures. In the user's ``own`` study, a strategy that fails
    stops the run. With ``names_winners``, the page says which strategy is best at each cost. With ``reruns``,
    it reports how far the cells that it repeats have moved. ``probes`` are questions of our own,
    judged like claims; each explains itself under ``where``.
    """

    name: str
    title: str
    introduction: Sequence[str]
    citation: str = ""
    tables: Sequence[Table] = ()
    figures: Sequence[Figure] = ()
    claims: Sequence[Claim] = ()
    notes: Sequence[Note] = ()
    gaps: Sequence[Gap] = ()
    contests: Sequence[Contest] = ()
    extra_cells: Sequence[Cell] = ()
    role: Literal["paper", "question", "own"] = "paper"
    names_winners: bool = False
    reruns: bool = False
    experiments: Sequence[Experiment] = ()
    findings: Sequence[Finding] = ()
    probes: Sequence[Claim] = ()

    @cached_property
    def cells(self) -> dict[Key, Cell]:
        cells: dict[Key, Cell] = {}
        for cell in self._all_cells():
            if cells.setdefault(cell.key, cell).quantity.key != cell.quantity.key:
                raise ConfigError(f"{self.name} has two cells at {tuple(cell.key)}. Give them distinct keys.")
        return cells

    def _all_cells(self) -> Iterator[Cell]:
        for table in self.tables:
            yield from table.cells()
        for check in (check for claim in (*self.claims, *self.probes) for check in claim.checks):
            yield from (each for cell in check.cells for each in (cell, cell.test) if each)
        yield from self.extra_cells

    @cached_property
    def repeated(self) -> set[str]:
        """The names of the studies whose cells it repeats."""
        return {cell.repeats[0] for cell in self.cells.values() if cell.repeats}

    @cached_property
    def numbers(self) -> list[Quantity]:
        """Every quantity that is a single number."""
        plotted = (number for figure in self.figures for panel in figure.panels for number in panel.numbers())
        return list(dict.fromkeys((*(cell.quantity for cell in self.cells.values()), *plotted)))

    @cached_property
    def quantities(self) -> list[Quantity]:
        return [*self.numbers, *(quantity for figure in self.figures for quantity in figure.quantities())]

    @cached_property
    def portfolios(self) -> list[Portfolio]:
        entered = (p for contest in self.contests for p in (contest.benchmark, *contest.rivals))
        used = (portfolio for quantity in self.quantities for portfolio in quantity.portfolios)
        return list(dict.fromkeys((*entered, *used)))

    def cost_of(self, portfolio: Portfolio) -> float | None:
        """The study's own cost: that of its contests, else the highest that its cells charge."""
        contests = [
            contest for contest in self.contests if contest.sample == portfolio.sample
        ] or self.contests
        costs = (
            [contests[0].cost] if contests else [q.cost for q in self.quantities if portfolio in q.portfolios]
        )
        return None if None in costs else max(filter(None, costs), default=0.0)

    @cached_property
    def samples(self) -> list[Sample]:
        direct = (sample for quantity in self.quantities for sample in quantity.samples)
        return list(dict.fromkeys((*(p.sample for p in self.portfolios), *direct)))
