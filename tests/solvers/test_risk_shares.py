"""The compiled loops of the rules that share out risk."""

import numpy as np
import pytest
from scipy.cluster.hierarchy import leaves_list, linkage
from scipy.spatial.distance import squareform

from netfolio.solvers.risk_shares import single_linkage
from netfolio.solvers.solve import equal_risks


@pytest.mark.parametrize("levels", [3, 10**9], ids=["ties", "no ties"])
@pytest.mark.parametrize("n", [2, 3, 8, 49])
def test_the_leaves_are_in_scipys_order(n, levels):
    for seed in range(10):
        pairs = np.random.default_rng(seed).integers(levels, size=n * (n - 1) // 2) / levels
        places = np.zeros(n, np.intp)
        single_linkage(squareform(pairs), places, np.zeros((2, n), np.intp), np.full(n, np.inf))
        np.testing.assert_array_equal(places.argsort(), leaves_list(linkage(pairs, "single")))


@pytest.mark.parametrize("mean_loading", [0.0, 0.5, 3.0])
def test_risks_are_equal_with_or_without_hedges(mean_loading):
    for seed in range(50):
        generator = np.random.default_rng(seed)
        loadings = generator.normal(mean_loading, 1, 12)
        correlation = np.corrcoef(
            generator.normal(size=(12, 30)) + np.outer(loadings, generator.normal(size=30))
        )
        x = equal_risks(correlation)
        np.testing.assert_allclose(x * (correlation @ x), 1, rtol=1e-10)
        assert x.min() > 0
