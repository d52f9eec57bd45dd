"""Stage 3, arrange: from a wide or a long grid to a table of assets."""

import re
import unicodedata
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netfolio.arrays import Array, Indices, Mask
from netfolio.data.formats import limits
from netfolio.data.formats.cells import clean_name, currencies
from netfolio.data.formats.dates import parse_dates
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.numbers import matches, missing_cells, numeric_cells
from netfolio.data.tables import headings
from netfolio.data.tables.asset_table import AssetTable, empty_table, joined
from netfolio.data.tables.fields import Series, choose_field, choose_series
from netfolio.data.tables.grid import Grid, as_text, find_name, position_of
from netfolio.data.tables.options import ReadOptions
from netfolio.data.tables.units import check_headings
from netfolio.prose import listed, quoted

SAMPLE_CELLS = 1000
CLOCK = "[0-9]:[0-9]{2}"
PEEKED_CELLS = 500_000


class Dated(NamedTuple):
    """The sorted, distinct ``dates`` of a column, the ``rows`` that have one, and which each of those has."""

    column: int
    dates: list[date]
    rows: Indices
    periods: Indices

    def take(self, positions: Indices) -> "Dated":
        return self._replace(rows=self.rows[positions], periods=self.periods[positions])


def arranged(grid: Grid, options: ReadOptions, notes: Notes, rate: str | None = None) -> AssetTable:
    """The assets that the options select, and any column that is called ``rate``. The rest are named."""
    main = _dates(grid, grid.date_columns[0], options, notes)
    others = [at for at in range(len(grid.names)) if not (at in grid.date_columns or _is_padding(grid, at))]
    named = find_name(rate, [grid.names[at] for at in others]) if rate else None
    aside = [] if named is None else [others.pop(named)]
    for name in options.drop:  # what is left of them are assets
        names = [grid.names[at] for at in others]
        found = find_name(name, names)
        if found is not None and names.count(names[found]) == 1 and name not in options.columns:
            del others[found]
            options = replace(options, drop=tuple(other for other in options.drop if other != name))
    label = _asset_column(grid, others, len(main.rows) / len(main.dates), options, notes)
    if label is None:
        tables, series = [], _wide_assets(grid, others, main, options, rate, notes)
    else:
        others = [at for at in others if at != label]
        series = _long_values(grid, label, others, main, options.value_column, notes)
        tables = [_long(grid, label, min(series.assets), main, options, rate, notes)]
    assets = (series.assets if label is None else {}) | {at: grid.names[at] for at in aside}
    for start, end in pairwise([-1, *grid.date_columns[1:], len(grid.names)]):
        own = {at: name for at, name in assets.items() if start < at < end}
        if own:
            tables.append(_wide(grid, own, _dates(grid, start, options, notes) if start > 0 else main, notes))
    if len(tables) > 1 and label is None:
        notes.infer("Each series is read on the dates beside it.")
    unused = sorted(set(range(len(grid.names))) - {label, *aside, *series.assets, *grid.date_columns})
    titles = {at: series.fields.get(at) or _full_name(grid, at) for at in unused}
    unknown = any(at in others and headings.key(titles[at]) not in headings.FIELDS for at in unused)
    shown = dict.fromkeys(name or at + 1 for at, name in titles.items() if name or at in others)
    notes.name_unused(shown, warn=unknown and not (options.columns or options.value_column))
    _check_currencies(grid, label, [at for at in unused if at in others], notes)
    table = joined(tables)
    labels = [level[at] for level in [grid.names, *grid.levels] for at in series.assets]
    check_headings(dict.fromkeys([*table.assets, *labels]), options, rate, notes)
    return replace(table, units=grid.units or ("prices" if series.prices else None))


def _full_name(grid: Grid, at: int) -> str:
    name = grid.names[at]
    return f"{grid.levels[0][at]} {name}".strip() if grid.levels and grid.names.count(name) > 1 else name


