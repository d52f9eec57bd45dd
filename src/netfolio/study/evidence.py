"""What a study says in words, and what would show it: claims, experiments, findings and notes."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from netfolio.study.exhibits import Cell, Key

Relation = Literal["<", ">", "<="]
Strength = Literal["all", "most", "most-in-each", "all-in-most"]


@dataclass(frozen=True)
class Check:
    label: str
    left: Cell
    relation: Relation
    right: Cell | float

    @property
    def cells(self) -> list[Cell]:
        return [side for side in (self.left, self.right) if isinstance(side, Cell)]


@dataclass(frozen=True)
class Claim:
    """What a paper says at the place ``where``, as comparisons in one metric. With none, it is untested.

    It ``needs`` all of them or most; or most in each dataset, or all in most datasets. An ``exact`` claim
    is an identity or a bound, which needs no test.
    """

    text: str
    checks: Sequence[Check] = ()
    needs: Strength = "most"
    where: str = ""
    exact: bool = False


@dataclass(frozen=True)
class Experiment:
    """Another way to compute a paper. It bears on the cells whose computation it changes, and on no others.

    It declares the paper under other ``settings``, or applies ``swap`` to each measure and strategy. With
    ``seeds`` it is noise: the paper is declared under that many others. One that is ``dear`` runs on request.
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

    The experiment sets the way that the numbers imply against the one that the paper states. ``implied`` and
    ``stated`` finish the phrase "the numbers match ...", and ``run_as`` says which of them the run itself is.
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
    title: str
    text: str


@dataclass(frozen=True)
class Gap:
    """A guess at why the cells ``where`` differ, which maps fields of the key to regular expressions.

    It is shown as untested, and is never a cell's cause.
    """

    title: str
    text: str
    where: Mapping[str, str]

    def covers(self, key: Key) -> bool:
        return all(re.fullmatch(pattern, getattr(key, name)) for name, pattern in self.where.items())
