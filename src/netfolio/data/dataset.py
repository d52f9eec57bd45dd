"""Labelled returns, with what is known of where they came from."""

from dataclasses import dataclass, field

import pandas as pd

SIMULATED = "These returns are simulated, so the results say nothing about real markets."


@dataclass(frozen=True)
class InputFile:
    """One input behind a dataset. ``name`` is a file name or a description, never a whole path."""

    name: str
    vintage: str = ""
    sha256: str = ""


@dataclass(frozen=True)
class Provenance:
    """``stand_in`` is empty for the paper's own data. Otherwise it is one or two sentences: what
    stands in, its bias, and how to get the original. ``notes`` state what cleaning and sampling did."""

    sources: tuple[InputFile, ...] = ()
    stand_in: str = ""
    notes: tuple[str, ...] = ()

    def __or__(self, other: "Provenance") -> "Provenance":
        """Data built from both: a stand-in if either is."""
        return Provenance(
            tuple(dict.fromkeys(self.sources + other.sources)),
            " ".join(dict.fromkeys(filter(None, (self.stand_in, other.stand_in)))),
            tuple(dict.fromkeys(self.notes + other.notes)),
        )


@dataclass(frozen=True, eq=False)
class Dataset:
    """Simple total returns in decimals: a row a period, dated at its end, and a column an asset.

    ``universe`` (booleans) and ``costs`` (decimals per unit traded) have the columns of ``returns``
    and a row for each date at which they change. A row dated *d* applies to portfolios whose first
    return is dated *d* or later. Without a universe, an asset can be held once it has a full window.
    ``industries`` maps each asset to a label. With a ``delisting_return``, an asset whose returns end early
    earns that in the next row and nothing after; without one, it must not be held then. ``market`` is
    French's total market return, which comes with his risk-free rate.
    """

    returns: pd.DataFrame
    periods_per_year: int
    provenance: Provenance = field(default_factory=Provenance)
    risk_free: pd.Series | None = None
    universe: pd.DataFrame | None = None
    costs: pd.DataFrame | None = None
    industries: pd.Series | None = None
    delisting_return: float | None = None
    market: pd.Series | None = None
