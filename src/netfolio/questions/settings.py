"""The config's ``questions`` section."""

from typing import Any, Literal

from netfolio.study.samples import DATASETS
from netfolio.study.settings import (
    BasisPoints,
    Count,
    Draws,
    LastMonth,
    Listed,
    Month,
    Positive,
    Section,
    WindowLength,
    setting,
)

Question = Literal["lasted", "luck", "costs", "vintages", "seeds"]
DatasetName: Any = Literal[tuple(DATASETS)]


class QuestionSettings(Section):
    ask: Listed[Question] = setting((), "The questions to answer: lasted, luck, costs, vintages, seeds.")
    level: Positive = setting(0.05, "The significance level; 0.05 gives a 95% confidence set.", lt=0.5)
    block: Count = setting(5, "The length of the bootstrap's blocks, in returns.")
    draws: Draws = setting(4999, "The number of bootstrap draws.")
    datasets: Listed[DatasetName] = setting(
        ("10Ind", "25FF"),
        "The datasets on which all strategies meet, in the question of costs.",
        min_length=1,
    )
    strategies: Listed[str] = setting(
        (), "The strategies in the question of costs; if empty, those of all five papers."
    )
    start: Month = setting("1946-01", "The first month of the data in the question of costs.")
    test_start: Month = setting("1976-01", "The month of the first return earned in the question of costs.")
    end: LastMonth = setting("2013-12", "The last month in the question of costs, or newest.")
    window: WindowLength = setting(120, "The months in each estimation window in the question of costs.")
    assumed_cost_bp: BasisPoints = setting(
        50, "The cost, in basis points, that strategies plan with in the question of costs."
    )
    costs_bp: Listed[BasisPoints] = setting(
        (0, 10, 25, 50, 75, 100), "The costs charged in the question of costs, in basis points.", min_length=2
    )
