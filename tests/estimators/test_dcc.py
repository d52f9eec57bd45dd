import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime
from scipy.stats import multivariate_normal

from netfolio.errors import ConfigError
from netfolio.estimators import dcc
from netfolio.estimators.dcc import Dcc, composite_loss, correlation_target, dcc_nl, fit_dcc
from netfolio.estimators.garch import filter_garch, fit_garch


def simulate(rows, assets):
    """A common factor whose strength waxes and wanes, so that correlations move."""
    random = np.random.default_rng(1)
    factor = random.standard_normal(rows) * (1.1 + np.sin(np.arange(rows) / 15))
    return factor[:, None] + random.standard_normal((rows, assets))


def plain_correlations(residuals, target, alpha, beta):
    """All T + 1 matrices, by the recursion."""
    count = int(np.sqrt(len(residuals))) + 1
    products = [np.outer(row, row) for row in residuals]
    state = np.average(products[:count], axis=0, weights=0.94 ** np.arange(count))
    matrices = []
    for product in [state, *products]:
        state = (1 - alpha - beta) * target + alpha * product + beta * state
        matrices.append(state / np.sqrt(np.outer(state.diagonal(), state.diagonal())))
    return matrices


@pytest.fixture(scope="module")
def model():
    return fit_dcc(simulate(150, 4))


def test_reproduces_the_authors_program(shared):
    known = shared / "known"
    returns = pd.read_csv(known / "stocks_daily_1260x8.csv").to_numpy()
    parameters = pd.read_csv(known / "dcc_garch_expected.csv")[["omega", "alpha", "beta"]].to_numpy().T.copy()
    alpha, beta, least, elsewhere = pd.read_csv(known / "dcc_params_expected.csv").iloc[0]
    garch = filter_garch(returns - returns.mean(axis=0), *parameters)
    given = Dcc(garch, correlation_target(garch.residuals), alpha, beta)
    assert composite_loss(garch.residuals, given.target, alpha, beta)[0] == pytest.approx(least, rel=1e-9)
    assert composite_loss(garch.residuals, given.target, 0.02, 0.95)[0] == pytest.approx(elsewhere, rel=1e-9)

    refitted = fit_dcc(returns)
    assert (refitted.alpha, refitted.beta) == pytest.approx((alpha, beta), rel=1e-4)
    for fit, tolerance in ((given, 1e-9), (refitted, 1e-4)):
        last = np.sqrt(fit.garch.variances[-2])
        matrices = {
            "target_C": fit.target,
            "H_last": fit.correlation(len(returns) - 1) * np.outer(last, last),
            "H_next": fit.forecast(),
            "H_avg21": fit.forecast(21),
        }
        for name, matrix in matrices.items():
            np.testing.assert_allclose(
                matrix, np.loadtxt(known / f"dcc_{name}.csv", delimiter=","), tolerance
            )


def test_correlations_and_forecasts_equal_the_recursion(model):
    assert model.alpha > 0.01
    plain = plain_correlations(model.garch.residuals, model.target, model.alpha, model.beta)
    for period in (0, 1, 20, 150):
        np.testing.assert_allclose(model.correlation(period), plain[period], rtol=1e-11)
    forecasts = []
    for ahead, variances in enumerate(model.garch.forecast(5)):
        share = (model.alpha + model.beta) ** ahead
        forecasts.append(
            (share * plain[-1] + (1 - share) * model.target) * np.sqrt(np.outer(variances, variances))
        )
    np.testing.assert_allclose(dcc_nl(simulate(150, 4)), forecasts[0], rtol=1e-11)
    np.testing.assert_allclose(dcc_nl(simulate(150, 4), "average", 5), np.mean(forecasts, axis=0), rtol=1e-11)


@pytest.mark.parametrize("point", [(0.03, 0.9), (0.2, 0.0), (0.0, 0.99)])
def test_loss_and_gradient_equal_those_of_the_normal_density(model, point):
    residuals = model.garch.residuals
    plain = -sum(
        multivariate_normal.logpdf(row[i : i + 2], cov=matrix[i : i + 2, i : i + 2])
        for row, matrix in zip(residuals, plain_correlations(residuals, model.target, *point), strict=False)
        for i in range(3)
    )
    loss, gradient = composite_loss(residuals, model.target, *point)
    assert loss == pytest.approx(plain / 3, rel=1e-12)
    numerical = approx_fprime(point, lambda p: composite_loss(residuals, model.target, *p)[0])
    np.testing.assert_allclose(gradient, numerical, rtol=1e-4, atol=1e-4)


def test_the_fit_is_a_stationary_point(model):
    gradient = composite_loss(model.garch.residuals, model.target, model.alpha, model.beta)[1]
    assert np.abs(gradient).max() < 1e-3


def test_more_assets_than_returns_give_a_positive_definite_matrix():
    assert np.linalg.eigvalsh(dcc_nl(simulate(40, 60)))[0] > 0


def test_one_asset_is_its_garch():
    returns = simulate(100, 1)
    assert dcc_nl(returns)[0, 0] == pytest.approx(fit_garch(returns).variances[-1, 0])


@pytest.mark.parametrize(
    ("options", "message"), [({"forecast": "last"}, "Choose next or average"), ({"horizon": 0}, "not 0")]
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ConfigError, match=message):
        dcc_nl(simulate(50, 2), **options)


@pytest.mark.parametrize("dynamic", [True, False])
def test_newton_steps_from_a_few_assets_reach_the_peak_of_the_general_search(dynamic, monkeypatch):
    random = np.random.default_rng(0)
    share = 0.4 + 0.3 * dynamic * np.sin(np.arange(600) / 30)[:, None]
    residuals = share**0.5 * random.normal(size=(600, 1)) + (1 - share) ** 0.5 * random.normal(
        size=(600, 300)
    )
    target = np.corrcoef(residuals.T)
    expected, search, widths = dcc.search_dynamics(residuals, target), dcc.search_dynamics, []
    monkeypatch.setattr(
        dcc, "search_dynamics", lambda r, *a, **k: widths.append(r.shape[1]) or search(r, *a, **k)
    )
    found = dcc.fit_dynamics(residuals, target)
    losses = [dcc.composite_loss(residuals, target, *point)[0] for point in (found, expected)]
    assert losses[0] <= losses[1] + 1e-6
    assert not dynamic or (widths == [dcc.PILOT_ASSETS] and found == pytest.approx(expected, abs=1e-6))
