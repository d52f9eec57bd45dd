"""Whether returns cover a sample's dates, and the words for when they are cut."""

import pandas as pd

from netfolio.data.dataset import Provenance
from netfolio.data.needs import last_month
from netfolio.errors import DataError

# New York's longest closure since the 1930s, in September 2001, fits in this.
CLOSURE = pd.Timedelta(days=5)


def is_monthly(dates: pd.Index) -> bool:
    return bool(pd.DatetimeIndex(dates).to_period("M").is_unique)


def between(frame: pd.DataFrame, start: str, end: str | None, origin: str) -> pd.DataFrame:
    """The rows from ``start`` to ``end``. Raises unless every month of them is there."""
    first, last = f"{frame.index[0]:%Y-%m}", f"{frame.index[-1]:%Y-%m}"
    short = first > start or last < last_month(start, end)
    if not short and not is_monthly(frame.index):
        first, last = f"{frame.index[0]:%Y-%m-%d}", f"{frame.index[-1]:%Y-%m-%d}"
        short = frame.index[0] - CLOSURE > pd.Period(start).start_time or (
            end is not None and frame.index[-1] + CLOSURE < pd.Period(end).end_time
        )
    if short:
        raise DataError(
            f"{origin} runs from {first} to {last}, but the sample runs from {start} to {end or 'its end'}. "
            "Use a file that covers the sample, or change the sample's dates."
        )
    months = pd.period_range(start, last_month(start, end or last), freq="M")
    if len(absent := months.difference(pd.DatetimeIndex(frame.index).to_period("M"))):
        raise gap(origin, str(absent[0]), len(absent))
    return frame.loc[start:end]


def complete(frame: pd.DataFrame, origin: str) -> pd.DataFrame:
    """Raises at a missing value."""
    if len(dates := frame.index[frame.isna().any(axis=1)]):
        raise gap(origin, f"{dates[0]:%Y-%m-%d}", len(dates))
    return frame


def gap(origin: str, date: str, count: int) -> DataError:
    more = f" and {count - 1} more of its dates" if count > 1 else ""
    return DataError(
        f"{origin} has a gap in the sample: it lacks a value for {date}{more}. Use the file as it was "
        "published, or change the sample's dates."
    )


def cut_note(before: pd.Index, after: pd.Index, cause: str) -> Provenance:
    """Says which dates are left, if ``cause`` has taken any."""
    if len(before) == len(after):
        return Provenance()
    spelling = "%Y-%m" if is_monthly(before) else "%Y-%m-%d"
    whole, left = (f"{dates[0]:{spelling}} to {dates[-1]:{spelling}}" for dates in (before, after))
    return Provenance(notes=(f"The returns of {whole} are cut to {left}, the dates that {cause} covers.",))
