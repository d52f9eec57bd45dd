"""What a study computes. Declarations hold no data, and equal ones share their cached results."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from netfolio.backtest.schedule import Schedule
from netfolio.recipe import Recipe, digest


@dataclass(frozen=True, repr=False)
class Sample:
    """A dataset on a schedule. The options of ``source`` may be needs, which the plan turns into files."""

    label: str
    source: Recipe
    schedule: Schedule
    timing: Literal["at-trade", "spread"] = "at-trade"

    @cached_property
    def key(self) -> str:
        return digest(self.label, self.source, self.schedule, self.timing)

    def __repr__(self) -> str:
        return f"Sample({self.key})"


@dataclass(frozen=True, repr=False)
class Portfolio:
    """A strategy on a sample.

    The portfolios of one sample and ``family`` are one job, share their windows, and are recomputed
    together. So a strategy that looks at the cost does not belong in a family of those that do not.
    """

    label: str
    sample: Sample
    rule: Recipe
    family: str = "plain"

    @cached_property
    def key(self) -> str:
        return digest(self.label, self.sample, self.rule, self.family)

    def __repr__(self) -> str:
        return f"Portfolio({self.key})"


@dataclass(frozen=True, repr=False)
class Quantity:
    """``function`` of the portfolios' records after ``cost``, followed by the samples' markets.

    A cost of None is the dataset's own. If the function returns a mapping, ``pick`` selects from it.
    """

    function: Recipe
    portfolios: tuple[Portfolio, ...] = ()
    samples: tuple[Sample, ...] = ()
    cost: float | None = 0.0
    pick: str = ""

    @cached_property
    def call_key(self) -> str:
        """The same for quantities that differ only in what they pick."""
        return digest(self.function, self.portfolios, self.samples, self.cost)

    @property
    def key(self) -> str:
        return f"{self.call_key}:{self.pick}"

    def __repr__(self) -> str:
        return f"Quantity({self.key})"

    def all_samples(self) -> Iterator[Sample]:
        yield from (portfolio.sample for portfolio in self.portfolios)
        yield from self.samples

    def on(self, move: Callable[[Sample], Sample]) -> "Quantity":
        """The same quantity on other samples."""
        portfolios = tuple(replace(portfolio, sample=move(portfolio.sample)) for portfolio in self.portfolios)
        return replace(self, portfolios=portfolios, samples=tuple(map(move, self.samples)))
