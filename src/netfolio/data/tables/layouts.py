"""Stage 3, arrange: from a wide or a long grid to a table of assets."""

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
from netfolio.data.tables.asset_table import AssetTable, empty_table, joined
from netfolio.data.tables.fields import choose_series, closes_among
from netfolio.data.tables.grid import Grid, as_text, find_name, position_of
from netfolio.data.tables.options import ReadOptions, Units
from netfolio.prose import listed, quoted

COUNTER_NAMES = frozenset({"", "index", "id", "no", "nr", "n", "row", "obs", "unnamed0", "x"})
SAMPLE_CELLS = 1000


class Dated(NamedTuple):
    """The sorted, distinct ``dates`` of a column, the ``rows`` that have one, and which each of those has."""

    column: int
    dates: list[date]
    rows: Indices
    periods: Indices

    def take(self, positions: Indices) -> "Dated":
        return self._replace(rows=self.rows[positions], periods=self.periods[positions])

    def latest(self) -> Indices:
        """A sample of the rows, oldest first."""
        return self.rows[np.argsort(self.periods, kind="stable")][-SAMPLE_CELLS:]


def arranged(grid: Grid, options: ReadOptions, notes: Notes, rate: str | None = None) -> AssetTable:
    """The assets that the options select, and any column that is called ``rate``."""
    main = _dates(grid, grid.date_columns[0], options, notes)
    others = [at for at in range(len(grid.names)) if not (at in grid.date_columns or _is_padding(grid, at))]
    named = find_name(rate, [grid.names[at] for at in others]) if rate else None
    aside = [] if named is None else [others.pop(named)]
    label = _asset_column(grid, others, len(main.rows) / len(main.dates), options, notes)
    if label is None:
        tables = []
        assets, units = _wide_assets(grid, others, main, options, rate, notes)
    else:
        tables = [_long(grid, label, [at for at in others if at != label], main, options, rate, notes)]
        assets, units = {}, tables[0].units
    assets |= {at: grid.names[at] for at in aside}
    for start, end in pairwise([-1, *grid.date_columns[1:], len(grid.names)]):
        own = {at: name for at, name in assets.items() if start < at < end}
        if own:
            tables.append(_wide(grid, own, _dates(grid, start, options, notes) if start > 0 else main, notes))
    if len(tables) > 1 and label is None:
        notes.infer("Each series is read on the dates beside it.")
    return replace(joined(tables), units="percent" if grid.in_percent else units)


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
    return len(set(counts)) == len(counts) and (at < grid.date_columns[0] or all(np.diff(counts) == 1))


def _is_text(column: pa.Array) -> bool:
    """Whether a column holds words and no numbers."""
    if column.type == pa.float64():
        return False
    filled = column.filter(~missing_cells(column))
    if not len(filled) or numeric_cells(filled[:1]).any() or numeric_cells(filled.unique()).any():
        return False
    return pc.any(pc.match_substring_regex(filled[:SAMPLE_CELLS], r"^[^-+.,0-9]|\pL")).as_py()


def _is_part_of_date(grid: Grid, at: int) -> bool:
    named = headings.key(grid.names[at]) in (*headings.DATES, "quarter", "weekday")
    return named and bool(pc.all(pc.utf8_is_digit(grid.text(at, SAMPLE_CELLS))).as_py())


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
        raise notes.error(f"no column seems to name the assets. Set --asset-column: {listed(grid.names)}.")
    if found is not None:
        notes.infer(f"The table is long, with the assets in column {quoted(grid.names[found])}.")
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
    wanted = [position_of(name, names, "--columns", notes) for name in options.columns if name != rate]
    dropped = {names[position_of(name, names, "--drop", notes)] for name in options.drop if name != rate}
    candidates = [*(wanted or range(len(names))), find_name(rate, names) if rate else None]
    kept = [at for at in dict.fromkeys(candidates) if at is not None and names[at] not in dropped]
    if not kept:
        raise notes.error("there is no column of returns or prices. Check the header, and --drop.")
    return kept


def _folded(
    grid: Grid, columns: list[int], dated: Dated, keys: Indices, notes: Notes, label: int | None = None
) -> tuple[Indices, Array, Mask]:
    """The first row of each key, and its numbers. A later row may repeat or complete it, but not differ."""
    values, percent = grid.read(columns, dated.rows, notes)
    if (np.diff(keys) > 0).all():
        return np.arange(len(keys)), values, percent
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    kept, signs = values[firsts], percent[firsts]
    again = np.flatnonzero(firsts[groups] != np.arange(len(keys)))
    repeats, slots = np.nonzero(~np.isnan(values[again]))
    rows = again[repeats]
    empty = np.isnan(kept[groups[rows], slots])
    for target, source in ((kept, values), (signs, percent)):
        target[groups[rows[empty]], slots[empty]] = source[rows[empty], slots[empty]]
    differing = rows[kept[groups[rows], slots] != values[rows, slots]]
    if len(differing):
        at = differing[0]
        asset = "" if label is None else f" for {quoted(grid.text(label)[dated.rows[at]])}"
        raise notes.error(
            f"duplicate date: {dated.dates[dated.periods[at]]}{asset} is also in row "
            f"{grid.numbers[dated.rows[firsts[groups[at]]]]}. Delete one of the rows or, if the table is "
            "long, set --asset-column.",
            grid.place(dated.rows[at], dated.column),
        )
    if len(again):
        notes.infer(f"{len(again):,} rows repeat a date without contradicting it, and count once.")
    return firsts, kept, signs


