"""Numbers with a row a date and a column an asset."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from netfolio.arrays import Array, Indices, Mask
from netfolio.data.formats.notes import Notes
from netfolio.prose import quoted


@dataclass(frozen=True)
class AssetTable:
    """The numbers as written, by ascending date, and which of them had a ``percent`` sign.

    ``rows`` holds the row of each in the file, or 0; it has one column if all are alike. ``units`` are those
    that the format or the headings point to.
    """

    dates: list[date]
    assets: list[str]
    values: Array
    percent: Mask
    rows: Indices
    units: str | None = None

    def place(self, row: int, column: int) -> str:
        """A cell as a message names it."""
        number = self.rows[row, min(column, self.rows.shape[1] - 1)]
        at = f"row {number} ({self.dates[row]})" if number else self.dates[row]
        return f"{at}, column {quoted(self.assets[column])}"

    def refuse(self, cells: Mask, problem: str, notes: Notes) -> None:
        """Raise an error that starts with the number in the first of ``cells``, if there are any."""
        if cells.any():
            row, column = divmod(int(cells.argmax()), cells.shape[1])
            raise notes.error(f"{self.values[row, column]:g} {problem}", self.place(row, column))

    def take(self, rows: Any) -> "AssetTable":
        """Some dates, by a slice, a mask or rising positions. A run of them shares the memory."""
        positions = np.arange(len(self.dates))[rows]
        if len(positions) and positions[-1] - positions[0] == len(positions) - 1:
            rows = slice(positions[0], positions[-1] + 1)
        dates = [self.dates[at] for at in positions]
        values, percent = self.values[rows], self.percent[rows]
        return replace(self, dates=dates, values=values, percent=percent, rows=self.rows[rows])

    def select(self, columns: Any) -> "AssetTable":
        assets = np.array(self.assets, object)[columns].tolist()
        rows = self.rows if self.rows.shape[1] == 1 else self.rows[:, columns]
        values, percent = self.values[:, columns], self.percent[:, columns]
        return replace(self, assets=assets, values=values, percent=percent, rows=rows)


def joined(tables: Sequence[AssetTable]) -> AssetTable:
    """Side by side, on every date that any of them has."""
    if len(tables) == 1:
        return tables[0]
    dates = sorted({day for table in tables for day in table.dates})
    whole = empty_table(dates, [name for table in tables for name in table.assets])
    position, first = {day: at for at, day in enumerate(dates)}, 0
    for table in tables:
        cells = [position[day] for day in table.dates], slice(first, first + len(table.assets))
        whole.values[cells], whole.percent[cells], whole.rows[cells] = table.values, table.percent, table.rows
        first += len(table.assets)
    return replace(whole, units=tables[0].units) if len({table.units for table in tables}) == 1 else whole


def empty_table(dates: list[date], assets: list[str]) -> AssetTable:
    shape = len(dates), len(assets)
    return AssetTable(dates, assets, np.full(shape, np.nan), np.zeros(shape, bool), np.zeros(shape, np.int32))


def logs_of(values: Array) -> Array:
    """NaN for whatever is not positive."""
    return np.log(np.where(values > 0, values, np.nan))
