"""The datasets that the papers share, as recipes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from netfolio.data.needs import COUNTRIES, FACTORS, MOMENTUM, FrenchFile, IndexFile, StockPanel, Weighting
from netfolio.recipe import Recipe, call
from netfolio.study.model import Sample

FRENCH_FILES = {
    "6FF": ("6_Portfolios_2x3", "6 portfolios by size and book-to-market ratio"),
    "10Ind": ("10_Industry_Portfolios", "10 industry portfolios"),
    "25FF": ("25_Portfolios_5x5", "25 portfolios by size and book-to-market ratio"),
    "25SBM": ("25_Portfolios_5x5", "25 portfolios by size and book-to-market ratio"),
    "30Ind": ("30_Industry_Portfolios", "30 industry portfolios"),
    "48Ind": ("48_Industry_Portfolios", "48 industry portfolios"),
}


def _factors(start: str, end: str | None, daily: bool = False) -> FrenchFile:
    return FrenchFile(FACTORS + ("_daily" if daily else ""), start, end)


def french(
    label: str,
    start: str,
    end: str | None,
    weighting: Weighting = "value",
    daily: bool = False,
    risk_free: bool = True,
) -> Recipe:
    """One of `FRENCH_FILES`. Without the risk-free rate, Sharpe ratios are those of raw returns."""
    file = FrenchFile(FRENCH_FILES[label][0] + ("_Daily" if daily else ""), start, end, weighting)
    factors = _factors(start, end, daily) if risk_free else None
    return call(
        "data.library:portfolios", file=file, factors=factors, start=start, end=end, weighting=weighting
    )


def three_factors(start: str, end: str, total_market: bool, daily: bool = False) -> Recipe:
    factors = _factors(start, end, daily)
    return call(
        "data.library:three_factors", factors=factors, start=start, end=end, total_market=total_market
    )


def style_factors(start: str, end: str) -> Recipe:
    momentum = FrenchFile(MOMENTUM, start, end)
    return call(
        "data.library:style_factors", factors=_factors(start, end), momentum=momentum, start=start, end=end
    )


def countries(members: Sequence[str], start: str, end: str) -> Recipe:
    file, factors = FrenchFile(COUNTRIES, start, end), _factors(start, end)
    return call(
        "data.library:countries", file=file, factors=factors, start=start, end=end, members=tuple(members)
    )


def sp500(start: str, end: str) -> Recipe:
    return call("data.library:sp500", file=IndexFile(), factors=_factors(start, end), start=start, end=end)


def monthly_stocks(draw: str, start: str, end: str, risk_free: bool = True, **options: Any) -> Recipe:
    """``draw`` names a function of `netfolio.data.stocks.datasets`."""
    build = call(f"data.stocks.datasets:{draw}", panel=StockPanel("monthly"), start=start, end=end, **options)
    return call("data.combined:with_bills", build=build, factors=_factors(start, end)) if risk_free else build


def largest_stocks(start: str, end: str, **options: Any) -> Recipe:
    build = call(
        "data.stocks.datasets:largest_stocks", panel=StockPanel("daily"), start=start, end=end, **options
    )
    return call("data.combined:with_market", build=build, factors=_factors(start, end, True), start=start)


def main_file(sample: Sample) -> FrenchFile | None:
    """The file of French's library that holds the sample's assets, if one does."""
    options = dict(sample.source.options)
    if "build" in options:
        return None
    file = options.get("file", options.get("factors"))
    return file if isinstance(file, FrenchFile) else None


def refiled(sample: Sample, **changes: Any) -> Sample:
    """The sample with another ``vintage`` or ``end`` for each of French's files that it reads."""
    options = dict(sample.source.options)
    files = {name: replace(need, **changes) for name, need in options.items() if isinstance(need, FrenchFile)}
    dates = {"end": changes["end"]} if "end" in changes else {}
    return replace(sample, source=sample.source.using(**files, **dates))


def months_later(month: str, count: int) -> str:
    year, index = divmod(int(month[:4]) * 12 + int(month[5:]) - 1 + count, 12)
    return f"{year}-{index + 1:02}"
