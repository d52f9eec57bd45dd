"""The config's ``own`` section."""

from netfolio.data.tables.options import Calendar, RateUnits
from netfolio.study.config_items import DelistingReturn, OwnDatasets, OwnStrategies
from netfolio.study.settings import BasisPoints, Count, Draws, Listed, Month, Section, setting


class OwnSettings(Section):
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
    block: Count | None = setting(
        5, "The length of the bootstrap's blocks, in returns; null for the cube root of their number."
    )
    draws: Draws = setting(4999, "The number of bootstrap draws.")
