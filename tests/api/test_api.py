import contextlib
import doctest
import inspect
import pkgutil
import re
import runpy
import subprocess
import sys
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from skfolio.model_selection import WalkForward, cross_val_predict
from skfolio.optimization import MeanRisk

import netfolio
from netfolio import paper

# A released name is never taken away.
PUBLIC = """Backtest Comparison ConfigError DCCNL DataError Decision FinishedRun InfeasibleError Leaderboard
NetfolioError QIS StrategyError Trades Window compare_performance confidence_set dcc_nl_covariance
leaderboard list_strategies load_run optimise qis_covariance read_returns rebalance recompute run_backtest
shrunk_covariance stable stepdown
strategy"""


def test_the_public_names_exist_and_are_typed_and_documented(root):
    assert netfolio.__all__ == PUBLIC.split()
    stub, manual = (root / "src/netfolio/__init__.pyi").read_text(), (root / "docs/python.md").read_text()
    for name in netfolio.__all__:
        assert getattr(netfolio, name).__doc__ and f" as {name}\n" in stub and f"`{name}" in manual, name


@pytest.mark.parametrize("module", [netfolio, paper])
def test_every_public_name_has_a_docstring_with_an_example(module):
    """A constant or a type of setting can have no docstring, so the module's example shows it."""
    for name in module.__all__:
        member = getattr(module, name)
        if inspect.isclass(member) or inspect.isfunction(member):
            assert doctest.DocTestParser().get_examples(member.__doc__ or ""), name
        else:
            examples = doctest.DocTestParser().get_examples(module.__doc__)
            assert any(re.search(rf"\b{name}\b", example.source) for example in examples), name


@pytest.mark.slow
def test_the_api_reference_has_every_public_name(root, tmp_path):
    done = subprocess.run(
        [sys.executable, root / "docs/build_api.py", tmp_path], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    for module, file in [(netfolio, "netfolio.html"), (paper, "netfolio/paper.html")]:
        page = (tmp_path / file).read_text(encoding="utf-8")
        assert [name for name in module.__all__ if f'<section id="{name}">' not in page] == []


@pytest.mark.slow
def test_docstring_examples_run(simulated, tmp_path, root):
    names = {"netfolio": netfolio, "np": np, "pd": pd, "returns": simulated(120), "folder": tmp_path}
    names["contextlib"] = contextlib
    names["stored_run"] = root / "tests/stored/format-2/old"
    modules = [import_module(found.name) for found in pkgutil.walk_packages(netfolio.__path__, "netfolio.")]
    results = [
        doctest.testmod(m, extraglobs=names, optionflags=doctest.NORMALIZE_WHITESPACE) for m in modules
    ]
    assert sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)


def test_the_manual_runs(root, monkeypatch):
    monkeypatch.chdir(root)
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.DOTALL)), names)
    assert names["trades"].table["trade"].sum() == pytest.approx(0, abs=1e-6)


def test_long_only_minimum_variance_agrees_with_skfolio(simulated):
    returns = simulated(90, 12)
    model = MeanRisk(solver_params={"tol_gap_abs": 1e-12, "tol_gap_rel": 1e-12})
    theirs = cross_val_predict(model, returns, cv=WalkForward(train_size=40, test_size=1))
    ours = netfolio.run_backtest(returns, "min-variance-long", window=40)
    np.testing.assert_allclose(ours.gross_returns.iloc[:, 0], theirs.returns, rtol=0, atol=1e-5)


def test_the_summary_by_hand():
    dates = pd.date_range("2020-01-31", periods=5, freq="ME")
    returns = pd.DataFrame({"A": [0, 0, 0.1, 0.02, 0.04], "B": [0, 0, -0.1, 0.02, 0.04]}, dates)
    row = netfolio.run_backtest(returns, "equal-weight", window=2, cost=0.005).summary.iloc[0]
    net = np.array([-0.0005, 0.02, 0.04])
    assert list(row) == pytest.approx(
        [0.24, 0.02 * 12**0.5, 12**0.5, net.mean() / net.std(ddof=1) * 12**0.5, 0.05]
    )


def test_costs_and_holdings_are_joined_by_label(simulated):
    returns, costs = simulated(), pd.Series({"A": 1e-4, "B": 2e-4, "C": 0.0, "D": 5e-5})
    held = pd.Series({"A": 700, "B": 200, "C": 100})
    first, second = (
        netfolio.rebalance(returns, "min-variance-costs", held[::k], window=60, cost=costs[::k])
        for k in (1, -1)
    )
    pd.testing.assert_frame_equal(first.table, second.table)
    assert first.cost == pytest.approx(first.table["trade"].abs() @ costs) and first.cost > 0


@pytest.mark.parametrize(
    "name", ["stable-ledoit-wolf", "min-variance-cv-proportional", "qis-markowitz-costs"]
)
def test_the_next_trade_is_the_one_that_a_backtest_would_make(simulated, name):
    returns = simulated()
    weights = netfolio.run_backtest(returns, name, window=60, cost=0.001).weights[name]
    held = weights.iloc[-2] * (1 + returns.iloc[-2])
    trades = netfolio.rebalance(returns[:-1], name, held, window=60, cost=0.001)
    np.testing.assert_allclose(trades.table["weight"], weights.iloc[-1], atol=1e-8)


def test_an_asset_that_starts_late_joins_once_it_has_a_window(simulated):
    returns = simulated()
    returns.iloc[:10, 0] = np.nan
    weights = netfolio.run_backtest(returns, "equal-weight", window=20).weights["equal-weight"]
    assert list(weights["A"][9:11]) == [0, 0.25]


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda r: 100 * r, {}, "divide percent by 100"),
        (lambda r: r.reset_index(drop=True), {}, "must have a date"),
        (lambda r: r.drop(r.index[5]), {}, "skip from 2000-05-31"),
        (lambda r: r[:30], {}, "too short"),
        (lambda r: r, {"cost": 50}, "50 bp is 0.005"),
        (lambda r: r, {"cost": {"A": 0.001}}, "no value for 'B'"),
    ],
)
def test_bad_input_is_explained(simulated, change, options, message):
    with pytest.raises(netfolio.NetfolioError, match=message):
        netfolio.run_backtest(change(simulated()), "min-variance", window=60, **options)


def test_a_users_file_is_read_again_after_an_edit(simulated, tmp_path):
    for asset in "AB":
        (tmp_path / "mine.py").write_text(f"def rule(window, held):\n    return {{'{asset}': 1}}\n")
        result = netfolio.run_backtest(simulated(), {"mine": f"{tmp_path}/mine.py:rule"}, window=60)
        assert (result.weights["mine"][asset] == 1).all()


def test_the_worked_example_ends_in_trades_that_invest_the_new_money(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.warns(UserWarning, match="Larch"):
        names = runpy.run_path(root / "examples/daily_prices.py")
    trades = names["trades"]
    assert trades.table["trade"].sum() == pytest.approx(5000) and trades.excluded == ("Larch",)
    assert trades.table["weight"].max() == pytest.approx(0.4) and len(names["result"].turnover) == 17
    assert (tmp_path / "wealth.png").is_file()
