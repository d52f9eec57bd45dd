import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest

from netfolio.errors import ConfigError
from netfolio.inference.bootstrap import Resamples, circular_blocks, stationary_blocks, tail_share
from netfolio.inference.differences import Measure, moment_rows
from tests.inference.twins import plain_test, studentised_draws, studentised_test

SHARPE = Measure("sharpe")
MEASURES = st.sampled_from(["sharpe", "log-variance", "variance", "cer"]).map(Measure)


def resampled_rows(resamples):
    """The rows (draws, length) that each draw stands for."""
    draws, n_periods = resamples.counts.shape
    starts = resamples.counts.indices.reshape(draws, -1, 1)
    return ((starts + np.arange(resamples.block)) % n_periods).reshape(draws, -1)


def test_the_draws_of_wolfs_programs_are_reproduced(shared, funds):
    starts = np.loadtxt(shared / "known" / "lw_boot_starts.csv", delimiter=",", dtype=int) - 1
    expected = pd.read_csv(shared / "known" / "lw_boot_expected.csv")
    assert len(expected) == 6
    for row in expected.itertuples():
        measure = Measure(row.measure.replace("logvar", "log-variance"))
        resamples = Resamples(starts[:, : 120 // row.block], 120, row.block)
        draws = studentised_draws(moment_rows(*funds[row.data]), measure, resamples)
        wanted = [row.d_star_1, row.d_star_2, row.d_star_mean]
        np.testing.assert_allclose([*draws[:2], draws.mean()], wanted, rtol=1e-9)
        assert studentised_test(*funds[row.data], measure, resamples).p_value == row.p_value


@pytest.mark.parametrize(("pair", "block", "published"), [("agg", 4, 0.092), ("hedge", 6, 0.294)])
def test_table_3_of_ledoit_and_wolf_2008_within_simulation_error(funds, pair, block, published):
    result = studentised_test(
        *funds[pair], SHARPE, circular_blocks(120, block, 50_000, 0), "quadratic-spectral"
    )
    assert result.p_value == pytest.approx(published, abs=0.025)


@given(st.integers(0, 999), st.integers(30, 60), st.integers(1, 7), MEASURES)
def test_studentised_draws_equal_those_of_resampled_series(simulate, seed, n, block, measure):
    rows, resamples = moment_rows(*simulate(seed, n).T), circular_blocks(n, block, 5, seed)
    observed, expected = measure.difference(rows.mean(axis=0), n)[0], []
    for sample in rows[resampled_rows(resamples)]:
        difference, gradient = measure.difference(sample.mean(axis=0), len(sample))
        zeta = (sample - sample.mean(axis=0)).reshape(-1, block, 4).sum(axis=1) / np.sqrt(block)
        covariance = n / (n - 4) * zeta.T @ zeta / len(zeta)
        expected.append(abs(difference - observed) / np.sqrt(gradient @ covariance @ gradient / n))
    np.testing.assert_allclose(studentised_draws(rows, measure, resamples), expected, rtol=1e-8)


@pytest.mark.parametrize("scheme", [stationary_blocks, circular_blocks])
def test_the_plain_test_equals_that_of_resampled_series(simulate, scheme):
    pair, resamples = simulate(5, 63), scheme(63, 5, 499, 1)
    gaps = -np.diff(pair[resampled_rows(resamples)].var(axis=1, ddof=1))[:, 0]
    observed = -np.diff(pair.var(axis=0, ddof=1))[0]
    result = plain_test(*pair.T, Measure("variance"), resamples)
    assert (result.difference, result.standard_error) == pytest.approx((observed, gaps.std()))
    assert result.p_value == (1 + np.sum(np.abs(gaps - observed) >= abs(observed))) / 500


def test_stationary_blocks_have_geometric_lengths_and_uniform_rows():
    rows = resampled_rows(stationary_blocks(200, 5, 2000, 0))
    continues = np.diff(rows, axis=1) % 200 == 1
    chance = 0.8 + 0.2 / 200
    assert continues.mean() == pytest.approx(chance, abs=0.003)
    assert (continues[:, 1:] & continues[:, :-1]).mean() == pytest.approx(chance**2, abs=0.004)
    np.testing.assert_allclose(np.bincount(rows.ravel()), 2000, rtol=0.1)


@pytest.mark.parametrize("name", ["sharpe", "log-variance", "cer"])
def test_the_studentised_test_holds_its_size(simulate, name):
    rejections = sum(
        studentised_test(*simulate(seed).T, Measure(name), circular_blocks(120, 5, 199, seed)).p_value <= 0.05
        for seed in range(1000)
    )
    assert binomtest(rejections, 1000, 0.05).pvalue > 0.01


def test_the_studentised_test_finds_a_real_difference(simulate):
    resamples = circular_blocks(240, 5, 199, 0)
    samples = (simulate(seed, 240) + np.array([0.015, 0]) for seed in range(100))
    assert sum(studentised_test(*pair.T, SHARPE, resamples).p_value <= 0.05 for pair in samples) >= 90


@pytest.mark.parametrize("factor", [1.0, 0.6, 3.0])
@pytest.mark.parametrize("test", [studentised_test, plain_test])
def test_leverage_is_no_difference_in_sharpe_ratio(simulate, test, factor):
    series = simulate(3)[:, 0]
    assert test(series, factor * series, SHARPE, circular_blocks(120, 5, 99, 0)).p_value == 1


@pytest.mark.parametrize("scheme", [stationary_blocks, circular_blocks])
def test_the_seed_alone_fixes_the_draws(scheme):
    one, same, other = (resampled_rows(scheme.__wrapped__(50, 5, 9, seed)) for seed in (1, 1, 2))
    assert np.array_equal(one, same) and not np.array_equal(one, other)


def test_an_undefined_draw_counts_against_rejection():
    assert tail_share(np.array([0.5, np.nan, 1.0]), 2.0) == 2 / 4


@pytest.mark.parametrize(
    ("scheme", "block", "draws"),
    [(circular_blocks, 0, 9), (circular_blocks, 11, 9), (circular_blocks, 5, 0), (stationary_blocks, 0, 9)],
)
def test_impossible_schemes_are_refused(scheme, block, draws):
    with pytest.raises(ConfigError, match="block"):
        scheme(20, block, draws, 0)
