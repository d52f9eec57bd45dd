"""What a dataset asks for, before anyone has looked for it, and what was found."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

Weighting = Literal["value", "equal"]

FACTORS = "F-F_Research_Data_Factors"
MOMENTUM = "F-F_Momentum_Factor"
COUNTRIES = "F-F_International_Countries"
SIZE_MOMENTUM = "25_Portfolios_ME_Prior_12_2"
INDEX = "S&P 500"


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
    frequency: Literal["daily", "monthly"]


@dataclass(frozen=True)
class UserFile:
    path: str


@dataclass(frozen=True)
class IfCrsp:
    """Stands for the source ``then`` where single stocks come from CRSP, and for ``otherwise`` where not."""

    then: Any
    otherwise: Any


Need = FrenchFile | IndexFile | StockPanel | UserFile


@dataclass(frozen=True)
class Located:
    """The file that answers a need. With no path, the builder makes a stand-in.

    ``origin`` credits a download. ``open_end`` says that the need stated no end. The last two fields
    differ from run to run, so they are no part of its identity: ``why`` tells why the original could not
    be had, and ``pending`` that a dry run has yet to download ``path``.
    """

    name: str
    path: str | None
    origin: str = ""
    open_end: bool = False
    why: str = field(default="", compare=False, repr=False)
    pending: bool = field(default=False, compare=False, repr=False)

    @property
    def is_stand_in(self) -> bool:
        return self.path is None or lacks_dividends(self.path)


def last_month(start: str | None, end: str | None) -> str:
    """The month that a file must reach. A year as the end means its December."""
    return f"{end}-12"[:7] if end else (start or "")[:7]


def lacks_dividends(path: str) -> bool:
    return "wout_div" in Path(path).name.lower()
