import numpy as np
import pytest
from statsmodels.regression.linear_model import OLS

from netfolio.errors import DataError
from netfolio.inference.regression import factor_regression


@pytest.mark.parametrize(
    ("lags", "errors"), [(0, {"cov_type": "HC0"}), (6, {"cov_type": "HAC", "cov_kwds": {"maxlags": 6}})]
)
def test_the_regression_equals_statsmodels(simulate, lags, errors):
    data = simulate(0, 150, 4)
    result = factor_regression(data[:, 0], data[:, 1:], lags)
    fit = OLS(data[:, 0], np.column_stack([np.ones(150), data[:, 1:]])).fit(**errors)
    np.testing.assert_allclose(result.coefficients, fit.params, rtol=1e-10)
    np.testing.assert_allclose(result.standard_errors, fit.bse, rtol=1e-10)
    assert result.r_squared == pytest.approx(fit.rsquared)


def test_repeated_or_missing_factors_are_refused(simulate):
    data = simulate(0)
    with pytest.raises(DataError, match="repeats"):
        factor_regression(data[:, 0], data[:, [1, 1]], 0)
    with pytest.raises(DataError, match="every date"):
        factor_regression(data[:, 0], data[:, 1:] * np.nan, 0)
