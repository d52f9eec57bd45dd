import numpy as np
import pandas as pd
import pytest
from sklearn.covariance import ledoit_wolf

from netfolio.estimators.shrinkage import linear_shrinkage


@pytest.mark.parametrize(("target", "program"), [("identity", "cov1Para"), ("market", "covMarket")])
@pytest.mark.parametrize("name", ["X_50x16", "X_16x50", "stocks_60x30", "stocks_20x30"])
def test_reproduces_the_authors_program(shared, name, target, program):
    known = shared / "known"
    if name.startswith("X"):
        returns = np.loadtxt(known / f"cov_{name}.csv", delimiter=",")
    else:
        returns = (
            pd.read_csv(known / "stocks_monthly_60x30.csv")
            .select_dtypes("number")
            .to_numpy()[-int(name[7:9]) :]
        )
    expected = np.loadtxt(known / f"cov_{name}_{program}.csv", delimiter=",")
    np.testing.assert_allclose(
        linear_shrinkage(returns, target)[0], expected, rtol=0, atol=1e-10 * expected.max()
    )


def test_with_divisor_t_it_is_that_of_scikit_learn(simulated):
    returns = simulated(30, 12).to_numpy()
    for ours, theirs in zip(linear_shrinkage(returns, "identity", 0), ledoit_wolf(returns), strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-10)
