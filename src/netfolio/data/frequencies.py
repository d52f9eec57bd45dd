"""How often a series of dates recurs, and where it skips."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from statistics import median_low

DAYS_A_YEAR = 365.25
LONGEST_CLOSURE = 12  # days


@dataclass(frozen=True)
class Frequency:
    """A calendar whose usual step is among ``usual_days``, and which has a gap beyond ``longest_step``.

    Steps count calendar months if ``in_months``, and days otherwise.
    """

    name: str
    periods_per_year: int
    usual_days: range
    shortest_step: int
    longest_step: int
    in_months: bool = False

    def steps(self, dates: Sequence[date]) -> list[int]:
        """The distance from each of the sorted ``dates`` to the next."""
        days = [(later - earlier).days for earlier, later in pairwise(dates)]
        if not self.in_months:
            return days
        months = [12 * (b.year - a.year) + b.month - a.month for a, b in pairwise(dates)]
        # A month's end that is moved to the next working day falls in the next month.
        return [
            self.longest_step if apart in self.usual_days else step
            for apart, step in zip(days, months, strict=True)
        ]

    def odd_spacing(self, dates: Sequence[date]) -> int | None:
        """The rows a year, gaps aside, if they are far from ``periods_per_year``, as twice a week is."""
        steps = DAILY.steps(dates)
        longest = max(self.longest_step, self.usual_days[-1], 1.2 * median_low(steps or [0]))
        steps = [days for days in steps if days <= longest]
        expected = len(steps) * DAYS_A_YEAR / self.periods_per_year
        share = 0.1 if self.name == "daily" else 0.05  # exchanges differ in their holidays
        if abs(sum(steps) - expected) <= share * expected + LONGEST_CLOSURE:
            return None
        return round(len(steps) * DAYS_A_YEAR / sum(steps))


# Exchanges have closed for up to twelve days (New York in March 1933, Shanghai at the lunar new year).
DAILY = Frequency("daily", 252, range(1, 5), 1, 14)
EVERY_DAY = Frequency("daily", 365, range(1, 5), 1, 14)
FREQUENCIES = {
    frequency.name: frequency
    for frequency in (
        DAILY,
        Frequency("weekly", 52, range(5, 10), 2, 12),
        Frequency("monthly", 12, range(25, 36), 1, 1, in_months=True),
        Frequency("quarterly", 4, range(85, 97), 3, 3, in_months=True),
        Frequency("annual", 1, range(359, 372), 12, 12, in_months=True),
    )
}


def frequency_of(dates: Sequence[date]) -> Frequency | None:
    """The calendar that has the median step of sorted, distinct ``dates``, if there is one."""
    if len(dates) < 2:
        return None
    step = median_low(DAILY.steps(dates))
    if len({day.weekday() for day in dates}) == 7 and len(dates) > 0.95 * (dates[-1] - dates[0]).days:
        return EVERY_DAY
    return next((frequency for frequency in FREQUENCIES.values() if step in frequency.usual_days), None)


def coverage(dates: Sequence[date]) -> float:
    """The share of its calendar's periods that a series has between its first and last dates."""
    dates = sorted(set(dates))
    frequency = frequency_of(dates)
    if frequency is None:
        return 0.0
    return (len(dates) - 1) / ((dates[-1] - dates[0]).days / DAYS_A_YEAR * frequency.periods_per_year)
