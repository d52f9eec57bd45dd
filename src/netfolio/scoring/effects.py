"""The scale on which a claim's comparisons are averaged, so that effects mean the same in every paper."""

import math
from typing import NamedTuple

from netfolio.backtest.performance import cer, mean, sharpe, turnover, variance, volatility
from netfolio.study.exhibits import Cell
from netfolio.study.meanings import unwrapped
from netfolio.study.statistics import sharpe_gap

LOG_RATIO = "log ratio, %"
PERCENT = "% a year"
SHARPE = "Sharpe ratio a year"
OTHER_UNITS = {"annual_pct": PERCENT, "pct": "%", "probability": "p-value"}
LEAST_TURNOVER = 1e-4  # a month; a portfolio that never trades counts at this, as zero has no ratio


class Scale(NamedTuple):
    """``factor`` takes a difference, of the cell's numbers or of their logarithms, to the ``unit``."""

    unit: str
    factor: float = 1.0
    floor: float = 0.0

    def of(self, value: float) -> float:
        if self.unit != LOG_RATIO:
            return self.factor * value
        value = max(value, self.floor)
        return self.factor * math.log(value) if value > 0 else math.nan

    def slope(self, value: float) -> float:
        """The derivative of `of`."""
        if self.unit != LOG_RATIO:
            return self.factor
        return self.factor / value if value > self.floor else 0.0


def scale_of(cell: Cell) -> Scale:
    """Turnover and variance span orders of magnitude, so one wild portfolio would swamp a plain mean."""
    measure = unwrapped(cell.quantity.function)
    periods = 12 if measure.keywords.get("per") == "month" else 1
    if measure.func is turnover:
        months = 12 if measure.keywords.get("per") == "year" else 1
        return Scale(LOG_RATIO, 100, floor=LEAST_TURNOVER * months * cell.scale)
    if measure.func is variance or cell.key.metric == "opportunity_cost":
        return Scale(LOG_RATIO, 100)
    if measure.func in (sharpe, sharpe_gap):
        return Scale(SHARPE, periods**0.5 / cell.scale)
    if measure.func in (mean, cer):
        return Scale(PERCENT, 100 * periods / cell.scale)
    if measure.func is volatility:
        return Scale(PERCENT, 100 * periods**0.5 / cell.scale)
    return Scale(OTHER_UNITS.get(cell.unit, cell.unit))
