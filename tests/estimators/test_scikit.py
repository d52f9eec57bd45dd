import numpy as np
import pandas as pd
import pytest
from scipy.stats import multivariate_normal
from sklearn.base import clone
from sklearn.utils.estimator_checks import check_estimator

from netfolio.errors import DataError
from netfolio.estimators.dcc import dcc_nl
from netfolio.estimators.qis import qis
from netfolio.estimators.scikit import DCCNL, QIS

RETURNS = pd.DataFrame(np.random.default_rng(0).normal(0.002, 0.01, (120, 3)), columns=list("ABC"))


@pytest.mark.parametrize("estimator", [QIS(), DCCNL()], ids=repr)
def test_passes_scikit_learns_own_checks(estimator):
    results = check_estimator(estimator, on_skip=None, on_fail=None)
    assert len(results) > 30
    assert {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"} == {}


@pytest.mark.parametrize(
    ("estimator", "function"),
    [
        (QIS(), qis),
        (QIS(assume_centered=True), lambda table: qis(table, demean=False)),
        (DCCNL(), dcc_nl),
        (
            DCCNL(forecast="average", horizon=5, assume_centered=True),
            lambda table: dcc_nl(table, "average", 5, demean=False),
        ),
    ],
)
def test_options_reach_the_estimate(estimator, function):
    model = clone(estimator).fit(RETURNS)
    np.testing.assert_array_equal(model.covariance_, function(RETURNS))
    np.testing.assert_allclose(model.precision_ @ model.covariance_, np.eye(3), atol=1e-12)
    assert list(model.feature_names_in_) == ["A", "B", "C"]
    mean = np.zeros(3) if estimator.assume_centered else RETURNS.mean()
    density = multivariate_normal(mean, model.covariance_).logpdf(RETURNS)
    assert model.score(RETURNS) == pytest.approx(density.mean())


@pytest.mark.parametrize("estimator", [QIS(), DCCNL()], ids=repr)
def test_a_constant_column_is_named(estimator):
    with pytest.raises(DataError, match="Column B has the same return"):
        estimator.fit(RETURNS.assign(B=0.0))
