"""The variants that the papers describe only in footnotes, and their propositions."""

import cvxpy as cp
import numpy as np
import pytest

from netfolio.backtest.market import Market
from netfolio.backtest.schedule import Schedule
from netfolio.data.dataset import Dataset
from netfolio.paper import equal_weight, stabilised
from netfolio.strategies.data_driven import calibrated
from netfolio.strategies.generalised_cv import generalised_loss, proportional_parameters, quadratic_parameters
from netfolio.strategies.riskless import target_mean_with_cash
from netfolio.study import propositions


@pytest.mark.parametrize("long_only", [False, True])
def test_with_cash_the_target_mean_is_reached_at_the_least_variance(simulated, window_of, long_only):
    window = window_of(simulated(assets=6))
    inverse = np.linalg.inv(window.covariance)
    target = max(window.mean.mean(), inverse.sum(axis=0) @ window.mean / inverse.sum())
    weights = cp.Variable(6)
    constraints = [100 * window.mean @ weights == 100 * target, *([weights >= 0] if long_only else [])]
    cp.Problem(cp.Minimize(cp.quad_form(weights, 1e3 * window.covariance)), constraints).solve(cp.CLARABEL)
    np.testing.assert_allclose(target_mean_with_cash(window, long_only=long_only), weights.value, atol=1e-5)


def test_cash_alone_meets_a_target_below_zero(simulated, window_of):
    assert not target_mean_with_cash(window_of(simulated() - 0.05)).any()


def test_the_parameters_of_a_proportional_cost_by_hand():
    """Two uncorrelated assets of unit risk, from (1, 0) to (0.8, 0.2): the penalty is 0.3, the ridge 1.5."""
    held = np.array([1.0, 0.0])
    count = [
        proportional_parameters(np.eye(2), np.zeros(2), held, np.array([w, 1 - w]), False)
        for w in (1, 0.8, 0.5)
    ]
    assert count == pytest.approx([0, 1 / 2.5, 1])


def test_the_parameters_of_a_quadratic_cost_are_the_share_traded_of_the_free_weights():
    held, target = np.array([1.0, 0, 0, 0]), np.array([0, 0.5, 0.25, 0.25])
    quarter = held + (target - held) / 4
    assert [quadratic_parameters(held, quarter, target, ban) for ban in (False, True)] == [0.75, 0.5]


def test_the_loss_inflates_the_variance_for_the_parameters():
    returns = np.array([[1.0], [-1.0], [1.0], [-1.0]])
    assert list(generalised_loss(returns, np.ones((3, 1)), np.array([0, 2, 4]))) == [1, 4, np.inf]


@pytest.mark.parametrize("long_only", [False, True])
def test_generalised_cross_validation_trades_only_where_there_is_something_to_gain(window_of, long_only):
    noise = np.random.default_rng(0).normal(0, 0.04, (120, 10))
    noise = np.linalg.qr(noise - noise.mean(axis=0))[0] * 0.4  # so that equal weights have the least variance

    def limit(held):
        kinds = ("proportional", "quadratic")
        decision = calibrated(window_of(noise), held, 0.005, kinds, long_only, criterion="gcv")
        assert np.abs(decision.weights - held).sum() <= decision.chosen["turnover_limit"] + 1e-9
        return decision.chosen["turnover_limit"]

    assert limit(np.eye(10)[0]) == 0.1
    assert limit(0.1 + np.linspace(-0.002, 0.002, 10)) == 0


def test_the_simulation_agrees_with_the_formulas_and_would_notice_a_wrong_one(monkeypatch):
    found = propositions.simulated_min_variance(10, 60, risk_aversion=3, seed=0)
    assert found["variance_formula"] == pytest.approx(9 / 49)
    assert max(found[f"{name}_gap"] for name in ("mean", "variance", "cost")) < 4
    monkeypatch.setattr(propositions, "variance_increase", lambda n, t: n / (t - n - 1))
    assert propositions.simulated_min_variance(10, 60, risk_aversion=3, seed=0)["variance_gap"] > 4


def test_the_stable_portfolio_is_the_mix_of_proposition_1(simulated):
    found = propositions.stable_form(Market(Dataset(simulated(), 12), Schedule(60)), stability=2)
    assert found["trade"] > 0.1 and max(found["gap_weights"], found["gap_turnover"]) < 1e-9


def test_a_stable_strategy_that_holds_cash_keeps_to_the_turnover_of_equal_weights(simulated, window_of):
    window, held = window_of(simulated()), np.array([0.2, 0.1, 0.1, 0.1])
    traded = stabilised(window, held, equal_weight, holds_cash=True).weights - held
    assert np.abs(traded).sum() == pytest.approx(np.abs(window.growth / window.growth.sum() - 0.25).sum())
