"""A rectangle of cells under a header, whatever format it came from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa

from netfolio.arrays import Array, Indices, Mask
from netfolio.data.formats import limits
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.numbers import parse_numbers, try_numbers
from netfolio.data.formats.text import Row
from netfolio.prose import listed, quoted

CELLS_A_BATCH = 500_000
WIDE = 50  # columns; text in fewer cannot outgrow the memory within the limit on cells


@dataclass(frozen=True)
class Grid:
    """``numbers`` are those of the rows in the file. ``separator`` is empty unless the file is text.

    A column is text, or floats where the file stores those or is too large to keep as text. Of the floats,
    ``percent`` marks those that had the sign, and ``faults`` has the row and text of the first that was no
    number. ``levels`` are the header's rows above ``names``, nearest first. Each of ``date_columns`` dates
    the columns that follow it. ``units`` are known for French's files.
    """

    names: list[str]
    columns: list[pa.Array]
    numbers: Indices
    date_columns: list[int]
    separator: str = ""
    units: str | None = None
    levels: list[list[str]] = field(default_factory=list)
    percent: dict[int, Mask] = field(default_factory=dict)
    faults: dict[int, tuple[int, str]] = field(default_factory=dict)
    mark: str | None = None

    def place(self, row: int, column: int) -> str:
        """A cell as a message names it."""
        return f"row {self.numbers[row]}, column {quoted(self.names[column] or column + 1)}"

    def _place_of(self, rows: Sequence[int] | Indices, columns: Sequence[int], at: int) -> str:
        return self.place(rows[at % len(rows)], columns[at // len(rows)])

    def text(self, column: int, rows: int | None = None) -> pa.Array:
        return as_text(self.columns[column][:rows])

    def peek(self, columns: Sequence[int], rows: Indices) -> Array:
        """Some cells as numbers (rows, columns), and NaN for whatever is none."""
        cells = pa.concat_arrays([as_text(self.columns[at].take(rows)) for at in columns])
        return try_numbers(cells, self.mark, self.separator).values.reshape(-1, len(rows)).T

    def read(self, columns: Sequence[int], rows: Indices, notes: Notes) -> tuple[Array, Mask]:
        """The numbers (rows, columns) as written, and which had a percent sign."""
        values = np.empty((len(rows), len(columns)), order="F")
        percent, texts = np.zeros(values.shape, bool, order="F"), []
        for slot, at in enumerate(columns):
            if at in self.faults:
                row, cell = self.faults[at]
                parse_numbers(pa.array([cell]), self.mark, "", partial(self._place_of, [row], [at]), notes)
            if self.columns[at].type != pa.float64():
                texts.append(slot)
                continue
            values[:, slot] = self.columns[at].to_numpy(zero_copy_only=False)[rows]
            percent[:, slot] = self.percent[at][rows] if at in self.percent else False
        if texts:
            cells = pa.concat_arrays([self.columns[columns[slot]].take(rows) for slot in texts])
            place = partial(self._place_of, rows, [columns[slot] for slot in texts])
            read = parse_numbers(cells, self.mark, self.separator, place, notes)
            values[:, texts] = read.values.reshape(len(texts), -1).T
            percent[:, texts] = read.percent.reshape(len(texts), -1).T
        return values, percent


def as_text(column: pa.Array) -> pa.Array:
    return column.cast(pa.large_string()).fill_null("")


def filled(grid: Grid, rows: Iterable[Row], notes: Notes) -> Grid:
    """A grid that has only its header, with ``rows`` of that width under it.

    Text takes several times the memory of floats. So once a wide table outgrows one batch, its columns of
    plain fractions are read as they come.
    """
    width, rows, mark = len(grid.names), iter(rows), grid.mark
    size, numbers, packed = max(1, CELLS_A_BATCH // width), list[int](), np.zeros(width, bool)
    texts, floats, signs, faults = [], [], [], dict[int, tuple[int, str]]()
    while batch := list(islice(rows, size)):
        limits.check_shape(len(numbers) + len(batch), width, notes.origin)
        cells = pa.array([cell for row in batch for cell in row.cells], pa.large_string())
        if not numbers and len(batch) == size and width >= WIDE:
            packed, mark = _fractions(cells, grid)
        if packed.any():
            measures = cells.filter(np.tile(packed, len(batch)))
            read, columns = try_numbers(measures, mark, grid.separator), np.flatnonzero(packed)
            for at in np.flatnonzero(read.faulty).tolist():
                row, column = len(numbers) + at // len(columns), int(columns[at % len(columns)])
                if len(faults.get(column, (0, ""))[1]) < 3:  # so that no letter code hides a fault
                    faults[column] = row, measures[at].as_py()
            floats.append(read.values.reshape(len(batch), -1).T)
            signs.append(read.percent.reshape(len(batch), -1).T)
        texts.append(cells.filter(np.tile(~packed, len(batch))))
        numbers += [row.number for row in batch]
    cells, plain = pa.concat_arrays(texts), np.flatnonzero(~packed).tolist()
    texts.clear()
    found = {at: cells.take(np.arange(slot, len(cells), len(plain))) for slot, at in enumerate(plain)}
    percent = {}
    if floats:
        values, signed = np.empty((packed.sum(), len(numbers))), np.concatenate(signs, axis=1)
        for first in reversed(range(0, len(numbers), size)):  # each batch is freed as it is copied
            values[:, first : first + size] = floats.pop()
        for slot, at in enumerate(np.flatnonzero(packed).tolist()):
            found[at], percent[at] = pa.array(values[slot]), signed[slot]
    arrays = [found[at] for at in range(width)]
    return replace(grid, columns=arrays, numbers=np.array(numbers), percent=percent, faults=faults, mark=mark)


def _fractions(cells: pa.Array, grid: Grid) -> tuple[Mask, str | None]:
    """The columns that hold numbers with a decimal mark, or nothing yet, if that mark is beyond doubt."""
    width = len(grid.names)
    undated = np.isin(np.arange(width), grid.date_columns, invert=True)
    read = try_numbers(cells.filter(np.tile(undated, len(cells) // width)), grid.mark, grid.separator)
    values, packed = read.values.reshape(-1, undated.sum()), np.zeros(width, bool)
    fractional = (values % 1 > 0).any(axis=0)
    if read.doubtful is not None or not fractional.any():
        return packed, grid.mark
    clean = ~read.faulty.reshape(values.shape).any(axis=0)
    packed[undated] = clean & (fractional | np.isnan(values).all(axis=0))
    return packed, read.mark


def find_name(name: str, names: Sequence[str]) -> int | None:
    """Where a name is. Case matters only where it tells names apart."""
    if name in names:
        return names.index(name)
    alike = [at for at, other in enumerate(names) if other.casefold() == name.strip().casefold()]
    return alike[0] if len(alike) == 1 else None


def position_of(name: str, names: Sequence[str], option: str, notes: Notes) -> int:
    """Where the name that an option gives is."""
    position = find_name(name, names)
    if position is None:
        raise notes.error(f"{option} names {quoted(name)}, which is not among {listed(filter(None, names))}.")
    return position
