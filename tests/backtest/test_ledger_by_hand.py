"""The ledger of two assets and cash, against sums of money worked out by hand."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from netfolio.backtest.accounts import keep_ledger, net_returns
from netfolio.backtest.market import Market
from netfolio.backtest.schedule import Schedule
from netfolio.data.dataset import Dataset

NAN = np.nan
DATES = pd.date_range("2001-01-31", periods=4, freq="ME")
RETURNS = pd.DataFrame({"A": [0.9, 0.10, -0.20, 0.05], "B": [-0.7, -0.05, 0.30, 0.15]}, DATES)
RATES = pd.Series([0.5, 0.01, 0.02, 0.04], DATES)
WEIGHTS = np.array([[0.8, -0.3], [0.2, 0.6], [1.5, -0.1]])


def ledger(weights, step=1, costs=None):
    market = Market(Dataset(RETURNS, 12, risk_free=RATES, costs=costs), Schedule(1, step))
    return keep_ledger(market, weights)


def close(values):
    return approx(values, nan_ok=True)


def test_what_is_not_invested_earns_the_rate_of_the_same_month():
    found = ledger(WEIGHTS)
    assert found.index.equals(DATES[1:])
    assert list(found["gross"]) == close([0.08 + 0.015 + 0.005, -0.04 + 0.18 + 0.004, 0.075 - 0.015 - 0.016])
    assert list(found["exposure"]) == close([1.1, 0.8, 1.6])
    assert found["cost"].isna().all()


def test_each_trade_starts_from_the_drifted_weights_and_pays_the_costs_of_its_date():
    costs = pd.DataFrame({"A": [0.5, 0.01, 0.02], "B": [0.5, 0.03, 0.07]}, DATES[1:])
    first = 0.88 / 1.1 - 0.2, 0.6 + 0.285 / 1.1
    second = 1.5 - 0.16 / 1.144, 0.78 / 1.144 + 0.1
    found = ledger(WEIGHTS, costs=costs)
    assert list(found["turnover"]) == close([NAN, sum(first), sum(second)])
    paid = [NAN, 0.01 * first[0] + 0.03 * first[1], 0.02 * second[0] + 0.07 * second[1]]
    assert list(found["cost"]) == close(paid)


def test_an_asset_that_is_not_traded_needs_no_cost():
    costs = pd.DataFrame({"A": [0.01], "B": [NAN]}, DATES[:1])
    found = ledger(np.array([[1.0, 0.0], [0.5, 0.0]]), step=2, costs=costs)
    assert list(found["cost"]) == close([NAN, NAN, 0.005])


def test_shares_are_held_through_a_period_and_the_last_period_may_be_short():
    found = ledger(WEIGHTS[:2], step=2)
    a, b, cash = 0.8 * 1.1 * 0.8, -0.3 * 0.95 * 1.3, 0.5 * 1.01 * 1.02
    wealth = a + b + cash
    assert list(found["gross"]) == close([0.1, wealth / 1.1 - 1, 0.01 + 0.09 + 0.008])
    assert list(found["exposure"]) == close([1.1, NAN, 0.8])
    assert list(found["turnover"]) == close([NAN, NAN, (a / wealth - 0.2) + (0.6 - b / wealth)])


@pytest.mark.parametrize(("cost", "first", "second"), [(0.1, 0.06, 0.02), (None, 0.03, 0.05), (0.0, 0, 0)])
def test_a_cost_falls_before_the_trade_or_in_equal_parts_after_it(cost, first, second):
    columns = {
        "gross": [0.1, 0.2, -0.1, 0.05, 0.3],
        "exposure": [1, 1, NAN, NAN, 1],
        "turnover": [NAN, 0.6, NAN, NAN, 0.2],
        "cost": [NAN, 0.03, NAN, NAN, 0.05],
    }
    before = [1.1 * (1 - first) - 1, 0.2, -0.1, 1.05 * (1 - second) - 1, 0.3]
    assert net_returns(pd.DataFrame(columns), cost) == approx(before)
    one, two, three = 1.2 - first / 3, 1.08 - 2 * first / 3, 1.134 - first
    after = [0.1, one - 1, two / one - 1, three / two - 1, 0.3 - second]
    assert net_returns(pd.DataFrame(columns), cost, "spread") == approx(after)
