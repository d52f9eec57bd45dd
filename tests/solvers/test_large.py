from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netfolio.errors import InfeasibleError
from netfolio.solvers import large
from netfolio.solvers.large import SharedRisk, solve_large
from netfolio.solvers.problem import Constraints, Exposures, Problem, ReturnFloor
from netfolio.solvers.reference import solve_reference


def factor_risk(random, n):
    loadings = random.normal([1, 0, 0], 0.4, (n, 3))
    return 1e-4 * (loadings @ loadings.T + np.diag(random.lognormal(0.5, 0.8, n)))


def assert_optimal(problem, solution):
    assert not solution.fell_back
    assert not problem.constraints.broken(solution.weights, problem.held)
    expected = problem.objective(solve_reference(problem))
    assert problem.objective(solution.weights) == pytest.approx(expected, rel=1e-7, abs=0)


@settings(max_examples=150)
@given(
    seed=st.integers(0, 10**6),
    n=st.integers(6, 50),
    penalty=st.sampled_from([0, 1e-7, 1e-6, 1e-5, 1e-3]),
    max_gross=st.sampled_from([None, 1, 1.01, 1.6, 3]),
    flags=st.tuples(*[st.booleans()] * 7),
)
@pytest.mark.slow
def test_any_mix_of_constraints_agrees_with_cvxpy(seed, n, penalty, max_gross, flags):
    capped, floored, exact, exposed, rewarded, long_only, share = flags
    random = np.random.default_rng(seed)
    risk, mean = factor_risk(random, n), random.normal(5e-4, 1e-3, n)
    # Zeros are assets that have just entered; the sum is not one because others have left.
    held = random.normal(1 / n, 2 / n, n) * (random.random(n) < 0.8)
    rows = np.vstack([np.arange(n) % 3 == np.arange(3)[:, None], random.normal(1, 0.3, n)])
    bands = np.array([0.05, 0.0, 0.05, 0.1])
    limits = Constraints(
        long_only=long_only,
        max_weight=2.5 / n if capped else None,
        max_gross=max_gross,
        floor=ReturnFloor(mean, mean.mean(), exact=exact) if floored else None,
        exposures=Exposures(rows, rows.mean(axis=1) - bands, rows.mean(axis=1) + bands) if exposed else None,
    )
    problem = Problem(
        risk, mean / 100 if rewarded else None, held, penalty * random.uniform(0.5, 2, n), limits
    )
    assert_optimal(problem, solve_large(problem, shared=SharedRisk(risk) if share else None))


@pytest.mark.parametrize(("kappa", "first"), [(0, 0.5), (0.002, 0.6), (0.004, 0.7), (1.0, 0.7)])
def test_the_scale_of_the_penalty(kappa, first):
    solution = solve_large(Problem(0.01 * np.eye(2), held=np.array([0.7, 0.3]), penalty=kappa / 2))
    assert not solution.fell_back
    assert solution.weights == pytest.approx([first, 1 - first], abs=1e-12)


@pytest.mark.parametrize("scale", [1, 1e-6, 1e6])
def test_the_unit_of_risk_does_not_matter(scale):
    solution = solve_large(
        Problem(scale * np.array([[1, 1.5], [1.5, 4]]), constraints=Constraints(max_gross=1))
    )
    assert not solution.fell_back
    assert solution.weights == pytest.approx([1, 0], abs=1e-12)


@pytest.fixture
def problem():
    random = np.random.default_rng(0)
    return Problem(factor_risk(random, 40), None, np.full(40, 1 / 40), 1e-6, Constraints(max_gross=1.6))


def test_the_start_does_not_change_the_answer(problem):
    far = solve_large(problem, start=np.linspace(-5, 5, 40))
    assert not far.fell_back
    np.testing.assert_allclose(far.weights, solve_large(problem).weights, atol=1e-10)


def test_a_prohibitive_penalty_trades_exactly_nothing(problem):
    solution = solve_large(replace(problem, penalty=1.0))
    assert not solution.fell_back
    np.testing.assert_array_equal(solution.weights, problem.held)


def test_a_feasible_answer_that_is_not_optimal_gives_way_to_cvxpy(problem, monkeypatch):
    expected = solve_large(problem).weights
    monkeypatch.setattr(
        large, "_solve_pattern", lambda layout, weights, gradient, multipliers: (problem.held, multipliers)
    )
    solution = solve_large(problem)
    assert solution.fell_back
    np.testing.assert_allclose(solution.weights, expected, atol=1e-6)


def test_a_turnover_limit_is_left_to_cvxpy(problem):
    solution = solve_large(replace(problem, constraints=Constraints(max_turnover=0.1)))
    assert solution.fell_back
    assert np.abs(solution.weights - problem.held).sum() == pytest.approx(0.1)


def test_a_singular_risk_matrix_still_gives_an_optimum():
    risk = np.array([[1.0, 1, 0], [1, 1, 0], [0, 0, 1]])
    weights = solve_large(Problem(risk), shared=SharedRisk(risk)).weights
    assert (weights[:2].sum(), weights[2]) == pytest.approx((0.5, 0.5))


def test_an_infeasible_problem_names_its_constraint():
    with pytest.raises(InfeasibleError, match=r"max_weight=0\.08"):
        solve_large(Problem(np.eye(10), constraints=Constraints(max_weight=0.08)))


def test_mismatched_arguments_are_refused(problem):
    with pytest.raises(ValueError, match="own risk matrix"):
        solve_large(problem, shared=SharedRisk(np.eye(40)))
    with pytest.raises(ValueError, match="40 weights"):
        solve_large(problem, start=np.ones(3))
