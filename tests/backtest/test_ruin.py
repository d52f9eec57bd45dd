"""A portfolio that loses all its wealth is ruined from then on, and spoils no other's test."""

from html import unescape

import numpy as np
import pandas as pd
import pytest

import netfolio
from netfolio.backtest.accounts import keep_ledger
from netfolio.backtest.market import Market
from netfolio.backtest.performance import Performance
from netfolio.backtest.schedule import Schedule
from netfolio.data.dataset import Dataset

CRASH = 70
LEVERED = "def levered(window, held):\n    return [10, -9, 0, 0]\n"


def levered(window, held):
    return [10, -9, 0, 0]


@pytest.fixture
def returns(simulated):
    """The levered portfolio is calm but for one month, in which it earns -181%."""
    table = simulated(120)
    table["B"] = table["A"] + table["B"] / 50
    table.iloc[CRASH, :2] = -0.181, 0.0
    return table


@pytest.mark.parametrize("cost", [0.0, 0.005, 0.03, 0.09])
def test_a_loss_of_everything_is_never_a_gain(returns, cost):
    result = netfolio.run_backtest(
        returns, [levered, "volatility-timing"], window=60, cost=cost, benchmark="equal-weight"
    )
    net, row = result.returns["levered"], result.summary.loc["levered"]
    assert result.gross_returns["levered"].iloc[CRASH - 60] == pytest.approx(-1.81)
    assert net.iloc[CRASH - 60] == -1 and net.iloc[CRASH - 59 :].isna().all()
    assert (result.wealth["levered"].iloc[CRASH - 60 :] == 0).all()
    assert row[["mean", "sharpe", "net_sharpe", "p_value"]].isna().all() and row["ruined"]
    assert result.table.loc["levered", "max_drawdown"] == 1 and "ruined" in repr(result)
    assert "levered lost all its wealth on 2005-11-30" in result.warnings[-1]
    others = netfolio.run_backtest(
        returns, "volatility-timing", window=60, cost=cost, benchmark="equal-weight"
    )
    pd.testing.assert_frame_equal(result.summary.iloc[1:, :-1], others.summary)


def test_a_trade_that_costs_everything_ruins_at_that_cost_and_above(simulated):
    def flipping(window, held):
        return np.array([3, -2, 0, 0]) if len(window.history) % 2 else np.array([-2, 3, 0, 0])

    found = [
        netfolio.run_backtest(simulated() / 4, flipping, window=60, cost=c).summary for c in (0.05, 0.11, 0.5)
    ]
    assert ["ruined" in each for each in found] == [False, True, True]
    assert len({each["sharpe"].item() for each in found}) == 1 and found[1]["net_sharpe"].isna().all()


def test_exactly_nothing_left_is_ruin_and_no_error(simulated):
    table = simulated()
    table.iloc[80:, 0] = np.nan
    result = netfolio.run_backtest(table, lambda window, held: {"A": 1}, window=60, delisting_return=-1)
    assert result.summary["ruined"].item() and result.returns.count().item() == 21


def test_the_papers_keep_their_arithmetic_and_flag_it(returns):
    market = Market(Dataset(returns, 12), Schedule(60))
    record = Performance(market, keep_ledger(market, np.tile([10, -9, 0, 0], (60, 1))), None, 0.09)
    assert record.returns.min() > -1 and record.returns[CRASH - 60] > 1 and record.ruined


@pytest.mark.parametrize("ends", [False, True])
def test_a_ruined_series_blunts_no_test_and_shortens_no_sample(simulated, ends):
    sound = simulated(240).assign(B=lambda table: table["B"] + 0.008)
    wreck = sound["C"].copy()
    wreck.iloc[100] = -30
    if ends:
        wreck.iloc[100], wreck.iloc[101:] = -0.9995, np.nan
    with pytest.warns(UserWarning, match="'W' lost all wealth"):
        tests = netfolio.stepdown(sound.assign(W=wreck), "A")
        kept = netfolio.confidence_set(sound.assign(W=wreck))
    pd.testing.assert_frame_equal(tests.drop("W"), netfolio.stepdown(sound, "A"))
    pd.testing.assert_frame_equal(kept.drop("W"), netfolio.confidence_set(sound))
    assert tests.loc["W"].isna().all() and not kept.loc["W", "included"]
    with pytest.warns(UserWarning, match="lost all wealth"):
        assert np.isnan(netfolio.compare_performance(wreck, sound["A"]).p_value)


@pytest.mark.slow
def test_own_shows_it_as_ruined_and_tests_the_rest_without_it(computed, tmp_path, returns):
    returns.to_csv(tmp_path / "mine.csv")
    (tmp_path / "s.py").write_text(LEVERED)

    def run(*more):
        own = {
            "datasets": ["mine.csv"],
            "strategies": ["ledoit-wolf", "volatility-timing", *more],
            "draws": 499,
        }
        cells = computed(own=own, stages=("tables", "figures", "page")).cells.query("paper == 'own'")
        return cells.set_index(["strategy", "table", "setting", "metric"])["replicated"].sort_index()

    alone, beside = run(), run("s.py:levered")
    pd.testing.assert_series_equal(beside.drop("levered"), alone)
    assert beside["levered"].xs("net_sharpe", level="metric").isna().all()
    assert "Ruined: It lost all its wealth" in unescape((tmp_path / "reports/default/own.html").read_text())


def test_a_series_with_a_time_zone_is_matched_by_its_dates(simulated):
    first, second = simulated()["A"], simulated()["B"]
    expected = netfolio.compare_performance(first, second, method="hac")
    assert netfolio.compare_performance(first.tz_localize("Asia/Tokyo"), second, method="hac") == expected


@pytest.mark.parametrize(
    "test", [netfolio.confidence_set, lambda x: netfolio.compare_performance(x["A"], x["B"])]
)
def test_prices_are_not_tested_as_returns(simulated, test):
    with pytest.raises(netfolio.DataError, match="prices"):
        test(100 * (1 + simulated()).cumprod())
