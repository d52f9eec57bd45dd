"""What the paper fixes, and how its open passages are read."""

from typing import Literal

from netfolio.options import Effort
from netfolio.paper import (
    BasisPoints,
    Count,
    Listed,
    Month,
    Positive,
    Section,
    WindowLength,
    reading,
    setting,
)
from netfolio.study.entries import Datasets, Strategies
from netfolio.study.settings import LastMonth

DATASETS = ("10Ind", "25SBM", "30MomVol")


class Settings(Section):
    datasets: Datasets = setting(
        DATASETS, "The paper's own, any of French's by name, or your files.", min_length=1
    )
    strategies: Strategies = setting(
        ("all",), "The rows to run: labels of the paper, all, or your own file.py:function.", min_length=1
    )
    start: Month = setting("1946-01", "The first month of the data.")
    end: LastMonth = setting("2009-12", "The last month.")
    holdout: WindowLength = setting(360, "The months before the first portfolio.")
    initialisation: WindowLength = setting(120, "Of those, the months that only start the moments.")
    benchmark_window: WindowLength = setting(120, "The months from which GMV is estimated.")
    weighting: Literal["equal", "value"] = setting("equal", "Of the stocks within French's portfolios.")
    risk_aversion: Positive = setting(15.0, "In the tuning objective and the certainty equivalent.")
    costs_bp: Listed[BasisPoints] = setting((5, 50), "The costs charged.", min_length=1, max_length=2)
    tuning_costs_bp: Listed[BasisPoints] = setting((5, 50), "The costs assumed in tuning.", min_length=1)
    smoothing: Literal["tuned", "fitted"] = setting(
        "tuned", "Tune the smoothing constants, or fit them by eqs. 13-14."
    )
    long_only: bool = setting(True, "Run the long-only portfolios of Tables 4 and 5.")
    prose_risk_aversions: Listed[Positive] = setting(
        (5,), "Other risk aversions, run on 10Ind as in the paper's prose."
    )
    prose_weightings: Listed[Literal["equal", "value"]] = setting(
        ("value",), "Other weightings, run on 25SBM as in its prose."
    )
    lags: Count = setting(5, "The lags of the Newey-West errors.", ge=0)
    bear_market_fall: Positive = setting(0.1, "The fall of the index that the figures shade.", lt=1)
    market_factor: Literal["french", "index"] = reading(
        "french", "Table 5's market is French's factor, or the S&P 500 as its caption says."
    )
    effort: Effort = reading(1.0, "Scales the number of trials in each month's search.", dear=True)
