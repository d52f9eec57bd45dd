"""What the paper fixes, and how its open passages are read."""

from typing import Literal, Self

from pydantic import model_validator

from netfolio.paper import (
    BasisPoints,
    Count,
    Draws,
    Month,
    NonNegative,
    Positive,
    Section,
    WindowLength,
    reading,
    setting,
)
from netfolio.study.entries import Datasets, Strategies
from netfolio.study.settings import LastMonth

DATASETS = ("3FF", "8Int", "10Ind", "25SBM", "50SP")


class Settings(Section):
    datasets: Datasets = setting(
        DATASETS, "The paper's own, any of French's by name, or your files.", min_length=1
    )
    strategies: Strategies = setting(
        ("all",), "The rows to run: labels of the paper, all, or your own file.py:function.", min_length=1
    )
    start: Month = setting("1969-07", "The first month of French's factors and portfolios.")
    end: LastMonth = setting("2012-09", "Their last month.")
    countries_start: Month = setting("1981-01", "The first month of 8Int.")
    countries_end: Month = setting("2011-12", "The last month of 8Int.")
    stocks_start: Month = setting("1981-01", "The first month of 50SP.")
    stocks_end: Month = setting("2012-12", "The last month of 50SP.")
    stock_count: Count = setting(50, "The number of stocks in 50SP.", ge=2)
    window: WindowLength = setting(120, "The months in each estimation window; 21 days each on daily data.")
    frequency: Literal["monthly", "daily"] = setting("monthly", "Of the returns and of trading.")
    cost_bp: BasisPoints = setting(100, "The cost of each unit traded.")
    risk_aversion: Positive = setting(3.0, "Of the three-fund rule 3F.")
    timing_exponent: NonNegative = setting(1.0, "VT weighs assets by this power of their inverse variance.")
    block: Count = setting(10, "The bootstrap's block length.")
    draws: Draws = setting(10_000, "Bootstrap draws for each p-value.")
    cost_month: Literal["opens", "ends"] = reading(
        "opens", "A trade's cost falls on the month that it opens, or on the one that it ends."
    )
    total_market: bool = reading(True, "3FF holds the market's total return, not its excess return.")
    norm_search: Literal["global", "local"] = reading(
        "global", "NC takes the best bound on a grid, or climbs to the nearest peak."
    )
    unreachable_target: Literal["cap", "least-short"] = reading(
        "cap", "If its target exceeds every mean, MVC lowers the target, or sells short as little as it can."
    )

    @model_validator(mode="after")
    def _daily_data_exists(self) -> Self:
        if self.frequency == "daily" and (
            monthly := [each.path for each in self.datasets if each.path in ("8Int", "16Int", "50SP")]
        ):
            raise ValueError(f"there is no daily version of {' or '.join(monthly)}; take it out of datasets")
        return self
