"""Stage 5, check: what must hold of a table of returns, and what is odd about one."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from netfolio.arrays import Array, Mask
from netfolio.data.formats.notes import Notes
from netfolio.data.frequencies import FREQUENCIES, Frequency, frequency_of
from netfolio.data.tables.asset_table import AssetTable
from netfolio.prose import LONGEST_LIST, listed, quoted

MIN_PERIODS = 2

SUSPECT_RETURN = 10.0
# A price that halves or doubles at once, by this many usual moves, may have been split or rescaled.
JUMP, USUAL_MOVES = 1.8, 20
STALE_ROWS = {"daily": 15}  # otherwise 5
VOLUME_MOVE = 0.12  # the median change of a logarithm, in a row


def settle_frequency(dates: Sequence[date], stated: str | None, notes: Notes) -> Frequency:
    """The frequency of sorted, distinct dates. A stated one must not contradict them."""
    found = frequency_of(dates)
    if stated is None:
        if found is None:
            raise notes.error(
                f"the dates ({', '.join(map(str, dates[:4]))}...) follow no usual calendar. Check them and "
                "--date-order, or set --frequency."
            )
        notes.infer(f"The data are {found.name}, with {found.periods_per_year} periods a year.")
    elif found is None:
        return FREQUENCIES[stated]
    elif found.name != stated:
        raise notes.error(
            f"the dates are {found.name}, not {stated}. --frequency does not resample them; --resample does."
        )
    return found


def check_calendar(table: AssetTable, frequency: Frequency, stated: bool, notes: Notes) -> None:
    """Refuse gaps and crowded dates or, if the user ``stated`` the frequency, warn of them."""
    steps = np.array(frequency.steps(table.dates))
    faults = {"have a gap": steps > frequency.longest_step, "are too close": steps < frequency.shortest_step}
    for fault, wrong in faults.items():
        if not wrong.any():
            continue
        ends = (f"{table.dates[at]} (row {table.rows[at].max()})" for at in wrong.argmax() + np.arange(2))
        others = f", and in {wrong.sum() - 1:,} more places" if wrong.sum() > 1 else ""
        sentence = f"The {frequency.name} dates {fault} between {' and '.join(ends)}{others}."
        if not stated:
            raise notes.error(
                f"{sentence} Correct the dates, cut the sample with --start or --end, or accept this with "
                f"--frequency {frequency.name}."
            )
        notes.warn(sentence)


def check_length(periods: int, notes: Notes) -> None:
    """Refuse too short a history."""
    if periods < MIN_PERIODS:
        raise notes.error(f"the history is too short: {periods} periods, where {MIN_PERIODS} are needed.")


def check_values(table: AssetTable, frequency: Frequency, notes: Notes) -> None:
    """Refuse impossible returns, and warn of gaps, outliers, and constant or duplicated assets."""
    returns, assets, place = table.values, table.assets, table.place
    check_length(len(returns), notes)
    known = ~np.isnan(returns)
    if not known.any():
        raise notes.error("there are no returns.")
    faults = np.argwhere((returns < -1) | np.isinf(returns))
    if len(faults):
        row, column = faults[0]
        raise notes.error(
            f"a return of {float(returns[row, column]):.1%} is impossible. Correct it or, if the numbers are "
            "in percent, divide them by 100 (--units percent).",
            place(row, column),
        )
    started, unfinished = np.maximum.accumulate(known), np.maximum.accumulate(known[::-1])[::-1]
    for cells, fault in (
        (started & unfinished & ~known, "A return is missing, leaving a gap (--max-gap),"),
        (started & ~unfinished, "An asset's returns stop early"),
    ):
        columns = np.flatnonzero(cells.any(axis=0))
        _warn([f"{fault} at {place(int(cells[:, at].argmax()), int(at))}." for at in columns], notes)
    seen: dict[int, int] = {}
    odd, jumps = [], []
    for at, column in enumerate(returns.T):
        name, rows = quoted(assets[at]), np.flatnonzero(known[:, at])
        values = column[rows]
        first = seen.setdefault(hash(np.nan_to_num(column, nan=-2).tobytes()), at)
        if len(rows) < 2:
            odd.append(f"Column {name} has too short a history: {len(rows)} returns.")
        elif np.ptp(values) < 1e-12:
            odd.append(f"Column {name} is constant, so it has no risk.")
        elif first != at:
            odd.append(f"Column {name} duplicates column {quoted(assets[first])}.")
        else:
            start, length = _longest_run(values == 0)
            if length >= STALE_ROWS.get(frequency.name, 5):
                cell = place(rows[start], at)
                odd.append(f"A price is constant for {length} rows from {cell}, so seems to have no risk.")
            row = _jump(values)
            if row is not None:
                jumps.append(
                    f"The return at {place(rows[row], at)} is {values[row]:.1%}. Look for a split, a change "
                    "of currency or unit, or a typing error."
                )
    _warn(odd, notes)
    _warn(jumps, notes)


def _longest_run(flags: Mask) -> tuple[int, int]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    lengths = edges[1::2] - edges[::2]
    return (edges[2 * lengths.argmax()], lengths.max()) if len(lengths) else (0, 0)


def _jump(returns: Array) -> int | None:
    """The position of the return that is most out of line, if any is."""
    sizes = np.abs(np.log(np.maximum(1 + returns, 1e-9)))
    limit = max(np.log(JUMP), USUAL_MOVES * np.median(sizes[sizes > 0]))
    return int(sizes.argmax()) if sizes.max() > min(limit, np.log1p(SUSPECT_RETURN)) else None


def check_weekends(table: AssetTable, notes: Notes) -> None:
    """Of returns on every day of the week."""
    weekend = table.values[[day.weekday() > 4 for day in table.dates]]
    still = (weekend == 0).any(axis=0) & ~np.nan_to_num(weekend).any(axis=0)
    if still.any():
        notes.warn(
            f"{listed(table.select(still).assets)} never move at weekends, yet windows and years count "
            "those days. Leave their weekends empty, to keep to the days on which they trade."
        )


def check_prices(table: AssetTable, stated: bool, notes: Notes) -> None:
    """Refuse volumes among prices or, if the user ``stated`` that all are prices, warn of them."""
    for name, column in zip(table.assets, table.values.T, strict=True):
        known = column[column > 0][-500:]
        if len(known) >= 8 and np.median(known) >= 100 and (known % 1 == 0).all():
            moves = np.diff(np.log(known))
            if np.median(np.abs(moves)) > VOLUME_MOVE and moves[1:] @ moves[:-1] < -0.15 * (moves @ moves):
                sentence = f"{quoted(name)} looks like a volume, not a price. Leave it out with --drop"
                if not stated:
                    raise notes.error(f"{sentence}, or set --units prices.")
                notes.warn(f"{sentence}.")


def _warn(sentences: list[str], notes: Notes) -> None:
    notes.warnings += sentences[:LONGEST_LIST]
    if len(sentences) > LONGEST_LIST:
        notes.warnings[-1] += f" There are {len(sentences) - LONGEST_LIST:,} more such columns."
