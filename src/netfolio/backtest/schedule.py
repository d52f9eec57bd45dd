"""When portfolios are formed, and from which returns."""

from dataclasses import dataclass

from netfolio.data.calendars import rows_a_period
from netfolio.errors import CombinationError, ConfigError


@dataclass(frozen=True)
class Schedule:
    """A portfolio is formed from the last ``window`` rows and held for ``step`` rows.

    Parameters
    ----------
    window, step : int
        In rows of the data.
    first : str, optional
        The date of the first return earned, as YYYY-MM or YYYY-MM-DD. By default, the first after a window.
    excess : bool
        Show strategies the returns less the risk-free rate.
    restart : bool
        Start every strategy afresh, at no cost, whenever the dataset draws its universe anew.
    calendar : "weekly", "monthly", "quarterly" or "annual", optional
        Trade at the end of each such period, which has about ``step`` rows.
    expanding : bool
        Let the window reach as far back as all its assets have returns.
    stop_at_ruin : bool
        End the accounts of a portfolio that loses all its wealth. By default the arithmetic carries on, as
        the papers' does, and their tables flag it.
    strict_first : bool
        Refuse data that have no full window before ``first``, instead of starting later.
    warm_up : int
        The least number of rows before the first portfolio, if that is more than the window.

    Examples
    --------
    >>> from netfolio.paper import Schedule
    >>> Schedule(1260, step=21, first="2000-01-19").excess
    False
    """

    window: int
    step: int = 1
    first: str | None = None
    excess: bool = False
    restart: bool = False
    calendar: str | None = None
    expanding: bool = False
    stop_at_ruin: bool = False
    strict_first: bool = False
    warm_up: int = 0


def too_little_history(rows: int, schedule: Schedule) -> CombinationError:
    return CombinationError(
        f"The data have {rows} returns before the test starts in {schedule.first}, and the window is "
        f"{schedule.window}. Use a shorter window, or a later test_start."
    )


def schedule_for(
    periods_per_year: int,
    window: int,
    step: int = 1,
    rebalance: str | None = None,
    expanding: bool = False,
    excess: bool = False,
) -> Schedule:
    """From the options that users give."""
    calendar = None
    if rebalance is not None:
        if step != 1:
            raise ConfigError("step and rebalance both say when to trade. Leave one out.")
        rows = rows_a_period("rebalance", rebalance, periods_per_year)
        step, calendar = round(rows), rebalance if rows > 1 else None
    return Schedule(window, step, excess=excess, calendar=calendar, expanding=expanding, stop_at_ruin=True)
