"""Where an asset has several columns, such as open, high, low, close and volume: the one to read.

Bars, adjusted prices, dividends and splits are told by their values, in an array of rows by fields. Rows run
oldest first, and a row of NaN sets one asset's apart from the next.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np

from netfolio.arrays import Array
from netfolio.data.formats.notes import Notes
from netfolio.data.tables import headings
from netfolio.data.tables.asset_table import logs_of
from netfolio.data.tables.grid import find_name, position_of
from netfolio.prose import listed, quoted

Peek = Callable[[Sequence[int]], Array]  # a sample of the numbers of some columns, oldest first
Labels = Sequence[str] | Mapping[int, str]
JOINERS = (", ", "_", ".", ":", "|", "-", " ")
LEAST_ROWS, MANY_ROWS = 8, 30
SPLIT = 0.3  # as a change of the logarithm; no dividend is this large
FARTHEST = 3  # at some date, two prices of one asset are within this many logarithms
BAR_ROWS = 1000
MOST_COLUMNS = 480
MOST_FIELDS = 24
SAMPLE_ASSETS = 50
NEIGHBOURS = 6  # a bar's four prices lie within this many columns
WIDEST_RANGE = 12  # in typical moves of the close


class Series(NamedTuple):
    """The ``assets`` by column, whether they are known to be ``prices``, and the ``fields`` of columns."""

    assets: dict[int, str]
    prices: bool = False
    fields: Mapping[int, str] = {}


def choose_series(
    levels: Sequence[Sequence[str]], columns: list[int], wanted: str | None, peek: Peek, notes: Notes
) -> Series:
    """One of ``columns`` for each asset. ``levels`` are the header's rows, and ``wanted`` a field's name."""
    distinct = [level for level in levels if len({level[at] for at in columns}) == len(columns)]
    names = levels[0]
    if distinct and distinct[0] is not names and not _has_close(distinct[0], columns):
        notes.infer("The assets are named by the row of the header that tells them apart.")
        names = distinct[0]
    stacked = len({names[at] for at in columns}) < len(columns)
    labels = [names[at] for at in columns]
    for assets, fields in permutations(levels, 2) if stacked else _splits(names, columns):
        if len({assets[at] for at in columns if fields[at]} - {""}) == 1 and not stacked:  # X.Open, X.Close
            labels = [fields[at] or names[at] for at in columns] if _has_close(fields, columns) else labels
            continue
        series = _by_field((assets, fields), columns, wanted, peek, notes, stacked)
        if series:
            return series
    kept, prices = list(range(len(columns))), False
    if wanted is not None and not any({level[at] for at in columns} == {wanted} for level in levels):
        labels = [names[at] for at in columns]
        kept = [position_of(wanted, labels, "--value-column", notes)]
    elif wanted is None and not stacked and 1 < len(columns) <= MOST_COLUMNS:
        values = peek(columns)
        field, _ = choose_field([values], labels, None, notes)
        kept = _one_of_each(values, labels, notes) if field is None else [field]
        prices = len(kept) < len(columns)
    chosen = {columns[at]: names[columns[at]] for at in kept}
    if prices:
        notes.infer(f"The prices are {listed(chosen.values())} (--columns).")
    headed = any(all(headings.key(level[at]) in headings.CLOSES for at in chosen) for level in levels)
    return Series(chosen, prices or headed)


def _has_close(level: Labels, columns: Sequence[int]) -> bool:
    return any(headings.key(level[at]) in headings.CLOSES for at in columns)


def _splits(names: Sequence[str], columns: Sequence[int]) -> Iterator[tuple[Labels, ...]]:
    """The ways to read names such as AAPL.Close or ('Close', 'AAPL') as an asset and a field."""
    for joiner, split in product(JOINERS, (str.partition, str.rpartition)):
        if sum(joiner in names[at] for at in columns) > 0.6 * len(columns):
            halves = {at: [part.strip("()' ") for part in split(names[at], joiner)] for at in columns}
            yield from permutations([{at: parts[side] for at, parts in halves.items()} for side in (0, 2)], 2)


def _by_field(
    rows: Sequence[Labels], columns: list[int], wanted: str | None, peek: Peek, notes: Notes, stacked: bool
) -> Series | None:
    """If the first labels name assets and the second fields. Unless ``stacked``, that needs proof."""
    assets, fields = rows
    groups: dict[str, dict[str, int]] = defaultdict(dict)
    for at in columns:
        groups[assets[at]][fields[at]] = at
    labels = max(map(list, groups.values()), key=len, default=[])
    if sum(map(len, groups.values())) < len(columns) or len(labels) < 2:
        return None
    if not stacked and (len(groups) < 2 or len({fields[at] for at in columns}) > len(labels) + 1):
        return None
    whole = [group for group in groups.values() if group.keys() == set(labels)][:SAMPLE_ASSETS]
    blocks = [peek([group[label] for label in labels]) for group in whole]
    trusted = headings.CLOSES + headings.RETURNS if stacked else ()
    field, prices = choose_field(blocks, labels, wanted, notes, trusted)
    name = None if field is None else labels[field]
    chosen = {at: assets[at] for at in columns if fields[at] == name}
    if len(chosen) < (1 if stacked else 2):
        return None
    notes.infer(f"Each asset has several columns, and those of {quoted(name)} were read.")
    return Series(chosen, prices, {at: fields[at] for at in columns if name in groups[assets[at]]})


def choose_field(
    blocks: list[Array], labels: Sequence[str], wanted: str | None, notes: Notes, trusted: Sequence[str] = ()
) -> tuple[int | None, bool]:
    """The field to read, if ``labels`` are fields and not assets, and whether it holds prices.

    Each block has one asset's rows. ``trusted`` are the headings that need no further proof, the best first.
    """
    values = np.vstack([np.pad(block, ((0, 1), (0, 0)), constant_values=np.nan) for block in blocks])
    keys, every = list(map(headings.key, labels)), range(len(labels))
    likely = headings.CLOSES + headings.RETURNS if len(blocks) > 1 else headings.CLOSES
    found = headings.first_named(trusted or likely, labels, every)
    if wanted is not None:
        found = find_name(wanted, labels)
    elif found is not None and not trusted:
        known = sum(key in headings.FIELDS or key in ("dividend", "dividends") for key in keys)
        # Dividends, split ratios and multipliers repeat a few values, as no price does.
        spans = [np.trim_zeros(column) for column in np.nan_to_num(np.delete(values, found, axis=1)).T]
        if known < 2 and any(len(set(span)) > max(2, len(span) / 2) for span in spans):
            found = None
    if found is None and wanted is None and len(labels) <= MOST_FIELDS:
        closes, logs = _bar_closes(max(blocks, key=len), labels, notes), logs_of(values)
        if trusted or len(blocks) > 1:
            closes += [raw for raw, other in permutations(every, 2) if _adjusts(logs, other, raw)]
        found = closes[0] if closes and (trusted or len(blocks) > 1 or len(closes) == 1) else None
    if found is None:
        return None, False
    prices = keys[found] in headings.CLOSES or (wanted is None and keys[found] not in headings.RETURNS)
    best = _adjusted(values, labels, found, notes) if prices and wanted is None else found
    if prices and best == found and keys[found] != "adjusted":
        _check_unadjusted(values, labels, found, wanted is not None, notes)
    return best, prices


def _bar_closes(values: Array, names: Sequence[str], notes: Notes) -> list[int]:
    """The close of each bar among the columns of ``values``, whatever they are called."""
    values = values[-BAR_ROWS:]
    enough = np.maximum(LEAST_ROWS, 0.9 * np.isfinite(values).sum(axis=0))
    positive = np.flatnonzero((values > 0).sum(axis=0) >= enough).tolist()
    logs = logs_of(values)
    level = {at: float(np.nanmedian(logs[:, at])) for at in positive}
    closes, used = [], set[int]()
    for start, first in enumerate(positive):
        near = [at for at in positive[start + 1 : start + NEIGHBOURS] if abs(level[at] - level[first]) < 0.7]
        for others in combinations(near, 3):
            four = [first, *others]
            inner = _inside_bar(logs[:, four]) if used.isdisjoint(four) else []
            if inner:
                used.update(four)
                closes.append(_later(logs, [four[at] for at in inner], four, names, notes))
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
    doubt = f"the columns are bars, and either of {listed([names[one], names[other]])} may be the close"
    raise notes.error(f"{doubt}. Set --value-column or, if they are assets, --columns.")


def _moves(logs: Array, price: int, other: int) -> tuple[Array, Array]:
    """The moves of a price, and by how much those of another exceed them; none unless it is of its size."""
    moves, gaps = np.diff(logs[:, price]), np.diff(logs[:, other] - logs[:, price])
    known = np.isfinite(gaps)
    near = (np.abs(logs[:, other] - logs[:, price]) < FARTHEST).any()
    return (moves[known], gaps[known]) if near and known.sum() + 1 >= LEAST_ROWS else (moves[:0], gaps[:0])


def _in_steps(gaps: Array) -> bool:
    return np.abs(gaps).max() > 20 * np.median(np.abs(gaps))


def _adjusts(logs: Array, other: int, price: int) -> bool:
    """Whether ``other`` is ``price`` adjusted: it moves alike, but gains each dividend and misses splits."""
    moves, gaps = _moves(logs, price, other)
    if not (moves < 0).any() or (len(moves) < MANY_ROWS and not _in_steps(gaps)):
        return False
    gains = np.where(np.abs(gaps) > SPLIT, np.abs(moves) - np.abs(moves + gaps), gaps)
    ratio, typical = np.cumsum(np.append(0, gains)), np.median(np.abs(moves))
    slip = np.max(np.maximum.accumulate(ratio) - ratio)  # from rounding alone, if it is adjusted
    return max(2 * slip, np.median(np.abs(gaps))) < typical / 2 and ratio[-1] > 3 * slip + 0.001


def _adjusted(values: Array, labels: Sequence[str], price: int, notes: Notes) -> int:
    """The field to read: ``price``, unless another one adjusts it."""
    logs, best = logs_of(values), price
    for at, key in enumerate(map(headings.key, labels)):
        if (key in headings.CLOSES or key not in headings.FIELDS) and _adjusts(logs, at, best):
            best = at
    if best != price:
        notes.infer(f"{quoted(labels[best])} is {quoted(labels[price])} adjusted, to judge by their ratio.")
    return best


def _check_unadjusted(values: Array, labels: Sequence[str], price: int, stated: bool, notes: Notes) -> None:
    """Ask about splits that the price shows and about second prices, and warn of dividends."""
    logs = logs_of(values)
    moves, quoted_rows = np.diff(logs[:, price]), np.isfinite(logs[:, price])
    for at, label in enumerate(labels):
        if at == price or headings.key(label) in headings.FIELDS - {*headings.CLOSES}:
            continue
        # A split is written as a ratio on its day, or as a factor that steps.
        ratios = np.abs([logs[1:, at], np.diff(logs[:, at])])
        events = (ratios > 0) & np.isfinite(moves)
        shown = events & (ratios > 0.2) & (np.abs(np.abs(moves) - ratios) < 0.25 * ratios)
        paid, (own, gaps) = values[quoted_rows, at] > 0, _moves(logs, price, at)
        follows = len(gaps) >= MANY_ROWS and own.std() / 50 < np.median(np.abs(gaps))
        doubt = ""
        if (shown.any(axis=1) & (events.mean(axis=1) < 1 / 8)).any():
            doubt = "may give splits, for which the prices are not adjusted"
        elif follows and 2 * gaps.var() < own.var() and gaps[1:] @ gaps[:-1] > -0.15 * (gaps @ gaps):
            doubt = "may be a second price, in another currency"  # a bid's or an open's gap would close again
        elif 0 < paid.mean() <= 0.5 and not (values[:, at] < 0).any():
            notes.warn(f"If {quoted(label)} has dividends that the prices lack, so do the returns.")
        if doubt:
            remedy = "Give one adjusted price, or name the column to read as it is with --value-column."
            notes.ask(f"{quoted(label)}, beside {quoted(labels[price])}, {doubt}.", remedy, stated)


def _one_of_each(values: Array, names: Sequence[str], notes: Notes) -> list[int]:
    """The columns that remain if bars stand side by side, or each asset has a raw and an adjusted price."""
    closes = _bar_closes(values, names, notes)
    if closes:
        return [_adjusted(values, names, at, notes) for at in closes]
    logs = logs_of(values)
    signs = np.sign(np.nan_to_num(np.diff(logs, axis=0)))
    partners = np.argmax(signs.T @ signs - np.diag(np.full(len(names), np.inf)), axis=1).tolist()
    raw, alike = {}, {}
    for at, other in enumerate(partners):
        moves, gaps = np.abs(_moves(logs, at, other))
        if _adjusts(logs, other, at) and _in_steps(gaps):
            raw[at] = other
        elif _adjusts(logs, other, at):  # as a price index and a total return index are
            notes.warn(f"{listed([names[at], names[other]])} seem to be one asset, held twice (--drop).")
        elif len(gaps) and at < other and gaps.max() < 0.1 * np.median(moves):
            alike[at] = other  # an asset that paid nothing
    kept = [at for at in range(len(names)) if not raw or at not in raw | alike]
    if raw and {*raw.values(), *alike.values()} != set(kept):
        at, other = next(iter(raw.items()))
        problem = f"{quoted(names[other])} is {quoted(names[at])} adjusted, to judge by their ratio"
        raise notes.error(f"{problem}. Leave one out with --drop, or name all the assets with --columns.")
    return kept
