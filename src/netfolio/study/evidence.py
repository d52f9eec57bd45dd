"""What a study says in words, and what would show it: claims, experiments, findings and notes."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

from netfolio.errors import ConfigError
from netfolio.study.exhibits import Cell, Key

Relation = Literal["<", ">", "<=", "~"]
Strength = Literal["all", "most", "most-in-each", "all-in-most"]


@dataclass(frozen=True)
class Check:
    """One comparison of a claim.

    Parameters
    ----------
    label : str
        Its name in the table of evidence.
    left : Cell
        The number that the claim is about.
    relation : {"<", ">", "<=", "~"}
        ``"~"`` is "not significantly different". It holds if the p-value of the left cell's test is above
        5%, so that cell must be `tested` against the right cell's portfolio.
    right : Cell or float
        The number that it is set against, in the unit of ``left``.
    benchmark : str
        Where a claim names several benchmarks, the one that this is against. It must hold against each.
    tested_by : Cell, optional
        The p-value of this comparison, or its standard error under a metric that starts with ``se_``. By
        default it is the left cell's test, if that is against the right cell's portfolio.

    Examples
    --------
    >>> from netfolio.paper import *
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", "2008-12"), Schedule(120))
    >>> naive, rival = Portfolio("1/N", sample, equal_weight), Portfolio("MIN", sample, min_variance)
    >>> def ratio(portfolio):
    ...     key = Key("1", "", "10Ind", portfolio.label, "", "sharpe")
    ...     return Cell(key, measure(sharpe, portfolio), unit="annual", digits=2)
    >>> better = Check("10Ind", ratio(rival), ">", ratio(naive))
    >>> alike = Check("10Ind", tested(ratio(rival), naive, method="hac"), "~", ratio(naive))
    >>> better.test, alike.test.key.metric
    (None, 'p_sharpe')
    """

    label: str
    left: Cell
    relation: Relation
    right: Cell | float
    benchmark: str = ""
    tested_by: Cell | None = None

    def __post_init__(self) -> None:
        if len({cell.unit for cell in self.cells}) > 1:
            raise ConfigError(f"The check {self.label!r} compares cells in two units. Give both the same.")
        if self.relation not in get_args(Relation):
            raise ConfigError(f"Check {self.label!r}: the relation {self.relation!r} must be <, >, <= or ~.")
        if self.relation != "~" or self.tested_by:
            return
        if self.left.test is None:
            raise ConfigError(f"Check {self.label!r}: '~' needs a p-value. Wrap the left cell in tested().")
        if self.test is None or self.test.quantity.cost != self.cells[-1].quantity.cost:
            raise ConfigError(
                f"Check {self.label!r}: '~' needs a right cell of the portfolio that the left cell is tested "
                "against, at the same cost. Change that cell, or the portfolio in tested()."
            )

    @property
    def cells(self) -> list[Cell]:
        return [side for side in (self.left, self.right) if isinstance(side, Cell)]

    @property
    def test(self) -> Cell | None:
        """Its own, or else the p-value behind the left cell's stars, if that is a test of this comparison."""
        if self.tested_by:
            return self.tested_by
        compared = [portfolio for cell in self.cells for portfolio in cell.quantity.portfolios]
        test = self.left.test
        return test if test and list(test.quantity.portfolios) == compared else None


@dataclass(frozen=True)
class Claim:
    """What a paper says, as comparisons in one metric. docs/replication-notes.md defines the verdicts.

    Parameters
    ----------
    text : str
        The claim, as a sentence.
    checks : sequence of Check
        With none, the claim is listed as untested. If one has the relation ``"~"``, all must.
    needs : {"most", "all", "most-in-each", "all-in-most"}
        The comparisons that must hold: over half, all, over half in each dataset, or all in over half of
        the datasets.
    where : str
        Its place in the paper.
    exact : bool
        Whether it is an identity or a bound, which needs no test.
    significant_at : float, optional
        Where the paper says "significantly": a comparison then holds only if its own p-value is below this.
    note : str
        How the claim was read, and which comparisons were left out.
    beside : sequence of Claim
        Comparisons that the paper does not claim but a reader needs, such as the same after costs. They are
        shown under the claim, and are in no count.
    main : bool
        Whether it is the paper's main claim, whose verdict opens the page.

    Examples
    --------
    >>> from netfolio.paper import *
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", "2008-12"), Schedule(120))
    >>> naive, rival = Portfolio("1/N", sample, equal_weight), Portfolio("MIN", sample, min_variance)
    >>> def ratio(portfolio):
    ...     key = Key("1", "", "10Ind", portfolio.label, "", "sharpe")
    ...     return Cell(key, measure(sharpe, portfolio), unit="annual", digits=2)
    >>> Claim("MIN beats 1/N.", [Check("10Ind", ratio(rival), ">", ratio(naive))], where="abstract").needs
    'most'
    """

    text: str
    checks: Sequence[Check] = ()
    needs: Strength = "most"
    where: str = ""
    exact: bool = False
    significant_at: float | None = None
    note: str = ""
    beside: Sequence["Claim"] = ()
    main: bool = False

    def __post_init__(self) -> None:
        level = self.significant_at
        if level is not None and (self.no_difference or not 0 < level < 1):
            raise ConfigError(
                f"Claim {self.text!r}: significant_at is a level such as 0.05, and not for '~'."
            )
        if level and not all(check.test for check in self.checks):
            raise ConfigError(
                f"Claim {self.text!r}: significant_at needs a p-value for each check. Wrap the left cells in "
                "tested(), or give tested_by."
            )
        if self.no_difference and (self.exact or any(check.relation != "~" for check in self.checks)):
            raise ConfigError(
                f"Claim {self.text!r}: '~' goes with no other relation, nor with exact. Split the claim."
            )

    @property
    def no_difference(self) -> bool:
        """Whether it says that the two sides are not significantly different."""
        return any(check.relation == "~" for check in self.checks)

    def all_cells(self) -> Iterator[Cell]:
        """Those of its checks, of their tests and of what stands beside it."""
        for check in self.checks:
            for cell in check.cells:
                yield from filter(None, (cell, cell.test))
            if check.tested_by:
                yield check.tested_by
        for other in self.beside:
            yield from other.all_cells()

    def only(self, keeps: Callable[[Check], bool]) -> "Claim":
        """The claim on some of its checks."""
        beside = [other.only(keeps) for other in self.beside]
        return replace(self, checks=list(filter(keeps, self.checks)), beside=beside)

    def with_cells(self, change: Callable[[Cell], Cell]) -> "Claim":
        """The claim on other cells."""
        checks = [
            replace(
                check,
                left=change(check.left),
                right=change(check.right) if isinstance(check.right, Cell) else check.right,
                tested_by=check.tested_by and change(check.tested_by),
            )
            for check in self.checks
        ]
        return replace(self, checks=checks, beside=[other.with_cells(change) for other in self.beside])


