import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.stats.sandwich_covariance import S_hac_simple

from netfolio.inference.differences import Measure, moment_rows
from netfolio.inference.hac import (
    andrews_alpha,
    estimate,
    estimates,
    gmm_sharpe_test,
    hac_test,
    newey_west,
    normal_tail,
)

SHARPE = Measure("sharpe")


def test_the_values_of_wolfs_programs_are_reproduced(shared, funds):
    expected = pd.read_csv(shared / "known" / "lw_tests_parzen_expected.csv")
    assert len(expected) == 4
    for row in expected.itertuples():
        measure = Measure(row.measure.replace("logvar", "log-variance"))
        plain, whitened = (hac_test(*funds[row.data], measure, prewhiten) for prewhiten in (False, True))
        np.testing.assert_allclose(
            [
                plain.difference,
                plain.standard_error,
                plain.p_value,
                whitened.standard_error,
                whitened.p_value,
            ],
            [row.difference, row.se_hac, row.p_hac, row.se_hac_pw, row.p_hac_pw],
            rtol=1e-9,
        )
        assert andrews_alpha(moment_rows(*funds[row.data])) == pytest.approx(row.alpha_hac, rel=1e-9)


@pytest.mark.parametrize(
    ("pair", "prewhiten", "percent"),
    [("agg", False, 6.3), ("agg", True, 6.7), ("hedge", False, 14.7), ("hedge", True, 25.4)],
)
def test_table_3_of_ledoit_and_wolf_2008(funds, pair, prewhiten, percent):
    assert round(100 * hac_test(*funds[pair], SHARPE, prewhiten, "quadratic-spectral").p_value, 1) == percent


@given(st.integers(0, 99), st.integers(10, 70), st.integers(0, 80))
def test_newey_west_equals_statsmodels(seed, n, lags):
    rows = np.random.default_rng(seed).standard_normal((n, 3))
    np.testing.assert_allclose(newey_west(rows, lags), S_hac_simple(rows, lags) / n, atol=1e-13)


def test_the_gmm_test_equals_the_sandwich_of_its_moment_conditions(simulate):
    pair = simulate(2, 200)
    ratios, variances = pair.mean(axis=0) / pair.std(axis=0), pair.var(axis=0)

    def conditions(theta):
        errors = pair - np.sqrt(theta[2:]) * theta[:2]
        return np.hstack([errors, errors**2 - theta[2:]])

    theta = np.append(ratios, variances)
    slopes = [(conditions(theta + h) - conditions(theta - h)).mean(axis=0) / 2e-8 for h in 1e-8 * np.eye(4)]
    contrast = np.array([1, -1, 0, 0]) @ np.linalg.inv(np.column_stack(slopes))
    error = np.sqrt(contrast @ S_hac_simple(conditions(theta), 5) @ contrast) / len(pair)
    result = gmm_sharpe_test(*pair.T, lags=5)
    assert result.standard_error == pytest.approx(error, rel=1e-6)
    assert result.p_value == pytest.approx(normal_tail((ratios[0] - ratios[1]) / error), rel=1e-6)


@given(st.integers(0, 999), st.sampled_from(["sharpe", "log-variance", "variance", "cer"]), st.booleans())
def test_swapping_the_series_only_changes_the_sign(simulate, seed, name, prewhiten):
    first, second = simulate(seed, 40).T
    one, other = (hac_test(*pair, Measure(name), prewhiten) for pair in ((first, second), (second, first)))
    assert (one.difference, one.p_value) == pytest.approx((-other.difference, other.p_value))


@pytest.mark.parametrize("factor", [1.0, 0.6, 3.0])
def test_leverage_is_no_difference_in_sharpe_ratio(simulate, factor):
    series = simulate(3)[:, 0]
    assert hac_test(series, factor * series, SHARPE).p_value == 1
    assert gmm_sharpe_test(series, factor * series, 5).p_value >= 0.5


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kernel", ["parzen", "quadratic-spectral"])
@pytest.mark.parametrize("series", [np.tile([0.01, -0.01], 20), np.arange(40) / 100, np.eye(40)[-1]])
def test_degenerate_series_still_give_a_probability(simulate, series, kernel):
    for prewhiten in (False, True):
        assert 0 <= hac_test(series, simulate(4, 40)[:, 0], SHARPE, prewhiten, kernel).p_value <= 1


@pytest.mark.parametrize("name", ["sharpe", "log-variance", "cer"])
def test_an_estimate_does_not_depend_on_the_others_in_its_stack(name):
    benchmark, *rivals = np.random.default_rng(0).normal(0.01, 0.05, (12, 101))
    tables = [moment_rows(rival, benchmark) for rival in rivals]
    alone = [estimate(rows, Measure(name)) for rows in tables]
    np.testing.assert_array_equal(np.transpose(estimates(tables, Measure(name))), alone)
