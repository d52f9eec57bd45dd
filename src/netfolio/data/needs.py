"""What a dataset asks for, before anyone has looked for it, and what was found."""

from dataclasses import dataclass
from typing import Literal

Weighting = Literal["value", "equal"]

FACTORS = "F-F_Research_Data_Factors"
MOMENTUM = "F-F_Momentum_Factor"
COUNTRIES = "F-F_International_Countries"


@dataclass(frozen=True)
class FrenchFile:
    """A file of French's library that covers ``start`` to ``end`` (YYYY-MM; None for as far as it goes).

    ``vintage`` overrides the config's.
    """

    name: str
    start: str
    end: str | None
    weighting: Weighting = "value"
    vintage: str | None = None


@dataclass(frozen=True)
class IndexFile:
    """The monthly total return of the S&P 500."""


@dataclass(frozen=True)
class StockPanel:
    frequency: Literal["daily", "monthly"]


@dataclass(frozen=True)
class UserFile:
    path: str


Need = FrenchFile | IndexFile | StockPanel | UserFile


@dataclass(frozen=True)
class Located:
    """The file that answers a need. With no path, the builder makes a stand-in."""

    name: str
    path: str | None
