import json

import numpy as np
import pandas as pd
import pytest

from netfolio import list_strategies, rebalance, run_backtest
from netfolio.backtest.loop import walk_forward
from netfolio.backtest.market import Market
from netfolio.backtest.schedule import Schedule
from netfolio.catalogue import CATALOGUE, entry_for, rule_for
from netfolio.data.dataset import Dataset
from netfolio.errors import ConfigError
from netfolio.recipe import parse_spec
from netfolio.values import digest

RULES = [name for name in CATALOGUE if name != "market"]  # which has no weights
SPECS = [*RULES, "stable-min-variance", "stable2-tangency", "stable-tu-zhou-cash", "stable2-umve"]
FREQUENCIES = {12: "ME", 52: "W-FRI", 252: "B"}
WINDOW, ROWS = 60, 66


def simulated(periods_per_year, seed=0):
    generator, scale = np.random.default_rng(seed), (12 / periods_per_year) ** 0.5
    values = 0.01 * scale**2 + scale * (
        generator.normal(0, 0.03, (ROWS, 1)) + generator.normal(0, 0.03, (ROWS, 5))
    )
    dates = pd.date_range("2000-01-01", periods=ROWS, freq=FREQUENCIES[periods_per_year])
    return pd.DataFrame(values, dates, list("ABCDE"))


def run(spec, returns, periods_per_year, step=1):
    options = {"effort": 0.05} if "umve" in spec else {}
    strategy = rule_for(spec, 0.005, periods_per_year, WINDOW, step, **options)
    market = Market(Dataset(returns, periods_per_year), Schedule(WINDOW, step))
    return walk_forward(market, {spec: strategy})[spec]


@pytest.mark.parametrize("spec", SPECS)
@pytest.mark.slow
def test_no_strategy_sees_the_future(spec):
    returns, changed = simulated(12), simulated(12)
    changed.iloc[WINDOW + 3 :] = simulated(12, seed=1).iloc[WINDOW + 3 :]
    before, after = run(spec, returns, 12), run(spec, changed, 12)
    pd.testing.assert_frame_equal(before.weights[:4], after.weights[:4], check_exact=True)
    chosen = [held.chosen[:4].dropna(axis=1, how="all") for held in (before, after)]
    pd.testing.assert_frame_equal(*chosen, check_exact=True, check_column_type=False)


@pytest.mark.parametrize(("periods_per_year", "step"), [(12, 1), (52, 2), (252, 3)])
@pytest.mark.parametrize("name", RULES)
@pytest.mark.slow
def test_every_strategy_runs_at_every_frequency_within_its_limits(name, periods_per_year, step):
    weights = run(name, simulated(periods_per_year), periods_per_year, step).weights.to_numpy()
    assert np.allclose(weights.sum(axis=1), 1) != (name.endswith("-cash") or name == "kan-zhou")
    assert "-long" not in name or weights.min() >= -1e-9
    assert "-130-30" not in name or np.abs(weights).sum(axis=1).max() <= 1.6 + 1e-6


@pytest.mark.parametrize("name", CATALOGUE)
def test_only_strategies_that_look_at_the_cost_hold_it(name):
    looks = any(word in name for word in ("-costs", "-cv", "-rolling", "umve"))
    assert (
        (digest(rule_for(name, 0.001)) != digest(rule_for(name, 0.002))) == looks == CATALOGUE[name].uses_cost
    )


@pytest.mark.parametrize("step", [1, 2])
@pytest.mark.parametrize("name", SPECS)
@pytest.mark.slow
def test_rebalance_advises_what_the_backtest_trades_next(name, step):
    tuned = "(effort=0.05)" if "umve" in name else "(evaluation_periods=2)" if "rolling" in name else ""
    returns, accounts = simulated(12), {"window": WINDOW - 2, "step": step, "cost": 0.001, "risk_free": 0.002}
    before, after = run_backtest(returns, {"it": name + tuned}, **accounts).weights["it"].to_numpy()[-2:]
    past = returns[:-step]
    grown = pd.Series(1000 * before * (1 + past[-step:]).prod())
    trades = rebalance(past, name + tuned, grown, cash=1000 * (1 - before.sum()) * 1.002**step, **accounts)
    np.testing.assert_allclose(trades.table["weight"], after, atol=1e-6)


