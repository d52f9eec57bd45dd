"""The stepdown and the confidence set, on draws few enough to count."""

from statistics import fmean, stdev

import numpy as np
import pytest
from pytest import approx

from netfolio.errors import DataError
from netfolio.inference.bootstrap import Resamples
from netfolio.inference.differences import Measure
from netfolio.inference.multiple import _stepdown, confidence_set_p_values, sharpe_tests
from tests.inference.twins import studentised_test


def sharpe(values):
    return fmean(values) / stdev(values)


def sample(seed):
    """Five series of 25 returns with unequal means and risks, and 39 draws of twelve blocks of two."""
    random = np.random.default_rng(seed)
    noise = random.normal(size=(25, 1)) + random.normal(size=(25, 5)) * [0.3, 1.5, 0.5, 1.0, 0.2]
    returns = 0.03 * noise + [0.01, -0.01, 0.025, 0.0, 0.006]
    return returns, Resamples(random.integers(25, size=(39, 12)), 25, 2)


def test_each_step_takes_the_largest_draw_of_the_hypotheses_still_standing():
    observed = np.array([2.0, 3.0, 1.0])
    draws = np.array([[2.5, 0.1, 0.2, 1.5, 0.3], [0.4, 0.5, 3.5, 2.5, 1.1], [1.2, 2.2, 1.4, 1.0, 0.6]])
    # One draw of all three reaches 3, two of the outer rows reach 2, and four of the last reach 1.
    assert _stepdown(observed, draws) == approx([3 / 6, 2 / 6, 5 / 6])


def test_a_weaker_result_never_gets_a_smaller_p_value_than_a_stronger_one():
    observed = np.array([2.0, 3.0, 1.0])
    draws = np.array([[0.1, 0.1, 0.1, 0.1, 0.1], [3.1, 3.2, 0.1, 0.1, 0.1], [1.1, 1.2, 1.3, 0.1, 0.1]])
    # Alone, the steps give 3/6, 1/6 and 4/6.
    assert _stepdown(observed, draws) == approx([3 / 6, 3 / 6, 4 / 6])


def test_each_rival_is_tested_on_both_sides_as_it_would_be_alone():
    returns, resamples = sample(0)
    tests = sharpe_tests(returns[:, 1:], returns[:, 0], resamples)
    alone = [studentised_test(rival, returns[:, 0], Measure("sharpe"), resamples) for rival in returns.T[1:]]
    assert tests.difference == approx([sharpe(rival) - sharpe(returns[:, 0]) for rival in returns.T[1:]])
    assert min(tests.difference) < 0 < max(tests.difference)
    assert tests.standard_error == approx([test.standard_error for test in alone])
    assert tests.p_value == approx([test.p_value for test in alone])
    assert (tests.adjusted_p_value >= tests.p_value).all() and (tests.adjusted_p_value > tests.p_value).any()


@pytest.mark.parametrize("leverage", [1, 2])
def test_a_copy_of_the_benchmark_is_no_different_and_costs_the_others_nothing(leverage):
    returns, resamples = sample(0)
    rivals = np.column_stack([leverage * returns[:, 0], returns[:, 2]])
    tests = sharpe_tests(rivals, returns[:, 0], resamples)
    assert (tests.difference[0], tests.p_value[0], tests.adjusted_p_value[0]) == (0, 1, 1)
    assert tests.adjusted_p_value[1] == tests.p_value[1] < 0.5


def eliminate(returns, resamples):
    """Hansen, Lunde and Nason's elimination: each column's own p-value, in the order of leaving."""
    ratios = [sharpe(column) for column in returns.T.tolist()]
    noise = []
    for starts in resamples.starts:
        rows = [(start + offset) % 25 for start in starts for offset in (0, 1)]
        noise.append([sharpe(column) - ratios[i] for i, column in enumerate(returns[rows].T.tolist())])
    left, steps = list(range(5)), {}
    while len(left) > 1:
        pairs = [(i, j) for i in left for j in left if i != j]
        error = {(i, j): fmean((draw[i] - draw[j]) ** 2 for draw in noise) ** 0.5 for i, j in pairs}
        statistic, worst = max(((ratios[j] - ratios[i]) / error[i, j], i) for i, j in pairs)
        beyond = sum(max((draw[i] - draw[j]) / error[i, j] for i, j in pairs) >= statistic for draw in noise)
        steps[worst] = (1 + beyond) / 40
        left.remove(worst)
    return steps | {left[0]: 1.0}


def test_a_column_leaves_the_confidence_set_with_the_largest_p_value_so_far():
    lifted = 0
    for seed in range(12):
        expected, largest = [0.0] * 5, 0.0
        for column, own in eliminate(*sample(seed)).items():
            lifted += own < largest
            expected[column] = largest = max(largest, own)
        assert confidence_set_p_values(*sample(seed)) == approx(expected)
    assert lifted


def test_a_draw_without_a_sharpe_ratio_counts_against_leaving_the_set():
    returns, resamples = sample(0)
    returns = np.column_stack([returns[:, 2] + 0.1, returns[:, 1]])
    returns[:2, 1] = 0.0
    resamples.starts[:3] = 0
    assert confidence_set_p_values(returns, resamples) == approx([1, 4 / 40])


def test_the_confidence_set_refuses_a_missing_return():
    returns, resamples = sample(0)
    returns[3, 1] = np.nan
    with pytest.raises(DataError, match="never missing"):
        confidence_set_p_values(returns, resamples)
