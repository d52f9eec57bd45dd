"""The config's sections ``own`` and ``leaderboard``."""

from typing import Self

from pydantic import model_validator

from netfolio.data.tables.options import Calendar, RateUnits
from netfolio.study.config_items import DelistingReturn, OwnDatasets, OwnStrategies
from netfolio.study.settings import (
    BasisPoints,
    Count,
    Draws,
    LastMonth,
    Listed,
    Month,
    Section,
    WindowLength,
    setting,
)


class Periods(Section):
    """A section with ``test_start``, ``split`` and ``end``, which must be in that order."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        first, split, end = (getattr(self, name) for name in ("test_start", "split", "end"))
        if first and first > end:
            raise ValueError(f"test_start ({first}) is after end ({end})")
        if split and not (first or "") < split <= end:
            raise ValueError(
                f"split ({split}) must be after test_start and not after end. For none, write null"
            )
        return self


class OwnSettings(Periods):
    datasets: OwnDatasets = setting((), "The datasets to run: your files, or French's by name.")
    strategies: OwnStrategies = setting(
        ("min-variance", "ledoit-wolf", "stable-ledoit-wolf"),
        "The strategies to run: names from `netfolio strategies`, or file.py:function.",
        min_length=1,
    )
    benchmark: str = setting("equal-weight", "The strategy that the others are tested against.")
    window: Count = setting(60, "The rows in each estimation window.", ge=2)
    step: Count = setting(1, "The rows between trades.")
    rebalance: Calendar | None = setting(
        None, "The period at whose ends to trade, in place of step: weekly, monthly, quarterly or annual."
    )
    expanding: bool = setting(False, "Whether to estimate from all past rows, and at least from window.")
    resample: Calendar | None = setting(
        None, "The frequency to which the returns of your files are compounded; by default their own."
    )
    risk_free_units: RateUnits | None = setting(
        None, "The unit of your files' risk-free rates; by default it is inferred."
    )
    delisting_return: DelistingReturn | None = setting(
        None, "What an asset in your files earns after its last quote; by default 0."
    )
    cost_bp: BasisPoints = setting(50, "The cost of each unit traded, in basis points.")
    costs_bp: Listed[BasisPoints] = setting(
        (0, 10, 25, 50, 100), "The costs in the table of break-even costs, in basis points.", min_length=1
    )
    start: Month = setting(
        "1969-07", "The first month of French's datasets, if their own start is not given."
    )
    test_start: Month | None = setting(
        None, "The month of the first return earned; by default the first that has a full window."
    )
    end: LastMonth = setting("newest", "The last month, unless a dataset has its own; or newest.")
    split: Month | None = setting(None, "The month that opens the later of two subperiods; by default none.")
    block: Count | None = setting(
        5, "The length of the bootstrap's blocks, in returns; null for the cube root of their number."
    )
    draws: Draws = setting(4999, "The number of bootstrap draws.")


class LeaderboardSettings(Periods):
    datasets: OwnDatasets = setting(
        ("6FF", "10Ind", "25FF", "48Ind"), "Monthly datasets, as under own. An empty list turns it off."
    )
    strategies: OwnStrategies = setting(
        ("standard",),
        "The entrants: standard, catalogue, names from `netfolio strategies`, or file.py:function.",
        min_length=1,
    )
    window: WindowLength = setting(120, "The months in each estimation window.")
    test_start: Month = setting("1980-01", "The month of the first return earned, whatever the window.")
    end: LastMonth = setting("2024-12", "The last month, or newest.")
    split: Month | None = setting("2014-01", "The month that opens the later of two subperiods, or null.")
    cost_bp: BasisPoints = setting(50, "The headline cost, which strategies plan with, in basis points.")
    costs_bp: Listed[BasisPoints] = setting(
        (0, 10, 25, 50, 100), "The costs that are charged beside it, in basis points.", min_length=1
    )
    vintage: str = setting(
        "202412",
        "The vintage of French's files: closest, newest or YYYYMM.",
        pattern=r"^(closest|newest|\d{6})$",
    )
