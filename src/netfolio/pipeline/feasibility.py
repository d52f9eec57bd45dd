"""What can be known to be impossible before any job runs."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from netfolio.errors import CombinationError
from netfolio.inference.differences import MIN_RETURNS
from netfolio.study.model import Quantity, Sample
from netfolio.study.study import Study


def tested_at_most(sample: Sample, span: tuple[str, str] | None, daily: bool) -> int | None:
    """A bound on the returns that follow the first window, if the sample's ``span`` of months is known."""
    if sample.rows is not None:
        return sample.rows - sample.schedule.window
    if span is None:
        return None

    def rows(start: str) -> int:
        first, last = pd.Period(start).start_time, pd.Period(span[1]).end_time
        months = (last.to_period("M") - first.to_period("M")).n + 1
        # Until 1952 the exchange was open on Saturdays.
        return (
            int(np.busday_count(first.date(), last.date(), "1111110" if first.year < 1953 else "1111100")) + 1
            if daily
            else months
        )

    return min(rows(span[0]) - sample.schedule.window, rows(sample.schedule.first or span[0]))


def check_lengths(study: Study, quantities: Sequence[Quantity], tested: dict[Sample, int | None]) -> None:
    for sample in dict.fromkeys(portfolio.sample for portfolio in study.portfolios):
        if (count := tested[sample]) is not None and count < MIN_RETURNS:
            raise CombinationError(
                f"{study.name}: {sample.label} leaves at most {max(count, 0)} returns to test on after a "
                f"window of {sample.schedule.window}, and {MIN_RETURNS} are needed. Use a shorter window or "
                "a longer sample."
            )
    for quantity in (each for each in quantities if each.portfolios and isinstance(each.function, partial)):
        options, sample = getattr(quantity.function, "keywords", {}), quantity.portfolios[0].sample
        blocked = "draws" in options and options.get("method", "circular") in ("circular", "stationary")
        if blocked and (count := tested.get(sample)) is not None and options.get("block", 1) > count // 2:
            raise CombinationError(
                f"{study.name}: a block of {options['block']} is too long for the at most {count} returns "
                f"that {sample.label} is tested on. Use a block of 1 to {count // 2}."
            )
