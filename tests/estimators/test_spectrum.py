"""The eigendecomposition of large samples, against NumPy's."""

import numpy as np
import pytest

from netfolio.estimators import qis as module
from netfolio.estimators.spectrum import spectrum


def returns_of(rows, assets):
    generator = np.random.default_rng(assets)
    own = generator.standard_t(4, (rows, assets)) * generator.uniform(0.01, 0.04, assets)
    return own + generator.normal(0, 0.01, (rows, 1))


def assert_decomposes(matrix, values, vectors):
    scale = np.abs(matrix).max()
    np.testing.assert_allclose(values, np.linalg.eigvalsh(matrix), rtol=0, atol=1e-12 * scale)
    np.testing.assert_allclose(vectors.T @ vectors, np.eye(len(matrix)), rtol=0, atol=1e-10)
    np.testing.assert_allclose(vectors * values @ vectors.T, matrix, rtol=0, atol=1e-10 * scale)


@pytest.mark.parametrize("assets", [2, 16, 17, 203])
def test_a_sample_needs_no_help_from_numpy(assets, monkeypatch):
    matrix = np.cov(returns_of(300, assets).T)
    spectrum(matrix)  # Numba looks NumPy's functions up as it loads
    monkeypatch.delattr(np.linalg, "eigh")
    assert_decomposes(matrix, *spectrum(matrix))


@pytest.mark.parametrize(
    "matrix",
    [
        np.eye(40),
        np.eye(40) + 0.5,
        np.cov(returns_of(10, 40).T),
        np.kron(np.eye(2), np.cov(returns_of(60, 20).T)) + 1e-15,
    ],
    ids=["identity", "equal correlations", "low rank", "close pairs"],
)
def test_clusters_of_eigenvalues_still_get_orthogonal_vectors(matrix):
    assert_decomposes(matrix, *spectrum(matrix))


@pytest.mark.parametrize("shape", [(300, 210), (210, 300), (210, 210)])
def test_large_qis_is_that_of_numpys_eigenvectors(shape, monkeypatch):
    returns = returns_of(*shape)
    found = module.qis(returns)
    monkeypatch.setattr(module, "LARGE", np.inf)
    np.testing.assert_allclose(found, module.qis(returns), rtol=0, atol=1e-10 * found.max())
