import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.signal import lfilter

from netfolio.errors import DataError
from netfolio.estimators.garch import filter_garch, fit_garch
from netfolio.estimators.garch_kernels import LANES, MAX_PERSISTENCE


def simulate(rows, assets, seed=0):
    shocks = np.random.default_rng(seed).standard_normal((rows, assets))
    variance = np.ones(assets)
    for row in shocks:
        row *= np.sqrt(variance)
        variance = 0.05 + 0.1 * row**2 + 0.85 * variance
    return shocks


def plain_loss(shocks, omega, alpha, beta):
    squares = shocks**2
    count = int(np.sqrt(len(shocks))) + 1
    before = np.average(squares[:count], weights=0.9 ** np.arange(count))
    news = omega + alpha * np.append(squares.mean(), squares[:-1])
    variances = lfilter([1], [1, -beta], news, zi=[beta * before])[0]
    return np.sum(np.log(2 * np.pi * variances) + squares / variances) / 2


def test_reproduces_the_authors_program(shared):
    returns = pd.read_csv(shared / "known" / "stocks_daily_1260x8.csv").to_numpy()
    expected = pd.read_csv(shared / "known" / "dcc_garch_expected.csv")
    parameters = expected[["omega", "alpha", "beta"]].to_numpy().T.copy()
    given_parameters = filter_garch(returns - returns.mean(axis=0), *parameters)
    np.testing.assert_allclose(
        given_parameters.variances[[0, -2]].T, expected[["h_first", "h_last"]], rtol=1e-9
    )
    fit = fit_garch(returns)
    np.testing.assert_allclose([fit.omega, fit.alpha, fit.beta], parameters, rtol=1e-4)


def test_agrees_with_arch():
    returns = simulate(1281, 4)[21:]
    fit = fit_garch(returns, demean=False)
    for i, series in enumerate(returns.T):
        ours = [fit.omega[i], fit.alpha[i], fit.beta[i]]
        # This backcast gives arch the same first variance at our parameters.
        backcast = (fit.variances[0, i] - ours[0]) / (ours[1] + ours[2])
        theirs = arch_model(series, mean="Zero").fit(disp="off", backcast=backcast, tol=1e-12)
        np.testing.assert_allclose(ours, theirs.params, atol=1e-3)
        assert fit.log_likelihood[i] == pytest.approx(theirs.loglikelihood, abs=1e-3)
        forecast = theirs.forecast(horizon=21).variance.iloc[-1]
        np.testing.assert_allclose(fit.forecast(21)[:, i], forecast, rtol=2e-3)


@given(
    st.integers(0, 10_000), st.integers(10, 400), st.sampled_from([2.5, 4, 30]), st.sampled_from([0, 3, -3])
)
def test_a_general_optimiser_cannot_climb_further(seed, rows, tails, trend):
    """Heavy tails and trends in volatility put the peak on the edges, where the loss is not convex."""
    series = np.random.default_rng(seed).standard_t(tails, rows) * np.exp(np.linspace(0, trend, rows))
    series /= np.sqrt(np.mean(series**2))
    fit = fit_garch(series[:, None], demean=False)
    point = np.concatenate([fit.omega, fit.alpha, fit.beta])
    assert point[0] > 0 and point.min() >= 0 and point[1:].sum() <= MAX_PERSISTENCE + 1e-15
    assert -fit.log_likelihood[0] == pytest.approx(plain_loss(series, *point), rel=1e-10)
    nearby = minimize(
        lambda p: plain_loss(series, p[0], p[1], p[2] * (MAX_PERSISTENCE - p[1])),
        start := [point[0], point[1], point[2] / max(MAX_PERSISTENCE - point[1], 1e-300)],
        bounds=[
            (max(value - 1e-3, low), min(value + 1e-3, high))
            for value, low, high in zip(start, (1e-8, 0, 0), (np.inf, MAX_PERSISTENCE, 1), strict=True)
        ],
    )
    assert nearby.fun > -fit.log_likelihood[0] - 1e-6


def test_a_fit_depends_on_neither_the_unit_nor_the_other_assets():
    returns = simulate(300, 2 * LANES + 3)
    together, alone = fit_garch(returns), fit_garch(returns[:, -2:] / 100)
    np.testing.assert_allclose(alone.variances * 1e4, together.variances[:, -2:], rtol=1e-6)


def test_bad_input_is_named():
    returns = simulate(50, 3)
    with pytest.raises(DataError, match="at least 10 returns"):
        fit_garch(returns[:9])
