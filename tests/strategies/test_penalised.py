from dataclasses import replace
from itertools import product

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest

from netfolio.backtest.accounts import keep_ledger, net_returns
from netfolio.backtest.loop import walk_forward
from netfolio.backtest.market import Market
from netfolio.backtest.schedule import Schedule
from netfolio.data.dataset import Dataset
from netfolio.errors import ConfigError, InfeasibleError, StrategyError
from netfolio.estimators.dcc import dcc_nl
from netfolio.estimators.qis import qis
from netfolio.solvers import large
from netfolio.strategies import penalised
from netfolio.strategies.penalised import FALLBACK, Penalised, RollingPenalty, top_momentum

WINDOW, STEP = 260, 21


def stocks(periods, n=40, changing=True):
    """Simulated stocks, of which a fifth are out of the universe at any date."""
    random = np.random.default_rng(0)
    dates = pd.bdate_range("2000-01-03", periods=WINDOW + STEP * periods)
    names = [f"S{i}" for i in range(n)]
    returns = np.outer(random.normal(0, 0.015, len(dates)), random.normal(1, 0.3, n))
    returns += random.normal(4e-4, random.uniform(0.005, 0.02, n), returns.shape)
    changes = dates[WINDOW::STEP]
    members = [random.permutation(n) >= n // 5 * changing for _ in changes]
    return Dataset(
        pd.DataFrame(returns, dates, names),
        252,
        universe=pd.DataFrame(members, changes, names),
        costs=pd.DataFrame(random.uniform(2e-4, 1e-3, (periods, n)), changes, names),
        industries=pd.Series(np.arange(n) % 4, names),
    )


def market_of(dataset):
    return Market(dataset, Schedule(WINDOW, STEP))


def run(dataset, strategy):
    return walk_forward(market_of(dataset), {"mine": strategy})["mine"]


@pytest.mark.parametrize(
    ("estimator", "markowitz", "max_gross"), list(product(["nl", "dcc-nl"], [False, True], [None, 1.6]))
)
def test_solves_the_papers_problem_as_stocks_enter_and_leave(estimator, markowitz, max_gross):
    """Eqs. 2.9 to 2.12 in the paper's own units, percent and months, over all stocks, leavers included."""
    dataset = stocks(3)
    strategy = Penalised(estimator=estimator, markowitz=markowitz, max_gross=max_gross, static_window=130)
    results = walk_forward(market_of(dataset), {p: replace(strategy, penalty=p) for p in (0, 2.5, 50)})
    for period, (penalty, result) in product(range(3), results.items()):
        assert result.chosen.empty
        weights, members = result.weights.to_numpy(), dataset.universe.iloc[period].to_numpy()
        past = dataset.returns.to_numpy()[period * STEP :][:WINDOW]
        percent = 100 * past[:, members]
        risk = STEP * (qis(percent[-130:]) if estimator == "nl" else dcc_nl(percent))
        w = cp.Variable(len(members))
        objective = cp.quad_form(w[members], cp.psd_wrap(risk))
        if period:
            held = weights[period - 1] * np.prod(1 + past[-STEP:], axis=0)
            assert held[~members].any() and not held[members].all()
            costs = 100 * dataset.costs.iloc[period].to_numpy()
            objective += penalty * costs @ cp.abs(w - held / held.sum())
        rows = [cp.sum(w) == 1, w[~members] == 0, *([cp.norm1(w) <= max_gross] if max_gross else [])]
        if markowitz:
            mean = 100 * (np.prod(1 + past[-252:-21, members], axis=0) ** (1 / 231) - 1)
            rows.append(mean @ w[members] >= np.sort(mean)[-6:].mean())
        least = cp.Problem(cp.Minimize(objective), rows).solve(cp.CLARABEL, tol_gap_rel=1e-10)
        w.value = weights[period]
        assert objective.value == pytest.approx(least, rel=1e-7)
        assert max(np.max(row.violation()) for row in rows) < 1e-9


def test_weight_industry_and_beta_limits_bind():
    dataset = stocks(2, changing=False)
    strategy = Penalised(penalty=5, max_weight=0.08, max_gross=2, industry_band=0.01, beta_range=(0.8, 1.1))
    result = run(dataset, strategy)
    weights, past = result.weights.iloc[1], dataset.returns.iloc[STEP : STEP + WINDOW]
    assert result.chosen.empty
    assert weights.abs().max() == pytest.approx(0.08)
    assert (weights.groupby(dataset.industries).sum() - 0.25).abs().max() == pytest.approx(0.01)
    assert np.polyfit(past.mean(axis=1), past @ weights, 1)[0] == pytest.approx(0.8)


def test_top_momentum_holds_the_best_fifth():
    dataset = stocks(1, n=10, changing=False)
    best = (1 + dataset.returns.iloc[WINDOW - 252 : WINDOW - 21]).prod().nlargest(2).index
    weights = run(dataset, top_momentum).weights.iloc[0]
    assert weights[weights != 0].to_dict() == dict.fromkeys(best, 0.5)


def test_each_covariance_matrix_is_computed_once_a_date(monkeypatch):
    calls = []
    monkeypatch.setattr(penalised, "qis", lambda returns: calls.append("nl") or qis(returns))
    monkeypatch.setattr(
        "netfolio.estimators.dcc.dcc_nl", lambda *given: calls.append("dcc-nl") or dcc_nl(*given)
    )
    grid = product(["nl", "dcc-nl"], [0, 5], [False, True])
    strategies = {str(key): Penalised(estimator=key[0], penalty=key[1], markowitz=key[2]) for key in grid}
    walk_forward(market_of(stocks(3)), {**strategies, "rolling": RollingPenalty()})
    assert calls == ["nl", "dcc-nl"] * 3


@pytest.mark.parametrize(
    "strategy",
    [
        top_momentum,
        Penalised(estimator="dcc-nl", penalty=5, markowitz=True, max_gross=1.6, beta_range=(0, 0.9)),
        RollingPenalty(evaluation_periods=2, refit_periods=1),
    ],
)
def test_the_future_changes_nothing_before_it(strategy):
    dataset = stocks(6)
    returns, costs = dataset.returns.copy(), dataset.costs.copy()
    returns.iloc[WINDOW + 3 * STEP :] *= -2
    costs.iloc[4:] *= 10
    before, after = run(dataset, strategy), run(replace(dataset, returns=returns, costs=costs), strategy)
    assert before.weights[:4].equals(after.weights[:4])
    assert before.chosen[:4].equals(after.chosen[:4])
    assert not before.weights.equals(after.weights)


def test_costs_and_industries_join_by_label():
    dataset, strategy = stocks(2), Penalised(penalty=10, industry_band=0.02)
    backwards = replace(dataset, costs=dataset.costs.iloc[:, ::-1], industries=dataset.industries[::-1])
    assert run(dataset, strategy).weights.equals(run(backwards, strategy).weights)


def test_a_flat_cost_stands_in_for_the_datas_own():
    dataset = stocks(2)
    flat = run(replace(dataset, costs=None), Penalised(penalty=10, cost=0.001))
    assert flat.weights.equals(
        run(replace(dataset, costs=dataset.costs * 0 + 0.001), Penalised(penalty=10)).weights
    )


def test_a_failure_of_the_solver_is_counted_and_the_date_kept(monkeypatch):
    dataset, strategy, search, fails = (
        stocks(3),
        Penalised(penalty=5),
        large._search,
        iter([False, True, False]),
    )
    expected = run(dataset, strategy)
    monkeypatch.setattr(large, "_search", lambda *given: None if next(fails) else search(*given))
    result = run(dataset, strategy)
    assert result.chosen[f"fallback: {FALLBACK}"].fillna(0).tolist() == [0, 1, 0]
    np.testing.assert_allclose(result.weights, expected.weights, atol=1e-6)


def test_the_rolling_penalty_is_the_best_of_separate_backtests():
    market, penalties = market_of(stocks(16, changing=False)), (0, 5, 50)
    rolling = RollingPenalty(
        Penalised(penalty=7.5, markowitz=True), penalties=penalties, evaluation_periods=3, refit_periods=2
    )
    fixed = {penalty: replace(rolling.base, penalty=penalty) for penalty in penalties}
    results = walk_forward(market, {**fixed, "rolling": rolling})
    ledgers = {penalty: keep_ledger(market, results[penalty].weights.to_numpy()) for penalty in penalties}
    net = pd.DataFrame({penalty: net_returns(ledger, None, "spread") for penalty, ledger in ledgers.items()})
    expected = [7.5] * 3
    for period in range(3, 16, 2):
        recent = net[(period - 3) * STEP : period * STEP]
        expected += [(recent.mean() / recent.std()).idxmax()] * 2
    assert len(set(expected)) > 2
    assert results["rolling"].chosen["penalty"].tolist() == expected[:16]

    schedule = iter(expected)
    replay = walk_forward(market, {"": lambda *given: replace(rolling.base, penalty=next(schedule))(*given)})
    assert replay[""].weights.equals(results["rolling"].weights)


def test_a_wrapper_may_ask_the_rolling_penalty_twice_and_without_holdings():
    dataset, rolling = stocks(6), RollingPenalty(evaluation_periods=2, refit_periods=1)
    wrapped = run(dataset, lambda window, held: [rolling(window, None), rolling(window, held)][1])
    assert wrapped.weights.equals(run(dataset, rolling).weights)


def test_infeasibility_names_strategy_date_and_constraint():
    with pytest.raises(InfeasibleError, match=r"mine, with data up to 2000-12-29: .*max_weight=0\.08"):
        run(stocks(1, n=10, changing=False), Penalised(max_weight=0.08))


@pytest.mark.parametrize(
    ("damage", "options", "message"),
    [
        (lambda data: {"costs": None}, {"penalty": 1}, "no trading costs"),
        (lambda data: {"costs": data.costs.assign(S3=np.nan)}, {"penalty": 1}, "cost of S3 is missing"),
        (lambda data: {"industries": None}, {"industry_band": 0.1}, "no industries"),
        (lambda data: {"returns": data.returns.assign(S2=0.0)}, {}, "29: Column S2 has the same return"),
        (lambda data: {}, {"markowitz": True, "momentum_window": 300}, "29: Momentum needs 300 returns"),
    ],
)
def test_unfit_data_is_named(damage, options, message):
    dataset = stocks(2, n=5, changing=False)
    with pytest.raises(StrategyError, match=message):
        run(replace(dataset, **damage(dataset)), Penalised(**options))


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        (Penalised, {"estimator": "sample"}, "must be nl or dcc-nl"),
        (Penalised, {"penalty": -1}, "penalty must be"),
        (Penalised, {"max_gross": 0.9}, "max_gross must be"),
        (Penalised, {"beta_range": (1, 0)}, "beta_range must be"),
        (RollingPenalty, {"penalties": ()}, "penalties must be a list"),
        (RollingPenalty, {"penalties": (1, np.nan)}, "penalties must be"),
    ],
)
def test_bad_settings_are_named(kind, options, message):
    with pytest.raises(ConfigError, match=message):
        kind(**options)


def test_forecasts_made_side_by_side_give_the_same_bytes():
    market = market_of(stocks(5))
    rules = {name: Penalised(name, penalty=7.5, max_gross=1.6) for name in ("nl", "dcc-nl")}
    alone, together = (walk_forward(market, rules, threads=threads) for threads in (1, 3))
    assert all(alone[name].weights.equals(together[name].weights) for name in rules)
    failing = {"it": Penalised(markowitz=True, momentum_window=10**6)}
    with pytest.raises(StrategyError, match="Strategy it, with data up to"):
        walk_forward(market, failing, threads=3)
