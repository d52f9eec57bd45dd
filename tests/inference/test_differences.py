import numpy as np
import pytest

from netfolio.errors import ConfigError, DataError
from netfolio.inference.differences import Measure, moment_rows

BY_HAND = {
    "sharpe": lambda x: x.mean() / x.std(ddof=1),
    "log-variance": lambda x: np.log(x.var(ddof=1)),
    "variance": lambda x: x.var(ddof=1),
    "cer": lambda x: x.mean() - 2.5 * x.var(ddof=1),
}


@pytest.mark.parametrize("name", BY_HAND)
def test_the_difference_is_that_of_decimal_returns(name, simulate):
    first, second = simulate(0).T
    measure = Measure(name, risk_aversion=5)
    difference = measure.difference(moment_rows(first, second).mean(axis=0), len(first))[0]
    assert measure.in_decimals(difference) == pytest.approx(BY_HAND[name](first) - BY_HAND[name](second))


@pytest.mark.parametrize("name", BY_HAND)
def test_the_gradient_is_the_numerical_one(name, simulate):
    moments, measure, n = moment_rows(*simulate(1).T).mean(axis=0), Measure(name), 10**12
    steps = 1e-5 * np.eye(4)
    up, down = (measure.difference(moments[:, None] + sign * steps, n)[0] for sign in (1, -1))
    np.testing.assert_allclose(measure.difference(moments, n)[1], (up - down) / 2e-5, rtol=1e-6)


@pytest.mark.parametrize(
    ("series", "message"),
    [(np.arange(9.0), "10 or more"), (np.ones(20), "vary"), (np.append(np.arange(19.0), np.nan), "missing")],
)
def test_series_that_cannot_be_tested_are_refused(series, message):
    with pytest.raises(DataError, match=message):
        moment_rows(series, np.arange(len(series)))


def test_an_unknown_measure_is_refused():
    with pytest.raises(ConfigError, match="sortino"):
        Measure("sortino").difference(np.arange(4.0), 10)