@dataclass(frozen=True)
class Robustness:
    """A change under which a paper says, without numbers, that its conclusions stand.

    Under the config's ``experiments: all`` the paper is declared again, and its claims are judged anew.

    Parameters
    ----------
    title, text : str
        The change in a few words; what the paper says of it, and how that was read.
    where : str
        Its place in the paper.
    settings : mapping
        Other values of the paper's settings. With none, the check is listed as not built.

    Examples
    --------
    >>> Robustness("Five years", "The paper finds the same.", "footnote 2", {"window": 60}).where
    'footnote 2'
    """

    title: str
    text: str
    where: str
    settings: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Experiment:
    """Another way to compute a paper. It bears on the cells whose computation it changes, and on no others.

    Parameters
    ----------
    title, text : str
        Its name, which becomes the cause of the cells that it mends, and a sentence on what it changes.
    settings : mapping
        Other values of the paper's settings, under which the paper is declared again.
    swap : callable, optional
        Takes each measure and strategy of the paper, and returns the one to use in its place.
    seeds : int
        If above zero, the experiment is noise: the paper is declared under that many other seeds.
    dear : bool
        Whether it is expensive to compute. If so, it runs only under the config's ``experiments: all``.

    Examples
    --------
    >>> Experiment("Five years", "Windows of 60 months.", settings={"window": 60}, dear=True).settings
    {'window': 60}
    """

    title: str
    text: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    swap: Callable[[Any], Any] | None = None
    seeds: int = 0
    dear: bool = False


OTHER_DRAWS = Experiment(
    "Other random draws",
    "Three other seeds for the bootstrap and for the draws of stocks.",
    seeds=3,
    dear=True,
)


def other_reading(name: str, value: Any, dear: bool = False) -> Experiment:
    spelt = str(value).lower() if isinstance(value, bool) else value
    return Experiment(f"{name}: {spelt}", "Another reading of the paper.", {name: value}, dear=dear)


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A way in which a paper's numbers were not made as it says. It is shown only if its experiment agrees.

    Parameters
    ----------
    title, text : str
        The finding in a line, and in a paragraph.
    experiment : Experiment
        Sets the way that the numbers imply against the one that the paper states.
    implied, stated : str
        The two ways, each as the end of the phrase "the numbers match ...".
    run_as : {"implied", "stated"}
        The way of the run itself. The experiment takes the other.
    proved : bool
        Whether the paper's own text shows it. Otherwise it is labelled as inferred.

    Examples
    --------
    >>> Finding(
    ...     title="The window is five years",
    ...     text="The text says ten, but the tables fit five.",
    ...     experiment=Experiment("Five years", "Windows of 60 months.", settings={"window": 60}),
    ...     implied="with 60 months",
    ...     stated="with 120",
    ...     run_as="stated",
    ... ).proved
    False
    """

    title: str
    text: str
    experiment: Experiment
    implied: str
    stated: str
    run_as: Literal["implied", "stated"]
    proved: bool = False


@dataclass(frozen=True)
class Note:
    """A reading of a paper, or a departure from it, shown at the foot of its page.

    Parameters
    ----------
    title, text : str
        A few words, and a paragraph.

    Examples
    --------
    >>> Note("Costs", "The first portfolio is bought at no cost.").title
    'Costs'
    """

    title: str
    text: str


@dataclass(frozen=True)
class Gap:
    """A guess at why some cells differ. It is shown as untested, and is never a cell's cause.

    Parameters
    ----------
    title, text : str
        A few words, and a paragraph.
    where : mapping
        From fields of `Key` to regular expressions, which a cell's key must all match in full.

    Examples
    --------
    >>> gap = Gap("The solver", "The paper's may have stopped early.", where={"strategy": "NC|MVC"})
    >>> gap.covers(Key("4", "A", "10Ind", "NC", "", "sharpe"))
    True
    """

    title: str
    text: str
    where: Mapping[str, str]

    def covers(self, key: Key) -> bool:
        return all(re.fullmatch(pattern, getattr(key, name)) for name, pattern in self.where.items())
