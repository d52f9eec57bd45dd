"""What must hold of a file's table of returns."""

from collections.abc import Callable, Sequence
from datetime import date

import numpy as np

from netfolio.arrays import Array
from netfolio.data.tables.frequencies import FREQUENCIES, Frequency, frequency_of
from netfolio.data.tables.notes import LONGEST_LIST, Notes, quoted

Place = Callable[[int, int], str]

SUSPECT_RETURN = 10.0


def settle_frequency(dates: Sequence[date], stated: str | None, notes: Notes) -> Frequency:
    """The frequency of sorted, distinct dates. A stated one must not contradict them."""
    found = frequency_of(dates)
    if stated is None:
        if found is None:
            raise notes.error(
                f"the dates ({', '.join(map(str, dates[:4]))}...) follow no usual calendar. Check them and "
                "--date-order, or set --frequency."
            )
        notes.inferred.append(f"The data are {found.name}, with {found.periods_per_year} periods a year.")
    elif found is None:
        return FREQUENCIES[stated]
    elif found.name != stated:
        raise notes.error(f"the dates are {found.name}, not {stated}. --frequency does not resample them.")
    return found


def check_calendar(
    dates: Sequence[date], frequency: Frequency, stated: bool, place: Callable[[int], str], notes: Notes
) -> None:
    """Refuse gaps and crowded dates or, if the user ``stated`` the frequency, warn of them."""
    faults = _irregularities(dates, frequency, place)
    if faults and not stated:
        raise notes.error(
            f"{faults[0]} Correct the dates, cut the sample with --start or --end, or accept this with "
            f"--frequency {frequency.name}."
        )
    notes.warnings += faults


def _irregularities(dates: Sequence[date], frequency: Frequency, place: Callable[[int], str]) -> list[str]:
    steps = np.array(frequency.steps(dates))
    sentences = []
    for wrong, fault in (
        (steps > frequency.longest_step, "have a gap"),
        (steps < frequency.shortest_step, "are too close"),
    ):
        if wrong.any():
            at = int(wrong.argmax())
            others = f", and in {wrong.sum() - 1:,} more places" if wrong.sum() > 1 else ""
            sentences.append(
                f"The {frequency.name} dates {fault} between {dates[at]} ({place(at)}) and {dates[at + 1]} "
                f"({place(at + 1)}){others}."
            )
    return sentences


def check_length(periods: int, min_periods: int, notes: Notes) -> None:
    """Refuse too short a history."""
    if periods < min_periods:
        raise notes.error(
            f"the history is too short: {periods} periods, where at least {min_periods} are needed."
        )


def check_values(
    returns: Array, assets: Sequence[object], min_periods: int, place: Place, notes: Notes
) -> None:
    """Refuse impossible returns, and warn of gaps, outliers, and constant or duplicated assets."""
    check_length(len(returns), min_periods, notes)
    known = ~np.isnan(returns)
    if not known.any():
        raise notes.error("there are no returns.")
    if len(faults := np.argwhere((returns < -1) | np.isinf(returns))):
        row, column = faults[0]
        raise notes.error(
            f"a return of {float(returns[row, column]):.1%} is impossible. Correct it or, if the numbers are "
            "in percent, divide them by 100 (--units percent).",
            place(row, column),
        )
    started, unfinished = np.maximum.accumulate(known), np.maximum.accumulate(known[::-1])[::-1]
    for cells, fault in (
        (started & unfinished & ~known, "A return is missing, leaving a gap,"),
        (started & ~unfinished, "An asset's returns stop early"),
        (returns > SUSPECT_RETURN, f"A return is above {SUSPECT_RETURN:.0%}"),
    ):
        columns = np.flatnonzero(cells.any(axis=0))
        _warn([f"{fault} at {place(int(cells[:, at].argmax()), int(at))}." for at in columns], notes)
    _warn(_odd_assets(returns, assets), notes)


def _odd_assets(returns: Array, assets: Sequence[object]) -> list[str]:
    sentences: list[str] = []
    seen: dict[bytes, int] = {}
    for at, column in enumerate(returns.T):
        name, known = quoted(assets[at]), column[~np.isnan(column)]
        if len(known) < 2:
            sentences.append(f"Column {name} has too short a history: {len(known)} returns.")
        elif np.ptp(known) < 1e-12:
            sentences.append(f"Column {name} is constant, so it has no risk.")
        elif (first := seen.setdefault(np.nan_to_num(column, nan=-2).tobytes(), at)) != at:
            sentences.append(f"Column {name} duplicates column {quoted(assets[first])}.")
    return sentences


def _warn(sentences: list[str], notes: Notes) -> None:
    notes.warnings += sentences[:LONGEST_LIST]
    if len(sentences) > LONGEST_LIST:
        notes.warnings[-1] += f" There are {len(sentences) - LONGEST_LIST:,} more such columns."
