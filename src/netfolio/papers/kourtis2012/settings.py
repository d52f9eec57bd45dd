"""What the paper fixes, and how its open passages are read."""

from typing import Literal

from netfolio.paper import BasisPoints, Count, Draws, Listed, Month, Positive, WindowLength, reading, setting
from netfolio.study.config_items import Selection
from netfolio.study.settings import LastMonth

DATASETS = ("6FF", "10Ind", "16Int", "25FF", "30Ind", "100SP")


class Settings(Selection, datasets=DATASETS):
    start: Month = setting("1963-07", "The first month of French's portfolios.")
    end: LastMonth = setting(
        "2008-12", "The last month of French's portfolios. Any other than the paper's ends 16Int too."
    )
    countries_start: Month = setting("1977-01", "The first month of 16Int.")
    stocks_start: Month = setting("1981-01", "The first month of 100SP.")
    stocks_end: Month = setting("2009-09", "The last month of 100SP.")
    stock_count: Count = setting(100, "The number of stocks in 100SP.", ge=2)
    window: WindowLength = setting(60, "The months in each estimation window.")
    risk_aversion: Positive = setting(3.0, "The risk aversion of MEAN, TZ4 and the certainty equivalent.")
    block: Count = setting(
        5, "The months in a bootstrap block: exactly for Sharpe ratios, on average for the other tests."
    )
    draws: Draws = setting(1000, "The number of bootstrap draws for each p-value.")
    cost_bp: BasisPoints = setting(
        0, "The cost charged in Tables 6-8, in basis points; the paper charges none."
    )
    figure_cost_bp: BasisPoints = setting(50, "The cost charged in the figures, in basis points.")
    analytic_assets: Listed[Count] = setting((10, 25, 50, 100), "The numbers of assets in Tables 1-3.")
    analytic_lengths: Listed[Count] = setting(
        (60, 120, 240, 480, 960, 24000), "The sample sizes in Table 1, in months."
    )
    cost_lengths: Listed[Count] = setting((60, 120, 240), "The sample sizes in Table 2, in months.")
    analytic_sharpe_ratios: Listed[Positive] = setting(
        (0.2, 0.4), "The monthly Sharpe ratios of the best portfolio in Tables 2-3."
    )
    analytic_means_pct: Listed[Positive] = setting(
        (5, 10), "The assets' common means in Tables 2-3, in percent a year."
    )
    analytic_risk_aversions: Listed[Positive] = setting((1, 3), "The risk aversions in Tables 2-3.")
    norm_search: Literal["global", "local"] = reading(
        "local", "How MV_2norm finds its bound: the best on a grid (global), or the nearest peak (local)."
    )
    countries_end: Literal["2007-12", "2008-12"] = reading(
        "2007-12", "The last month of 16Int: 2007-12 as its tables imply, or 2008-12 as printed."
    )
