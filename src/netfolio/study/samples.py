"""The datasets of all papers and of a user's own study, each defined once."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from netfolio.data import combined
from netfolio.data.french import library
from netfolio.data.needs import (
    COUNTRIES,
    FACTORS,
    MOMENTUM,
    SIZE_MOMENTUM,
    FrenchFile,
    IfCrsp,
    IndexFile,
    Need,
    StockPanel,
    Weighting,
)
from netfolio.data.selection import selected
from netfolio.data.stocks import datasets as stocks
from netfolio.errors import ConfigError, suggestion
from netfolio.recipe import Recipe
from netfolio.strategies.definition import with_options
from netfolio.study.model import Sample, Source
from netfolio.values import parts, substituted


@dataclass(frozen=True)
class Assets:
    """A dataset of French's library. The ``countries`` are named as in his file, and the US is added."""

    description: str
    file: str
    countries: tuple[str, ...] = ()


SIZE_AND_VALUE = Assets("25 portfolios by size and book-to-market ratio", "25_Portfolios_5x5")
SEVEN = ("Austrlia", "Canada", "France", "Germany", "Italy", "Japan", "UK")
EIGHT_MORE = ("Belgium", "HongKong", "Nethrlnd", "Norway", "Singapor", "Spain", "Sweden", "Swtzrlnd")
DATASETS = {
    "3FF": Assets("The market, SMB and HML", FACTORS),
    "6FF": Assets("6 portfolios by size and book-to-market ratio", "6_Portfolios_2x3"),
    "8Int": Assets("8 national stock indices", COUNTRIES, SEVEN),
    "10Ind": Assets("10 industry portfolios", "10_Industry_Portfolios"),
    "16Int": Assets("16 national stock indices", COUNTRIES, tuple(sorted(SEVEN + EIGHT_MORE))),
    "25FF": SIZE_AND_VALUE,
    "25SBM": SIZE_AND_VALUE,
    "30Ind": Assets("30 industry portfolios", "30_Industry_Portfolios"),
    "48Ind": Assets("48 industry portfolios", "48_Industry_Portfolios"),
}
RANDOM_STOCKS = "Random stocks of the S&P 500"


def _found(need: Need | IfCrsp) -> Any:
    """The plan puts the file that it finds in the place of each need."""
    return need


def _factors(start: str, end: str | None, daily: bool = False) -> Any:
    return _found(FrenchFile(FACTORS + ("_daily" if daily else ""), start, end))


def french(
    label: str,
    start: str,
    end: str | None,
    weighting: Weighting = "value",
    daily: bool = False,
    risk_free: bool = True,
    total_market: bool = False,
) -> Source:
    """One of `DATASETS`, or any file of French's library by its name, such as ``49_Industry_Portfolios``.

    Without the risk-free rate, Sharpe ratios are those of raw returns.
    """
    if label not in DATASETS and "_" not in label:
        raise ConfigError(
            f"There is no dataset {label}.{suggestion(label, DATASETS)} Choose from {', '.join(DATASETS)}."
        )
    assets = DATASETS.get(label) or Assets(label, re.sub(r"_daily$", "", label, flags=re.IGNORECASE))
    daily = daily or label.lower().endswith("_daily")
    file = _found(FrenchFile(assets.file + ("_daily" if daily else ""), start, end, weighting))
    if assets.file != COUNTRIES and "factor" not in assets.file.lower():
        factors = _factors(start, end, daily) if risk_free else None
        return partial(
            library.portfolios, file=file, factors=factors, start=start, end=end, weighting=weighting
        )
    if weighting != "value" or (assets.file == COUNTRIES and (daily or not assets.countries)):
        raise ConfigError(
            f"{label} cannot be had {weighting}-weighted and {'daily' if daily else 'monthly'}. Choose "
            "another dataset, or weighting: value."
        )
    source: Source = partial(
        library.factor_portfolios, file=file, factors=_factors(start, end, daily), start=start, end=end
    )
    if label in DATASETS:
        source = (
            countries(assets.countries, start, end)
            if assets.countries
            else three_factors(start, end, total_market, daily)
        )
    return source if risk_free else partial(selected, build=source, raw=True)


