import numpy as np
import pandas as pd
import pytest

from netfolio import run_backtest
from netfolio.backtest.market import Market
from netfolio.backtest.schedule import Schedule
from netfolio.data.dataset import Dataset
from netfolio.study import series, statistics
from netfolio.study.standings import break_even_cost


def test_at_the_break_even_cost_the_sharpe_ratios_are_equal(simulated):
    returns = simulated(150).rolling(2).mean()[1:]  # the last return predicts the next
    records = run_backtest(returns, ["inverse-return", "equal-weight"], window=60).records
    cost = break_even_cost(*records.values(), limit=0.5)
    ratios = run_backtest(returns, list(records), window=60, cost=cost).summary["net_sharpe"]
    assert cost > 0 and ratios.iloc[0] == pytest.approx(ratios.iloc[1])
    assert break_even_cost(*records.values(), limit=cost / 2) == np.inf
    assert break_even_cost(*reversed(records.values()), limit=0.5) == 0


@pytest.mark.slow
def test_the_standard_error_of_a_lead_is_the_textbook_one(simulated):
    """Two independent series with Sharpe ratios near zero differ by a standard error of sqrt(2 / T)."""
    returns = simulated(2402, 2) * 0 + np.random.default_rng(0).normal(0, 0.04, (2402, 2))
    records = run_backtest(returns, {k: lambda w, h, k=k: {k: 1} for k in "AB"}, window=2).records
    assert statistics.precision(*records.values()) == pytest.approx(
        {"months": 2400, "se_min": 0.1, "se_median": 0.1, "se_max": 0.1}, rel=0.05
    )


def test_bear_markets_run_from_peak_to_trough():
    level = pd.Series(
        [100, 110, 104, 112, 105, 95, 99, 90, 105, 120], pd.date_range("2000-01-31", periods=10, freq="ME")
    )
    market = Market(Dataset(level.pct_change().fillna(0).to_frame(), 12), Schedule(1))
    assert series.bear_markets(market, 0.1) == [(level.index[3], level.index[7])]