def _check_currencies(grid: Grid, label: int | None, columns: list[int], notes: Notes) -> None:
    for at in (at for at in columns if grid.columns[at].type != pa.float64()):
        codes = currencies(grid.text(at).unique()[:SAMPLE_CELLS].to_pylist(), grid.names[at])
        if len(codes) < 2:
            continue
        assets = 0 if label is None else _distinct(grid.text(label))[2]
        pairs = pd.DataFrame({"asset": assets, "code": _distinct(grid.text(at))[2]})
        if pairs[~missing_cells(grid.text(at))].drop_duplicates()["asset"].duplicated().any():
            remedy = "Convert the numbers to one currency or, if they are in one, --drop that column."
            raise notes.error(f"{quoted(grid.names[at])} has {listed(codes)} for one asset. {remedy}")
        notes.warn(f"The assets are in {listed(codes)}, and their returns are not converted to one currency.")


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
    if headings.key(grid.names[at]) not in headings.COUNTERS:
        return False
    if not matches(grid.text(at), "^[0-9]{1,9}$").all():
        return not grid.names[at] and bool(missing_cells(grid.text(at)).all())
    counts = grid.text(at).cast(pa.int64()).to_numpy()
    return len(set(counts)) == len(counts) and (at < grid.date_columns[0] or all(np.diff(counts) == 1))


def _is_text(grid: Grid, at: int) -> bool:
    """Whether a column holds words and no numbers, or else parts of dates."""
    column = grid.columns[at]
    of_dates = headings.key(grid.names[at]) in (*headings.DATES, "quarter", "weekday")
    if of_dates and matches(grid.text(at, SAMPLE_CELLS), "^[0-9]+$").all():
        return True
    if column.type == pa.float64() or numeric_cells(column[:1]).any() or numeric_cells(column.unique()).any():
        return False
    return bool(matches(column.filter(~missing_cells(column))[:SAMPLE_CELLS], r"^[^-+.,0-9]|\pL|:").any())


def _asset_column(
    grid: Grid, others: list[int], rows_a_date: float, options: ReadOptions, notes: Notes
) -> int | None:
    """The column that names the assets, or None if the table is wide."""
    if options.layout == "wide" or notes.turned:
        return None
    if options.asset_column is not None:
        return position_of(options.asset_column, grid.names, "--asset-column", notes)
    repeats = rows_a_date >= 1.25 or options.layout == "long"
    found = headings.first_named(headings.ASSETS, grid.names, others)
    if found is None or not _is_label(grid.text(found, SAMPLE_CELLS), numeric=repeats):
        labels = [at for at in others if repeats and _is_label(grid.text(at, SAMPLE_CELLS), numeric=False)]
        counts = {at: pc.count_distinct(grid.columns[at]).as_py() for at in labels}
        varied = (at for at in labels if rows_a_date <= counts[at] <= len(grid.numbers) / 2)
        found = next(chain(varied, labels), None)
    if found is None and options.layout == "long":
        raise notes.error(f"no column seems to name the assets. Set --asset-column: {listed(grid.names)}.")
    if found is not None:
        notes.infer(f"The table is long, with the assets in column {quoted(grid.names[found])}.")
    return found


def _is_label(sample: pa.Array, numeric: bool) -> bool:
    """Whether most cells are names or, if those are allowed, whole numbers. Times of day are neither."""
    names = ~(numeric_cells(sample) | missing_cells(sample) | matches(sample, CLOCK))
    return bool(np.mean(names | (numeric & matches(sample, "^[0-9]+$"))) >= 0.5)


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
        raise _clash(grid, dated.take(np.array([firsts[groups[differing[0]]], differing[0]])), label, notes)
    if len(again):
        notes.infer(f"{len(again):,} rows repeat a date without contradicting it, and count once.")
    return firsts, kept, signs


def _clash(grid: Grid, pair: Dated, label: int | None, notes: Notes) -> Exception:
    """The error for two rows of one date."""
    earlier, place = f"row {grid.numbers[pair.rows[0]]}", grid.place(pair.rows[1], pair.column)
    for at, name in enumerate(grid.names):
        one, other = as_text(grid.columns[at].take(pair.rows)).to_pylist()
        unix_time = at == pair.column and re.fullmatch("[0-9]{10,}", one)
        if one != other and (re.search(CLOCK, one + other) or headings.key(name) == "time" or unix_time):
            problem = f"the rows are intraday: {quoted(other)} is on the day of {earlier}, {quoted(one)}"
            return notes.error(f"{problem}. Keep only the last price of each day.", place)
    asset = "" if label is None else f" for {quoted(grid.text(label)[pair.rows[1]])}"
    problem = f"duplicate date: {pair.dates[pair.periods[0]]}{asset} is also in {earlier}"
    return notes.error(f"{problem}. Delete one of the rows or, in a long table, set --asset-column.", place)


def _wide(grid: Grid, assets: dict[int, str], dated: Dated, notes: Notes) -> AssetTable:
    dated = dated.take(np.argsort(dated.periods, kind="stable"))
    firsts, values, percent = _folded(grid, list(assets), dated, dated.periods, notes)
    rows = grid.numbers[dated.rows[firsts], None]
    return AssetTable(dated.dates, list(assets.values()), values, percent, rows)


