"""The frames behind figures, against hand arithmetic."""

from statistics import fmean, stdev

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from netfolio.backtest.loop import Holdings
from netfolio.backtest.market import Market
from netfolio.backtest.performance import Performance
from netfolio.backtest.schedule import Schedule
from netfolio.data.dataset import Dataset
from netfolio.study import series

DATES = pd.date_range("2001-01-31", periods=12, freq="ME")


def market(returns, window=1, year=12):
    frame = pd.DataFrame(returns)
    dataset = Dataset(frame.set_axis(DATES[: len(frame)]), year, risk_free=pd.Series(0.002, DATES))
    return Market(dataset, Schedule(window))


def record(gross=(0.0,), turnover=0.0, cost=0.0, weights=None, chosen=None):
    ledger = pd.DataFrame({"gross": gross, "turnover": turnover}, DATES[-len(gross) :])
    holdings = Holdings(pd.DataFrame(weights), pd.DataFrame(chosen))
    return Performance(market(np.zeros(12)), ledger, lambda: holdings, cost)


def test_returns_are_total_net_and_on_the_dates_that_all_have():
    found = series.returns(record([0.5, 0.1, -0.2]), record([0.3, 0.4], 0.5, 0.2), labels=["z", "a"])
    assert list(found) == ["z", "a"] and found.index.equals(DATES[-2:])
    assert_allclose(found, [[0.1, 1.3 * 0.9 - 1], [-0.2, 0.4]])


def test_wealth_compounds_and_a_ruined_portfolio_stays_at_zero():
    found = series.wealth(record([0.1, -0.2, 0.5]), record([0.3, -1.5, -2.0]), labels=["sound", "ruined"])
    assert_allclose(found[["sound", "ruined"]].T, [[1.1, 0.88, 1.32], [1.3, 0, 0]])


def test_a_drawdown_is_from_the_highest_wealth_so_far_and_the_stake_counts():
    found = series.drawdown(record([-0.1, 0.5, -0.2, 0.1, 0.5]), labels=["a"])
    assert_allclose(found["a"], [-10, 0, -20, -12, 0], atol=1e-12)


def test_the_best_of_each_group_at_its_own_cost_is_drawn_at_every_cost():
    def sharpe(gross, charge):
        net = [(1 + value) * (1 - charge) - 1 for value in gross[:-1]] + gross[-1:]
        return 12**0.5 * (fmean(net) - 0.002) / stdev(net)

    high, middle, low = [0.06, -0.01, 0.04], [0.05, -0.02, 0.03], [0.01, -0.03, 0.04]
    records = record(high, 3.0, 0.01), record(middle, 0.4, 0.01), record(low, 0.1, 0.01), record(low, 2, 0.01)
    found = series.best_against_cost(
        *records, labels=["busy", "calm", "idle", "poor"], groups=["z", "z", "a", "a"], costs_bp=[0, 50]
    )
    assert (list(found), list(found.index)) == (["calm", "idle"], [0, 50])
    assert_allclose(found["calm"], [sharpe(middle, 0), sharpe(middle, 0.002)])
    assert_allclose(found["idle"], [sharpe(low, 0), sharpe(low, 0.0005)])


def test_the_25_largest_positions_long_or_short_keep_their_order():
    weights = {f"S{i}": [0.1 + i / 100, -0.1 - i / 100, 0.1] for i in range(27)}
    weights |= {"S3": [0.29, 0.0, 0.0], "S5": [0.0, 0.0, -0.9], "S7": [0.01, 0.02, 0.0]}
    found = series.largest_weights(record(weights=weights))
    assert list(found) == [f"S{i}" for i in range(27) if i not in (3, 7)]
    assert_allclose(found["S2"], [12, -12, 10])


def test_the_extremes_of_each_portfolio_are_in_percent():
    found = series.weight_extremes(record(weights=[[1.5, -0.2, -0.3], [0.1, 0.6, 0.3]]))
    assert_allclose(found[["Largest", "Smallest", "All shorts"]], [[150, -30, -50], [60, 10, 0]])


@pytest.mark.parametrize(
    ("part", "expected"), [(0, {"V1": [75, 25], "V2": [25, 75]}), (1, {"M1": [125, 75], "M2": [-25, 25]})]
)
def test_weights_are_summed_by_one_part_of_their_names(part, expected):
    held = record(weights={"V1-M1": [1.0, 0.0], "V1-M2": [-0.25, 0.25], "V2-M1": [0.25, 0.75]})
    assert series.grouped_weights(held, part).to_dict("list") == expected


def test_chosen_parameters_are_renamed_and_scaled():
    held = record(chosen={"tau": [0.25, 0.5], "k": [3.0, 1.0], "unused": [7.0, 8.0]})
    found = series.chosen(held, {"Percent": ("tau", 100), "Half": ("k", 0.5)})
    assert found.to_dict("list") == {"Percent": [25, 50], "Half": [1.5, 0.5]}


@pytest.mark.parametrize(("moment", "expected"), [("mean", [12, 4]), ("volatility", [4, 10])])
def test_one_moment_of_the_assets_is_given_in_percent(moment, expected):
    quarterly = market({"A": [0.9, 0.01, 0.03, 0.05], "B": [0.7, 0.06, -0.04, 0.01]}, year=4)
    found = series.asset_moment(quarterly, moment)
    assert list(found) == [moment]
    assert_allclose(found[moment], expected)


@pytest.mark.parametrize(
    ("levels", "fall", "spans"),
    [
        ([0.9, 1.2, 0.97, 1.3, 1.05], 0.2, []),
        ([1, 1.2, 1.1, 0.95, 0.9, 1.07, 0.8, 0.97, 0.9], 0.2, [(1, 6)]),
        ([1, 0.7, 0.86, 0.68, 0.75], 0.2, [(0, 1), (2, 3)]),
        ([1, 0.7, 0.86, 0.9, 0.8, 0.71], 0.2, [(0, 1), (3, 5)]),
        # Exactly a half down and a half up both count; the peak is the last of equals, the trough the first.
        ([2, 2, 1, 1, 1.5, 0.75], 0.5, [(1, 2), (4, 5)]),
    ],
)
def test_a_bear_market_ends_at_its_lowest_point_once_the_index_has_risen_as_much(levels, fall, spans):
    returns = [now / before - 1 for before, now in zip([1, *levels], levels, strict=False)]
    assert series.bear_markets(market(returns), fall) == [(DATES[start], DATES[end]) for start, end in spans]


@pytest.mark.parametrize(("returns", "trough"), [([-0.25, 0.5], 0), ([-0.15, -0.1, 0.01], 1)])
def test_the_level_before_the_first_return_is_a_peak_too(returns, trough):
    assert series.bear_markets(market(returns), 0.2) == [(pd.Timestamp("2001-01-01"), DATES[trough])]
