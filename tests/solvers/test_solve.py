import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netfolio.data.french.reader import read_french
from netfolio.errors import InfeasibleError
from netfolio.solvers.pnorm import CostlyProblem, equivalence_gaps
from netfolio.solvers.problem import Constraints, Problem, ReturnFloor
from netfolio.solvers.reference import solve_reference
from netfolio.solvers.solve import SOLVER_FALLBACK, solve, solve_ladders


def inputs(seed, n, rows=60):
    random = np.random.default_rng(seed)
    returns = random.normal(0.01, 0.03, (rows, n)) + random.normal(0, 0.04, (rows, 1))
    held = random.dirichlet(np.ones(n)) * (np.arange(n) % 3 != 2)
    return returns, np.cov(returns.T, ddof=0), returns.mean(axis=0), held / held.sum()


def assert_optimal(problem, weights):
    assert not problem.constraints.broken(weights, problem.held)
    assert problem.objective(weights) == pytest.approx(problem.objective(solve_reference(problem)), abs=1e-9)


@pytest.mark.parametrize(("cost", "first"), [(0, 0.5), (0.002, 0.6), (0.004, 0.7), (0.1, 0.7)])
def test_the_scale_of_the_penalty(cost, first):
    weights, _ = solve(Problem(0.02 * np.eye(2), held=np.array([0.7, 0.3]), penalty=cost))
    assert weights[0] == pytest.approx(first)


@pytest.mark.parametrize("scale", [1, 1e-6])
def test_the_answer_does_not_depend_on_the_unit(scale):
    problem = Problem(scale * np.array([[1, 1.5], [1.5, 4]]), constraints=Constraints(long_only=True))
    np.testing.assert_allclose([solve(problem)[0], solve_reference(problem)], [[1, 0], [1, 0]], atol=1e-8)


def test_an_impossible_constraint_is_named():
    with pytest.raises(InfeasibleError, match=r"max_weight=0\.08"):
        solve(Problem(np.eye(10), constraints=Constraints(max_weight=0.08)))


@settings(max_examples=150)
@given(
    seed=st.integers(0, 10**6),
    n=st.integers(2, 30),
    long_only=st.booleans(),
    penalty=st.sampled_from([0, 1e-5, 1e-3]),
    limit=st.sampled_from([None, 0.01, 0.5]),
    floor=st.sampled_from(["none", "exact", "net"]),
)
@pytest.mark.slow
def test_the_compiled_solver_agrees_with_cvxpy(seed, n, long_only, penalty, limit, floor):
    _, covariance, mean, held = inputs(seed, n)
    target = (
        None if floor == "none" else ReturnFloor(mean, mean.mean(), 1e-4 * (floor == "net"), floor == "exact")
    )
    problem = Problem(
        5 * covariance, mean, held, penalty, Constraints(long_only, max_turnover=limit, floor=target)
    )
    try:
        weights, fallback = solve(problem)
    except InfeasibleError:
        with pytest.raises(InfeasibleError):
            solve_reference(problem)
    else:
        assert not fallback
        assert_optimal(problem, weights)


@given(seed=st.integers(0, 10**6), n=st.integers(2, 25), long_only=st.booleans())
def test_each_rung_of_a_ladder_agrees_with_cvxpy(seed, n, long_only):
    _, covariance, mean, held = inputs(seed, n)
    limits = np.array([0, 0.005, 0.1, 3])
    answers, fallback = solve_ladders(covariance[None], mean[None], held, long_only, limits)
    assert not fallback
    for limit, weights in zip(limits, answers[0], strict=True):
        assert_optimal(
            Problem(covariance, mean, held, 0, Constraints(long_only, max_turnover=limit)), weights
        )


def test_long_only_needs_no_more_rows_than_assets():
    problem = Problem(inputs(0, 40, rows=20)[1], constraints=Constraints(long_only=True))
    assert_optimal(problem, solve(problem)[0])


def test_a_failure_falls_back_on_cvxpy_and_says_so(monkeypatch):
    monkeypatch.setattr("netfolio.solvers.active_set.descend_on_budget", lambda *_: False)
    weights, fallback = solve(Problem(np.diag([1.0, 3.0])))
    np.testing.assert_allclose(weights, [0.75, 0.25])
    assert fallback == SOLVER_FALLBACK


@pytest.mark.parametrize("long_only", [False, True])
@pytest.mark.parametrize(("p", "n"), [(1, 6), (1.3, 6), (2**0.5, 25), (1.5, 50), (1.5, 100), (2, 6)])
def test_the_robust_regression_and_bayesian_forms_give_the_same_weights(p, n, long_only):
    returns, covariance, mean, held = inputs(1, n, 120)
    matrix = np.eye(n) + np.tri(n) / n
    gaps = equivalence_gaps(
        returns, CostlyProblem(mean, covariance, held, 5, 0.002, p, matrix, Constraints(long_only))
    )
    assert gaps["trade"] > 0.1
    assert max(gaps["gap_robust"], gaps["gap_regression"], gaps["gap_bayesian"]) < 1e-4


def test_the_robust_form_of_a_quadratic_cost_is_precise_under_leverage(shared):
    returns = read_french(shared / "french/201507/10_Industry_Portfolios.CSV").loc["2001":"2005"].to_numpy()
    problem = CostlyProblem(
        returns.mean(0), np.cov(returns.T, ddof=0), np.full(10, 0.1), 5, 0.001, 2, np.eye(10)
    )
    assert equivalence_gaps(returns, problem)["gap_robust"] < 1e-6


def test_a_quadratic_cost_has_its_closed_form():
    _, covariance, mean, held = inputs(2, 5)
    system = np.block([[5 * covariance + 0.02 * np.eye(5), np.ones((5, 1))], [np.ones(5), 0]])
    expected = np.linalg.solve(system, np.append(mean + 0.02 * held, 1))[:5]
    np.testing.assert_allclose(
        CostlyProblem(mean, covariance, held, 5, 0.01, 2, np.eye(5)).solve(), expected, atol=1e-8
    )


def test_an_infeasible_problem_lists_its_constraints_in_prose():
    limits = Constraints(long_only=True, max_weight=0.2)
    with pytest.raises(InfeasibleError, match=r"meets full investment, long_only and max_weight=0\.2; relax"):
        solve(Problem(np.eye(2), constraints=limits))
