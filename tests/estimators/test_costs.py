"""Garman-Klass costs, against hand arithmetic and a Brownian motion of known variance."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netfolio.estimators.costs import garman_klass_variance, trading_cost


def variance(*bar):
    return garman_klass_variance(*np.array(bar, dtype=float)[:, None])[0]


def test_one_bar_by_hand():
    # ln(110/95) = 0.146603 and ln(1.05) = 0.048790, so 0.0107463 - 0.386294 x 0.0023805.
    assert variance(100, 110, 95, 105) == pytest.approx(0.0098267, abs=1e-7)


@pytest.mark.parametrize("bar", [(0, 2, 1, 1), (1, 2, 1, 3), (1, 1, 2, 1), (1, 2, 1, -1), (np.nan, 2, 1, 1)])
def test_an_impossible_bar_is_missing(bar):
    assert np.isnan(variance(*bar))


@given(st.lists(st.floats(0.01, 1000), min_size=4, max_size=4), st.floats(0.01, 100))
def test_variance_is_never_negative_and_ignores_splits(prices, split):
    low, opening, close, high = sorted(prices)
    bar = np.array([opening, high, low, close])
    assert variance(*bar) >= 0
    assert variance(*bar * split) == pytest.approx(variance(*bar), abs=1e-12)


def test_it_recovers_the_volatility_of_a_brownian_motion():
    paths = np.exp(np.random.default_rng(0).normal(0, 0.02 / 50, (1000, 2500)).cumsum(axis=1))
    found = garman_klass_variance(paths[:, 0], paths.max(axis=1), paths.min(axis=1), paths[:, -1])
    # A path seen at 2,500 points has a range about 1.5% short; the sampling error is under 1%.
    assert np.sqrt(found.mean()) == pytest.approx(0.02, rel=0.04)


def test_two_percent_a_day_costs_under_four_basis_points():
    # exp(-4.137 + 0.777 x -3.912023) = exp(-7.176642) = 0.00076423.
    assert trading_cost(np.array([0.02])) == pytest.approx(0.00076423 / 2, rel=1e-4)
    assert trading_cost(np.array([0.02]), share=0.4) == pytest.approx(0.00076423 * 0.4, rel=1e-4)