def _wide_assets(
    grid: Grid, others: list[int], dated: Dated, options: ReadOptions, rate: str | None, notes: Notes
) -> Series:
    """The name of each column that holds an asset."""
    names = [grid.names[at] for at in others]
    picked = [find_name(name, names) for name in options.columns if name != rate]
    series = Series(dict(zip(others, names, strict=True)))
    if not picked or None in picked or len(set(names)) < len(names) or options.value_column:
        numeric = [at for at in others if not _is_text(grid, at)]
        latest = np.argsort(dated.periods, kind="stable")[-SAMPLE_CELLS - PEEKED_CELLS // len(grid.names) :]
        peek = partial(grid.peek, rows=dated.rows[latest])
        levels = [grid.names, *grid.levels]
        series = choose_series(levels, numeric or others, options.value_column, peek, notes)
    assets, columns = series.assets, list(series.assets)
    kept = {columns[at]: assets[columns[at]] for at in selected(list(assets.values()), options, rate, notes)}
    seen, wanted = dict[str, int](), set(kept.values())
    for at, name in assets.items():
        if at in kept and not name:
            raise notes.error("the header gives it no name. Add one, or delete it.", f"column {at + 1}")
        if name in wanted and seen.setdefault(name, at) != at:
            remedy = ", or pick a row's label with --value-column" if grid.levels else ""
            problem = f"duplicate name: {quoted(name)} also heads column {seen[name] + 1}"
            raise notes.error(f"{problem}. Rename or delete one{remedy}.", f"column {at + 1}")
    return series._replace(assets=kept)


def _long_values(
    grid: Grid, label: int, others: list[int], dated: Dated, wanted: str | None, notes: Notes
) -> Series:
    """The column of a long table to read, under its heading."""
    numeric = [at for at in others if not _is_text(grid, at)] or others
    if wanted is not None:
        numeric = sorted({*numeric, position_of(wanted, grid.names, "--value-column", notes)})
    labels = [grid.names[at] for at in numeric]
    field, prices = (0, headings.key(labels[0]) in headings.CLOSES) if labels else (None, False)
    if len(labels) > 1:
        assets = _distinct(grid.text(label))[2][dated.rows]
        order = np.lexsort((dated.periods, assets))[-PEEKED_CELLS // len(labels) :]
        blocks = np.split(grid.peek(numeric, dated.rows[order]), np.flatnonzero(np.diff(assets[order])) + 1)
        field, prices = choose_field(blocks, labels, wanted, notes, headings.RETURNS + headings.CLOSES)
    if field is None:
        shown = listed(labels) or "a column of numbers"
        raise notes.error(f"it is not clear where the returns or prices are. Set --value-column: {shown}.")
    notes.infer(f"The values are in column {quoted(labels[field])}.")
    return Series({numeric[field]: labels[field]}, prices)


def _long(
    grid: Grid, label: int, column: int, dated: Dated, options: ReadOptions, rate: str | None, notes: Notes
) -> AssetTable:
    texts, firsts, codes = _distinct(grid.text(label))
    limits.check_shape(len(dated.dates), len(texts), notes.origin)
    spellings = list(map(clean_name, texts))
    if "" in spellings:
        raise notes.error("the asset has no name. Add one.", grid.place(firsts[spellings.index("")], label))
    ranks, distinct = pd.Index(spellings).factorize()
    names, assets = list(distinct), ranks[codes][dated.rows]
    alike = pd.Index([headings.key(unicodedata.normalize("NFKC", name)) for name in names]).duplicated(False)
    if alike.any():
        notes.warn(f"{listed(np.array(names)[alike])} are spelt almost alike, but count as different assets.")
    kept, slots = selected(names, options, rate, notes), np.full(len(names), -1)
    slots[kept] = range(len(kept))
    used = np.flatnonzero(slots[assets] >= 0)
    dated = dated.take(used)
    keys = dated.periods * len(kept) + slots[assets[used]]
    firsts, found, signs = _folded(grid, [column], dated, keys, notes, label)
    table, cells = empty_table(dated.dates, [names[at] for at in kept]), divmod(keys[firsts], len(kept))
    table.values[cells], table.percent[cells] = found[:, 0], signs[:, 0]
    table.rows[cells] = grid.numbers[dated.rows[firsts]]
    return table
