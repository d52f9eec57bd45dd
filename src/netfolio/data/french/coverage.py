"""Whether returns cover a sample's dates, and the words for when they are cut."""

from dataclasses import replace

import pandas as pd

from netfolio.data.dataset import Dataset, Provenance
from netfolio.data.source import last_month
from netfolio.errors import DataError

# New York's longest closure since the 1930s, in September 2001, fits in this.
CLOSURE = pd.Timedelta(days=5)
GAP_NOTES = (
    "Left out, for a gap after the first return in the sample",
    "Starting late, and held once they have a full window",
)


def is_monthly(dates: pd.Index) -> bool:
    return bool(pd.DatetimeIndex(dates).to_period("M").is_unique)


def between(frame: pd.DataFrame, start: str, end: str | None, origin: str) -> pd.DataFrame:
    """The rows from ``start`` to ``end``. Raises unless every month of them is there."""
    dates = pd.DatetimeIndex(frame.index)
    first, last = dates[[0, -1]].strftime("%Y-%m")
    short = first > start or last < last_month(start, end)
    if not short and not is_monthly(dates):
        first, last = dates[[0, -1]].strftime("%Y-%m-%d")
        slack = max(CLOSURE, dates.diff().median())
        begins_late = dates[0] - slack > pd.Period(start).start_time
        short = begins_late or (end is not None and dates[-1] + slack < pd.Period(end).end_time)
    if short:
        raise DataError(
            f"{origin} runs from {first} to {last}, but the sample runs from {start} to {end or 'its end'}. "
            "Use a file that covers the sample, or change the sample's start and end."
        )
    months = pd.period_range(start, last_month(start, end or last), freq="M")
    absent = months.difference(dates.to_period("M"))
    if len(absent):
        raise gap(origin, str(absent[0]), len(absent))
    return frame.loc[start:end]


def complete(frame: pd.DataFrame, origin: str) -> pd.DataFrame:
    """Raises at a missing value."""
    dates = frame.index[frame.isna().any(axis=1)]
    if len(dates):
        raise gap(origin, f"{dates[0]:%Y-%m-%d}", len(dates))
    return frame


def without_gaps(dataset: Dataset) -> Dataset:
    """A portfolio that starts late is held once it has a full window. One with a later gap is left out."""
    present = dataset.returns.notna()
    broken = dataset.returns.columns[(present.cummax() & ~present).any() | ~present.any()]
    late = dataset.returns.columns[~present.iloc[0]].difference(broken, sort=False)
    if len(broken) == present.shape[1]:
        raise DataError("Every portfolio has a gap in the sample. Choose other dates.")
    groups = zip(GAP_NOTES, (broken, late), strict=True)
    notes = tuple(f"{opening}: {', '.join(names)}." for opening, names in groups if len(names))
    provenance = dataset.provenance | Provenance(notes=notes)
    return replace(dataset, returns=dataset.returns.drop(columns=broken), provenance=provenance)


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
