"""Cuts text whose columns are lined up with spaces. Cells may be blank, and names may hold spaces."""

import re
from collections.abc import Sequence

import numpy as np

from netfolio.errors import DataError

Cells = dict[int, np.ndarray]


def _aligned(heading: str, header: Sequence[str], lines: list[str], used: set[int]) -> Cells | None:
    """A column is a band that no line leaves blank throughout, and it belongs to the name above it."""
    letters = np.array([heading, *lines]).view(np.uint32).reshape(len(lines) + 1, -1)
    filled = letters.max(axis=0) > ord(" ")
    owners = np.full(len(filled), -1)
    end = 0
    for at, name in enumerate(header):
        start = heading.index(name, end)
        end = start + len(name)
        owners[start:end] = at
        filled[start:end] = True
    cells, last = {}, -1
    for start, stop in np.flatnonzero(np.diff(filled, prepend=False, append=False)).reshape(-1, 2):
        names = set(owners[start:stop].tolist()) - {-1}
        band = np.strings.strip(letters[1:, start:stop].copy().view(f"U{stop - start}").ravel())
        # A band under no name can only be the last words of a text, such as a company's name.
        stray = not names and (last in used or any(re.fullmatch(r"-?\d*\.\d+", cell) for cell in band))
        if stray or (len(names) > 1 and names & used):
            return None
        last = max(names, default=last)
        if last in used:
            cells[last] = band
    return None if any((np.strings.find(band, " ") >= 0).any() for band in cells.values()) else cells


def cut(heading: str, header: Sequence[str], lines: list[str], used: set[int]) -> Cells:
    """The cells of the columns at the positions ``used``. ``heading`` is the line that holds ``header``."""
    cells = _aligned(heading, header, lines, used)
    if cells:
        return cells
    rows = [line.split() for line in lines]
    uneven = [row for row in rows if len(row) != len(header)]
    if uneven:
        raise DataError(
            f"its values are not lined up under their names, and the row {' '.join(uneven[0])[:60]!r} has "
            f"{len(uneven[0])} of them for {len(header)} columns. Export it as comma-delimited text."
        )
    return {at: np.array([row[at] for row in rows]) for at in used}
