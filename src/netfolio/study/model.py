"""What a study computes. Declarations hold no data, and equal ones share their cached results."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from netfolio.backtest.accounts import CostTiming
from netfolio.backtest.schedule import Schedule
from netfolio.data.dataset import Dataset
from netfolio.strategies.definition import reads_cost
from netfolio.strategies.window import Strategy
from netfolio.values import Keyed, digest

Source = Callable[..., Dataset]


@dataclass(frozen=True, eq=False)
class Sample(Keyed):
    """A dataset on a schedule. The options of ``source`` may be needs, which the plan turns into files."""

    label: str
    source: Source
    schedule: Schedule
    timing: CostTiming = "at-trade"
    rows: int | None = field(default=None, compare=False)  # if known before it is built


@dataclass(frozen=True, eq=False)
class Portfolio(Keyed):
    """A strategy on a sample. ``reads`` lists the files that the strategy opens for itself.

    The portfolios of one sample and ``family`` are one job, share their windows, and are recomputed
    together. By default, those that look at the cost are one family and the rest another.
    """

    label: str
    sample: Sample
    rule: Strategy
    family: str = ""
    reads: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.family:
            object.__setattr__(self, "family", "costs" if reads_cost(self.rule) else "plain")

    @cached_property
    def weights_key(self) -> str:
        """The same for portfolios that differ only in their accounts."""
        return digest(self.label, self.sample.source, self.sample.schedule, self.rule, self.reads)


@dataclass(frozen=True, eq=False)
class Quantity(Keyed):
    """``function`` of the portfolios' records after ``cost``, followed by the samples' markets.

    A cost of None is the dataset's own. If the function returns a mapping, ``pick`` selects from it.
    """

    function: Callable[..., Any]
    portfolios: tuple[Portfolio, ...] = ()
    samples: tuple[Sample, ...] = ()
    cost: float | None = 0.0
    pick: str = ""

    @cached_property
    def call_key(self) -> str:
        """The same for quantities that differ only in what they pick."""
        return digest(self.function, self.portfolios, self.samples, self.cost)

    @cached_property
    def key(self) -> str:
        return f"{self.call_key}:{self.pick}"

    def all_samples(self) -> Iterator[Sample]:
        yield from (portfolio.sample for portfolio in self.portfolios)
        yield from self.samples

    def on(self, move: Callable[[Sample], Sample]) -> "Quantity":
        """The same quantity on other samples."""
        portfolios = tuple(replace(portfolio, sample=move(portfolio.sample)) for portfolio in self.portfolios)
        return replace(self, portfolios=portfolios, samples=tuple(map(move, self.samples)))
