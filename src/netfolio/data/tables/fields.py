"""Where an asset has several columns, such as open, high, low, close and volume: the one to read."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np

from netfolio.arrays import Array
from netfolio.data.formats.notes import Notes
from netfolio.data.tables import headings
from netfolio.data.tables.grid import find_name
from netfolio.prose import listed, quoted

Peek = Callable[[Sequence[int]], Array]  # the first numbers of some columns, oldest first
Labels = Sequence[str] | Mapping[int, str]
JOINERS = (", ", "_", ".", ":", "|", "-", " ")
LEAST_ROWS = 8
MOST_FIELDS = 24
NEIGHBOURS = 6  # a bar's four prices lie within this many columns
WIDEST_RANGE = 12  # in typical moves of the close


class Series(NamedTuple):
    """The ``assets`` by column, and whether their headings or their bars show them to be ``prices``."""

    assets: dict[int, str]
    prices: bool = False


def choose_series(
    levels: Sequence[Sequence[str]], columns: Sequence[int], wanted: str | None, peek: Peek, notes: Notes
) -> Series:
    """One of ``columns`` for each asset. ``levels`` are the header's rows, and ``wanted`` a field's name."""
    distinct = [level for level in levels if len({level[at] for at in columns}) == len(columns)]
    names = levels[0]
    if distinct and distinct[0] is not names and not _is_close(distinct[0], columns):
        notes.infer("The assets are named by the row of the header that tells them apart.")
        names = distinct[0]
    stacked = len({names[at] for at in columns}) < len(columns)
    for labelled in permutations(levels, 2) if stacked else _splits(names, columns):
        series = _by_field(labelled, columns, wanted, peek, notes, stacked)
        if series:
            return series
    if wanted is not None:
        at = find_name(wanted, [names[at] for at in columns])
        if at is None and not any({level[at] for at in columns} == {wanted} for level in levels):
            raise notes.error(
                f"--value-column names {quoted(wanted)}, which is not among "
                f"{listed(names[at] for at in columns)}."
            )
        columns = columns if at is None else [columns[at]]
    closes = [] if stacked or wanted is not None else closes_among(names, columns, peek, notes)
    if closes:
        notes.infer(
            f"The prices are {listed(names[at] for at in closes)}, and "
            f"{listed(names[at] or at + 1 for at in columns if at not in closes)} were left out (--columns)."
        )
        return Series({at: names[at] for at in closes}, prices=True)
    priced = any(all(headings.key(level[at]) in headings.CLOSES for at in columns) for level in levels)
    return Series({at: names[at] for at in columns}, priced and bool(columns))


def _is_close(level: Sequence[str], columns: Sequence[int]) -> bool:
    return headings.first_named(headings.CLOSES, level, columns) is not None


def _splits(names: Sequence[str], columns: Sequence[int]) -> Iterator[tuple[Labels, Labels]]:
    """The ways to read names such as AAPL.Close or ('Close', 'AAPL') as an asset and a field."""
    for joiner, split in product(JOINERS, (str.partition, str.rpartition)):
        if all(joiner in names[at] for at in columns):
            halves = {at: [part.strip("()' ") for part in split(names[at], joiner)] for at in columns}
            yield from permutations([{at: parts[side] for at, parts in halves.items()} for side in (0, 2)], 2)


def _by_field(
    labelled: tuple[Labels, Labels],
    columns: Sequence[int],
    wanted: str | None,
    peek: Peek,
    notes: Notes,
    stacked: bool,
) -> Series | None:
    """If the first labels name assets and the second fields. Unless ``stacked``, that needs more proof."""
    assets, fields = labelled
    groups = defaultdict(list)
    for at in columns:
        groups[assets[at]].append(at)
    first = max(groups.values(), key=len, default=[])
    labels = [fields[at] for at in first]
    if len({(assets[at], fields[at]) for at in columns}) < len(columns) or len(first) < 2:
        return None
    if not stacked and (len(groups) < 2 or len({fields[at] for at in columns}) > len(first) + 1):
        return None
    found = headings.first_named(headings.CLOSES + headings.RETURNS, labels, range(len(first)))
    if wanted is not None:
        found = find_name(wanted, labels)
    elif found is None and len(first) <= MOST_FIELDS:
        found = next(iter(bar_closes(peek(first), labels, notes)), None)
    elif not stacked and len(set(map(headings.key, labels)) & headings.FIELDS) < 2:
        found = None
    if found is None:
        return None
    notes.infer(f"Each asset has several columns, and those of {quoted(labels[found])} were read.")
    chosen = {at: assets[at] for at in columns if fields[at] == labels[found]}
    lacking = [name for name in groups if name not in chosen.values()]
    if lacking:
        notes.warn(f"{listed(lacking)} have no {quoted(labels[found])}, and were left out.")
    key = headings.key(labels[found])
    return Series(chosen, key in headings.CLOSES or (wanted is None and key not in headings.RETURNS))


def closes_among(names: Sequence[str], columns: Sequence[int], peek: Peek, notes: Notes) -> list[int]:
    """The closing prices, if the columns are fields of an asset and not assets."""
    known = [at for at in columns if headings.key(names[at]) in headings.FIELDS]
    close = headings.first_named(headings.CLOSES, names, known)
    if len(known) > 1 and close is not None:
        return [close]
    if not 3 <= len(columns) <= 20 * MOST_FIELDS:
        return []
    return [columns[at] for at in bar_closes(peek(columns), [names[at] for at in columns], notes)]


def bar_closes(values: Array, names: Sequence[str], notes: Notes) -> list[int]:
    """The close of each bar among the columns of ``values``, whatever they are called."""
    enough = np.maximum(LEAST_ROWS, 0.9 * np.isfinite(values).sum(axis=0))
    positive = np.flatnonzero((values > 0).sum(axis=0) >= enough).tolist()
    logs = np.log(np.where(values > 0, values, np.nan))
    level = {at: float(np.nanmedian(logs[:, at])) for at in positive}
    closes, used = [], set[int]()
    for start, first in enumerate(positive):
        near = [at for at in positive[start + 1 : start + NEIGHBOURS] if abs(level[at] - level[first]) < 0.7]
        for others in combinations(near, 3):
            four = [first, *others]
            inner = _inside_bar(logs[:, four]) if used.isdisjoint(four) else []
            if inner:
                used.update(four)
                close = _later(logs, [four[at] for at in inner], four, names, notes)
                closes.append(_adjusted(logs, close, [at for at in positive if at not in used]))
    for three in combinations(positive, 3) if not closes and len(positive) <= NEIGHBOURS else ():
        low, close, high = sorted(three, key=level.__getitem__)  # a bar without its open
        middle = (logs[:, low] + logs[:, high]) / 2
        if _inside_bar(np.column_stack([logs[:, [low, close, high]], middle])) == [1, 3]:
            return [close]
    return closes


def _inside_bar(logs: Array) -> list[int]:
    """Of four series, the open and the close: a narrow high and low enclose them, and they cross freely."""
    logs = logs[np.isfinite(logs).all(axis=1)]
    if len(logs) < LEAST_ROWS:
        return []
    low, *inner, high = np.argsort(logs.mean(axis=0), kind="stable").tolist()
    one, other = logs[:, inner].T
    enclosed = (logs[:, low] <= np.minimum(one, other)) & (np.maximum(one, other) <= logs[:, high])
    narrow = np.median(logs[:, high] - logs[:, low]) <= WIDEST_RANGE * np.abs(np.diff(one)).mean()
    # Two assets drift apart. The gap from open to close starts afresh in every row.
    afresh = np.mean(np.diff(one - other) ** 2) >= 0.9 * np.mean((one - other) ** 2)
    width = np.log(np.maximum(logs[:, high] - logs[:, low], 0) + 0.1 * np.abs(np.diff(one)).mean() + 1e-12)
    steady = width.std() < 0.2 or np.mean(np.diff(width) ** 2) >= 0.5 * width.var()
    return sorted(inner) if enclosed.mean() >= 0.95 and narrow and afresh and steady else []


def _later(logs: Array, inner: list[int], four: list[int], names: Sequence[str], notes: Notes) -> int:
    """The close: the next open lies near it. Failing that, the order open, high, low, close tells."""
    one, other = inner
    forward, backward = (np.nanmean(np.abs(logs[1:, a] - logs[:-1, b])) for a, b in (inner, inner[::-1]))
    if backward < 0.7 * forward:
        return one
    if forward < 0.7 * backward or np.array_equal(logs[:, one], logs[:, other], equal_nan=True):
        return other
    if inner == [four[0], four[-1]]:
        return other if np.nanmean(logs[:, four[1]] - logs[:, four[2]]) > 0 else one
    raise notes.error(
        f"the columns are open, high, low and close, and either of {listed([names[one], names[other]])} may "
        "be the close. Set --value-column or, if they are assets, --columns."
    )


def _adjusted(logs: Array, close: int, others: Sequence[int]) -> int:
    """A column that moves with the close in most rows but not in all is adjusted for dividends."""
    typical = np.nanmedian(np.abs(np.diff(logs[:, close])))
    for at in others:
        gaps = np.abs(np.diff(logs[:, at] - logs[:, close]))
        near = abs(at - close) < MOST_FIELDS and (np.abs(logs[:, at] - logs[:, close]) < 6).any()
        if near and np.isfinite(gaps).any() and np.nanmedian(gaps) < 0.1 * typical < np.nanmax(gaps):
            return at
    return close
