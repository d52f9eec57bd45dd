"""The config's ``questions`` section."""

from typing import Any, Literal

from netfolio.study.samples import DATASETS
from netfolio.study.settings import (
    BasisPoints,
    Count,
    Draws,
    Listed,
    Month,
    Positive,
    Section,
    WindowLength,
    setting,
)

Question = Literal["lasted", "luck", "costs", "vintages"]
DatasetName: Any = Literal[tuple(DATASETS)]


class QuestionSettings(Section):
    ask: Listed[Question] = setting((), "The questions to answer: lasted, luck, costs, vintages.")
    level: Positive = setting(0.05, "The significance level; the confidence set covers the rest.", lt=0.5)
    block: Count = setting(5, "The bootstrap's block length.")
    draws: Draws = setting(4999, "Bootstrap draws.")
    datasets: Listed[DatasetName] = setting(
        ("10Ind", "25FF"), "costs: the datasets on which all strategies meet.", min_length=1
    )
    strategies: Listed[str] = setting((), "costs: the strategies; if empty, those of all five papers.")
    start: Month = setting("1946-01", "costs: the first month of the data.")
    test_start: Month = setting("1976-01", "costs: the month of the first return earned.")
    end: Month = setting("2013-12", "costs: the last month.")
    window: WindowLength = setting(120, "costs: the months in each estimation window.")
    assumed_cost_bp: BasisPoints = setting(50, "costs: what the strategies that look at costs assume.")
    costs_bp: Listed[BasisPoints] = setting(
        (0, 10, 25, 50, 75, 100), "costs: the costs charged.", min_length=2
    )
