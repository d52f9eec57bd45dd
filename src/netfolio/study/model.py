"""What a study computes. Declarations hold no data, and equal ones share their cached results."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from netfolio.backtest.accounts import CostTiming
from netfolio.backtest.schedule import Schedule
from netfolio.data.source import Built, DataSource
from netfolio.strategies.definition import reads_cost
from netfolio.strategies.window import Strategy
from netfolio.values import Keyed, digest


@dataclass(frozen=True, eq=False)
class Sample(Keyed):
    """A dataset on a schedule.

    Parameters
    ----------
    label : str
        Its name in tables and figures.
    source : DataSource
        From `french`, `own_file` or `random_stocks`.
    schedule : Schedule
        The estimation window, and when to trade.
    timing : "at-trade", "after-trade" or "spread"
        A trade is paid in the period that ends with it, in the one that it opens, or in equal parts over
        the holding period that follows.
    rows : int, optional
        The number of returns, if it is known: a sample that is too short is then refused before any job.

    Examples
    --------
    >>> from netfolio.paper import Sample, Schedule, french
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", "2008-12"), Schedule(120, excess=True))
    >>> sample.source.periods_per_year
    12
    """

    label: str
    source: DataSource
    schedule: Schedule
    timing: CostTiming = "at-trade"
    rows: int | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if callable(self.source):
            object.__setattr__(self, "source", Built(build=self.source, start="", end=None))


@dataclass(frozen=True, eq=False)
class Portfolio(Keyed):
    """A strategy on a sample.

    Parameters
    ----------
    label : str
        Its name in figures, and in the stored weights.
    sample : Sample
    rule : callable
        ``(window, held) -> weights``, with any options in a `functools.partial`.
    family : str
        The portfolios of one sample and family are one job, share their windows, and are recomputed
        together. By default, those that look at the cost are one family and the rest another.
    reads : tuple of str
        The files that the strategy opens in a way that Python does not see.

    Examples
    --------
    >>> from netfolio.paper import Portfolio, Sample, Schedule, french, min_variance
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", "2008-12"), Schedule(120))
    >>> Portfolio("MIN", sample, min_variance).family
    'plain'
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
    """Something to compute: a number for a cell, or a frame for a figure.

    Parameters
    ----------
    function : callable
        It gets a `Performance` for each of ``portfolios``, and then the data of each of ``samples``.
    portfolios, samples : tuple
    cost : float or None
        The cost of each unit traded, in decimals; None for the dataset's own costs.
    pick : str
        If the function returns a mapping, the key to take from it.

    Examples
    --------
    >>> from netfolio.paper import Portfolio, Quantity, Sample, Schedule, french, min_variance, sharpe
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", "2008-12"), Schedule(120))
    >>> net = Quantity(sharpe, (Portfolio("MIN", sample, min_variance),), cost=0.005)
    >>> [sample.label for sample in net.all_samples()]
    ['10Ind']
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
