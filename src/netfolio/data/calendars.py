"""Assets that trade on different days, and returns over longer periods. Files and frames share these."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from netfolio.arrays import Array, Indices, Mask, column_blocks
from netfolio.data.formats.notes import Notes
from netfolio.data.frequencies import EVERY_DAY, FREQUENCIES, Frequency, frequency_of
from netfolio.errors import ConfigError
from netfolio.prose import listed

PERIODS = {"weekly": "W", "monthly": "M", "quarterly": "Q", "annual": "Y"}
USUAL_GAPS = {"daily": 10, "weekly": 1}  # in rows
DAY = pd.Timedelta(days=1)
MOSTLY_CARRIED = 0.2
EDGE_DAYS = 4  # a month's first or last trading day is this near its first or last day


def period_starts(dates: pd.DatetimeIndex, calendar: str) -> Indices:
    """The first row of each week, month, quarter or year."""
    periods = dates.to_period(PERIODS[calendar]).asi8
    return np.flatnonzero(np.diff(periods, prepend=periods[0] - 1))


def rows_a_period(option: str, calendar: str, periods_per_year: int) -> float:
    if calendar not in PERIODS:
        raise ConfigError(f"{option} must be one of {', '.join(PERIODS)}, not {calendar!r}.")
    rows = periods_per_year / FREQUENCIES[calendar].periods_per_year
    if rows < 1:
        raise ConfigError(
            f"{option} is {calendar}, but the data have only {periods_per_year} returns a year. Choose a "
            "longer period."
        )
    return rows


def _listed_span(quoted: Mask) -> Mask:
    return np.maximum.accumulate(quoted) & np.maximum.accumulate(quoted[::-1])[::-1]


def common_rows(days: Sequence[date], quoted: Mask) -> tuple[Indices, str]:
    """The rows at which all assets can be valued, and what is done with the others, if there are any."""
    every = np.arange(len(days))
    if quoted.all():
        return every, ""
    dates = pd.DatetimeIndex(days)
    for calendar in ("monthly", "weekly"):
        starts = period_starts(dates, calendar)
        if 2 < len(starts) < len(dates) and len(dates) < 8 * len(starts):
            twice = np.add.reduceat(quoted, starts, dtype=np.int16)[:-1].max() > 1
            if not twice and np.diff(starts, append=len(dates))[:-1].max() > 1:
                sentence = f"The assets date the same {calendar} periods differently, so they were matched"
                return np.append(starts[1:], len(dates)) - 1, f"{sentence} by period."
    weekend = np.asarray(dates.day_of_week > 4)
    frequency = frequency_of(days)
    if frequency is None or frequency.name != "daily" or not weekend.any():
        return every, ""
    span = _listed_span(quoted)
    resting = (span[weekend].sum(axis=0) > 1) & ~quoted[weekend].any(axis=0)
    if not resting.any():
        return every, ""
    kept = ~weekend & (quoted[:, resting].any(axis=1) | ~span[:, resting].any(axis=1))
    sentence = "Only some assets trade at weekends. They are valued on the days on which the others trade."
    return every[kept], sentence


def compounded(returns: Array, ends: Indices) -> Array:
    """The return up to each of the rows ``ends`` from the one before; NaN where there was none."""
    starts, result = np.append(0, ends[:-1] + 1), np.empty((len(ends), returns.shape[1]), order="F")
    single = starts == ends
    for block in column_blocks(returns):
        part = returns[: ends[-1] + 1, block]
        grown = np.multiply.reduceat(1 + np.nan_to_num(part), starts) - 1
        result[:, block] = np.where(np.logical_and.reduceat(np.isnan(part), starts), np.nan, grown)
        result[single, block] = part[ends[single]]
    return result


def fill_holidays(
    returns: Array, quoted: Mask, assets: Sequence[object], longest: int, prices: bool, notes: Notes
) -> None:
    """Give a return of zero, in place, to each run of at most ``longest`` rows without a quote.

    After a longer run, the change of a price is no return of one row, and is missing too.
    """
    counts = np.zeros(len(assets), int)
    for column in np.flatnonzero(~quoted.all(axis=0)):
        rows = np.flatnonzero(quoted[:, column])
        lengths = np.diff(rows, append=len(quoted)) - 1
        for row, length in zip(rows[lengths > 0], lengths[lengths > 0], strict=True):
            if length <= longest:
                returns[row + 1 : row + 1 + length, column] = 0.0
                counts[column] += length
            elif prices:
                returns[row + 1 + length : row + 2 + length, column] = np.nan
    if not counts.any():
        return
    names = listed(np.array(assets, object)[counts > 0])
    if prices:
        notes.infer(f"Prices were carried over {counts.sum():,} holidays of {names} (--max-gap).")
    else:
        notes.warn(
            f"{counts.sum():,} missing returns of {names} were taken for holidays, with a return of zero "
            "(--max-gap). If each next return is not from the last close, give prices instead."
        )


def warn_of_rare_quotes(quoted: Mask, assets: Sequence[object], notes: Notes) -> None:
    rare = quoted.sum(axis=0) < (1 - MOSTLY_CARRIED) * _listed_span(quoted).sum(axis=0)
    if rare.any():
        notes.warn(
            f"{listed(np.array(assets, object)[rare])} lack a quote on over {MOSTLY_CARRIED:.0%} of their "
            "dates, which distorts their risk. Consider --resample."
        )


def longest_gap(frequency: Frequency | None, stated: int | None, resample: str | None = None) -> int:
    """A series that is only as frequent as the periods of ``resample`` has no gaps."""
    if stated is not None or frequency is None:
        return stated or 0
    rows = rows_a_period("resample", resample, frequency.periods_per_year) if resample else 1
    return max(USUAL_GAPS.get(frequency.name, 0), round(1.2 * rows) if rows > 1 else 0)


def resampled(
    days: Sequence[date], returns: Array, calendar: str, frequency: Frequency, notes: Notes
) -> tuple[Indices, Array]:
    """The last row of each period that is not cut short, and the returns over it.

    An asset's first period counts only if it is whole, and its last one even if not.
    """
    dates = pd.DatetimeIndex(days)
    starts = period_starts(dates, calendar)
    ends = np.append(starts[1:], len(dates)) - 1
    result, missing = compounded(returns, ends), np.isnan(returns)
    later = np.maximum.accumulate(~missing[::-1])[::-1]
    result[np.logical_or.reduceat(missing & later, starts)] = np.nan
    first, last = dates[[0, -1]].to_period(PERIODS[calendar])
    if frequency.in_months:
        rows = frequency.periods_per_year // FREQUENCIES[calendar].periods_per_year
        begun, whole = ends[0] + 1 >= rows, len(dates) - starts[-1] >= rows
    else:
        # The rows that are lacking at each edge. A holiday may open a period late, or close it early.
        edges = [(first.start_time, dates[0]), (dates[-1] + DAY, last.end_time.normalize() + DAY)]
        week = "1111111" if frequency is EVERY_DAY else "1111100"
        slack = {365: 0, 252: 1}.get(frequency.periods_per_year, 4)
        begun, whole = (np.busday_count(a.date(), b.date(), week) <= slack for a, b in edges)
    if not begun:
        result[0] = np.nan
    notes.infer(f"The returns were compounded to {calendar} ones, of whole periods only.")
    if not whole:
        notes.infer(f"The last period is unfinished, so the rows from {days[starts[-1]]} on were left out.")
        ends, result = ends[:-1], result[:-1]
    started = np.maximum.accumulate(~np.isnan(result).all(axis=1))
    return ends[started], result[started]


def is_coarser(resample: str, frequency: Frequency) -> bool:
    """Whether ``resample`` asks for longer periods than the data have."""
    return rows_a_period("resample", resample, frequency.periods_per_year) > 1


def is_live_row(days: Sequence[date]) -> bool:
    """Whether the last of some weekly or rarer dates is out of step, as today's quote is."""
    *earlier, last = days
    frequency = frequency_of(earlier)
    if frequency is None or frequency.name == "daily" or len(earlier) < 4:
        return False
    step = (last - earlier[-1]).days
    if not frequency.in_months:
        return step < frequency.usual_days[0]
    dates = pd.DatetimeIndex(days)
    for phase in (dates.day, dates.days_in_month - dates.day + 1):
        if phase[:-1].max() <= EDGE_DAYS + 1 < phase[-1]:
            return step <= frequency.usual_days[-1]
    return step < frequency.usual_days[0] - 2
