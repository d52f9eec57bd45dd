"""Stage 3, arrange: from a wide or a long grid to a panel."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netfolio.arrays import Array, Indices, Mask
from netfolio.data.formats import limits
from netfolio.data.formats.cells import clean_name
from netfolio.data.formats.dates import parse_dates
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.numbers import missing_cells, numeric_cells
from netfolio.data.tables import headings
from netfolio.data.tables.fields import choose_series, closes_among
from netfolio.data.tables.grid import Grid, as_text, find_name, position_of
from netfolio.data.tables.options import ReadOptions, Units
from netfolio.data.tables.panel import Panel, joined
from netfolio.prose import listed, quoted

COUNTER_NAMES = frozenset({"", "index", "id", "no", "nr", "n", "row", "obs", "unnamed0", "x"})
SAMPLE_CELLS = 1000


class Dated(NamedTuple):
    """The sorted, distinct ``dates`` of a column, the ``rows`` that have one, and which each of those has."""

    column: int
    dates: list[date]
    rows: Indices
    periods: Indices


def to_panel(grid: Grid, options: ReadOptions, notes: Notes, rate: str | None = None) -> Panel:
    """The assets that the options select, and any column that is called ``rate``."""
    main = _dates(grid, grid.date_columns[0], options, notes)
    others = [
        at for at in range(len(grid.names)) if at not in grid.date_columns and not _is_padding(grid, at)
    ]
    named = find_name(rate, [grid.names[at] for at in others]) if rate else None
    aside = [] if named is None else [others.pop(named)]
    label = _asset_column(grid, others, len(main.rows) / len(main.dates), options, notes)
    if label is None:
        assets, units = _wide_assets(grid, others, main, options, rate, notes)
    else:
        assets, units = {}, None
    assets |= {at: grid.names[at] for at in aside}
    panels = (
        []
        if label is None
        else [_long(grid, label, [at for at in others if at != label], main, options, rate, notes)]
    )
    for start, end in pairwise([-1, *grid.date_columns[1:], len(grid.names)]):
        if own := {at: name for at, name in assets.items() if start < at < end}:
            panels.append(_wide(grid, own, _dates(grid, start, options, notes) if start > 0 else main, notes))
    if len(panels) > 1 and label is None:
        notes.inferred.append("Each series is read on the dates beside it.")
    return replace(joined(panels), units="percent" if grid.in_percent else units or panels[0].units)


def _distinct(column: pa.Array) -> tuple[list[str], Indices, Indices]:
    """The texts of a column as they first appear, the row where each does, and which of them each row has."""
    encoded = column.dictionary_encode()
    codes = encoded.indices.to_numpy().astype(np.intp)
    return encoded.dictionary.to_pylist(), np.unique(codes, return_index=True)[1], codes


def _dates(grid: Grid, column: int, options: ReadOptions, notes: Notes) -> Dated:
    cells = grid.text(column)
    rows = np.flatnonzero(~missing_cells(cells)) if len(grid.date_columns) > 1 else np.arange(len(cells))
    limits.check_count(pc.count_distinct(cells).as_py(), limits.MAX_DATES, "dates", notes.origin)
    texts, firsts, codes = _distinct(cells.take(rows))
    read = parse_dates(texts, options.date_order, lambda at: grid.place(rows[firsts[at]], column), notes)
    days, ranks = np.unique([day.toordinal() for day in read], return_inverse=True)
    return Dated(column, [date.fromordinal(day) for day in days], rows, ranks[codes])


def _is_padding(grid: Grid, at: int) -> bool:
    """Whether a column only numbers the rows, or has neither a name nor values."""
    name = grid.names[at]
    if headings.key(name) not in COUNTER_NAMES:
        return False
    column = grid.text(at)
    if not name and missing_cells(column).all():
        return True
    if not pc.all(pc.match_substring_regex(column, "^[0-9]{1,9}$")).as_py():
        return False
    counts = column.cast(pa.int64()).to_numpy()
    return bool(
        len(np.unique(counts)) == len(counts) and (at < grid.date_columns[0] or (np.diff(counts) == 1).all())
    )


def _is_text(column: pa.Array) -> bool:
    """Whether a column holds words and no numbers."""
    if column.type == pa.float64():
        return False
    filled = column.filter(~missing_cells(column))
    if not len(filled) or numeric_cells(filled[:1]).any():
        return False
    return not numeric_cells(filled.unique()).any() and _has_words(filled)


def _is_part_of_date(grid: Grid, at: int) -> bool:
    named = headings.key(grid.names[at]) in (*headings.DATES, "quarter", "weekday")
    return named and bool(pc.all(pc.utf8_is_digit(grid.text(at, SAMPLE_CELLS))).as_py())


def _has_words(column: pa.Array) -> bool:
    return bool(pc.any(pc.match_substring_regex(column[:SAMPLE_CELLS], r"^[^-+.,0-9]|\pL")).as_py())


def _asset_column(
    grid: Grid, others: list[int], rows_a_date: float, options: ReadOptions, notes: Notes
) -> int | None:
    """The column that names the assets, or None if the table is wide."""
    if options.layout == "wide":
        return None
    if options.asset_column is not None:
        return position_of(options.asset_column, grid.names, "--asset-column", notes)
    repeats = rows_a_date >= 1.25 or options.layout == "long"
    found = headings.first_named(headings.ASSETS, grid.names, others)
    if found is not None and not _is_label(grid.columns[found], repeats):
        found = None
    if found is None and repeats:
        labels = [at for at in others if _is_label(grid.columns[at], numeric=False)]
        varied = (at for at in labels if pc.count_distinct(grid.columns[at]).as_py() >= rows_a_date)
        found = next(chain(varied, labels), None)
    if found is None and options.layout == "long":
        raise notes.error(
            f"no column seems to name the assets. Set --asset-column to one of {listed(grid.names)}."
        )
    if found is not None:
        notes.inferred.append(f"The table is long, with the assets in column {quoted(grid.names[found])}.")
    return found


def _is_label(column: pa.Array, numeric: bool) -> bool:
    """Whether most cells are names or, if those are allowed, whole numbers."""
    sample = as_text(column[:SAMPLE_CELLS])
    labels = ~numeric_cells(sample) & ~missing_cells(sample)
    if numeric:
        labels |= pc.utf8_is_digit(sample).to_numpy(zero_copy_only=False)
    return bool(labels.mean() >= 0.5)


def selected(names: list[str], options: ReadOptions, rate: str | None, notes: Notes) -> list[int]:
    """The positions that ``columns`` and ``drop`` leave. They need not mention the ``rate``."""
    wanted, unwanted = ([name for name in given if name != rate] for given in (options.columns, options.drop))
    kept = [position_of(name, names, "--columns", notes) for name in wanted] or list(range(len(names)))
    kept += [at for at in [find_name(rate or "", names)] if rate and at is not None]
    dropped = {names[position_of(name, names, "--drop", notes)] for name in unwanted}
    if not (kept := [at for at in dict.fromkeys(kept) if names[at] not in dropped]):
        raise notes.error("there is no column of returns or prices. Check the header, and --drop.")
    return kept


def _folded(
    keys: Indices, values: Array, percent: Mask, clash: Callable[[int, int], Exception], notes: Notes
) -> tuple[Indices, Array, Mask]:
    """The first row of each key, in their order. A later one may repeat or complete it, but not differ."""
    if (np.diff(keys) > 0).all():
        return np.arange(len(keys)), values, percent
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    kept, signs = values[firsts], percent[firsts]
    if len(again := np.flatnonzero(firsts[groups] != np.arange(len(keys)))):
        slots, columns = np.nonzero(~np.isnan(values[again]))
        rows = again[slots]
        empty = np.isnan(kept[groups[rows], columns])
        for target, source in ((kept, values), (signs, percent)):
            target[groups[rows[empty]], columns[empty]] = source[rows[empty], columns[empty]]
        if len(differing := rows[kept[groups[rows], columns] != values[rows, columns]]):
            raise clash(differing[0], firsts[groups[differing[0]]])
        notes.inferred.append(f"{len(again):,} rows repeat a date without contradicting it, and count once.")
    return firsts, kept, signs


def _wide(grid: Grid, assets: dict[int, str], dated: Dated, notes: Notes) -> Panel:
    def clash(at: int, first: int) -> Exception:
        return notes.error(
            f"duplicate date: {dated.dates[dated.periods[at]]} is also in row "
            f"{grid.numbers[dated.rows[first]]}. Delete one of the rows or, if the table is long, set "
            "--asset-column.",
            grid.place(dated.rows[at], dated.column),
        )

    order = np.argsort(dated.periods, kind="stable")
    dated = dated._replace(rows=dated.rows[order], periods=dated.periods[order])
    firsts, values, percent = _folded(
        dated.periods, *grid.read(list(assets), dated.rows, notes), clash, notes
    )
    return Panel(dated.dates, list(assets.values()), values, percent, grid.numbers[dated.rows[firsts], None])


def _wide_assets(
    grid: Grid, others: list[int], dated: Dated, options: ReadOptions, rate: str | None, notes: Notes
) -> tuple[dict[int, str], Units | None]:
    """The name of each column that holds an asset, and the units that their headings point to."""
    names = [grid.names[at] for at in others]
    picked = [find_name(name, names) for name in options.columns if name != rate]
    assets, prices = dict(zip(others, names, strict=True)), False
    if not picked or None in picked or len(set(names)) < len(names) or options.value_column:
        gone = {name: others[at] for name in options.drop if (at := find_name(name, names)) is not None}
        gone = {name: at for name, at in gone.items() if names.count(grid.names[at]) == 1}
        options = replace(options, drop=tuple(name for name in options.drop if name not in gone))
        columns = [at for at in others if at not in gone.values()]
        texts = [at for at in columns if _is_text(grid.columns[at]) or _is_part_of_date(grid, at)]
        if 0 < len(texts) < len(columns):
            columns = sorted(set(columns) - set(texts))
            if options.value_column is None:
                notes.warnings.append(
                    "Columns of text or dates were left out: "
                    f"{listed(grid.names[at] or at + 1 for at in texts)}."
                )
        peek = partial(grid.peek, rows=dated.rows[np.argsort(dated.periods, kind="stable")][-SAMPLE_CELLS:])
        assets, prices = choose_series([grid.names, *grid.levels], columns, options.value_column, peek, notes)
    columns = list(assets)
    kept = {columns[at]: assets[columns[at]] for at in selected(list(assets.values()), options, rate, notes)}
    seen, wanted = dict[str, int](), set(kept.values())
    for at, name in assets.items():
        if at in kept and not name:
            raise notes.error("the header gives it no name. Add one, or delete it.", f"column {at + 1}")
        if name in wanted and seen.setdefault(name, at) != at:
            remedy = "Rename or delete one" + ", or pick a row's label with --value-column" * bool(
                grid.levels
            )
            raise notes.error(
                f"duplicate name: {quoted(name)} also heads column {seen[name] + 1}. {remedy}.",
                f"column {at + 1}",
            )
    return kept, "prices" if prices else None


def _value_column(
    grid: Grid, others: list[int], rows: Indices, options: ReadOptions, notes: Notes
) -> tuple[int, bool]:
    """The column of a long table to read, and whether it holds prices. ``rows`` are those of one asset."""
    if options.value_column is not None:
        found = position_of(options.value_column, grid.names, "--value-column", notes)
        return found, headings.key(grid.names[found]) in headings.CLOSES
    numeric = [at for at in others if not _is_text(grid.columns[at])] or others
    named = headings.first_named(headings.RETURNS + headings.CLOSES, grid.names, numeric)
    closes = closes_among(grid.names, numeric, partial(grid.peek, rows=rows), notes) if named is None else []
    if len(choices := closes or (numeric if named is None else [named])) != 1:
        shown = listed(grid.names[at] for at in numeric) or "a column of numbers"
        raise notes.error(f"it is not clear where the returns or prices are. Set --value-column: {shown}.")
    notes.inferred.append(f"The values are in column {quoted(grid.names[choices[0]])}.")
    return choices[0], bool(closes) or headings.key(grid.names[choices[0]]) in headings.CLOSES


def _long(
    grid: Grid,
    label: int,
    others: list[int],
    dated: Dated,
    options: ReadOptions,
    rate: str | None,
    notes: Notes,
) -> Panel:
    texts, firsts, codes = _distinct(grid.text(label))
    limits.check_shape(len(dated.dates), len(texts), notes.origin)
    spellings = list(map(clean_name, texts))
    if "" in spellings:
        raise notes.error("the asset has no name. Add one.", grid.place(firsts[spellings.index("")], label))
    ranks = {name: rank for rank, name in enumerate(dict.fromkeys(spellings))}
    names, assets = list(ranks), np.array([ranks[name] for name in spellings])[codes][dated.rows]
    longest = np.flatnonzero(assets == np.bincount(assets).argmax())
    longest = longest[np.argsort(dated.periods[longest], kind="stable")][-SAMPLE_CELLS:]
    column, prices = _value_column(grid, others, dated.rows[longest], options, notes)
    kept, slots = selected(names, options, rate, notes), np.full(len(names), -1)
    slots[kept] = range(len(kept))
    used = np.flatnonzero(slots[assets] >= 0)
    rows, keys = dated.rows[used], dated.periods[used] * len(kept) + slots[assets[used]]

    def clash(at: int, first: int) -> Exception:
        return notes.error(
            f"duplicate date: {dated.dates[dated.periods[used[at]]]} for {quoted(names[assets[used[at]]])} "
            f"is also in row {grid.numbers[rows[first]]}. Delete one of the rows, or set --asset-column.",
            grid.place(rows[at], dated.column),
        )

    firsts, found, signs = _folded(keys, *grid.read([column], rows, notes), clash, notes)
    shape, cells = (len(dated.dates), len(kept)), divmod(keys[firsts], len(kept))
    values, percent, numbers = np.full(shape, np.nan), np.zeros(shape, bool), np.zeros(shape, np.intp)
    values[cells], percent[cells], numbers[cells] = found[:, 0], signs[:, 0], grid.numbers[rows[firsts]]
    return Panel(
        dated.dates, [names[at] for at in kept], values, percent, numbers, "prices" if prices else None
    )
