"""Each rule against its equations, written out plainly."""

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest

from netfolio import run_backtest
from netfolio.strategies import classic, constrained, data_driven, inverse_shrinkage
from netfolio.strategies.stable import stabilised
from netfolio.strategies.tu_zhou import tu_zhou


def least(covariance, *rows, mean=None, penalty=lambda w: 0):
    w = cp.Variable(len(covariance))
    objective = cp.quad_form(w, cp.psd_wrap(covariance)) + penalty(w) - (0 if mean is None else mean @ w)
    problem = cp.Problem(cp.Minimize(1e3 * objective), [cp.sum(w) == 1, *(row(w) for row in rows)])
    problem.solve(cp.CLARABEL, tol_gap_abs=1e-11, tol_gap_rel=1e-11, tol_feas=1e-11)
    return w.value


def summing_to_one(inverse):
    return inverse.sum(axis=1) / inverse.sum()


def fund(kind, returns):
    covariance, n = np.cov(returns.T, ddof=0), returns.shape[1]
    if kind == "F":
        common = np.outer(covariance.mean(axis=1), covariance.mean(axis=1)) / covariance.mean()
        return summing_to_one(np.linalg.inv(np.where(np.eye(n), covariance, common)))
    if kind == "long":
        return least(covariance, lambda w: w >= 0)
    return summing_to_one(np.linalg.pinv(covariance, 1e-11) if kind == "S" else np.eye(n))


def test_tu_zhou_reproduces_an_independent_program(shared, window_of):
    returns = pd.read_csv(shared / "known/stocks_monthly_60x30.csv").select_dtypes("number").iloc[:, :10]
    expected = pd.read_csv(shared / "known/tu_zhou_weights_expected.csv")["ckz"]
    np.testing.assert_allclose(tu_zhou(window_of(returns), risk_aversion=3).weights, expected, atol=1e-9)


@pytest.mark.parametrize(
    ("rows", "assets", "funds"),
    [
        (30, 5, "S I"),
        (30, 5, "S F"),
        (30, 5, "S I F"),
        (12, 20, "S I F"),
        (12, 12, "S I"),
        (12, 11, "S I"),
        (20, 6, "long I"),
    ],
)
def test_leave_one_out_by_updates_equals_refitting(simulated, window_of, rows, assets, funds):
    returns, (base, *targets) = simulated(rows, assets).to_numpy(), funds.split()
    held_out = [
        [fund(kind, np.delete(returns, t, 0)) @ returns[t] for kind in funds.split()] for t in range(rows)
    ]
    shares = summing_to_one(np.linalg.inv(np.cov(np.transpose(held_out))))
    shares = shares.clip(0, 1) if base == "long" else shares
    options = {"targets": "".join(targets), "long_only": base == "long"}
    weights = np.array([fund(kind, returns) for kind in funds.split()])
    found = inverse_shrinkage.least_variance_mix(window_of(returns), **options).weights
    np.testing.assert_allclose(found, shares @ weights, atol=1e-6)
    found = inverse_shrinkage.best_last_return(window_of(returns), **options).weights
    np.testing.assert_allclose(found, weights[np.argmax(weights @ returns[-1])], atol=1e-6)


def test_closed_forms_on_uncorrelated_assets(window_of):
    window = window_of(np.array([[1, 2], [1, -2], [-1, 2], [-1, -2]]) / 10 + [0.01, 0.08])
    np.testing.assert_allclose(classic.min_variance(window), [0.8, 0.2])
    np.testing.assert_allclose(classic.volatility_timing(window, exponent=0.5), [2 / 3, 1 / 3])
    np.testing.assert_allclose(classic.tangency(window), [1 / 3, 2 / 3])
    np.testing.assert_allclose(classic.mean_variance_with_cash(window, risk_aversion=4), [0.25, 0.5])


@pytest.mark.parametrize("search", ["global", "local"])
@pytest.mark.parametrize("seed", range(4))
def test_the_norm_constrained_portfolio_has_the_least_variance_for_its_norm(
    simulated, window_of, seed, search
):
    window = window_of(simulated(40, 6, seed))
    weights = classic.norm_constrained(window, search=search)
    # At the optimum the gradient is a constant less a multiple of the weights that is not negative.
    basis, gradient = np.column_stack([np.ones(6), -weights]), window.covariance @ weights
    multipliers = np.linalg.lstsq(basis, gradient)[0]
    assert np.ptp(weights) == 0 or (
        np.allclose(basis @ multipliers, gradient, rtol=0, atol=1e-12) and multipliers[1] > -1e-12
    )
    ends = [classic.min_variance(window), classic.equal_weight(window)]
    assert search == "local" or weights @ window.returns[-1] >= max(ends @ window.returns[-1]) - 1e-12


