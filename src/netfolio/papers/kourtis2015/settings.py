"""What the paper fixes, and how its open passages are read."""

from typing import Literal, Self, get_args

from pydantic import model_validator

from netfolio.paper import (
    BasisPoints,
    Count,
    Draws,
    Listed,
    Month,
    NonNegative,
    Positive,
    Section,
    WindowLength,
    reading,
    setting,
)

Dataset = Literal["3FF", "8Int", "10Ind", "25SBM", "50SP"]


class Settings(Section):
    datasets: Listed[Dataset] = setting(get_args(Dataset), "The datasets to run.", min_length=1)
    start: Month = setting("1969-07", "The first month of French's factors and portfolios.")
    end: Month = setting("2012-09", "Their last month.")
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
            monthly := [name for name in self.datasets if name in ("8Int", "50SP")]
        ):
            raise ValueError(f"there is no daily version of {' or '.join(monthly)}; take it out of datasets")
        return self
