"""Strategies with parts, calendars, and what a notebook shows."""

import cvxpy as cp
import numpy as np
import pandas as pd
import polars as pl
import pytest
from skfolio.model_selection import WalkForward, cross_val_predict
from skfolio.moments import LedoitWolf, ShrunkMu
from skfolio.optimization import EqualWeighted, MeanRisk, ObjectiveFunction
from skfolio.prior import EmpiricalPrior
from sklearn.covariance import OAS

import netfolio
from netfolio import run_backtest, strategy

TIGHT = {"solver_params": {"tol_gap_abs": 1e-12, "tol_gap_rel": 1e-12}}


@pytest.fixture(scope="module")
def daily(simulated):
    return (simulated(400, 6) / 5).set_axis(pd.bdate_range("2021-01-04", periods=400, name="date"))


def weights(returns, rule, **options):
    return run_backtest(returns, {"it": rule}, **{"window": len(returns) - 2} | options).weights["it"]


@pytest.mark.parametrize(
    ("name", "model"), [("equal-weight", EqualWeighted()), ("min-variance-long", MeanRisk(**TIGHT))]
)
@pytest.mark.parametrize("expanding", [False, True])
def test_a_monthly_schedule_on_daily_data_agrees_with_skfolio(daily, name, model, expanding):
    ours = run_backtest(daily, name, window=60, rebalance="monthly", expanding=expanding).gross_returns[name]
    if expanding or name == "equal-weight":
        months = WalkForward(train_size=2, test_size=1, freq="MS", expand_train=True, reduce_test=True)
        theirs = cross_val_predict(
            model, daily, cv=months, portfolio_params={"weight_drift": True}
        ).returns_df
    else:
        parts = [part for _, part in daily.loc[ours.index].groupby(pd.Grouper(freq="MS"))]
        model.portfolio_params = {"weight_drift": True}
        theirs = pd.concat(
            model.fit(daily[: part.index[0]][-61:-1]).predict(part).returns_df for part in parts
        )
    both = ours.index.intersection(theirs.index)
    assert len(both) > 290
    np.testing.assert_allclose(ours[both], theirs[both], rtol=0, atol=1e-5)


@pytest.mark.parametrize(
    ("rule", "model"),
    [
        ("min-variance(covariance=ledoit-wolf, max_weight=0.2)", {"min_weights": -0.2, "max_weights": 0.2}),
        ("ledoit-wolf(min_weight=0.12)", {"min_weights": 0.12}),
        (strategy("min-variance-long", covariance=LedoitWolf(), max_weight=0.18), {"max_weights": 0.18}),
        (
            "tangency(covariance=LedoitWolf, min_weight=0, max_weight=0.3)",
            {"max_weights": 0.3, "objective_function": ObjectiveFunction.MAXIMIZE_RATIO},
        ),
        (
            "mean-variance-long(covariance=sklearn.covariance.LedoitWolf, max_weight=0.3)",
            {
                "max_weights": 0.3,
                "objective_function": ObjectiveFunction.MAXIMIZE_UTILITY,
                "risk_aversion": 2.5,
            },
        ),
    ],
)
def test_parts_agree_with_skfolio(simulated, rule, model):
    returns = simulated(62, 6) * np.linspace(0.7, 1.3, 6)
    theirs = MeanRisk(prior_estimator=EmpiricalPrior(covariance_estimator=LedoitWolf()), **model, **TIGHT)
    np.testing.assert_allclose(weights(returns, rule).iloc[0], theirs.fit(returns[:60]).weights_, atol=2e-5)


def test_every_form_of_a_part_gives_the_same(simulated):
    returns = simulated(62)
    past = returns[:60]
    views = pd.Series(ShrunkMu().fit(past).mu_, past.columns)
    raw = np.linalg.solve(OAS().fit(past).covariance_, views)
    for mean, covariance in [
        (views[::-1], OAS()),
        (views.to_dict(), "OAS"),
        (ShrunkMu(), lambda frame: OAS().fit(frame).covariance_),
    ]:
        np.testing.assert_allclose(
            weights(returns, strategy("tangency", mean=mean, covariance=covariance)).iloc[0], raw / raw.sum()
        )
    for name in ("tangency(mean=equal, covariance=qis)", "min-variance(covariance=qis)"):
        np.testing.assert_allclose(weights(returns, name), weights(returns, "qis-min-variance"), atol=1e-8)


def test_bayes_stein_by_hand(simulated):
    past = simulated(62)[:60]
    inverse, mean = np.linalg.inv(past.cov() * 59 / 54), past.mean().to_numpy()
    grand = inverse.sum(axis=0) @ mean / inverse.sum()
    share = 6 / (6 + 60 * (mean - grand) @ inverse @ (mean - grand))
    expected = np.linalg.solve(past.cov(ddof=0), (1 - share) * mean + share * grand) / 3
    np.testing.assert_allclose(
        weights(simulated(62), "mean-variance-cash(mean=bayes-stein, risk_aversion=3)").iloc[0], expected
    )


@pytest.mark.parametrize(
    "name",
    [name for name, options in netfolio.list_strategies()["options"].items() if "min_weight" in options],
)
def test_bounds_hold_wherever_they_are_offered(simulated, name):
    found = weights(simulated(63, 5), f"{name}(min_weight=0.15, max_weight=0.25)", window=60, cost=0.001)
    assert 0.15 - 1e-7 < found.min().min() <= found.max().max() < 0.25 + 1e-7


