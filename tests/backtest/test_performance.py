"""Every measure against hand arithmetic on five returns."""

from dataclasses import replace
from math import isnan, sqrt

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from netfolio.backtest import performance as measures
from netfolio.backtest.loop import Holdings
from netfolio.backtest.market import Market
from netfolio.backtest.performance import Performance
from netfolio.backtest.schedule import Schedule
from netfolio.data.dataset import Dataset

NAN = np.nan
DATES = pd.date_range("2001-01-31", periods=7, freq="ME")
RATES = [0.07, 0.05, 0.01, 0.02, 0.00, 0.03, 0.04]
# Mean 0.04, and the squared deviations sum to 0.013.
GROSS = [0.10, -0.04, 0.02, 0.03, 0.09]
# Mean 0.02, and the squared deviations sum to 0.0126.
EXCESS = [0.09, -0.06, 0.02, 0.00, 0.05]


def record(gross=GROSS, rates=RATES, year=12, step=2, weights=None, chosen=None):
    rate = None if rates is None else pd.Series(rates, DATES)
    dataset = Dataset(pd.DataFrame({"A": 0.0}, DATES), year, risk_free=rate)
    columns = {
        "gross": gross,
        "exposure": [1.0, NAN, 1.2, NAN, 2.6],
        "turnover": [NAN, NAN, 0.2, NAN, 0.7],
        "cost": [NAN, NAN, 0.01, NAN, 0.02],
    }
    holdings = Holdings(pd.DataFrame(weights), pd.DataFrame(chosen))
    market = Market(dataset, Schedule(2, step))
    return Performance(market, pd.DataFrame(columns, DATES[2:]), lambda: holdings, 0.0)


def test_each_return_loses_the_risk_free_rate_of_its_own_month():
    assert record().excess == approx(EXCESS)
    assert record(rates=None).excess == approx(GROSS)


def test_a_record_is_charged_its_own_cost_with_its_own_timing():
    charged = replace(record(), cost=0.1)
    assert charged.returns == approx([0.10, 0.96 * 0.98 - 1, 0.02, 1.03 * 0.93 - 1, 0.09])
    assert charged.excess == approx([0.09, -0.0792, 0.02, -0.0721, 0.05])
    assert replace(charged, cost=None).returns == approx([0.10, -0.0496, 0.02, 0.0094, 0.09])
    spread = [0.10, -0.04, 0.01, (1.02 * 1.03 - 0.02) / 1.01 - 1, 0.02]
    assert replace(charged, timing="spread").returns == approx(spread)


@pytest.mark.parametrize(("worst", "ruined"), [(-0.999, False), (-1.0, True), (-1.4, True)])
def test_ruin_is_the_loss_of_everything_in_one_period(worst, ruined):
    assert record([0.1, worst, 0.2, 0.0, 0.3]).ruined is ruined


@pytest.mark.parametrize(
    ("year", "span", "periods"),
    [(12, {}, 12), (12, {"per": "month"}, 1), (252, {}, 252), (252, {"per": "month"}, 21)],
)
@pytest.mark.parametrize(
    ("basis", "mean", "variance"), [({}, 0.02, 0.0126 / 4), ({"excess": False}, 0.04, 0.013 / 4)]
)
def test_moments_are_scaled_to_the_span_and_divide_by_one_less(year, span, periods, basis, mean, variance):
    held, options = record(year=year), span | basis
    assert measures.mean(held, **options) == approx(periods * mean)
    assert measures.variance(held, **options) == approx(periods * variance)
    assert measures.volatility(held, **options) == approx(sqrt(periods * variance))
    assert measures.cer(held, 5, **options) == approx(periods * (mean - 2.5 * variance))
    assert measures.sharpe(held, **span) == approx(sqrt(periods) * 0.02 / sqrt(0.0126 / 4))


def test_a_record_without_risk_has_no_sharpe_ratio():
    assert isnan(measures.sharpe(record([0.25] * 5, rates=None)))


@pytest.mark.parametrize(
    ("year", "options", "expected"),
    [
        (12, {}, 0.45),
        (12, {"half": True}, 0.225),
        (12, {"per": "year"}, 6 * 0.45),
        (12, {"per": "month"}, 0.45 / 2),
        (252, {"per": "month", "half": True}, 10.5 * 0.225),
    ],
)
def test_turnover_counts_one_trade_for_each_holding_period(year, options, expected):
    assert measures.turnover(record(year=year), **options) == approx(expected)


def test_one_large_trade_counts_in_full_towards_turnover():
    monthly = record(step=1)
    monthly.ledger["turnover"] = [NAN, 0.1, 0.2, 1.6, 0.1]
    assert measures.turnover(monthly, "year") == approx(6.0)


def test_exposure_is_the_mean_over_the_portfolios_formed():
    assert measures.gross_exposure(record()) == approx(1.6)


@pytest.mark.parametrize(("level", "expected"), [(0.05, -0.04), (0.2, -0.01), (0.3, 0.02), (0.65, 0.075)])
def test_value_at_risk_puts_five_returns_at_the_odd_tenths(level, expected):
    assert measures.value_at_risk(record(), level) == approx(expected)


def test_kurtosis_is_that_of_total_returns_and_not_in_excess_of_three():
    # In percent the deviations are 6, -8, -2, -1 and 5.
    assert measures.kurtosis(record()) == approx((1296 + 4096 + 16 + 1 + 625) / 5 / 26**2)


def test_the_distance_leaves_out_the_first_portfolio():
    first = record(weights=[[9.0, -8.0], [0.7, 0.3], [0.1, 0.9], [0.5, 0.5]])
    second = record(weights=[[0.5, 0.5], [0.5, 0.4], [0.6, 0.2], [0.5, 0.2]])
    assert measures.distance(first, second) == approx((0.3 + 1.2 + 0.3) / 3)


def test_the_range_of_each_chosen_parameter_is_named_after_it():
    found = measures.chosen_range(record(chosen={"a": [2.0, 1.0, 9.0], "b": [-3.0, 0.5, 1.0]}))
    assert found == approx({"a_min": 1, "a_mean": 4, "a_max": 9, "b_min": -3, "b_mean": -0.5, "b_max": 1})
