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
    Section,
    WindowLength,
    reading,
    setting,
)
from netfolio.study.entries import Datasets, Strategies
from netfolio.study.settings import LastMonth

DATASETS = ("10Ind", "48Ind", "6FF", "25FF", "CRSP")


class Settings(Section):
    datasets: Datasets = setting(
        DATASETS, "The paper's own, any of French's by name, or your files.", min_length=1
    )
    strategies: Strategies = setting(
        ("all",), "The rows to run: labels of the paper, all, or your own file.py:function.", min_length=1
    )
    start: Month = setting("1969-07", "The first month of French's portfolios; the paper states 1963-07.")
    end: LastMonth = setting("2013-12", "Their last month.")
    stocks_start: Month = setting("1968-04", "The first month of CRSP.")
    stocks_end: Month = setting("2005-04", "The last month of CRSP.")
    stock_count: Count = setting(25, "The number of stocks drawn each April.", ge=2)
    window: WindowLength = setting(120, "The months in each estimation window.")
    cost_bp: BasisPoints = setting(50, "The cost of each unit traded.")
    turnovers: Listed[NonNegative] = setting(
        (0.0, 0.005, 0.01, 0.025, 0.05, 0.1),
        "The monthly turnovers that cross-validation chooses among.",
        min_length=1,
    )
    folds: Count = setting(10, "The folds of the cross-validation.", ge=2)
    criterion: Literal["variance", "sharpe"] = setting("variance", "What cross-validation judges by.")
    choose_cost_type: bool = setting(
        False, "Add Panel E, which also chooses the type of penalty (footnote 4)."
    )
    block: Count = setting(5, "The bootstrap's block length.")
    draws: Draws = setting(1000, "Bootstrap draws for each p-value.")
    risk_aversion: Positive = reading(5.0, "Of the mean-variance portfolios; the paper does not state it.")
    cost_month: Literal["opens", "ends"] = reading(
        "opens", "A trade's cost falls on the month that it opens, or on the one that it ends."
    )
    free_restart: bool = reading(True, "At CRSP's redraw each April, every policy starts afresh at no cost.")
    scaled_variance: bool = reading(
        True,
        "Panel B's MINVAR weighs the variance by half the risk aversion, as problem (1) does, not by one.",
    )
