import cvxpy as cp
import numpy as np
import pytest

from benchmarks.umve_peer import Problem, multi_start
from netfolio import run_backtest
from netfolio.data.french.reader import read_french
from netfolio.strategies.umve.candidates import Candidates, Sample
from netfolio.strategies.umve.equations import (
    Parameters,
    adjust,
    efficient_weights,
    long_only_weights,
    moments,
)
from netfolio.strategies.umve.fitting import SmoothingFit
from netfolio.strategies.umve.strategy import Umve

CANDIDATES = np.array([[20, 0.9, 0.97, 0, 0], [40, 0.7, 0.99, 0.3, 2e-5], [5, 1, 1, 0.9, 3e-4]])


@pytest.mark.parametrize("long_only", [False, True])
def test_the_kernel_equals_a_plain_replay_and_can_be_extended(simulated, long_only):
    returns = simulated(120, 6).to_numpy()
    samples = [
        Sample(np.ascontiguousarray(returns[:rows]), 40, 1, 15.0, 0.005, long_only) for rows in (80, 120)
    ]
    pool = Candidates(CANDIDATES, samples[0])
    for sample in samples:
        expected = [Problem(sample.returns, 40, 15.0, 0.005, long_only).objective(*row) for row in CANDIDATES]
        np.testing.assert_allclose(pool.objective(sample), expected, rtol=0, atol=1e-7)


@pytest.mark.parametrize("long_only", [False, True])
def test_the_weights_maximise_the_quadratic_utility(simulated, long_only):
    mean, second = moments(simulated(60, 6).to_numpy(), Parameters(3, 0.9, 0.98, 0.2, 0))
    w = cp.Variable(6)
    rows = [cp.sum(w) == 1, *[w >= 0] * long_only]
    cp.Problem(cp.Maximize(1e4 * (mean @ w - 1.5 * cp.quad_form(w, cp.psd_wrap(second)))), rows).solve(
        cp.CLARABEL
    )
    np.testing.assert_allclose(
        (long_only_weights if long_only else efficient_weights)(mean, second, 3), w.value, atol=1e-6
    )


@pytest.mark.parametrize(("delta", "expected"), [(0.08, [0.7, 0.3]), (0.5, [0.9, 0.1])])
def test_a_trade_stops_at_the_edge_of_the_no_trade_region(delta, expected):
    np.testing.assert_allclose(
        adjust(np.array([0.5, 0.5]), np.array([0.9, 0.1]), np.eye(2), delta, False), expected
    )


def test_the_live_portfolio_is_formed_from_the_parameters_that_it_reports(simulated):
    returns = simulated(70)
    result = run_backtest(returns, {"u": Umve(initialisation=30, partial=False, effort=0.2)}, window=60)
    *parameters, objective = result.chosen["u"].iloc[-1]
    past = returns.to_numpy()[:-1]
    np.testing.assert_allclose(
        result.weights["u"].iloc[-1],
        efficient_weights(*moments(past, Parameters(*parameters)), parameters[0]),
    )
    assert objective == pytest.approx(Problem(past, 30, 15, 0.005, False).objective(*parameters), abs=1e-7)


def test_fitted_smoothing_is_short_where_means_move_and_long_where_they_do_not():
    noise = np.random.default_rng(0).normal(0, 0.02, (600, 3))
    waves = 0.05 * np.sin(np.arange(600) / 10)[:, None]
    assert SmoothingFit(3, 12).best(noise + waves)[0] < 0.8 < 0.98 < SmoothingFit(3, 12).best(noise)[0]


@pytest.mark.slow
def test_the_search_is_within_a_basis_point_of_an_independent_multi_start(shared):
    returns = read_french(shared / "french/201507/10_Industry_Portfolios.CSV", "equal").loc["1946":"1979"]
    chosen = run_backtest(returns, {"u": Umve()}, window=360).chosen["u"]
    for month in (0, 47):
        problem = Problem(returns.to_numpy()[: 360 + month], 120, 15, 0.005, False)
        assert 12 * (multi_start(problem, starts=4) - problem.objective(*chosen.iloc[month, :5])) < 1e-4
