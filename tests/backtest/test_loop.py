"""What the loop shows to each strategy, and what it keeps of the answers."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from netfolio import Decision
from netfolio.backtest.loop import decide, walk_forward
from netfolio.backtest.market import Market
from netfolio.backtest.schedule import Schedule
from netfolio.data.dataset import Dataset
from netfolio.errors import StrategyError

DATES = pd.date_range("2001-01-31", periods=4, freq="ME")
RETURNS = pd.DataFrame(
    {"A": [0.01, 0.2, -0.1, 0.3], "B": [0.02, -0.4, 0.5, 0.1], "C": [0.03, 0.6, 0.25, -0.2]}, DATES
)


def market(universe=None):
    return Market(Dataset(RETURNS, 12, universe=universe), Schedule(1))


def test_weights_are_dated_by_the_first_return_that_they_earn():
    found = walk_forward(market(), {"echo": lambda window, held: window.returns[-1]})["echo"]
    assert_allclose(found.weights, [[0.01, 0.02, 0.03], [0.2, -0.4, 0.6], [-0.1, 0.5, 0.25]])
    assert found.weights.index.equals(DATES[1:]) and list(found.weights) == ["A", "B", "C"]
    assert found.chosen.shape == (3, 0)


def test_each_strategy_is_shown_its_own_drifted_holdings_of_the_current_members():
    universe = pd.DataFrame({"A": [True, False], "B": [False, True], "C": True}, DATES[1:3])
    shown = {"low": [], "high": []}

    def fixed(name, weights):
        def strategy(window, held):
            shown[name].append(held)
            return weights

        return strategy

    strategies = {"low": fixed("low", [0.75, 0.25]), "high": fixed("high", [0.1, 0.9])}
    found = walk_forward(market(universe), strategies)
    assert shown["low"][0] is None and shown["high"][0] is None
    assert_allclose(shown["low"][1:], [[0, 0.4 / 1.3], [1.125 / 1.4375, 0.3125 / 1.4375]])
    assert_allclose(shown["high"][1:], [[0, 1.44 / 1.56], [0.15 / 1.275, 1.125 / 1.275]])
    assert_allclose(found["high"].weights, [[0.1, 0, 0.9], [0, 0.1, 0.9], [0, 0.1, 0.9]])
    assert_allclose(found["low"].weights.iloc[0], [0.75, 0, 0.25])


def test_parameters_and_fallbacks_are_kept_by_strategy_and_date():
    def tuned(window, held):
        month = window.dates[-1].month
        return Decision(np.ones(3) / 3, {"month": month} if month > 1 else {}, "cash" if month == 2 else "")

    found = walk_forward(market(), {"plain": lambda window, held: np.ones(3) / 3, "tuned": tuned})
    chosen = found["tuned"].chosen
    assert chosen.index.equals(DATES[1:]) and found["plain"].chosen.shape == (3, 0)
    assert chosen.fillna(-1).to_dict("list") == {"month": [-1, 2, 3], "fallback: cash": [-1, 1, -1]}


def test_progress_is_told_of_every_holding_period():
    told = []
    walk_forward(market(), {"cash": lambda window, held: {}}, lambda periods: told.extend(periods) or told)
    assert told == [0, 1, 2]


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_labelled_weights_go_by_name_and_the_rest_are_zero(kind):
    decision = decide("s", lambda window, held: kind({"C": 0.7, "A": 0.3}), market().window(2)[0], None)
    assert list(decision.weights) == [0.3, 0.0, 0.7]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ({"A": 0.5, "Z": 0.5}, "it gave a weight to 'Z'"),
        ([0.5, 0.5], "it must return 3 weights"),
        ([[0.5], [0.2], [0.3]], "it must return 3 weights"),
        ([0.5, np.nan, 0.5], "the weight of B is not"),
        ([0.5, 0.5, -np.inf], "the weight of C is not"),
        ("heavy", "ValueError: "),
    ],
)
def test_a_bad_answer_is_refused_with_the_last_date_seen(answer, cause):
    with pytest.raises(StrategyError, match=f"^Strategy mine, with data up to 2001-02-28: {cause}"):
        decide("mine", lambda window, held: answer, market().window(2)[0], None)


def test_a_special_kind_of_failure_keeps_its_kind():
    class Special(StrategyError):
        pass

    def strategy(window, held):
        raise Special("no solution")

    with pytest.raises(Special, match="2001-01-31: no solution"):
        decide("mine", strategy, market().window(1)[0], None)
