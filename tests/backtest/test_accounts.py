import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netfolio.backtest.accounts import keep_ledger, net_returns
from netfolio.backtest.loop import walk_forward
from netfolio.backtest.market import Market
from netfolio.backtest.schedule import Schedule
from netfolio.backtest.weights_file import read_holdings, write_holdings
from netfolio.data.dataset import Dataset
from netfolio.errors import DataError, StrategyError
from netfolio.strategies.classic import equal_weight, min_variance
from netfolio.strategies.window import Decision


def market_of(rows, window=1, step=1, members=None, rate=None):
    dates = pd.date_range("2000-01-31", periods=len(rows), freq="ME")
    returns = pd.DataFrame(rows, dates, list("ABCDE")[: len(rows[0])], dtype=float)
    universe = None if members is None else pd.DataFrame(members, dates[window:], returns.columns, dtype=bool)
    risk_free = None if rate is None else pd.Series(rate, dates)
    return Market(Dataset(returns, 12, risk_free=risk_free, universe=universe), Schedule(window, step))


def ledger_of(market, strategy=equal_weight):
    return keep_ledger(market, walk_forward(market, {"s": strategy})["s"].weights.to_numpy())


def test_turnover_is_measured_from_the_drifted_weights():
    market = market_of([[0, 0], [0.1, -0.1], [0, 0]])
    ledger = ledger_of(market)
    np.testing.assert_allclose(market.drift(np.array([0.5, 0.5]), 0), [0.55, 0.45])
    np.testing.assert_allclose(ledger["turnover"], [np.nan, 0.1])
    np.testing.assert_allclose(net_returns(ledger, 0.005), [-0.0005, 0], atol=1e-15)


@pytest.mark.parametrize("timing", ["at-trade", "spread"])
def test_a_trade_is_paid_once_whenever_it_is_paid(timing):
    ledger = keep_ledger(market_of(np.zeros((43, 2)), step=21), np.array([[1, 0], [0.5, 0.5]]))
    returns = net_returns(ledger, 0.005, timing)
    assert np.prod(1 + returns) == pytest.approx(0.995)
    assert np.flatnonzero(returns).tolist() == ([20] if timing == "at-trade" else list(range(21, 42)))


def test_assets_that_leave_the_universe_are_sold_at_a_cost():
    market = market_of(np.zeros((4, 4)), members=[[1, 1, 1, 0], [0, 1, 1, 0], [0, 1, 1, 1]])
    np.testing.assert_allclose(ledger_of(market)["turnover"][1:], [2 / 3, 2 / 3])


@given(seed=st.integers(0, 1000), step=st.integers(1, 4))
def test_the_ledger_equals_a_count_of_money(seed, step):
    random = np.random.default_rng(seed)
    rows, rate = random.normal(0.01, 0.05, (14, 3)), random.uniform(0, 0.01, 14)
    market = market_of(rows, step=step, rate=rate)
    weights = random.normal(0.3, 0.4, (len(market.starts), 3))
    money, cash, returns, turnovers = np.zeros(3), 1.0, [], []
    for row in range(1, 14):
        wealth = money.sum() + cash
        if (row - 1) % step == 0:
            wanted = wealth * weights[(row - 1) // step]
            turnovers.append(np.abs(wanted - money).sum() / wealth)
            money, cash = wanted, wealth - wanted.sum()
        money, cash = money * (1 + rows[row]), cash * (1 + rate[row])
        returns.append((money.sum() + cash) / wealth - 1)
    ledger = keep_ledger(market, weights)
    np.testing.assert_allclose(ledger["gross"], returns, atol=1e-12)
    np.testing.assert_allclose(ledger["turnover"].dropna(), turnovers[1:])


def test_a_missing_return_of_a_holding_is_never_a_silent_zero():
    with pytest.raises(DataError, match="A is held on 2000-02-29"):
        ledger_of(market_of([[0, 0], [np.nan, 0.1], [0, 0]]))


def test_a_singular_covariance_names_its_size_and_the_date(simulated):
    with pytest.raises(StrategyError, match=r"2000-03-31.*N=4 assets over T=3"):
        ledger_of(Market(Dataset(simulated(), 12), Schedule(3)), min_variance)


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        (lambda window, held: [1.0], "must return 2 weights"),
        (lambda window, held: [np.nan, 1], "weight of A is not a finite"),
        (lambda window, held: {"Z": 1}, "'Z', which is not in"),
        (lambda window, held: 1 / 0, "ZeroDivisionError"),
        (lambda window, held: window.returns.fill(0), "read-only"),
    ],
)
def test_a_failing_strategy_is_named_with_its_date(strategy, message):
    with pytest.raises(StrategyError, match=f"Strategy s, with data up to 2000-01-31.*{message}"):
        ledger_of(market_of(np.zeros((3, 2))), strategy)


def test_a_fallback_is_stored_with_its_date_and_no_month_is_dropped(tmp_path):
    def strategy(window, held):
        return Decision(np.array([1.0, 0.0]), {"size": 0.0}, "held" if len(window.dates) == 2 else "")

    holdings = walk_forward(market_of(np.zeros((4, 2))), {"=odd <name>": strategy})
    write_holdings(tmp_path / "w.parquet", holdings, {"=odd <name>": ""})
    stored = read_holdings(tmp_path / "w.parquet", "=odd <name>")
    assert stored.weights.to_numpy().tolist() == [[1, 0]] * 3
    np.testing.assert_array_equal(
        stored.chosen[["size", "fallback: held"]], [[0, np.nan], [0, 1], [0, np.nan]]
    )


def test_a_cost_can_fall_on_the_month_that_the_trade_opens():
    ledger = pd.DataFrame({"gross": [0.1, 0.2, -0.1], "turnover": [np.nan, 0.5, 1.0]})
    np.testing.assert_allclose(net_returns(ledger, 0.1, "after-trade"), [0.1, 1.2 * 0.95 - 1, 0.9 * 0.9 - 1])
    np.testing.assert_allclose(net_returns(ledger, 0.1), [1.1 * 0.95 - 1, 1.2 * 0.9 - 1, -0.1])


@pytest.mark.parametrize(("restart", "expected"), [(False, [0, 0.5, 0]), (True, [0, 0, 0])])
def test_at_a_free_restart_a_strategy_starts_afresh_and_pays_nothing(restart, expected):
    dates = pd.date_range("2000-01-31", periods=6, freq="ME")
    universe = pd.DataFrame([[True, True, False], [False, True, True]], dates[[2, 4]], list("ABC"))
    market = Market(
        Dataset(pd.DataFrame(0.0, dates, list("ABC")), 12, universe=universe), Schedule(2, restart=restart)
    )
    held = walk_forward(market, {"it": lambda _, held: [0.5, 0.5] if held is None else held})["it"].weights
    assert list(held.iloc[-1]) == [0, 0.5, 0.5 * restart]
    assert list(keep_ledger(market, held.to_numpy())["turnover"][1:]) == expected
