"""A rectangle of text cells under a header, whatever format it came from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyarrow as pa

from netfolio.arrays import Indices
from netfolio.data.tables import limits
from netfolio.data.tables.delimited import Row
from netfolio.data.tables.notes import Notes, listed, quoted

CELLS_A_BATCH = 200_000


@dataclass(frozen=True)
class Grid:
    """``numbers`` are those of the rows in the file. ``separator`` is empty unless the file is text.

    ``in_percent`` says that the file is one of French's.
    """

    names: list[str]
    columns: list[pa.Array]
    numbers: Indices
    date_column: int
    separator: str = ""
    in_percent: bool = False

    def place(self, row: int, column: int) -> str:
        """A cell as a message names it."""
        return f"row {self.numbers[row]}, column {quoted(self.names[column] or column + 1)}"


def to_columns(rows: Iterable[Row], width: int, origin: str) -> tuple[list[pa.Array], Indices]:
    """The columns of rows that all have ``width`` cells, and the rows' numbers.

    Python's strings take several times the memory of Arrow's, so few are alive at once.
    """
    rows, batches, numbers = iter(rows), [pa.array([], pa.large_string())], []
    while batch := list(islice(rows, max(1, CELLS_A_BATCH // width))):
        numbers += [row.number for row in batch]
        limits.check_shape(len(numbers), width, origin)
        batches.append(pa.array([cell for row in batch for cell in row.cells], pa.large_string()))
    cells = pa.concat_arrays(batches)
    batches.clear()
    return [cells.take(np.arange(at, len(cells), width)) for at in range(width)], np.array(numbers, np.intp)


def position_of(name: str, names: Sequence[str], option: str, notes: Notes) -> int:
    """Where the name that an option gives is. Case matters only where it tells names apart."""
    if name in names:
        return names.index(name)
    alike = [at for at, other in enumerate(names) if other.casefold() == name.strip().casefold()]
    if len(alike) != 1:
        raise notes.error(f"{option} names {quoted(name)}, which is not among {listed(filter(None, names))}.")
    return alike[0]
