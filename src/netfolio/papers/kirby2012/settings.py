"""What the paper fixes, and how its open passages are read."""

from typing import Literal

from netfolio.options import Effort
from netfolio.paper import BasisPoints, Count, Listed, Month, Positive, WindowLength, reading, setting
from netfolio.study.config_items import Selection
from netfolio.study.settings import LastMonth

DATASETS = ("10Ind", "25SBM", "30MomVol")


class Settings(Selection, datasets=DATASETS):
    start: Month = setting("1946-01", "The first month of the data.")
    end: LastMonth = setting("2009-12", "The last month of the data.")
    holdout: WindowLength = setting(360, "The months before the first portfolio.")
    initialisation: WindowLength = setting(
        120, "The months at the start of the holdout that give the first moments, and are not tuned on."
    )
    benchmark_window: WindowLength = setting(120, "The months from which GMV is estimated.")
    weighting: Literal["equal", "value"] = setting(
        "equal", "The weighting of the stocks within French's portfolios: equal or value."
    )
    risk_aversion: Positive = setting(
        15.0, "The risk aversion in the tuning objective and the certainty equivalent."
    )
    costs_bp: Listed[BasisPoints] = setting(
        (5, 50), "The one or two costs charged, in basis points.", min_length=1, max_length=2
    )
    tuning_costs_bp: Listed[BasisPoints] = setting(
        (5, 50), "The costs assumed in tuning, in basis points.", min_length=1
    )
    smoothing: Literal["tuned", "fitted"] = setting(
        "tuned", "Whether the smoothing constants are tuned, or fitted by eqs. 13-14."
    )
    long_only: bool = setting(True, "Whether to run the long-only portfolios of Tables 4 and 5.")
    prose_risk_aversions: Listed[Positive] = setting(
        (5,), "The other risk aversions to run on 10Ind, as in the paper's prose."
    )
    prose_weightings: Listed[Literal["equal", "value"]] = setting(
        ("value",), "The other weightings to run on 25SBM, as in the paper's prose."
    )
    lags: Count = setting(5, "The number of lags in the Newey-West errors.", ge=0)
    bear_market_fall: Positive = setting(
        0.1, "The least fall of the index that the figures shade as a bear market, in decimals.", lt=1
    )
    market_factor: Literal["french", "index"] = reading(
        "french", "The market in Table 5: French's factor, or the S&P 500 index as its caption says."
    )
    effort: Effort = reading(
        1.0, "The number of trials in each month's search, as a multiple of the usual.", dear=True
    )
