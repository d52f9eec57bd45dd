"""What can be known to be impossible before any job runs."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from netfolio.backtest.schedule import too_little_history
from netfolio.errors import CombinationError
from netfolio.inference.differences import MIN_RETURNS
from netfolio.pipeline.inputs import InputFinder
from netfolio.study.model import Quantity, Sample
from netfolio.study.samples import months_later
from netfolio.study.study import Study


def _most_rows(start: str, end: str, periods_per_year: int) -> int:
    first, last = pd.Period(start).start_time, pd.Period(end).end_time
    if periods_per_year == 12:
        return (last.to_period("M") - first.to_period("M")).n + 1
    if periods_per_year == 252:
        week = "1111110" if first.year < 1953 else "1111100"  # the exchange was open on Saturdays
        return int(np.busday_count(first.date(), last.date(), week)) + 1
    return (last - first).days * periods_per_year // 364 + 1


def tested_at_most(sample: Sample, finder: InputFinder) -> int | None:
    """A bound on the returns that follow the first window, if the sample's span is known."""
    source, schedule = finder.settled(sample.source), sample.schedule
    if schedule.strict_first and schedule.first and source.rows is None:
        history = _most_rows(source.start, months_later(schedule.first, -1), source.periods_per_year)
        if history < schedule.window:
            raise CombinationError(f"{sample.label}: {too_little_history(max(history, 0), schedule)}")
    rows, end = sample.rows or source.rows, finder.last_month(source)
    if end is None:
        return rows and rows - schedule.window
    most = (rows or _most_rows(source.start, end, source.periods_per_year)) - schedule.window
    return min(most, _most_rows(schedule.first, end, source.periods_per_year)) if schedule.first else most


def check_lengths(study: Study, quantities: Sequence[Quantity], tested: dict[Sample, int | None]) -> None:
    for sample in dict.fromkeys(portfolio.sample for portfolio in study.portfolios):
        count = tested[sample]
        if count is not None and count < MIN_RETURNS:
            raise CombinationError(
                f"{study.name}: {sample.label} leaves at most {max(count, 0)} returns to test on after a "
                f"window of {sample.schedule.window}, and {MIN_RETURNS} are needed. Use a shorter window or "
                "a longer sample."
            )
    for quantity in quantities:
        if not quantity.portfolios or not isinstance(quantity.function, partial):
            continue
        options, sample = quantity.function.keywords, quantity.portfolios[0].sample
        blocked = "draws" in options and options.get("method", "circular") in ("circular", "stationary")
        count = tested.get(sample)
        if blocked and count is not None and (options.get("block") or 1) > count // 2:
            raise CombinationError(
                f"{study.name}: a block of {options['block']} is too long for the at most {count} returns "
                f"that {sample.label} is tested on. Use a block of 1 to {count // 2}."
            )
