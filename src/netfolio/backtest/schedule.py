"""When portfolios are formed, and from which returns."""

from dataclasses import dataclass

from netfolio.data.calendars import rows_a_period
from netfolio.errors import ConfigError


@dataclass(frozen=True)
class Schedule:
    """A portfolio is formed from the last ``window`` rows and held for ``step`` rows.

    ``first`` is the date of the first return earned (by default the first that has a full window).
    ``excess`` shows strategies the returns less the risk-free rate. With ``restart``, every strategy
    starts afresh, at no cost, whenever the dataset draws its universe anew. With a ``calendar``, trades are
    at the end of each week, month, quarter or year, which has about ``step`` rows. An ``expanding`` window
    reaches as far back as all its assets have returns.
    """

    window: int
    step: int = 1
    first: str | None = None
    excess: bool = False
    restart: bool = False
    calendar: str | None = None
    expanding: bool = False


def schedule_for(
    periods_per_year: int, window: int, step: int, rebalance: str | None, expanding: bool, excess: bool
) -> Schedule:
    """From the options that users give."""
    if rebalance is None:
        return Schedule(window, step, excess=excess, expanding=expanding)
    if step != 1:
        raise ConfigError("step and rebalance both say when to trade. Leave one out.")
    rows = rows_a_period("rebalance", rebalance, periods_per_year)
    calendar = rebalance if rows > 1 else None
    return Schedule(window, round(rows), excess=excess, calendar=calendar, expanding=expanding)