def test_the_released_names_keep_their_labels_and_options(root):
    released = json.loads((root / "tests/stored/format-1/strategies.json").read_text())
    for name, (paper, label, *options) in released.items():
        assert (entry_for(name).paper, entry_for(name).label) == (paper, label)
        assert set(options) <= set(entry_for(name).options) and name in list_strategies().index, name
    assert len(released) == 70


def test_entries_are_distinct():
    assert len({digest(entry.rule) for entry in CATALOGUE.values()}) == len(CATALOGUE)


def test_defaults_in_rows_are_the_papers_on_the_papers_data():
    assert rule_for("umve", 0.005, 12, 360).initialisation == 120
    rolling = rule_for("qis-markowitz-rolling", 0.001, 252, 1260, 21)
    assert (rolling.evaluation_periods, rolling.refit_periods) == (60, 12)
    assert (rolling.base.momentum_window, rolling.base.momentum_skip, rolling.base.static_window) == (
        252,
        21,
        630,
    )


def test_options_reach_a_wrapped_strategy():
    stable = rule_for(
        "stable2-qis-markowitz-rolling", 0.001, max_weight=0.4, refit_periods=3, assumed_cost=0.02
    )
    options = stable.keywords
    rolling = options["strategy"]
    assert (options["criterion"], rolling.refit_periods) == (2, 3)
    assert (rolling.base.max_weight, rolling.base.cost) == (0.4, 0.02)


def test_a_users_function_takes_its_own_options_and_can_be_stabilised(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for file in ("mine.py", "stable-rules.py"):
        (tmp_path / file).write_text("def tilt(window, held, size=1):\n    return size\n")
    assert rule_for("mine.py:tilt", 0.005, size=3)(None, None) == 3
    assert rule_for("stable-mine.py:tilt", 0.005).keywords["strategy"].target == "mine.py:tilt"
    assert rule_for("stable-rules.py:tilt", 0.005).target == "stable-rules.py:tilt"


@pytest.mark.parametrize(
    ("spec", "options", "message"),
    [
        ("min-varience", {}, "Did you mean min-variance"),
        ("stable-tangncy", {}, "Did you mean tangency"),
        ("1/N", {}, "Did you mean equal-weight"),
        ("mine.py", {}, "file.py:function"),
        ("umve", {"risk_adversion": 2}, "Did you mean risk_aversion"),
        ("equal-weight", {"assumed_cost": 0.1}, "It takes none"),
        ("tu-zhou", {"risk_aversion": -1}, "positive number, not -1"),
        ("min-variance-cv", {"criterion": "varience"}, "variance or sharpe"),
        ("min-variance-cv", {"turnovers": []}, "a list of numbers"),
        ("umve", {"partial": "no"}, "true or false"),
        ("umve", {"effort": True}, "a positive number"),
        ("qis-min-variance", {"top_share": 0.5}, "has no option"),
        ("min-variance-cv", {"risk_aversion": 2}, "has no option"),
    ],
)
def test_unknown_names_come_with_the_nearest(spec, options, message):
    with pytest.raises(ConfigError, match=message):
        rule_for(spec, 0.005, **options)


def test_options_are_parsed_from_the_end_of_a_name():
    assert parse_spec("copy (1).py:rule") == ("copy (1).py:rule", {})
    assert parse_spec("copy (1).py:rule(sizes=(1, 2), on=true)") == (
        "copy (1).py:rule",
        {"sizes": (1, 2), "on": True},
    )


@pytest.mark.parametrize(
    "text", ["umve(5)", "umve(effort=1+)", "umve(effort=len('a'))", "umve(window=9)", "a()()"]
)
def test_options_that_are_not_plain_values_are_refused(text):
    with pytest.raises(ConfigError):
        parse_spec(text)
