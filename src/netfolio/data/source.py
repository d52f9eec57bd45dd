"""What every kind of dataset states before it is loaded, and the files that it asks for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal, Protocol

from netfolio.data.dataset import Dataset
from netfolio.data.stocks.settings import CrspRules
from netfolio.errors import DataError

Weighting = Literal["value", "equal"]
StockFrequency = Literal["daily", "monthly"]


@dataclass(frozen=True)
class FrenchFile:
    """A file of French's library that covers ``start`` to ``end`` (YYYY-MM; None for as far as it goes).

    ``vintage`` overrides the config's. Without an end, ``closest`` means ``newest``.
    """

    name: str
    start: str
    end: str | None
    weighting: Weighting = "value"
    vintage: str | None = None


@dataclass(frozen=True)
class IndexFile:
    """The monthly total return of the S&P 500, in a file that covers ``start`` to ``end`` if given."""

    start: str | None = None
    end: str | None = None


@dataclass(frozen=True)
class StockPanel:
    """The cleaned returns of single stocks, from wherever the config's ``stocks`` says."""

    frequency: StockFrequency
    rules: CrspRules = field(default_factory=CrspRules, repr=False)


@dataclass(frozen=True)
class UserFile:
    """A file or a folder, by its path."""

    path: str


Need = FrenchFile | IndexFile | StockPanel | UserFile


@dataclass(frozen=True)
class Located:
    """The file that answers a need. With no ``path``, a stand-in has to be made.

    ``origin`` credits a download. The other fields are no part of its identity: its ``vintage``, the ISO
    dates of its ``first`` and ``last`` returns and their number a year; ``why`` the original could not be
    had; and whether a dry run has yet to download it (``pending``).
    """

    name: str
    path: str = ""
    origin: str = ""
    vintage: str = field(default="", compare=False)
    first: str = field(default="", compare=False)
    last: str = field(default="", compare=False)
    periods_per_year: int = field(default=12, compare=False)
    why: str = field(default="", compare=False)
    pending: bool = field(default=False, compare=False)

    def covers(self, need: FrenchFile | IndexFile) -> bool:
        begins_in_time = need.start is None or self.first[:7] <= need.start
        return begins_in_time and self.last[:7] >= last_month(need.start, need.end)


def last_month(start: str | None, end: str | None) -> str:
    """The month that a file must reach. A year as the end means its December."""
    return f"{end}-12"[:7] if end else (start or "")[:7]


Files = Mapping[str, Located]
Find = Callable[[Need], Located]


class Adjustment(Protocol):
    """A step after the reading, such as a choice of assets. It may have files of its own."""

    def needs(self) -> dict[str, Need]: ...

    def applied(self, dataset: Dataset, files: Files) -> Dataset: ...


@dataclass(frozen=True, kw_only=True)
class DataSource:
    """A dataset before it is loaded. Another span or vintage of it is `dataclasses.replace`.

    Each kind is a subclass with `needs` and `read`: see docs/architecture.md.

    Attributes
    ----------
    start, end : str
        The first and last month, as YYYY-MM. An end of None is as far as the files go.
    periods_per_year : int
        The number of returns a year.
    risk_free : bool
        Whether it comes with a risk-free rate. If not, Sharpe ratios are those of total returns.
    adjustment : optional
        What a config's keys do to it.
    rows : int, optional
        The number of returns, if that is known already.
    description : str
        What a table of datasets says of it.
    """

    start: str
    end: str | None
    periods_per_year: int = 12
    risk_free: bool = True
    adjustment: Adjustment | None = None
    rows: int | None = field(default=None, compare=False)
    description: str = field(default="", compare=False)

    stocks: ClassVar[bool] = False

    def needs(self) -> dict[str, Need]:
        """The files that `read` is given, each under a name for its role."""
        return {}

    def read(self, files: Files) -> Dataset:
        """The returns, from the files that were found for `needs`."""
        raise NotImplementedError

    def settled(self, find: Find) -> "DataSource":
        """Itself, with whatever only a look at its files can tell."""
        return self

    def all_needs(self) -> dict[str, Need]:
        """Its own, and those of its adjustment."""
        return self.needs() | (self.adjustment.needs() if self.adjustment else {})

    def load(self, files: Files) -> Dataset:
        """The dataset as it is stated."""
        dataset = self.read(files)
        worst = dataset.returns.min()
        if worst.min() < -1:
            raise DataError(
                f"{worst.idxmin()} has a return of {worst.min():g}, a loss of more than everything. A "
                "dataset must give its returns in decimals."
            )
        if self.adjustment:
            dataset = self.adjustment.applied(dataset, files)
        return dataset if self.risk_free else replace(dataset, risk_free=None)


@dataclass(frozen=True, kw_only=True)
class Built(DataSource):
    """What a function of no arguments returns."""

    build: Callable[[], Dataset]

    def read(self, files: Files) -> Dataset:
        return self.build()