@pytest.mark.parametrize(
    "name",
    [name for name, options in netfolio.list_strategies()["options"].items() if "covariance" in options],
)
def test_a_covariance_is_used_wherever_it_is_offered(simulated, name):
    returns = simulated(62, 5)
    assert not np.allclose(
        weights(returns, strategy(name, covariance=lambda _: np.diag([1, 2, 3, 4, 5]) / 500)),
        weights(returns, name),
    )


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("min-variance(covariance=qiss)", "Did you mean qis"),
        ("min-variance(max_weight=20)", "20% is 0.2"),
        ("min-variance(max_weight=0.08)", "2004-12-31: no portfolio meets.*max_weight=0.08"),
        ("tangency(max_weight=0.08)", "no portfolio meets"),
        ("tu-zhou(covariance=qis)", "has no option"),
        ("min-variance-long(min_weight=-0.1)", "sells nothing short"),
        ("umve(effort=1e9)", "at most 100"),
        ("norm-constrained(grid_points=1000000000)", "to 100,000"),
        (strategy("tangency", mean={"A": 0.01}), "no value for 'B'"),
        (strategy("min-variance", covariance=lambda frame: -frame.cov()), "positive semidefinite"),
    ],
)
def test_impossible_parts_are_refused(simulated, rule, message):
    with pytest.raises(netfolio.NetfolioError, match=message):
        weights(simulated(62), rule)


@pytest.mark.parametrize("labelled", [False, True])
def test_optimise_takes_what_a_strategy_is_given(simulated, labelled):
    def rule(window, held):
        covariance = window.frame.cov() if labelled else np.cov(window.returns.T)
        return netfolio.optimise(covariance, held=held, cost=1e-4)

    returns = simulated(63)
    found = weights(returns, rule, window=60)
    w, held = cp.Variable(4), found.iloc[0] * (1 + returns.iloc[60])
    objective = cp.quad_form(w, returns[1:61].cov().to_numpy()) + 1e-4 * cp.norm1(
        w - (held / held.sum()).to_numpy()
    )
    cp.Problem(cp.Minimize(1e4 * objective), [cp.sum(w) == 1]).solve(cp.CLARABEL)
    np.testing.assert_allclose(found.iloc[1], w.value, atol=1e-5)


def test_a_function_is_made_stable_as_a_name_is(simulated):
    def mine(window, held):
        return strategy("min-variance", covariance="qis")(window, held)

    np.testing.assert_allclose(
        *(
            weights(simulated(), rule, window=60)
            for rule in (netfolio.stable(mine, 2), "stable2-min-variance(covariance=qis)")
        )
    )


@pytest.mark.parametrize(
    "name",
    [
        "stable-min-variance",
        "qis-min-variance-rolling(evaluation_periods=2, refit_periods=1)",
        "umve(effort=0.05)",
    ],
)
def test_on_a_calendar_rebalance_advises_the_backtests_next_trade(daily, name):
    accounts = {"window": 260, "cost": 0.001, "rebalance": "monthly"}
    result = run_backtest(daily, {"it": name}, **accounts)
    (start, before), (end, after) = result.weights["it"][-2:].iterrows()
    held = before * (1 + daily[start:end][:-1]).prod()
    np.testing.assert_allclose(
        netfolio.rebalance(daily[:end][:-1], name, held, **accounts).table["weight"], after, atol=1e-7
    )
    assert "rolling" not in name or result.chosen["it"]["penalty"].nunique() > 1


def test_an_expanding_window_reaches_back_to_the_latest_listing(simulated):
    returns, seen = simulated(20), []
    returns.iloc[:6, 0] = np.nan
    weights(
        returns,
        lambda window, _: seen.append(window.returns.shape) or np.zeros(window.n_assets),
        window=10,
        expanding=True,
    )
    assert seen == [(rows, 3) for rows in range(10, 16)] + [(rows, 4) for rows in range(10, 14)]


def test_polars_gives_what_pandas_gives(daily):
    frame = (
        pl.from_pandas(daily.assign(RF=1e-4).reset_index())
        .with_columns(pl.col("date").cast(pl.Date))
        .reverse()
    )
    costs = pl.DataFrame({"asset": list(daily), "cost": [0.001] * 6})
    expected = run_backtest(daily, "min-variance", window=380, risk_free=1e-4, cost=0.001).summary
    for table, rate in [
        (frame, "RF"),
        (frame.drop("RF").lazy(), frame["RF"]),
        (frame.drop("RF"), frame["date", "RF"]),
    ]:
        pd.testing.assert_frame_equal(
            run_backtest(table, "min-variance", window=380, risk_free=rate, cost=costs).summary, expected
        )
    pd.testing.assert_frame_equal(netfolio.qis_covariance(frame.drop("RF")), netfolio.qis_covariance(daily))
    np.testing.assert_allclose(netfolio.read_returns(frame, drop="RF"), daily)


def test_a_result_shows_every_column_and_its_drawdown():
    returns = pd.DataFrame(
        {"A": [0, 0.01, -0.1, 0.5, -0.2, -0.25]}, pd.date_range("2020-01-31", periods=6, freq="ME")
    )
    result = run_backtest(returns, {"<b>" + 60 * "x": "equal-weight"}, window=2)
    np.testing.assert_allclose(result.drawdown.iloc[:, 0], [-0.1, 0, -0.2, -0.4])
    assert result.table["max_drawdown"].item() == pytest.approx(0.4)
    for shown in (repr(result), result._repr_html_()):
        assert "..." not in shown and all(word in shown for word in ("Net Sharpe", "40.0%", "held 1 of 1"))
    assert "<b>" not in result._repr_html_()
    assert all(
        figure._repr_png_().startswith(b"\x89PNG") for figure in (result.plot_wealth(), result.plot_weights())
    )