def three_factors(start: str, end: str | None, total_market: bool, daily: bool = False) -> Source:
    factors = _factors(start, end, daily)
    return partial(library.three_factors, factors=factors, start=start, end=end, total_market=total_market)


def style_factors(start: str, end: str | None) -> Source:
    momentum = _found(FrenchFile(MOMENTUM, start, end))
    return partial(
        library.style_factors, factors=_factors(start, end), momentum=momentum, start=start, end=end
    )


def countries(members: Sequence[str], start: str, end: str | None) -> Source:
    file, factors = _found(FrenchFile(COUNTRIES, start, end)), _factors(start, end)
    return partial(
        library.countries, file=file, factors=factors, start=start, end=end, members=tuple(members)
    )


def sp500(start: str, end: str | None) -> Source:
    return partial(
        library.sp500, file=_found(IndexFile(start, end)), factors=_factors(start, end), start=start, end=end
    )


def monthly_stocks(
    draw: Source | str, start: str, end: str, risk_free: bool = True, **options: Any
) -> Source:
    """``draw`` is a function of `netfolio.data.stocks.datasets`, or the name of one."""
    function = getattr(stocks, draw) if isinstance(draw, str) else draw
    build = partial(function, panel=StockPanel("monthly"), start=start, end=end, **options)
    return partial(combined.with_bills, build=build, factors=_factors(start, end)) if risk_free else build


def random_stocks(start: str, end: str, count: int, seed: int) -> Source:
    """50SP and 100SP."""
    return monthly_stocks(partial(stocks.fixed_draw, count=count, seed=seed), start, end)


def momentum_volatility(start: str, end: str) -> Source:
    """30MomVol. Survivors' bars would flatter its sorts, so without CRSP French's portfolios stand in."""
    file = _found(FrenchFile(SIZE_MOMENTUM, start, end, "equal"))
    stand_in = partial(library.size_momentum, file=file, factors=_factors(start, end), start=start, end=end)
    return _found(IfCrsp(monthly_stocks(stocks.momentum_volatility, start, end), stand_in))


def largest_stocks(start: str, end: str, draw: Source = stocks.largest_stocks, **options: Any) -> Source:
    build = partial(draw, panel=StockPanel("daily"), start=start, end=end, **options)
    return partial(combined.with_market, build=build, factors=_factors(start, end, True), start=start)


def needs_stocks(sample: Sample) -> bool:
    return any(isinstance(part, StockPanel) for part in parts(sample.source))


def is_raw(sample: Sample) -> bool:
    """Whether it is of French's portfolios or of stocks, and has no risk-free rate."""
    needs = [part for part in parts(sample.source) if isinstance(part, FrenchFile | StockPanel)]
    stripped = any(isinstance(part, partial) and part.keywords.get("raw") for part in parts(sample.source))
    return stripped or (
        bool(needs) and not any(getattr(need, "name", "").startswith(FACTORS) for need in needs)
    )


def main_file(sample: Sample) -> FrenchFile | None:
    """The file of French's library that holds the sample's assets, if one does."""
    needs = [part for part in parts(sample.source) if isinstance(part, Need)]
    files = [need for need in needs if isinstance(need, FrenchFile)]
    return min(files, key=lambda file: file.name.startswith(FACTORS)) if files and files == needs else None


def refiled(sample: Sample, **changes: Any) -> Sample:
    """The sample with another ``vintage`` or ``end`` for each of French's files that it reads."""

    def changed(part: Any) -> Any:
        if isinstance(part, FrenchFile):
            return replace(part, **changes)
        options = dict(part.options) if isinstance(part, Recipe) else getattr(part, "keywords", {})
        if "end" in changes and "end" in options and options["end"] != changes["end"]:
            return substituted(with_options(part, end=changes["end"]), changed)
        return part

    return replace(sample, source=substituted(sample.source, changed))


def months_later(month: str, count: int) -> str:
    year, index = divmod(int(month[:4]) * 12 + int(month[5:]) - 1 + count, 12)
    return f"{year}-{index + 1:02}"