def _wide(grid: Grid, assets: dict[int, str], dated: Dated, notes: Notes) -> AssetTable:
    dated = dated.take(np.argsort(dated.periods, kind="stable"))
    firsts, values, percent = _folded(grid, list(assets), dated, dated.periods, notes)
    rows = grid.numbers[dated.rows[firsts], None]
    return AssetTable(dated.dates, list(assets.values()), values, percent, rows)


def _wide_assets(
    grid: Grid, others: list[int], dated: Dated, options: ReadOptions, rate: str | None, notes: Notes
) -> tuple[dict[int, str], Units | None]:
    """The name of each column that holds an asset, and the units that their headings point to."""
    names = [grid.names[at] for at in others]
    picked = [find_name(name, names) for name in options.columns if name != rate]
    assets, prices = dict(zip(others, names, strict=True)), False
    if not picked or None in picked or len(set(names)) < len(names) or options.value_column:
        found = {name: find_name(name, names) for name in options.drop}
        gone = {name: at for name, at in found.items() if at is not None and names.count(names[at]) == 1}
        options = replace(options, drop=tuple(name for name in options.drop if name not in gone))
        columns = [at for slot, at in enumerate(others) if slot not in gone.values()]
        texts = [at for at in columns if _is_text(grid.columns[at]) or _is_part_of_date(grid, at)]
        if 0 < len(texts) < len(columns):
            columns = sorted(set(columns) - set(texts))
            if options.value_column is None:
                shown = listed(grid.names[at] or at + 1 for at in texts)
                notes.warn(f"Columns of text or dates were left out: {shown}.")
        peek = partial(grid.peek, rows=dated.latest())
        assets, prices = choose_series([grid.names, *grid.levels], columns, options.value_column, peek, notes)
    columns = list(assets)
    kept = {columns[at]: assets[columns[at]] for at in selected(list(assets.values()), options, rate, notes)}
    seen, wanted = dict[str, int](), set(kept.values())
    for at, name in assets.items():
        if at in kept and not name:
            raise notes.error("the header gives it no name. Add one, or delete it.", f"column {at + 1}")
        if name in wanted and seen.setdefault(name, at) != at:
            remedy = ", or pick a row's label with --value-column" if grid.levels else ""
            problem = f"duplicate name: {quoted(name)} also heads column {seen[name] + 1}"
            raise notes.error(f"{problem}. Rename or delete one{remedy}.", f"column {at + 1}")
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
    choices = closes or (numeric if named is None else [named])
    if len(choices) != 1:
        shown = listed(grid.names[at] for at in numeric) or "a column of numbers"
        raise notes.error(f"it is not clear where the returns or prices are. Set --value-column: {shown}.")
    notes.infer(f"The values are in column {quoted(grid.names[choices[0]])}.")
    return choices[0], bool(closes) or headings.key(grid.names[choices[0]]) in headings.CLOSES


def _long(
    grid: Grid,
    label: int,
    others: list[int],
    dated: Dated,
    options: ReadOptions,
    rate: str | None,
    notes: Notes,
) -> AssetTable:
    texts, firsts, codes = _distinct(grid.text(label))
    limits.check_shape(len(dated.dates), len(texts), notes.origin)
    spellings = list(map(clean_name, texts))
    if "" in spellings:
        raise notes.error("the asset has no name. Add one.", grid.place(firsts[spellings.index("")], label))
    ranks = {name: rank for rank, name in enumerate(dict.fromkeys(spellings))}
    names, assets = list(ranks), np.array([ranks[name] for name in spellings])[codes][dated.rows]
    longest = dated.take(np.flatnonzero(assets == np.bincount(assets).argmax()))
    column, prices = _value_column(grid, others, longest.latest(), options, notes)
    kept, slots = selected(names, options, rate, notes), np.full(len(names), -1)
    slots[kept] = range(len(kept))
    used = np.flatnonzero(slots[assets] >= 0)
    dated = dated.take(used)
    keys = dated.periods * len(kept) + slots[assets[used]]
    firsts, found, signs = _folded(grid, [column], dated, keys, notes, label)
    table, cells = empty_table(dated.dates, [names[at] for at in kept]), divmod(keys[firsts], len(kept))
    table.values[cells], table.percent[cells] = found[:, 0], signs[:, 0]
    table.rows[cells] = grid.numbers[dated.rows[firsts]]
    return replace(table, units="prices" if prices else None)
