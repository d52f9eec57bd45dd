"""What the paper fixes, and how its open passages are read."""

import datetime
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator

from netfolio.options import Several
from netfolio.paper import BasisPoints, Count, Listed, Month, NonNegative, Positive, reading, setting
from netfolio.strategies.penalised import Units
from netfolio.study.config_items import Selection

Estimator = Literal["NL", "DCC-NL"]
Day = Annotated[str, AfterValidator(lambda text: datetime.date.fromisoformat(text).isoformat())]


class Settings(Selection, datasets=("CRSP",)):
    cost_bp: BasisPoints = setting(
        5, "The cost of each unit traded, in basis points, where a dataset other than CRSP has no costs."
    )
    start: Month = setting("1995-01", "The first month of the data.")
    first_day: Day = reading(
        "2000-01-20",
        "The day of the first return earned. Only 2000-01-19 and 2000-01-20 are scored.",
        values=("2000-01-19", "2000-01-20"),
        dear=True,
    )
    end: Month = setting("2022-12", "The last month of the data.")
    size: Count = setting(1000, "The number of stocks in the universe.", ge=2)
    stand_in_size: Several | None = reading(
        None,
        "The most stocks to take from data other than CRSP; by default as many as size if they are real, "
        "and 100 if simulated.",
        dear=True,
    )
    stand_in_size_days: Count = reading(
        252, "The days of dollar volume that rank stocks with no market value.", dear=True
    )
    history: Count = setting(1260, "The days that a stock needs, and from which DCC-NL is estimated.", ge=60)
    static_window: Count = setting(630, "The days from which NL is estimated.", ge=2)
    holding_days: Count = setting(21, "The days between trades.")
    max_missing: NonNegative = setting(0.025, "The share of a stock's history that may be missing.", lt=1)
    max_correlation: Positive = setting(
        0.95, "The correlation between two stocks above which the smaller is dropped.", le=1
    )
    days_before_merger: int = setting(
        0,
        "The trading days before a merger delists a stock, for which it is left out. That looks ahead, so "
        "it is a diagnostic only.",
        ge=0,
    )
    min_bars: Count = setting(
        240, "The days with open, high, low and close that a stock needs in the last bar_days."
    )
    bar_days: Count = setting(252, "The days from which the Garman-Klass volatility is estimated.")
    size_days: Count = setting(21, "The days over which market value is averaged, to rank the stocks.")
    spread_intercept: float = setting(-4.137, "The intercept in the line from log volatility to log spread.")
    spread_slope: float = setting(0.777, "The slope in the line from log volatility to log spread.")
    spread_share: NonNegative = setting(0.5, "The share of the spread that a trade pays.")
    estimators: Listed[Estimator] = setting(
        get_args(Estimator), "The covariance estimators to run.", min_length=1
    )
    penalties: Listed[NonNegative] = setting(
        (0, 2.5, 5, 7.5, 10, 15, 20, 50), "The penalties λ of Tables B.1-B.4."
    )
    penalty: Positive = setting(7.5, "The penalty of Tables 4.1 and 4.2.")
    penalty_units: Units = reading(
        "period-percent",
        "The units of λ: the variance of a holding period or of a day, with costs in percent or (mixed) "
        "in decimals.",
        dear=True,
    )
    max_gross: Positive = setting(1.6, "The gross exposure allowed to the 130-30 portfolios.", ge=1)
    max_weight: Positive | None = setting(
        None, "The largest absolute weight of a stock; by default there is no bound."
    )
    industry_band: NonNegative | None = setting(
        None, "How far an industry's weight may be from its share of the stocks, in decimals; by default any."
    )
    beta_range: tuple[float, float] | None = setting(
        None, "The least and the greatest beta against the equal-weighted portfolio; by default any."
    )
    momentum_window: Count = setting(252, "The days over which momentum is measured.")
    momentum_skip: Count = setting(21, "The most recent days that momentum leaves out.", ge=0)
    top_share: Positive = setting(
        0.2, "The share of stocks in EW-TQ, whose momentum Markowitz portfolios must reach.", le=1
    )
    rolling_penalty: bool = setting(
        False, "Whether to add portfolios that choose the penalty from past results (Remark 4.2)."
    )
    evaluation_months: Count = setting(
        60, "The holding periods over which the rolling penalty is chosen.", ge=2
    )
    refit_months: Count = setting(12, "The holding periods between choices of the rolling penalty.")
    forecast: Literal["next", "average"] = reading(
        "next", "What DCC-NL forecasts: the next day, or the average of the holding period.", dear=True
    )
