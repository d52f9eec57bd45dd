"""Which rows, assets and costs belong to each date."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from netfolio.backtest.market import Market
from netfolio.backtest.schedule import Schedule
from netfolio.data.dataset import Dataset
from netfolio.errors import DataError, StrategyError

DATES = pd.date_range("2001-01-31", periods=7, freq="ME")
RETURNS = pd.DataFrame(
    {
        "A": [0.01, 0.02, 0.10, -0.20, 0.05, 0.30, -0.10],
        "B": [0.03, -0.04, -0.50, 0.20, 0.07, 0.10, 0.40],
        "C": [-0.06, 0.08, 0.25, 0.60, -0.30, 0.09, 0.11],
    },
    DATES,
)
RATES = pd.Series([0.001, 0.002, 0.01, 0.02, 0.005, 0.03, 0.04], DATES)
# The columns of these are in another order than those of the returns.
UNIVERSE = pd.DataFrame({"C": [True, True], "A": [True, False], "B": [False, True]}, DATES[[3, 5]])
COSTS = pd.DataFrame({"C": [0.03, 0.06], "A": [0.01, 0.04], "B": [0.02, 0.05]}, DATES[[3, 5]])


def market(*schedule, returns=RETURNS, risk_free=RATES, **parts):
    return Market(Dataset(returns, 4, risk_free=risk_free, **parts), Schedule(*schedule))


def without(*cells):
    returns = RETURNS.copy()
    for row, asset in cells:
        returns.loc[DATES[row], asset] = np.nan
    return returns


@pytest.mark.parametrize(
    ("schedule", "universe", "starts"),
    [
        ((2, 2), None, [2, 4, 6]),
        ((2, 3, "2001-04-30"), None, [3, 6]),
        ((2, 1, "2001-05-01"), None, [4, 5, 6]),
        ((5, 1, "2001-02-28"), None, [5, 6]),
        ((1, 2), UNIVERSE, [3, 5]),
        ((4, 2), UNIVERSE, [4, 6]),
        ((7, 2), None, []),
    ],
)
def test_holding_begins_at_the_latest_of_window_first_date_and_universe(schedule, universe, starts):
    found = market(*schedule, universe=universe)
    assert list(found.starts) == starts and len(found.growth) == len(starts)


def test_the_risk_free_rate_is_matched_by_date():
    longer = pd.concat([pd.Series([0.9], pd.to_datetime(["2000-12-31"])), RATES])
    assert list(market(2, risk_free=longer).risk_free) == list(RATES)
    with pytest.raises(DataError, match="missing on 2001-03-31"):
        market(2, risk_free=RATES.drop(DATES[2]))


def test_a_history_needs_enough_returns_after_the_window():
    market(3).require_periods(4)
    with pytest.raises(DataError, match="7 rows, from 2001-01-31 to 2001-07-31, leave fewer than 5"):
        market(3).require_periods(5)
    with pytest.raises(DataError, match="window of 7"):
        market(7).require_periods(1)


def test_a_window_ends_on_the_row_before_its_date():
    window, _ = market(3, 2).window(4)
    assert_allclose(window.returns, [[0.02, -0.04, 0.08], [0.10, -0.50, 0.25], [-0.20, 0.20, 0.60]])
    assert_allclose(window.history[:, 0], [0.01, 0.02, 0.10, -0.20])
    assert_allclose(window.growth, [1.1 * 0.8, 0.5 * 1.2, 1.25 * 1.6])
    assert window.dates.equals(DATES[:4])
    assert (window.periods_per_year, window.holding_periods) == (4, 2)
    assert window.costs is None and window.industries is None
    assert not window.returns.flags.writeable


def test_growth_before_the_first_whole_period_is_that_of_the_rows_there_are():
    assert_allclose(market(2, 3).window(2)[0].growth, [1.01 * 1.02, 1.03 * 0.96, 0.94 * 1.08])


def test_a_window_of_excess_returns_still_grows_by_total_returns():
    window, _ = market(2, 1, None, True).window(4)
    assert_allclose(window.returns, [[0.09, -0.51, 0.24], [-0.22, 0.18, 0.58]])
    assert_allclose(window.history[:, 0], [0.009, 0.018, 0.09, -0.22])
    assert_allclose(window.growth, [0.8, 1.2, 1.6])


def test_a_window_shares_no_memory_with_later_returns():
    whole = market(2)
    window, _ = whole.window(4)
    assert not np.shares_memory(window.returns, whole.returns)
    assert not np.shares_memory(window.history, whole.returns)


@pytest.mark.parametrize(
    ("row", "assets", "costs", "industries", "last"),
    [
        (3, "AC", [0.01, 0.03], "ac", [0.10, 0.25]),
        (4, "AC", [0.01, 0.03], "ac", [-0.20, 0.60]),
        (5, "BC", [0.05, 0.06], "bc", [0.07, -0.30]),
        (7, "BC", [0.05, 0.06], "bc", [0.40, 0.11]),
    ],
)
def test_members_and_costs_apply_from_the_return_of_their_own_date(row, assets, costs, industries, last):
    labels = pd.Series({"C": "c", "A": "a", "B": "b"})
    window, _ = market(2, universe=UNIVERSE, costs=COSTS, industries=labels).window(row)
    assert (list(window.assets), list(window.industries)) == (list(assets), list(industries))
    assert (list(window.costs), list(window.returns[-1])) == (costs, last)


def test_the_first_costs_also_apply_before_their_date():
    assert list(market(2, costs=COSTS).costs(2)) == [0.01, 0.02, 0.03]


def test_without_a_universe_an_asset_needs_every_return_of_the_window():
    gaps = market(2, returns=without((1, "A"), (4, "C")))
    assert ["".join(gaps.window(row)[0].assets) for row in range(2, 8)] == [
        *("BC", "BC", "ABC"),
        *("AB", "AB", "ABC"),
    ]
    with pytest.raises(DataError, match="2 returns in a row up to 2001-03-31"):
        market(2, returns=without((1, "A"), (1, "B"), (2, "C"))).window(3)


def test_weights_drift_with_their_assets_and_with_cash():
    weights = np.array([[0.5, -0.2, 0.3], [0.1, 0.7, 0.0]])
    first = np.array([0.5 * 1.1 * 0.8, -0.2 * 0.5 * 1.2, 0.3 * 1.25 * 1.6])
    second = np.array([0.1 * 1.05 * 1.3, 0.7 * 1.07 * 1.1, 0.0])
    drifted = [first / (sum(first) + 0.4 * 1.01 * 1.02), second / (sum(second) + 0.2 * 1.005 * 1.03)]
    assert_allclose(market(2, 2).drift_all(weights), drifted)
    assert_allclose(market(2, 2).drift(weights[0], 0), drifted[0])
    assert_allclose(market(2, 2).drift(weights[1], 1), drifted[1])


def test_a_portfolio_that_lost_exactly_everything_has_no_weights():
    with pytest.raises(StrategyError, match="all its wealth on 2001-03-31"):
        market(1, risk_free=None).drift(np.array([0, 2.0, 0]), 1)


def test_a_missing_return_matters_only_while_its_asset_is_held():
    gaps = market(2, 2, returns=without((5, "B")))
    assert_allclose(gaps.drift(np.array([0, 1.0, 0]), 0), [0, 1, 0])
    assert_allclose(gaps.drift(np.array([1.0, 0, 0]), 1), [1, 0, 0])
    with pytest.raises(DataError, match="B is held on 2001-06-30"):
        gaps.drift(np.array([1.1, -0.1, 0]), 1)
