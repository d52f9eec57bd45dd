"""Numbers with a row a date and a column an asset."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from netfolio.arrays import Array, Indices, Mask
from netfolio.data.tables.options import Units
from netfolio.prose import quoted


@dataclass(frozen=True)
class Panel:
    """The numbers as written, by ascending date, and which of them had a ``percent`` sign.

    ``rows`` holds the row of each in the file, or 0; it has one column if all are alike. ``units`` are those
    that the format or the headings point to.
    """

    dates: list[date]
    assets: list[str]
    values: Array
    percent: Mask
    rows: Indices
    units: Units | None = None

    def place(self, row: int, column: int) -> str:
        """A cell as a message names it."""
        number = self.rows[row, min(column, self.rows.shape[1] - 1)]
        at = f"row {number} ({self.dates[row]})" if number else self.dates[row]
        return f"{at}, column {quoted(self.assets[column])}"

    def take(self, rows: Any) -> "Panel":
        """Some dates, by a slice, a mask or rising positions. A run of them shares the memory."""
        positions = np.arange(len(self.dates))[rows]
        if len(positions) and positions[-1] - positions[0] == len(positions) - 1:
            rows = slice(positions[0], positions[-1] + 1)
        parts: dict[str, Any] = {name: getattr(self, name)[rows] for name in ("values", "percent", "rows")}
        return replace(self, dates=[self.dates[at] for at in positions], **parts)

    def select(self, columns: Any) -> "Panel":
        assets = np.array(self.assets, object)[columns].tolist()
        rows = self.rows if self.rows.shape[1] == 1 else self.rows[:, columns]
        return Panel(self.dates, assets, self.values[:, columns], self.percent[:, columns], rows, self.units)


def joined(panels: Sequence[Panel]) -> Panel:
    """Side by side, on every date that any of them has."""
    if len(panels) == 1:
        return panels[0]
    dates = sorted({day for panel in panels for day in panel.dates})
    assets = [name for panel in panels for name in panel.assets]
    position, shape, first = {day: at for at, day in enumerate(dates)}, (len(dates), len(assets)), 0
    values, percent, rows = np.full(shape, np.nan), np.zeros(shape, bool), np.zeros(shape, np.int32)
    for panel in panels:
        cells = [position[day] for day in panel.dates], slice(first, first := first + len(panel.assets))
        values[cells], percent[cells], rows[cells] = panel.values, panel.percent, panel.rows
    units = {panel.units for panel in panels}
    return Panel(dates, assets, values, percent, rows, units.pop() if len(units) == 1 else None)  # type: ignore[arg-type]
