"""Stage 5, check: what must hold of a table of returns, and what is odd about one."""

import re
from collections.abc import Sequence
from datetime import date

import numpy as np

from netfolio.arrays import Array
from netfolio.data.calendars import is_coarser
from netfolio.data.formats.notes import Notes
from netfolio.data.frequencies import EVERY_DAY, FREQUENCIES, Frequency, frequency_of
from netfolio.data.tables import headings
from netfolio.data.tables.asset_table import AssetTable, logs_of
from netfolio.data.tables.options import ReadOptions
from netfolio.prose import LONGEST_LIST, listed, quoted

SUSPECT_RETURN = 10.0
# A price that changes by this factor at once, and by this many usual moves, may have been split or rescaled.
JUMP, USUAL_MOVES = 1.2, 12
JUMP_CAUSES = "Look for a split, a change of currency or unit, or a typing error."
RATE_NAME = re.compile(r"\brates?\b|bill|zins|taux|tasa|%|^(us|de|gb|jp)?[0-9]+ ?(y|yr|years?|mo|months?)$")
HIGHEST_YIELD = 20
STALE_ROWS = {"daily": 15}  # otherwise 5
VOLUME_MOVE = 0.12  # the median change of a logarithm, in a row


def settle_frequency(dates: Sequence[date], stated: str | None, notes: Notes) -> Frequency:
    """The frequency of sorted, distinct dates. A stated one must not contradict them."""
    found = frequency_of(dates) or FREQUENCIES.get(stated or "")
    if found is None:
        shown = ", ".join(map(str, dates[:4]))
        raise notes.error(f"the dates ({shown}...) follow no calendar. Set --date-order or --frequency.")
    if stated is None:
        notes.infer(f"The data are {found.name}, with {found.periods_per_year} periods a year.")
    elif found.name != stated:
        raise notes.error(f"the dates are {found.name}, not {stated}. To compound them, use --resample.")
    return found


def check_calendar(table: AssetTable, frequency: Frequency, options: ReadOptions, notes: Notes) -> None:
    """Refuse gaps, crowded dates and an odd spacing or, if the user stated the frequency, warn of them."""
    rows = frequency.odd_spacing(table.dates)
    if rows and not (options.resample and is_coarser(options.resample, frequency)):
        doubt = f"there are {rows} rows a year, which would be annualised as {frequency.periods_per_year}."
        # Weeks of six days get only a warning, since exchanges once opened on Saturdays.
        notes.ask(doubt, "Compound them with --resample weekly or monthly.", options.frequency or rows > 252)
    steps = np.array(frequency.steps(table.dates))
    faults = {"have a gap": steps > frequency.longest_step, "are too close": steps < frequency.shortest_step}
    remedy = f"Correct them, cut them with --start or --end, or accept them: --frequency {frequency.name}."
    for fault, wrong in faults.items():
        if wrong.any():
            ends = (f"{table.dates[at]} (row {table.rows[at].max()})" for at in wrong.argmax() + np.arange(2))
            others = f", and in {wrong.sum() - 1:,} more places" if wrong.sum() > 1 else ""
            doubt = f"the {frequency.name} dates {fault} between {' and '.join(ends)}{others}."
            notes.ask(doubt, remedy, options.frequency)


def check_length(periods: int, notes: Notes) -> None:
    if periods < 2:
        raise notes.error(f"the history is too short: {periods} periods, where at least 2 are needed.")


def check_values(table: AssetTable, frequency: Frequency, notes: Notes) -> None:
    """Refuse impossible returns, and warn of gaps, outliers, and constant or duplicated assets."""
    returns, assets, place = table.values, table.assets, table.place
    problem = "is impossible as a return in decimals. Correct it, or set --units percent or log."
    table.refuse((returns < -1) | np.isinf(returns), problem, notes)
    known = ~np.isnan(returns)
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
            edges = np.flatnonzero(np.diff(values == 0, prepend=False, append=False))
            length, start = max(zip(edges[1::2] - edges[::2], edges[::2], strict=True), default=(0, 0))
            if length >= STALE_ROWS.get(frequency.name, 5):
                cell = place(rows[start], at)
                odd.append(f"A price is constant for {length} rows from {cell}, so seems to have no risk.")
            row = jump(values)
            if row is not None:
                jumps.append(f"The return at {place(rows[row], at)} is {values[row]:.1%}. {JUMP_CAUSES}")
    if frequency is EVERY_DAY:
        weekend = returns[[day.weekday() > 4 for day in table.dates]]
        still = table.select((weekend == 0).any(axis=0) & ~np.nan_to_num(weekend).any(axis=0)).assets
        if still:
            notes.warn(f"{listed(still)} never move at weekends, which count as days. Leave those empty.")
    _warn(odd, notes)
    _warn(jumps, notes)


def jump(returns: Array) -> int | None:
    """The position of the return that is most out of line, if any is."""
    sizes = np.abs(np.log(np.maximum(1 + np.nan_to_num(returns), 1e-9)))
    if sizes.max() <= np.log(JUMP):
        return None
    limit = min(USUAL_MOVES * np.median(sizes[sizes > 0]), np.log1p(SUSPECT_RETURN))
    return int(sizes.argmax()) if sizes.max() > limit else None


def is_volume(moves: Array, reversal: float = 0.15) -> bool:
    """Whether the changes of a logarithm are large and are taken back, as those of no price are."""
    moves = moves[np.isfinite(moves)]
    large = len(moves) >= 7 and np.median(np.abs(moves)) > VOLUME_MOVE
    return bool(large and moves[1:] @ moves[:-1] < -reversal * (moves @ moves))


def check_assets(table: AssetTable, prices: bool, stated: object, notes: Notes) -> None:
    """Look among the numbers as written for volumes, yields and totals, which are no assets."""
    alone = len(table.assets) == 1 and table.units != "prices"
    for name, column in zip(table.assets, table.values.T, strict=True):
        known = column[np.isfinite(column) & (column != 0)][-500:]
        counts = prices and len(known) > 2 and np.median(known) >= 100 and (known % 1 == 0).all()
        if counts and is_volume(np.diff(logs_of(known))):
            doubt = f"{quoted(name)} looks like a volume, not a price, so leave it out with --drop."
            notes.ask(doubt, "If it is a price, set --units prices.", stated)
        if len(known) > 1 and (known == 1).all() and (column == 0).any():
            notes.ask(
                f"{quoted(name)} holds only 0 and 1, so --drop it.", "If it is an asset, set --units.", stated
            )
        # A yield wanders as a low price does, so its heading must tell, or its standing alone.
        low = len(known) > 2 and known.max() < HIGHEST_YIELD and np.diff(known).var() < known.var()
        if low and (alone or headings.YIELD.search(name.lower()) or RATE_NAME.search(name.lower())):
            notes.warn(f"{quoted(name)} may be a rate, not an asset. If so, name it with --risk-free.")
    for word, total in (("sum", np.sum), ("mean", np.mean)) if len(table.assets) > 2 else ():
        if np.allclose(total(table.values[:, :-1], axis=1), table.values[:, -1], atol=1e-6):
            notes.warn(
                f"{quoted(table.assets[-1])} is the {word} of the others. If it is no asset, --drop it."
            )


def _warn(sentences: list[str], notes: Notes) -> None:
    notes.warnings += sentences[:LONGEST_LIST]
    if len(sentences) > LONGEST_LIST:
        notes.warnings[-1] += f" There are {len(sentences) - LONGEST_LIST:,} more such columns."
