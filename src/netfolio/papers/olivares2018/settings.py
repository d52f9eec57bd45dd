"""What the paper fixes, and how its open passages are read."""

from typing import Literal

from netfolio.paper import (
    BasisPoints,
    Count,
    Draws,
    Listed,
    Month,
    NonNegative,
    Positive,
    WindowLength,
    reading,
    setting,
)
from netfolio.study.config_items import Selection
from netfolio.study.settings import LastMonth

DATASETS = ("10Ind", "48Ind", "6FF", "25FF", "CRSP")


class Settings(Selection, datasets=DATASETS):
    start: Month = setting(
        "1969-07", "The first month of French's portfolios; its tables imply this, its text 1963-07."
    )
    end: LastMonth = setting("2013-12", "The last month of French's data.")
    stocks_start: Month = setting("1968-04", "The first month of CRSP.")
    stocks_end: Month = setting("2005-04", "The last month of CRSP.")
    stock_count: Count = setting(25, "The number of stocks drawn each April.", ge=2)
    window: WindowLength = setting(120, "The months in each estimation window.")
    cost_bp: BasisPoints = setting(50, "The cost of each unit traded, in basis points.")
    turnovers: Listed[NonNegative] = setting(
        (0.0, 0.005, 0.01, 0.025, 0.05, 0.1),
        "The monthly turnovers that cross-validation chooses among.",
        min_length=1,
    )
    folds: Count = setting(10, "The number of folds in the cross-validation.", ge=2)
    criterion: Literal["variance", "sharpe", "gcv"] = setting(
        "variance", "The measure by which cross-validation chooses: variance, sharpe, or gcv (generalised)."
    )
    choose_cost_type: bool = setting(
        False, "Whether to add Panel E, which also chooses the type of penalty (footnote 4)."
    )
    block: Count = setting(5, "The length of the bootstrap's blocks, in returns.")
    draws: Draws = setting(1000, "The number of bootstrap draws for each p-value.")
    risk_aversion: Positive = reading(
        5.0, "The risk aversion of the mean-variance portfolios; the paper does not state it."
    )
    cost_month: Literal["opens", "ends"] = reading(
        "opens", "The month that bears a trade's cost: the one that it opens, or the one that it ends."
    )
    free_restart: bool = reading(
        True, "Whether every policy starts afresh, at no cost, when CRSP's stocks are drawn each April."
    )
    scaled_variance: bool = reading(
        True,
        "Whether Panel B's MINVAR weighs the variance by half the risk aversion, as problem (1) does.",
    )
