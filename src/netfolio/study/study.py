"""A study: its exhibits, its claims, and what a reader should know about them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from netfolio.errors import ConfigError
from netfolio.study.board import Board
from netfolio.study.evidence import Check, Claim, Experiment, Finding, Gap, Note, Robustness
from netfolio.study.exhibits import Cell, Figure, Key, Table
from netfolio.study.model import Portfolio, Quantity, Sample
from netfolio.values import Keyed

__all__ = ["Check", "Claim", "Contest", "Gap", "Note", "Standing", "Study"]


@dataclass(frozen=True)
class Contest:
    """The strategies that a study compares on one sample. With contests, a paper joins the questions.

    Parameters
    ----------
    benchmark : Portfolio
        Usually 1/N. Its sample is the contest's.
    groups : mapping of str to sequence of Portfolio
        The rivals, under the names that legends give them.
    cost : float or None
        The cost of each unit traded, in decimals: 0.005 is 50 bp. None charges each asset's own costs.
    baselines : sequence of str
        The groups that are there for comparison, and are not the study's own proposal.

    Examples
    --------
    >>> from netfolio.paper import *
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", "2008-12"), Schedule(120))
    >>> naive, rival = Portfolio("1/N", sample, equal_weight), Portfolio("MIN", sample, min_variance)
    >>> contest = Contest(naive, {"Optimised": [rival]}, cost=0.005)
    >>> contest.sample.label, contest.rivals == [rival]
    ('10Ind', True)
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

    @property
    def entrants(self) -> list[Portfolio]:
        return [self.benchmark, *self.rivals]


@dataclass(frozen=True)
class Standing:
    """The cells that this run computes under other settings than the paper's, and those ``changes``."""

    altered: tuple[Key, ...] = ()
    changes: str = ""


@dataclass(frozen=True, eq=False)
class Study(Keyed):
    """All that a paper computes and says. A paper's ``declare`` returns one, and it becomes a page.

    Parameters
    ----------
    name : str
        That of the paper's file, of its config section and of its page.
    title : str
        Such as ``"Kourtis (2015)"``.
    introduction : sequence of str
        The opening paragraphs.
    citation : str
        The paper's full reference.
    tables, figures : sequence of Table, sequence of Figure
        Whatever they show is computed.
    claims : sequence of Claim
        What the paper says.
    notes, gaps : sequence of Note, sequence of Gap
        Readings of the paper and departures from it; guesses at why some cells differ.
    contests : sequence of Contest
        The strategies that it compares on each sample.
    extra_cells : sequence of Cell
        Numbers that stand in no table, such as those in the paper's prose.
    role : {"paper", "question", "own"}
        Only a paper is on the scorecard. A question leads with its answer and its figures. In the user's
        own study, a strategy that fails stops the run.
    names_winners : bool
        Whether the page says which strategy is best at each cost.
    reruns : bool
        Whether the page reports how far the cells that it repeats have moved.
    experiments, findings : sequence of Experiment, sequence of Finding
        Other ways to compute the paper, and what they may show.
    probes : sequence of Claim
        Questions of our own, judged like claims. Each explains itself under ``where``.
    as_written : Experiment, optional
        Sets back to the paper's text every reading that contradicts it. It gives the score as written.
    robustness : sequence of Robustness
        The checks that the paper reports only in words.
    lasted : bool
        Whether to judge the claims again on the years after its samples of French's files.
    slow : sequence of Portfolio
        Those that run on through the later years only under the config's ``experiments: all``.

    Examples
    --------
    >>> from netfolio.paper import *
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", "2008-12"), Schedule(120))
    >>> naive, rival = Portfolio("1/N", sample, equal_weight), Portfolio("MIN", sample, min_variance)
    >>> def ratio(portfolio):
    ...     key = Key("1", "", "10Ind", portfolio.label, "", "sharpe")
    ...     return Cell(key, measure(sharpe, portfolio), unit="annual", digits=2)
    >>> claim = Claim("MIN beats 1/N.", [Check("10Ind", ratio(rival), ">", ratio(naive))])
    >>> study = Study(name="risk2030", title="Least risk", introduction=["Does it pay?"], claims=[claim])
    >>> [portfolio.label for portfolio in study.portfolios]
    ['MIN', '1/N']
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
    role: Literal["paper", "question", "own", "leaderboard"] = "paper"
    names_winners: bool = False
    reruns: bool = False
    experiments: Sequence[Experiment] = ()
    findings: Sequence[Finding] = ()
    probes: Sequence[Claim] = ()
    as_written: Experiment | None = None
    robustness: Sequence[Robustness] = ()
    lasted: bool = False
    slow: Sequence[Portfolio] = ()
    board: Board | None = None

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
        for claim in (*self.claims, *self.probes):
            yield from claim.all_cells()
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
        contests = [contest for contest in self.contests if contest.sample == portfolio.sample]
        if self.contests:
            return (contests or self.contests)[0].cost
        costs = [quantity.cost for quantity in self.quantities if portfolio in quantity.portfolios]
        return None if None in costs else max(filter(None, costs), default=0.0)

    @cached_property
    def samples(self) -> list[Sample]:
        direct = (sample for quantity in self.quantities for sample in quantity.samples)
        return list(dict.fromkeys((*(p.sample for p in self.portfolios), *direct)))
