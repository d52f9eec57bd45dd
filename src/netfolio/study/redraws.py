"""A paper's numbers on other draws of stocks, where its own draw is not published."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from netfolio.data.stocks.draws import StockDraw
from netfolio.study.exhibits import Key
from netfolio.study.model import Quantity, Sample
from netfolio.study.study import Study

Redraws = Mapping[Key, list[Quantity]]


def _unpublished(sample: Sample) -> StockDraw | None:
    source = sample.source
    return source if isinstance(source, StockDraw) and source.is_unpublished else None


@cache
def _redrawn(sample: Sample, number: int) -> Sample:
    draw = _unpublished(sample)
    return replace(sample, source=draw.redrawn(number)) if draw else sample


def redraws_of(study: Study, count: Callable[[StockDraw], int]) -> Redraws:
    """For each cell of a paper that rests on such a draw, its quantity on ``count`` others."""
    if study.role != "paper":
        return {}
    found = {}
    for key, cell in study.cells.items():
        draws = filter(None, map(_unpublished, cell.quantity.all_samples()))
        others = max(map(count, draws), default=0)
        if others and cell.quantity.portfolios:
            found[key] = [cell.quantity.on(partial(_redrawn, number=number)) for number in range(others)]
    return found


def ranges(study: Study, redraws: Redraws, values: Mapping[str, float]) -> list[dict[str, Any]]:
    """Each cell's lowest and highest value, in its unit, over the run's own draw and the others.

    ``draws`` counts those on which it is defined.
    """
    found = []
    for key, others in redraws.items():
        cell = study.cells[key]
        numbers = cell.scale * np.array([values[quantity.key] for quantity in (cell.quantity, *others)])
        numbers = numbers[np.isfinite(numbers)]
        if len(numbers):
            ends = {"low": float(numbers.min()), "high": float(numbers.max())}
            found.append({"key": list(key), **ends, "draws": len(numbers)})
    return found
