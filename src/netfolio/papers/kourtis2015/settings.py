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
    WindowLength,
    reading,
    setting,
)
from netfolio.study.config_items import Selection
from netfolio.study.settings import LastMonth

DATASETS = ("3FF", "8Int", "10Ind", "25SBM", "50SP")


class Settings(Selection, datasets=DATASETS):
    start: Month = setting("1969-07", "The first month of French's factors and portfolios.")
    end: LastMonth = setting("2012-09", "The last month of French's factors and portfolios.")
    countries_start: Month = setting("1981-01", "The first month of 8Int.")
    countries_end: Month = setting("2011-12", "The last month of 8Int.")
    stocks_start: Month = setting("1981-01", "The first month of 50SP.")
    stocks_end: Month = setting("2012-12", "The last month of 50SP.")
    stock_count: Count = setting(50, "The number of stocks in 50SP.", ge=2)
    window: WindowLength = setting(120, "The months in each estimation window; 21 days each on daily data.")
    frequency: Literal["monthly", "daily"] = setting(
        "monthly", "The frequency of the returns and of trading."
    )
    cost_bp: BasisPoints = setting(100, "The cost of each unit traded, in basis points.")
    risk_aversion: Positive = setting(
        3.0, "The risk aversion of the three-fund rule 3F, and of TP if riskless."
    )
    timing_exponent: NonNegative = setting(
        1.0, "The power of the inverse variances by which VT weighs assets."
    )
    riskless: bool = setting(False, "Whether TP, MV, MVC and 3F may hold the riskless asset (footnote 3).")
    block: Count = setting(10, "The length of the bootstrap's blocks, in returns.")
    draws: Draws = setting(10_000, "The number of bootstrap draws for each p-value.")
    cost_month: Literal["opens", "ends"] = reading(
        "opens", "The month that bears a trade's cost: the one that it opens, or the one that it ends."
    )
    total_market: bool = reading(True, "Whether 3FF holds the market's total return, not its excess return.")
    norm_search: Literal["global", "local"] = reading(
        "global", "How NC finds its bound: the best on a grid (global), or the nearest peak (local)."
    )
    unreachable_target: Literal["cap", "least-short"] = reading(
        "cap", "What MVC does if its target exceeds every mean: cap it, or sell short as little as it can."
    )

    @model_validator(mode="after")
    def _daily_data_exists(self) -> Self:
        if self.frequency == "daily" and (
            monthly := [each.path for each in self.datasets if each.path in ("8Int", "16Int", "50SP")]
        ):
            raise ValueError(f"there is no daily version of {' or '.join(monthly)}; take it out of datasets")
        return self
