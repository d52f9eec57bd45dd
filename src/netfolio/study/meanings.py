"""What a cell's unit and its test mean for the measure in it. What they cannot mean is refused."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

from netfolio.backtest.performance import cer, mean, sharpe, turnover, variance, volatility
from netfolio.errors import ConfigError
from netfolio.recipe import Recipe
from netfolio.study.model import Quantity
from netfolio.study.statistics import sharpe_gap

# The measures that are stated for a span of time, and the span that each takes by default.
SPANS = dict.fromkeys((mean, variance, volatility, sharpe, cer), "year") | {turnover: "trade"}
# The statistic whose test is that of each measure. A mean is the certainty equivalent without risk aversion.
STATISTICS = {sharpe: "sharpe", sharpe_gap: "sharpe", variance: "variance", volatility: "variance"}
STATISTICS |= {cer: "cer", mean: "cer"}


def unwrapped(function: Any) -> partial:
    """The function and its options, however it was named."""
    is_ours = isinstance(function, Recipe) and function.module.startswith("netfolio.")
    return partial(function.bind() if is_ours else function)


def _among(function: Any, known: dict[Any, str]) -> str:
    return next((value for measure, value in known.items() if measure is function), "")


def in_unit(quantity: Quantity, unit: str) -> Quantity:
    """The quantity over the span of time that ``unit`` names."""
    measure, words = unwrapped(quantity.function), unit.lower()
    usual = _among(measure.func, SPANS)
    if not usual:
        return quantity
    subject = f"A cell of {measure.func.__name__} cannot have the unit {unit!r}"
    if "percent" in words or "%" in words:
        raise ConfigError(f"{subject}. For percent, end the unit in pct, as in annual_pct.")
    if usual == "year" and re.search(r"daily|\bday|week|quarter", words):
        raise ConfigError(f"{subject}. Use annual or monthly, or give the cell the factor that converts it.")
    span = "month" if "month" in words else "year"
    if span == "year" and not re.search("annual|year", words):
        return quantity
    stated = measure.keywords.get("per")
    if stated not in (None, span):
        raise ConfigError(
            f"{subject}, since it is measured per={stated!r}. Take that out, or change the unit."
        )
    return quantity if span == (stated or usual) else replace(quantity, function=partial(measure, per=span))


def statistic_for(
    quantity: Quantity, metric: str, of: str | None, risk_aversion: float | None
) -> dict[str, Any]:
    """The statistic to test for a cell, and its options. ``of`` and ``risk_aversion`` are the author's."""
    measure = unwrapped(quantity.function)
    own = _among(measure.func, STATISTICS)
    if not quantity.portfolios or measure.func is turnover:
        raise ConfigError(f"tested: there is no test of {metric}. Leave its stars out.")
    if not (own or of or "sharpe" in metric.lower()):
        raise ConfigError(
            f"tested: say with of= what to test for {metric}: sharpe, variance, log-variance or cer."
        )
    if own and of and own != of.removeprefix("log-"):
        raise ConfigError(
            f"tested: the cell holds {metric}, so its stars cannot be of={of!r}. Take that out."
        )
    if own == "cer":
        measured = measure.keywords.get("risk_aversion", 0.0)
        if risk_aversion not in (None, measured):
            raise ConfigError(
                f"tested: {metric} has a risk aversion of {measured:g}, not {risk_aversion:g}. Take it out."
            )
        risk_aversion = measured
    options = {"of": of or own or "sharpe", "risk_aversion": 3.0 if risk_aversion is None else risk_aversion}
    return options if measure.keywords.get("excess", True) else options | {"excess": False}
