import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

from netfolio import list_strategies, rebalance, run_backtest
from netfolio.catalogue import rule_for
from netfolio.errors import ConfigError, NetfolioError, StrategyError
from netfolio.questions.costs import every_strategy
from netfolio.strategies import rivals
from netfolio.strategies.window import as_decision

NAMES = ["risk-parity", "hrp", "bayes-stein", "kan-zhou", "min-variance-floor", "equal-min-variance"]


def weights(name, window, **options):
    return as_decision(rule_for(name, 0.0, **options)(window, None), window).weights


@pytest.fixture(scope="module")
def returns():
    """Eleven assets with unequal risks and correlations, some of them negative."""
    random = np.random.default_rng(1)
    common = random.normal(0, 0.02, (120, 3)) @ random.normal(0.4, 1, (3, 11))
    return 0.01 + common + random.normal(0, 1, (120, 11)) * np.linspace(0.01, 0.05, 11)


@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("equal-weight", 0.1353),
        ("bayes-stein", 0.0719),
        ("min-variance-floor", 0.1451),
        ("equal-min-variance", 0.1576),
    ],
)
@pytest.mark.slow
def test_sharpe_ratios_are_those_of_demiguel_garlappi_and_uppal(shared, window_of, name, published):
    table = pd.read_csv(shared / "other/dgu2009_Industry.txt", sep=r"\s+", index_col=0)
    excess = table.loc[19630701:].to_numpy()[:, 1:]
    earned = [weights(name, window_of(excess[t - 120 : t])) @ excess[t] for t in range(120, len(excess))]
    assert np.mean(earned) / np.std(earned, ddof=1) == pytest.approx(published, abs=5e-5)


@pytest.mark.slow
def test_risk_parity_is_skfolios(returns, window_of):
    from skfolio.optimization import RiskBudgeting

    expected = RiskBudgeting().fit(returns).weights_
    np.testing.assert_allclose(weights("risk-parity", window_of(returns)), expected, atol=2e-5)


@pytest.mark.parametrize("rows", [120, 9])
def test_risk_contributions_are_equal(returns, window_of, rows):
    found = weights("risk-parity", window_of(returns[:rows]))
    contributions = found * (np.cov(returns[:rows].T) @ found)
    np.testing.assert_allclose(contributions, contributions.mean(), rtol=1e-10)
    assert found.min() > 0 and found.sum() == pytest.approx(1)


def test_risk_parity_refuses_a_perfect_hedge(returns, window_of):
    with pytest.raises(StrategyError, match="has no risk"):
        weights("risk-parity", window_of(np.column_stack([returns, -returns[:, 0]])))


@pytest.mark.slow
def test_hrp_is_skfolios_without_its_reordering_of_leaves(returns, window_of):
    from skfolio.cluster import HierarchicalClustering, LinkageMethod
    from skfolio.optimization import HierarchicalRiskParity
    from skfolio.seriation import HierarchicalSeriation

    single = HierarchicalClustering(linkage_method=LinkageMethod.SINGLE)
    order = HierarchicalSeriation(hierarchical_clustering_estimator=single, optimal_ordering=False)
    expected = HierarchicalRiskParity(seriation_estimator=order).fit(returns).weights_
    np.testing.assert_allclose(weights("hrp", window_of(returns)), expected, rtol=1e-10)


def test_hrp_by_hand(returns, window_of):
    """The first and last assets cluster. They mix 4 to 1, with variance 1.12, against the other's 2."""
    covariance = np.array([[1, 0, 1], [0, 2, 0], [1, 0, 4]]) / 1000
    found = weights("hrp", window_of(returns[:, :3]), covariance=lambda _: covariance)
    np.testing.assert_allclose(found, np.array([0.8 * 2, 1.12, 0.2 * 2]) / 3.12)


@pytest.mark.parametrize("cap", [None, 0.15])
def test_the_floor_is_cvxpys(returns, window_of, cap):
    w = cp.Variable(11)
    risk = cp.quad_form(w, 1e4 * np.cov(returns.T))
    cp.Problem(cp.Minimize(risk), [cp.sum(w) == 1, w >= 1 / 22, w <= (cap or 1)]).solve(cp.CLARABEL)
    found = weights("min-variance-floor", window_of(returns), max_weight=cap)
    np.testing.assert_allclose(found, w.value, atol=1e-6)
    assert found.min() == pytest.approx(1 / 22)


def test_kan_zhou_is_their_formula_with_the_integral_by_quadrature(returns, window_of):
    t, n = returns.shape
    mean, inverse = returns.mean(axis=0), np.linalg.inv(np.cov(returns.T, ddof=0))
    grand = (inverse @ mean).sum() / inverse.sum()
    raw = mean @ inverse @ mean - grand**2 * inverse.sum()
    beta = quad(lambda y: y ** ((n - 3) / 2) * (1 - y) ** ((t - n - 1) / 2), 0, raw / (1 + raw), epsabs=0)[0]
    psi2 = ((t - n - 1) * raw - (n - 1) + 2 * raw ** ((n - 1) / 2) * (1 + raw) ** (1 - t / 2) / beta) / t
    eta = psi2 / (psi2 + n / t)
    c1 = (t - 2) * (t - n - 2) / ((t - n - 1) * (t - n - 4))
    expected = (t - n - 2) / t * inverse @ (eta * mean + (1 - eta) * grand) / (3 * c1)
    np.testing.assert_allclose(weights("kan-zhou", window_of(returns)), expected, rtol=1e-7)
    np.testing.assert_allclose(weights("kan-zhou", window_of(returns), risk_aversion=6), expected / 2)


def test_bayes_stein_says_when_it_is_net_short(returns, window_of):
    decision = rivals.bayes_stein(window_of(-returns))
    assert decision.fallback == rivals.NET_SHORT and decision.weights.sum() == pytest.approx(-1)


@pytest.mark.parametrize("name", NAMES)
def test_a_constant_asset_is_named(simulated, name):
    with pytest.raises(StrategyError, match=r"C is constant|is constant or repeats others: look at C"):
        run_backtest(simulated().assign(C=0.003), name, window=60)


@pytest.mark.parametrize(("name", "spare"), [("bayes-stein", 2), ("kan-zhou", 4), ("equal-min-variance", 4)])
def test_too_short_a_window_and_another_covariance_are_refused(returns, window_of, name, spare):
    assert np.isfinite(weights(name, window_of(returns[: 12 + spare]))).all()
    with pytest.raises(StrategyError, match=rf"T > N \+ {spare}, but N=11"):
        weights(name, window_of(returns[: 11 + spare]))
    with pytest.raises(ConfigError, match="has no option"):
        rule_for(name, 0.0, covariance="qis")


def test_the_market_has_no_weights_options_or_stable_version(simulated):
    assert rule_for("market", 0.005) is rivals.held_market
    with pytest.raises(NetfolioError, match="held without trades"):
        rebalance(simulated(), "market", pd.Series({"A": 1.0}), window=60)
    with pytest.raises(ConfigError, match="It takes none"):
        rule_for("market", 0.005, max_weight=0.5)
    with pytest.raises(ConfigError, match="no stable2-market"):
        rule_for("stable2-market", 0.005)


def test_rivals_are_listed_but_stay_out_of_the_question_of_costs():
    listed = list_strategies().query("paper == 'rivals'").index
    assert list(listed) == ["market", *NAMES]
    assert not set(listed) & set(every_strategy())
