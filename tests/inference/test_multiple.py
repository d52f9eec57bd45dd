import numpy as np
import pytest
from scipy.stats import binomtest

from netfolio.errors import DataError
from netfolio.inference.bootstrap import circular_blocks
from netfolio.inference.differences import Measure, moment_rows
from netfolio.inference.multiple import (
    confidence_set_p_values,
    plain_tests,
    sharpe_tests,
    studentised_tests,
)
from tests.inference.twins import plain_test, studentised_draws, studentised_test

SHARPE = Measure("sharpe")
EDGES = np.array([0.0, 0.004, 0.012, -0.008, 0.002, 0.007])


def stepdown_p_values(*arguments):
    return sharpe_tests(*arguments).adjusted_p_value


def not_above(count, trials, rate):
    return binomtest(int(count), trials, rate, alternative="greater").pvalue > 0.01


def test_the_stepdown_equals_the_algorithm_as_published(simulate):
    returns, resamples = simulate(0, 120, 6) + EDGES, circular_blocks(120, 5, 299, 0)
    benchmark, rivals = returns[:, 0], returns[:, 1:].T
    singles = [studentised_test(series, benchmark, SHARPE, resamples) for series in rivals]
    observed = [abs(single.difference) / single.standard_error for single in singles]
    draws = np.array(
        [studentised_draws(moment_rows(series, benchmark), SHARPE, resamples) for series in rivals]
    )
    remaining, expected, last = list(np.argsort(observed)), np.empty(5), 0
    while remaining:
        share = (1 + np.sum(draws[remaining].max(axis=0) >= observed[remaining[-1]])) / 300
        expected[remaining.pop()] = last = max(last, share)
    adjusted = stepdown_p_values(rivals.T, benchmark, resamples)
    np.testing.assert_array_equal(adjusted, expected)
    assert (adjusted >= [single.p_value for single in singles]).all()


def test_the_stepdown_holds_the_family_wise_error_rate_where_single_tests_do_not(simulate):
    adjusted = single = 0
    for seed in range(300):
        benchmark, *rivals = simulate(seed, 120, 7).T
        resamples = circular_blocks(120, 5, 199, seed)
        adjusted += stepdown_p_values(np.column_stack(rivals), benchmark, resamples).min() <= 0.05
        single += any(
            studentised_test(series, benchmark, SHARPE, resamples).p_value <= 0.05 for series in rivals
        )
    assert not_above(adjusted, 300, 0.05) and not not_above(single, 300, 0.05)


def test_the_stepdown_finds_a_planted_winner_and_spares_the_rest(simulate):
    found = false = 0
    for seed in range(100):
        returns = simulate(seed, 360, 7) + 0.015 * (np.arange(7) == 1)
        p_values = stepdown_p_values(returns[:, 1:], returns[:, 0], circular_blocks(360, 5, 199, seed))
        found, false = found + (p_values[0] <= 0.05), false + (p_values[1:].min() <= 0.05)
    assert found >= 90 and not_above(false, 100, 0.05)


@pytest.mark.parametrize("seed", range(5))
def test_the_confidence_set_equals_elimination_on_resampled_series(simulate, seed):
    returns, resamples = simulate(seed, 120, 6) + EDGES, circular_blocks(120, 5, 299, seed)
    rows = (resamples.counts.indices.reshape(299, -1, 1) + np.arange(5)).reshape(299, -1) % 120
    ratios = returns.mean(axis=0) / returns.std(axis=0, ddof=1)
    noise = returns[rows].mean(axis=1) / returns[rows].std(axis=1, ddof=1) - ratios
    remaining, expected, last = list(range(6)), np.ones(6), 0
    while len(remaining) > 1:
        pairs = [(i, j) for i in remaining for j in remaining if i != j]
        gaps = np.array([noise[:, j] - noise[:, i] for i, j in pairs])
        errors = np.sqrt(np.mean(gaps**2, axis=1))
        shortfalls = np.array([ratios[j] - ratios[i] for i, j in pairs]) / errors
        share = (1 + np.sum((gaps / errors[:, None]).max(axis=0) >= shortfalls.max())) / 300
        worst = pairs[shortfalls.argmax()][0]
        expected[worst] = last = max(last, share)
        remaining.remove(worst)
    np.testing.assert_array_equal(confidence_set_p_values(returns, resamples), expected)


def test_the_confidence_set_covers_the_best_and_drops_a_clear_loser(simulate):
    missed = dropped = 0
    for seed in range(400):
        returns = simulate(seed, 600, 4) - np.array([0, 0, 0, 0.015])
        p_values = confidence_set_p_values(returns, circular_blocks(600, 10, 199, seed))
        missed, dropped = missed + (p_values[:3].min() <= 0.1), dropped + (p_values[3] <= 0.1)
    assert not_above(missed, 400, 0.1) and dropped >= 380


def test_copies_share_a_verdict(simulate):
    returns, resamples = (simulate(1, 120, 6) + EDGES)[:, [0, 2, 2, 3, 3]], circular_blocks(120, 5, 199, 0)
    in_set = confidence_set_p_values(returns, resamples)
    assert in_set[1] == in_set[2] == 1 and in_set[3] == in_set[4] < 1
    adjusted = stepdown_p_values(returns, returns[:, 0], resamples)
    assert adjusted[0] == 1 and adjusted[1] == adjusted[2] < 1


def test_a_constant_series_is_refused(simulate):
    with pytest.raises(DataError, match="vary"):
        confidence_set_p_values(simulate(0) * [1, 0], circular_blocks(120, 5, 9, 0))


@pytest.mark.parametrize(("rivals", "block"), [(1, 1), (15, 7), (40, 10)])
def test_the_compiled_tests_equal_the_plain_ones(rivals, block):
    benchmark, *others = np.random.default_rng(0).normal(0.01, 0.04, (rivals + 1, 120))
    returns, resamples = (
        np.column_stack([*others, benchmark, 2 * benchmark]),
        circular_blocks(120, block, 499, 0),
    )
    tests = sharpe_tests(returns, benchmark, resamples)
    plain = [vars(studentised_test(series, benchmark, Measure("sharpe"), resamples)) for series in returns.T]
    for name in ("difference", "standard_error", "p_value"):
        np.testing.assert_allclose(getattr(tests, name), [each[name] for each in plain], atol=1e-12)


@pytest.mark.parametrize("name", ["sharpe", "log-variance", "variance", "cer"])
@pytest.mark.parametrize("rivals", [1, 33])
def test_tests_in_a_batch_equal_those_of_one_pair(simulate, name, rivals):
    *columns, benchmark = simulate(1, 121, rivals + 1).T
    columns, measure = [benchmark, *columns], Measure(name, 5.0)
    resamples, returns = circular_blocks(121, 5, 299, 0), np.column_stack(columns)
    for found, series in zip(studentised_tests(returns, benchmark, measure, resamples), columns, strict=True):
        assert vars(found) == pytest.approx(vars(studentised_test(series, benchmark, measure, resamples)))
    singles = [plain_test(series, benchmark, measure, resamples).p_value for series in columns]
    assert [found.p_value for found in plain_tests(returns, benchmark, measure, resamples)] == singles
