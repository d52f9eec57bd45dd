"""When portfolios are formed, and from which returns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Schedule:
    """A portfolio is formed from the last ``window`` rows and held for ``step`` rows.

    ``first`` is the date of the first return earned (by default the first that has a full window).
    ``excess`` shows strategies the returns less the risk-free rate. With ``restart``, every strategy
    starts afresh, at no cost, whenever the dataset draws its universe anew.
    """

    window: int
    step: int = 1
    first: str | None = None
    excess: bool = False
    restart: bool = False