@pytest.mark.parametrize("long_only", [False, True])
def test_target_means_with_and_without_costs(simulated, window_of, long_only):
    window = window_of(simulated(40, 6, 3))
    target = max(window.mean.mean(), window.mean @ fund("S", window.returns))
    ban, held = [lambda w: w >= 0] * long_only, np.eye(6)[window.mean.argmin()] * 0.4 + 0.1
    expected = least(window.covariance, lambda w: window.mean @ w == target, *ban)
    np.testing.assert_allclose(
        constrained.target_mean(window, long_only=long_only).weights, expected, atol=1e-6
    )
    expected = least(window.covariance, lambda w: window.mean @ w - 5e-4 * cp.norm1(w - held) >= target, *ban)
    np.testing.assert_allclose(
        constrained.target_mean_after_costs(window, held, 5e-4, long_only).weights, expected, atol=1e-6
    )
    stuck = constrained.target_mean_after_costs(window, held, 0.05, long_only)
    assert (stuck.weights == held).all() and stuck.fallback == constrained.UNREACHABLE


def test_a_stable_portfolio_trades_exactly_as_much_as_equal_weights(simulated):
    turnover = run_backtest(
        simulated(), ["equal-weight", "stable-tangency", "stable2-tangency"], window=40
    ).turnover
    np.testing.assert_allclose(turnover["stable-tangency"], turnover["equal-weight"])
    assert set((turnover["stable2-tangency"] / turnover["equal-weight"]).round(9)) == {0, 1}


@pytest.mark.parametrize(("target", "expected"), [([1, 0], [0.55, 0.45]), ([0, 1], [0.5, 0.5])])
def test_the_second_criterion_follows_only_a_target_that_did_better(window_of, target, expected):
    decision = stabilised(
        window_of([[0.1, -0.1]]), np.array([0.5, 0.5]), lambda *_: np.array(target, float), 2
    )
    np.testing.assert_allclose(decision.weights, expected)


@pytest.mark.parametrize("criterion", ["variance", "sharpe"])
@pytest.mark.parametrize("kind", ["proportional", "quadratic"])
@pytest.mark.parametrize(("gamma", "long_only"), [(None, False), (5, True)])
def test_cross_validation_equals_a_plain_loop(simulated, window_of, gamma, long_only, kind, criterion):
    returns, held, limits = simulated(40, 4, 5).to_numpy(), np.array([0.6, 0.3, 0.1, 0]), (0.0, 0.1, 0.4, 2.0)

    def policy(rows, limit):
        risk, mean = np.cov(rows.T) * (gamma / 2 if gamma else 1), rows.mean(axis=0) if gamma else None
        ban = [lambda w: w >= 0] * long_only
        if kind == "proportional":
            return least(risk, lambda w: cp.norm1(w - held) <= limit, *ban, mean=mean)
        trade = least(risk, *ban, mean=mean) - held
        return held + min(limit / np.abs(trade).sum(), 1) * trade

    def loss(limit):
        folds = np.split(np.arange(40), 4)
        weights = [policy(np.delete(returns, fold, 0), limit) for fold in folds]
        net = np.concatenate(
            [returns[f] @ w - 0.005 * np.abs(w - held).sum() for f, w in zip(folds, weights, strict=True)]
        )
        return net.var() if criterion == "variance" else -net.mean() / net.std()

    decision = data_driven.calibrated(
        window_of(returns),
        held,
        0.005,
        [kind],
        long_only,
        risk_aversion=gamma,
        turnovers=limits,
        folds=4,
        criterion=criterion,
    )
    np.testing.assert_allclose(decision.weights, policy(returns, min(limits, key=loss)), atol=1e-6)


def test_nominal_costs_solve_problem_one(simulated, window_of):
    returns, held = simulated(40, 4, 5).to_numpy(), np.array([0.6, 0.3, 0.1, 0])
    expected = least(
        2.5 * np.cov(returns.T), mean=returns.mean(axis=0), penalty=lambda w: 0.001 * cp.norm1(w - held)
    )
    np.testing.assert_allclose(
        data_driven.nominal_costs(window_of(returns), held, 0.001, risk_aversion=5).weights,
        expected,
        atol=1e-6,
    )
