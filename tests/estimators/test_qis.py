import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netfolio.errors import DataError
from netfolio.estimators.qis import qis


def plain_qis(returns, demean):
    """One eigenvalue at a time, from the full N by N sample matrix."""
    sample = returns - returns.mean(axis=0) * demean
    n, assets = len(sample) - demean, sample.shape[1]
    values, vectors = np.linalg.eigh(sample.T @ sample / n)
    c, x = assets / n, 1 / values[-min(assets, n) :]
    h = min(c**2, 1 / c**2) ** 0.35 / assets**0.35
    shrunk = [1 / ((c - 1) * x.mean()) for _ in range(assets - n)]
    for own in x:
        theta = np.mean(x * (x - own) / ((x - own) ** 2 + h**2 * x**2))
        amplitude = theta**2 + np.mean(h * x**2 / ((x - own) ** 2 + h**2 * x**2)) ** 2
        if assets <= n:
            amplitude = (1 - c) ** 2 + 2 * c * (1 - c) * theta + c**2 * amplitude
        shrunk.append(1 / (own * amplitude))
    return vectors @ np.diag(shrunk) @ vectors.T * values.sum() / sum(shrunk)


@pytest.mark.parametrize("name", ["X_50x16", "X_16x50", "stocks_60x30", "stocks_20x30"])
def test_reproduces_the_authors_program(shared, name):
    known = shared / "known"
    if name.startswith("X"):
        returns = np.loadtxt(known / f"cov_{name}.csv", delimiter=",")
    else:
        returns = pd.read_csv(known / "stocks_monthly_60x30.csv").tail(int(name[7:9]))
    expected = np.loadtxt(known / f"cov_{name}_QIS.csv", delimiter=",")
    assert np.abs(qis(returns) - expected).max() < 1e-10 * np.abs(expected).max()


@given(st.integers(3, 30), st.integers(1, 30), st.booleans(), st.integers(-4, 2))
def test_equals_the_plain_formula_in_any_shape_and_unit(rows, assets, demean, power):
    returns = np.random.default_rng([rows, assets]).normal(0.2, 1, (rows, assets))
    estimate = qis(returns * 10.0**power, demean) / 100.0**power
    np.testing.assert_allclose(estimate, plain_qis(returns, demean), atol=1e-7)
    assert np.array_equal(estimate, estimate.T)
    assert np.linalg.eigvalsh(estimate)[0] > 0


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda table: table.assign(B=0.01), "Column B has the same return in all 20 rows"),
        (lambda table: table.assign(C=table.C.shift()), "Column C has a missing or infinite return"),
        (lambda table: table.assign(C=table.A), "20 returns of these 3 assets have a rank below 3"),
        (lambda table: table.head(1), "at least 2 returns"),
        (lambda table: table.A, "a column for each asset"),
    ],
)
def test_bad_input_is_named(damage, message):
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(20, 3)), columns=list("ABC"))
    with pytest.raises(DataError, match=message):
        qis(damage(table))
