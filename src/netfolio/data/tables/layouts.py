"""From a wide or a long grid to numbers with a row a date and a column an asset."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netfolio.arrays import Array, Indices
from netfolio.data.tables import headings, limits
from netfolio.data.tables.cells import clean_name
from netfolio.data.tables.dates import parse_dates
from netfolio.data.tables.grid import Grid, position_of
from netfolio.data.tables.notes import Notes, listed, quoted
from netfolio.data.tables.numbers import Mask, missing_cells, numeric_cells, parse_numbers
from netfolio.data.tables.options import ReadOptions

COUNTER_NAMES = frozenset({"", "index", "id", "no", "nr", "n", "row", "obs", "unnamed0", "x"})
SAMPLE_CELLS = 1000


@dataclass(frozen=True)
class Panel:
    """The numbers as written, by ascending date. ``rows`` holds the row of each in the file, or 0."""

    dates: list[date]
    assets: list[str]
    values: Array
    percent: Mask
    rows: Indices

    def place(self, row: int, column: int) -> str:
        """A cell as a message names it."""
        at = (
            f"row {self.rows[row, column]} ({self.dates[row]})" if self.rows[row, column] else self.dates[row]
        )
        return f"{at}, column {quoted(self.assets[column])}"


def to_panel(grid: Grid, options: ReadOptions, notes: Notes) -> Panel:
    """The assets that the options select."""
    dates, periods = _dates(grid, options, notes)
    others = [at for at, name in enumerate(grid.names) if at != grid.date_column and name != headings.UNUSED]
    others = [at for at in others if not _is_padding(grid, at)]
    assets = _asset_column(grid, others, len(dates), options, notes)
    if assets is None:
        return _wide(grid, others, dates, periods, options, notes)
    return _long(grid, assets, [at for at in others if at != assets], dates, periods, options, notes)


def _distinct(column: pa.Array) -> tuple[list[str], Indices, Indices]:
    """The texts of a column as they first appear, the row where each does, and which of them each row has."""
    encoded = column.dictionary_encode()
    codes = encoded.indices.to_numpy().astype(np.intp)
    return encoded.dictionary.to_pylist(), np.unique(codes, return_index=True)[1], codes


def _dates(grid: Grid, options: ReadOptions, notes: Notes) -> tuple[list[date], Indices]:
    """The sorted, distinct dates, and which of them each row has."""
    column = grid.columns[grid.date_column]
    limits.check_count(pc.count_distinct(column).as_py(), limits.MAX_DATES, "dates", notes.origin)
    texts, firsts, codes = _distinct(column)
    read = parse_dates(texts, options.date_order, lambda at: grid.place(firsts[at], grid.date_column), notes)
    days, ranks = np.unique([day.toordinal() for day in read], return_inverse=True)
    return [date.fromordinal(day) for day in days], ranks[codes]


def _is_padding(grid: Grid, at: int) -> bool:
    """Whether a column only numbers the rows, or has neither a name nor values."""
    column, name = grid.columns[at], grid.names[at]
    if headings.key(name) not in COUNTER_NAMES:
        return False
    if not name and missing_cells(column).all():
        return True
    if not pc.all(pc.match_substring_regex(column, "^[0-9]{1,9}$")).as_py():
        return False
    counts = column.cast(pa.int64()).to_numpy()
    return bool(
        len(np.unique(counts)) == len(counts) and (at < grid.date_column or (np.diff(counts) == 1).all())
    )


def _is_text(column: pa.Array) -> bool:
    """Whether a column holds words and no numbers."""
    filled = column.filter(~missing_cells(column))
    if not len(filled) or numeric_cells(filled[:1]).any():
        return False
    return not numeric_cells(filled.unique()).any() and _has_words(filled)


def _has_words(column: pa.Array) -> bool:
    return bool(pc.any(pc.match_substring_regex(column[:SAMPLE_CELLS], r"^[^-+.,0-9]|\pL")).as_py())


def _asset_column(
    grid: Grid, others: list[int], dates: int, options: ReadOptions, notes: Notes
) -> int | None:
    """The column that names the assets, or None if the table is wide."""
    if options.layout == "wide":
        return None
    if options.asset_column is not None:
        return position_of(options.asset_column, grid.names, "--asset-column", notes)
    repeats = len(grid.numbers) >= 1.25 * dates or options.layout == "long"
    found = headings.first_named(headings.ASSETS, grid.names, others)
    if found is not None and not _is_label(grid.columns[found], repeats):
        found = None
    if found is None and repeats:
        found = next((at for at in others if _is_label(grid.columns[at], numeric=False)), None)
    if found is None and options.layout == "long":
        raise notes.error(
            f"no column seems to name the assets. Set --asset-column to one of {listed(grid.names)}."
        )
    if found is not None:
        notes.inferred.append(f"The table is long, with the assets in column {quoted(grid.names[found])}.")
    return found


def _is_label(column: pa.Array, numeric: bool) -> bool:
    """Whether most cells are names or, if those are allowed, whole numbers."""
    sample = column[:SAMPLE_CELLS]
    labels = ~numeric_cells(sample) & ~missing_cells(sample)
    if numeric:
        labels |= pc.utf8_is_digit(sample).to_numpy(zero_copy_only=False)
    return bool(labels.mean() >= 0.5)


def _selected(names: list[str], options: ReadOptions, notes: Notes) -> list[int]:
    kept = [position_of(name, names, "--columns", notes) for name in options.columns] or range(len(names))
    dropped = {names[position_of(name, names, "--drop", notes)] for name in options.drop}
    return [at for at in dict.fromkeys(kept) if names[at] not in dropped]


def _check_unique(keys: Indices, grid: Grid, what: Callable[[int], str], remedy: str, notes: Notes) -> None:
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    if len(repeated := np.flatnonzero(firsts[groups] != np.arange(len(keys)))):
        at = int(repeated[0])
        raise notes.error(
            f"duplicate date: {what(at)} is also in row {grid.numbers[firsts[groups[at]]]}. {remedy}",
            grid.place(at, grid.date_column),
        )


def _wide(
    grid: Grid, others: list[int], dates: list[date], periods: Indices, options: ReadOptions, notes: Notes
) -> Panel:
    remedy = "Delete one of the rows or, if the table is long, set --asset-column."
    _check_unique(periods, grid, lambda at: str(dates[periods[at]]), remedy, notes)
    names = [grid.names[at] for at in others]
    kept = [others[at] for at in _selected(names, options, notes)]
    if options.value_column is not None:
        kept = [position_of(options.value_column, grid.names, "--value-column", notes)]
    elif not options.columns:
        kept = _assets_among(grid, kept, notes)
    _check_names(grid, others, kept, notes)
    cells, count = pa.concat_arrays([grid.columns[at] for at in kept]), len(periods)
    numbers = parse_numbers(
        cells, options.decimal, grid.separator, lambda at: grid.place(at % count, kept[at // count]), notes
    )
    order = np.argsort(periods)
    values, percent = numbers.values.reshape(-1, count).T[order], numbers.percent.reshape(-1, count).T[order]
    rows = np.broadcast_to(grid.numbers[order, None], values.shape)
    return Panel(dates, [grid.names[at] for at in kept], values, percent, rows)


def _assets_among(grid: Grid, columns: list[int], notes: Notes) -> list[int]:
    """Without columns of remarks, and only the close of one asset's open, high, low and close."""
    close = headings.first_named(headings.CLOSES, grid.names, columns)
    if close is not None and {headings.key(grid.names[at]) for at in columns} >= headings.BARS:
        notes.inferred.append(f"The table is of one asset, whose prices are {quoted(grid.names[close])}.")
        return [close]
    texts = [at for at in columns if _is_text(grid.columns[at])]
    if not texts or len(texts) == len(columns):
        return columns
    notes.warnings.append(
        f"Columns of text were left out: {listed(grid.names[at] or at + 1 for at in texts)}."
    )
    return sorted(set(columns) - set(texts))


