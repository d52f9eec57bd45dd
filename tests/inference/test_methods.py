"""Each name leads to its own test, and each test looks at the right tail."""

from statistics import NormalDist, fmean, pstdev

import numpy as np
import pytest
from pytest import approx

from netfolio.inference.bootstrap import circular_blocks, stationary_blocks
from netfolio.inference.differences import Measure
from netfolio.inference.hac import gmm_sharpe_test, hac_test
from netfolio.inference.methods import block_length, compare
from tests.inference.twins import plain_test, studentised_test

BETTER = np.array([3, -1, 4, 1, -5, 9, 2, 6, -2, 3, 5, 8, -3, 2]) / 100
WORSE = np.array([2, -7, 1, 8, -2, 8, 1, -4, -5, 9, 0, 4, -6, 3]) / 100


@pytest.mark.parametrize(("periods", "block"), [(15, 2), (16, 3), (120, 5), (1000, 10)])
def test_the_default_block_is_the_nearest_cube_root(periods, block):
    assert block_length(periods) == block


@pytest.mark.parametrize("measure", [Measure("sharpe"), Measure("cer", 7.0)])
def test_each_method_runs_the_test_of_its_name(measure):
    expected = {
        "hac": hac_test(BETTER, WORSE, measure, prewhiten=False),
        "prewhitened": hac_test(BETTER, WORSE, measure, prewhiten=True),
        "circular": studentised_test(BETTER, WORSE, measure, circular_blocks(14, 3, 199, 8)),
        "stationary": plain_test(BETTER, WORSE, measure, stationary_blocks(14, 3, 199, 8)),
    }
    assert len(set(expected.values())) == 4
    for method, twin in expected.items():
        (found,) = compare(BETTER[:, None], WORSE, measure, method, block=3, draws=199, seed=8)
        assert vars(found) == approx(vars(twin), rel=1e-12)


@pytest.mark.parametrize("lags", [0, 2])
def test_the_one_sided_test_is_small_only_when_the_first_series_is_better(lags):
    def influence(series):
        mean, risk = fmean(series), pstdev(series)
        scores = [(value - mean) / risk for value in series]
        return mean / risk, [z - mean / risk * (z * z - 1) / 2 for z in scores]

    (high, first), (low, second) = influence(BETTER), influence(WORSE)
    gaps = [a - b for a, b in zip(first, second, strict=True)]
    total = sum(max(1 - abs(s - t) / (lags + 1), 0) * gaps[s] * gaps[t] for s in range(14) for t in range(14))
    error = total**0.5 / 14
    tail = 1 - NormalDist().cdf((high - low) / error)
    found = gmm_sharpe_test(BETTER, WORSE, lags)
    assert (found.difference, found.standard_error, found.p_value) == approx((high - low, error, tail))
    assert found.p_value < 0.2
    assert gmm_sharpe_test(WORSE, BETTER, lags).p_value == approx(1 - tail)


def test_the_one_sided_test_finds_no_lead_over_the_same_series():
    assert gmm_sharpe_test(BETTER, BETTER, 2).p_value == 1


def test_the_two_sided_test_counts_both_tails():
    found = hac_test(WORSE, BETTER, Measure("sharpe"))
    assert found.difference < 0 and found == hac_test(WORSE, BETTER, Measure("sharpe"), prewhiten=True)
    assert found.p_value == approx(2 * NormalDist().cdf(found.difference / found.standard_error))
