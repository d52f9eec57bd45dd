"""The questions and a user's own study, against accounts kept in a plain loop."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import netfolio
from netfolio.inference.multiple import SharpeTests

PAPER = """
from functools import partial

import numpy as np

from netfolio.paper import *


class Settings(Section):
    pass


def fixed(window, held, weights):
    return np.array(weights)


def switching(window, held):
    return np.eye(3)[window.returns[-1].argmax()]


def declare(settings, seed):
    sample = Sample("10Ind", french("10Ind", "2000-01", "2005-12"), Schedule(12, excess=True))
    naive, switch = Portfolio("1/N", sample, equal_weight), Portfolio("Switch", sample, switching)
    tilt = Portfolio("Tilt", sample, partial(fixed, weights=(0.7, 0.3, 0)))
    poor = Portfolio("Poor", sample, partial(fixed, weights=(0, 0, 1)))
    cell = Cell(Key("1", "", "10Ind", "Tilt", "", "mean"), measure(mean, tilt), "annual_pct", 2)
    contest = Contest(naive, {"Old": [switch, poor], "New": [tilt]}, 0.02, ["Old"])
    return Study("toy", "Toy", ["A toy."], extra_cells=[cell], contests=[contest])
"""
RULES = {
    "1/N": lambda past: np.full(3, 1 / 3),
    "Tilt": lambda past: np.array([0.7, 0.3, 0]),
    "Poor": lambda past: np.array([0, 0, 1.0]),
    "Switch": lambda past: np.eye(3)[past[-1].argmax()],
    "volatility-timing": lambda past: 1 / past.var(axis=0) / (1 / past.var(axis=0)).sum(),
}
RULES["equal-weight"] = RULES["1/N"]


@pytest.fixture
def market(computed, simulated, french_text):
    """Three assets of unequal merit and a moving bill rate, 2000-2009, in two vintages."""
    returns = (simulated(120, 3) * [0.5, 1, 1.5] + [0.02, 0.004, -0.03]).round(4)
    factors = simulated(120, 4, seed=1).round(4).assign(D=np.arange(120) % 7 / 1000)
    revised = returns + np.array([0.002, 0, 0])
    for vintage, table in (("201001", returns), ("202001", revised)):
        Path("data", vintage).mkdir(parents=True)
        Path("data", vintage, "10_Industry_Portfolios.csv").write_text(french_text(table, vintage))
        Path("data", vintage, "F-F_Research_Data_Factors.csv").write_text(french_text(factors, vintage))
    Path("toy.py").write_text(PAPER)

    def excess(label, cost, first, last, window=12, newest=False):
        table, bills, earned, held = (
            (revised if newest else returns).to_numpy(),
            factors["D"].to_numpy(),
            [],
            None,
        )
        for row in range(first, last):
            weights = RULES[label](table[row - window : row] - bills[row - window : row, None])
            if held is not None:
                earned[-1] = (1 + earned[-1]) * (1 - cost * np.abs(weights - held).sum()) - 1
            earned.append(weights @ table[row])
            held = weights * (1 + table[row]) / (1 + earned[-1])
        return pd.Series(earned - bills[first:last], returns.index[first:last])

    return excess


def sharpe(excess):
    return excess.mean() / excess.std() * 12**0.5


def value(run, paper, **key):
    rows = run.cells[run.cells["paper"] == paper]
    return rows[(rows[list(key)] == pd.Series(key)).all(axis=1)]["replicated"].item()


def test_the_lead_then_and_since_is_after_the_papers_cost_and_on_the_newest_file(computed, market):
    run = computed(papers=["toy.py"], questions={"ask": ["lasted"], "draws": 199})
    for label in ("Tilt", "Switch"):
        for period, rows in (("paper", (12, 72)), ("since", (72, 120, 12, True))):
            gap = sharpe(market(label, 0.02, *rows)) - sharpe(market("1/N", 0.02, *rows))
            assert value(
                run, "lasted", strategy=label, setting=f"period={period}", metric="sharpe_gap"
            ) == pytest.approx(gap)
    assert [value(run, "lasted", setting=f"period={p}", metric="months") for p in ("paper", "since")] == [
        60,
        48,
    ]
    assert value(run, "lasted", strategy="Tilt", metric="p_sharpe_gap") < 0.05
    assert run.claims[["paper", "verdict"]].values.tolist() == [["lasted", "confirmed"]]
    assert run.claims["effect"].item() == pytest.approx(
        value(run, "lasted", strategy="Tilt", setting="period=since", metric="sharpe_gap")
    )


def test_luck_counts_the_leads_that_survive_costs_and_the_stepdown(computed, market):
    run = computed(papers=["toy.py"], questions={"ask": ["luck"], "draws": 499})
    labels = ["1/N", "Switch", "Poor", "Tilt"]
    free, paid = (pd.DataFrame({k: market(k, cost, 12, 72) for k in labels}) for cost in (0, 0.02))
    assert sharpe(free["Switch"]) > sharpe(free["1/N"]) and sharpe(paid["Switch"]) < sharpe(paid["1/N"])
    counts = [
        value(run, "luck", metric=name) for name in ("strategies", "ahead", "ahead_singly", "ahead_jointly")
    ]
    assert counts == [3, 1, 1, 1]
    for label in labels[1:]:
        single = netfolio.compare_performance(paid[label], paid["1/N"], block=5).p_value
        assert value(run, "luck", strategy=label, metric="p_single") == pytest.approx(single, abs=0.06)
        assert value(run, "luck", strategy=label, metric="p_stepdown") >= value(
            run, "luck", strategy=label, metric="p_single"
        )
    assert (
        value(run, "luck", strategy="Tilt", metric="p_set")
        == 1
        > 0.05
        > value(run, "luck", strategy="1/N", metric="p_set")
    )
    assert run.claims["verdict"].tolist() == ["confirmed"]


def test_all_strategies_meet_on_the_same_dates_at_each_cost(computed, market):
    asked = {
        "ask": ["costs"],
        "datasets": ["10Ind"],
        "start": "2000-01",
        "test_start": "2003-01",
        "end": "2008-12",
    }
    names = ["volatility-timing", "toy.py:switching", "min-variance-costs"]
    run = computed(
        questions=asked | {"window": 24, "strategies": names, "costs_bp": [0, 300], "assumed_cost_bp": 2},
        stages=["page"],
    )
    for name, label in (("volatility-timing",) * 2, ("toy.py:switching", "Switch"), ("equal-weight", "1/N")):
        for cost_bp in (0, 300):
            expected = sharpe(market(label, cost_bp / 10_000, 36, 108, 24))
            assert value(
                run, "costs", strategy=name, setting=f"cost_bp={cost_bp}", metric="net_sharpe"
            ) == pytest.approx(expected)
    even = value(run, "costs", strategy="toy.py:switching", metric="break_even_cost") / 10_000
    assert even > 0 and sharpe(market("Switch", even, 36, 108)) == pytest.approx(
        sharpe(market("1/N", even, 36, 108))
    )
    table = netfolio.read_returns("data/201001/10_Industry_Portfolios.csv").iloc[12:108]
    bills = netfolio.read_returns("data/201001/F-F_Research_Data_Factors.csv").iloc[:, 3]
    planned = netfolio.run_backtest(table, names[2], window=24, cost=0.0002, risk_free=bills).weights[
        names[2]
    ]
    np.testing.assert_allclose(run.weights("costs", "10Ind", names[2]), planned, atol=1e-9)
    ratios = run.cells.query("paper == 'costs' and metric == 'net_sharpe'").pivot(
        index="strategy", columns="setting", values="replicated"
    )
    leads = (ratios - ratios.loc["equal-weight"]).drop("equal-weight")
    assert run.claims["effect"].tolist() == pytest.approx(leads.mean().tolist())
    dear, cheap = (
        value(run, "costs", strategy=names[1], setting=f"cost_bp={bp}", metric="p_stepdown")
        for bp in (300, 0)
    )
    assert (
        dear != cheap
        and f">{ratios['cost_bp=0'].idxmax()}</th>"
        in Path("reports/default/costs.html").read_text().partition("The highest at")[2]
    )


def test_a_cell_is_repeated_on_each_other_vintage(computed, market):
    run = computed(papers=["toy.py"], questions={"ask": ["vintages"]}, stages=["page"])
    closest = 1200 * market("Tilt", 0, 12, 72).mean()
    assert value(run, "toy") == pytest.approx(closest)
    assert value(run, "vintages", setting="vintage=202001") == pytest.approx(closest + 0.7 * 0.2 * 12)
    assert pd.read_parquet("results/default/cells/toy.parquet")["move"].item() == pytest.approx(
        1.68 / (0.05 * closest)
    )
    assert "Of 1 estimate, 1 (100.0%) move" in Path("reports/default/vintages.html").read_text()


def test_a_users_own_study_and_what_load_run_gives_of_it(computed, market):
    strategies = [{"use": "toy.py:switching", "name": "Switch"}, "volatility-timing"]
    dataset = {"path": "10Ind", "start": "2001-01", "end": "2008-12"}
    run = computed(
        own={"datasets": [dataset], "strategies": strategies, "window": 24, "cost_bp": 80, "draws": 99}
    )
    gross, net = (market("Switch", cost, 36, 108, 24) for cost in (0, 0.008))
    expected = {
        "mean": 1200 * gross.mean(),
        "volatility": 100 * gross.std() * 12**0.5,
        "sharpe": sharpe(gross),
        "net_sharpe": sharpe(net),
    }
    for metric, number in expected.items():
        assert value(run, "own", table="performance-1", strategy="Switch", metric=metric) == pytest.approx(
            number
        )
    returns, weights = run.returns("own", "10Ind", "Switch"), run.weights("own", "10Ind", "Switch")
    np.testing.assert_allclose(returns[["gross", "net"]].sub(returns["risk_free"], axis=0), np.c_[gross, net])
    np.testing.assert_allclose(returns["turnover"][1:], weights.diff().abs().sum(axis=1)[1:], atol=1e-12)
    assert returns.attrs["cost"] == 0.008 and list(weights.index) == list(returns.index) == list(net.index)
    assert "weights/own-10Ind-Switch.parquet" in set(run.portfolios["file"])
    with pytest.raises(
        netfolio.ConfigError, match=r"own on 10Ind has no strategy 'swich'\. Did you mean Switch"
    ):
        run.weights("own", "10Ind", "swich")
    with pytest.raises(netfolio.ConfigError, match="finished runs are: default"):
        netfolio.load_run("other")


def test_a_file_with_costs_of_its_own_is_charged_those(computed, market, simulated):
    table = simulated(40, 3).assign(Cash=0.002)
    table.to_csv("mine.csv")
    Path("costs.csv").write_text("asset,cost_bp\nC,90\nA,10\nB,30\n")
    dataset = {"path": "mine.csv", "risk_free": "Cash", "costs": "costs.csv"}
    run = computed(
        own={"datasets": [dataset], "strategies": ["tangency"], "window": 12, "step": 2, "draws": 99}
    )
    costs = {"A": 0.001, "B": 0.003, "C": 0.009}
    direct = netfolio.run_backtest(
        table[list("ABC")], "tangency", window=12, step=2, cost=costs, risk_free=0.002
    )
    for metric in ("net_sharpe", "turnover"):
        assert value(run, "own", table="performance-1", strategy="tangency", metric=metric) == pytest.approx(
            direct.summary[metric].item()
        )


def test_a_lead_that_passes_alone_but_not_the_stepdown_is_no_lead(computed, market, monkeypatch):
    def tests(returns, benchmark, resamples):
        return SharpeTests(*np.array([[1.0], [1], [0.01], [0.2], [2], [3]]).repeat(returns.shape[1], axis=1))

    monkeypatch.setattr("netfolio.study.standings.sharpe_tests", tests)
    assert (
        computed(papers=["toy.py"], questions={"ask": ["luck"], "draws": 19}).claims["verdict"].item()
        == "not-confirmed"
    )


def test_the_weighting_and_the_step_of_a_users_study_reach_its_data_and_strategies(computed, market):
    name, accounts = "qis-min-variance-rolling", {"window": 24, "step": 4}
    dataset = {"path": "10Ind", "start": "2000-01", "end": "2009-12", "weighting": "equal"}
    run = computed(own={"datasets": [dataset], "strategies": [name], "draws": 19} | accounts)
    table = netfolio.read_returns("data/201001/10_Industry_Portfolios.csv", weighting="equal")
    bills = netfolio.read_returns("data/201001/F-F_Research_Data_Factors.csv").iloc[:, 3]
    direct = netfolio.run_backtest(table, name, cost=0.005, risk_free=bills, **accounts)
    assert direct.chosen[name]["penalty"].nunique() > 1
    np.testing.assert_allclose(run.weights("own", "10Ind", name), direct.weights[name], atol=1e-9)


@pytest.mark.slow
def test_the_question_of_seeds_gives_the_difference_of_two_runs(computed):
    kirby = {"datasets": ["10Ind"], "start": "1985-01", "end": "1999-12", "holdout": 160, "effort": 0.02}
    kirby |= {"tuning_costs_bp": [50], "prose_risk_aversions": [], "long_only": False}
    config = {"papers": ["kirby2012"], "kirby2012": kirby, "experiments": "none"}
    asked = computed(**config, questions={"ask": ["seeds"]}, stages=["tables", "page"])
    place = ["panel", "strategy", "metric"]
    rerun = computed(**config, seed=1, name="next")
    first, second = asked.cells, rerun.cells
    one, other, moves = (
        cells.query(f"table == '{table}' and strategy == 'UMVE' and replicated == replicated")
        .groupby(place)["replicated"]
        .sum()
        for cells, table in ((first, "1"), (second, "1"), (first, "kirby2012:1"))
    )
    assert len(moves) == 16 and moves.abs().max() > 0
    assert list(moves) == pytest.approx(list(other - one))
    before, again, after = (
        list(run.claims.query(f"paper == '{paper}' and effect == effect")["effect"])
        for run, paper in ((asked, "kirby2012"), (asked, "seeds"), (rerun, "kirby2012"))
    )
    assert len(again) == 5 and again == pytest.approx(after, rel=1e-9) and again != before