def _check_names(grid: Grid, others: Sequence[int], kept: Sequence[int], notes: Notes) -> None:
    if not kept:
        raise notes.error("there is no column of returns or prices. Check the header, and --drop.")
    wanted, seen = {grid.names[at] for at in kept}, dict[str, int]()
    for at in kept:
        if not grid.names[at]:
            raise notes.error("the header gives it no name. Add one, or delete it.", f"column {at + 1}")
    for at in others:
        name = grid.names[at]
        if name in wanted and seen.setdefault(name, at) != at:
            raise notes.error(
                f"duplicate name: {quoted(name)} also heads column {seen[name] + 1}. Rename or delete one.",
                f"column {at + 1}",
            )


def _value_column(grid: Grid, others: list[int], options: ReadOptions, notes: Notes) -> int:
    if options.value_column is not None:
        return position_of(options.value_column, grid.names, "--value-column", notes)
    numeric = [at for at in others if not _is_text(grid.columns[at])] or others
    found = headings.first_named(headings.RETURNS + headings.CLOSES, grid.names, numeric)
    if found is None and len(numeric) != 1:
        choices = listed(grid.names[at] for at in numeric) or "a column of numbers"
        raise notes.error(f"it is not clear where the returns or prices are. Set --value-column: {choices}.")
    found = numeric[0] if found is None else found
    notes.inferred.append(f"The values are in column {quoted(grid.names[found])}.")
    return found


def _long(
    grid: Grid,
    label: int,
    others: list[int],
    dates: list[date],
    periods: Indices,
    options: ReadOptions,
    notes: Notes,
) -> Panel:
    column = _value_column(grid, others, options, notes)
    texts, firsts, codes = _distinct(grid.columns[label])
    limits.check_shape(len(dates), len(texts), notes.origin)
    spellings = list(map(clean_name, texts))
    if "" in spellings:
        raise notes.error("the asset has no name. Add one.", grid.place(firsts[spellings.index("")], label))
    ranks = {name: rank for rank, name in enumerate(dict.fromkeys(spellings))}
    names, assets = list(ranks), np.array([ranks[name] for name in spellings])[codes]

    def what(at: int) -> str:
        return f"{dates[periods[at]]} for {quoted(names[assets[at]])}"

    _check_unique(periods * len(names) + assets, grid, what, "Delete one of the rows.", notes)
    if not (kept := _selected(names, options, notes)):
        raise notes.error("--drop leaves no asset.")
    slots = np.full(len(names), -1)
    slots[kept] = range(len(kept))
    used = np.flatnonzero(slots[assets] >= 0)
    numbers = parse_numbers(
        grid.columns[column].take(used),
        options.decimal,
        grid.separator,
        lambda at: grid.place(used[at], column),
        notes,
    )
    shape, cells = (len(dates), len(kept)), (periods[used], slots[assets[used]])
    values, percent, rows = np.full(shape, np.nan), np.zeros(shape, bool), np.zeros(shape, np.intp)
    values[cells], percent[cells], rows[cells] = numbers.values, numbers.percent, grid.numbers[used]
    return Panel(dates, [names[at] for at in kept], values, percent, rows)
