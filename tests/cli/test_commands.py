import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from netfolio import list_strategies, run_backtest
from netfolio.cli.main import main


@pytest.fixture
def command(tmp_path, monkeypatch, capsys, simulated):
    monkeypatch.chdir(tmp_path)
    simulated().set_axis(["S&P_500 <b>", "=1+1", "Société", "$x_1$"], axis=1).to_csv("r.csv")

    def run(*words, status=0):
        assert main([part for word in words for part in word.split()]) == status
        return capsys.readouterr()

    return run


def test_help_imports_nothing_heavy():
    code = (
        "import sys, netfolio.cli.main as m; m.build_parser(); print({'numpy', 'pydantic'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_read_prints_decimals_and_says_what_it_inferred(command, tmp_path):
    (tmp_path / "p.csv").write_text("Tag;Fonds\n31.01.2024;100,0\n29.02.2024;110,0\n31.03.2024;99,0\n")
    output = command("read p.csv --units prices")
    assert output.out == "date,Fonds\n2024-02-29,0.1\n2024-03-31,-0.1\n"
    assert "monthly" in output.err


def test_every_strategy_is_listed(command):
    assert set(list_strategies().index) <= set(command("strategies").out.split())
    assert "risk_aversion" in command("strategies umve").out


def test_a_papers_label_gives_the_formula_and_the_name_to_type(command):
    out = command("strategies ICR").out
    assert out.startswith("ICR in Kourtis (2015). Its name in netfolio is shrunk-inverse-momentum.")
    assert "Source: Kourtis, Dotsis and Markellos (2012), eqs. 24-28." in out
    explanation = out.partition("\n")[2]
    assert r"\max_w \; w^\top r_T" in explanation
    assert command("strategies shrunk-inverse-momentum").out.endswith(explanation)
    assert "Stable version (2)" in command("strategies stable2-tangency").out


def test_backtest_prints_the_columns_of_the_contract(command, simulated):
    out = command("backtest r.csv --strategy min-variance --window 60 --cost-bp 50 --csv --weights w.csv").out
    expected = run_backtest(simulated(), "min-variance", window=60, cost=0.005)
    assert out.startswith("strategy,mean,volatility,sharpe,net_sharpe,turnover\n")
    np.testing.assert_allclose(pd.read_csv(io.StringIO(out), index_col=0), expected.summary)
    weights = pd.read_csv("w.csv", index_col="date")
    np.testing.assert_allclose(weights, expected.weights["min-variance"])
    assert list(weights)[1] == "'=1+1"


def test_several_strategies_are_tested_and_drawn(command, tmp_path):
    out = command(
        "backtest r.csv --window 60 --html r.html --strategy "
        "equal-weight,tu-zhou(risk_aversion=5,pseudo_inverse=true)"
    ).out
    assert "p-value" in out and "with equal-weight" in out
    page = (tmp_path / "r.html").read_text()
    assert page.count("data:image/svg+xml") == 4 and "<b>" not in page


def test_rebalance_prints_the_trades_and_their_cost(command, tmp_path):
    (tmp_path / "h.csv").write_text("asset,value\nSociété,3000\n=1+1,7000\n")
    out = command("rebalance r.csv --holdings h.csv --strategy equal-weight --window 60 --cost-bp 50").out
    assert "-4,500.00" in out and "Turnover 100.00%; cost 50.00" in out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("read absent.csv", "absent.csv"),
        ("backtest r.csv --strategy min-varience --window 60", "Did you mean min-variance"),
        ("backtest r.csv", "r.csv: The history is too short"),
        ("backtest r.csv --window 60 --weights r.csv", "Write to a new file"),
        ("backtest r.csv --window 60 --risk-free RF", "'RF'"),
        ("backtest r.csv --cost-bp -1", "--cost-bp"),
        ("compare a b", "no finished run called 'a'"),
    ],
)
def test_mistakes_get_one_line_and_no_output(command, words, message):
    output = command(words, status=1)
    assert not output.out and message in output.err.splitlines()[-1]


def test_a_former_name_still_runs_and_is_explained(command):
    former, present = (
        command(f"backtest r.csv --window 60 --csv --strategy {name}")
        for name in ("inverse-variance", "shrunk-inverse")
    )
    assert former.out == present.out.replace("shrunk-inverse", "inverse-variance")
    assert "now called shrunk-inverse" in former.err and "volatility-timing" in former.err


@pytest.fixture
def slips(tmp_path, monkeypatch, simulated, capsys):
    """Runs a command among files with a user's slips, and returns its status and its remarks."""
    monkeypatch.chdir(tmp_path)
    returns = simulated(40, 3)
    returns.to_csv("r.csv")
    returns.add_prefix("ln_").to_csv("ln.csv")
    returns.assign(recession=[0, 0, 0, 1] * 10).to_csv("flag.csv")
    returns.assign(Average=returns.mean(axis=1)).to_csv("mean.csv")
    Path("part.csv").write_text("ticker,weight\nA,50%\nB,30%\n")
    Path("whole.csv").write_text("ticker,weight\nA,70%\nB,30%\n")
    Path("costs.csv").write_text("ticker,cost_bp\nA,0.005\nB,0.001\nC,0\n")
    Path("s.py").write_text("def percent(window, held):\n    return [33, 33, 34]\n")

    def run(command):
        status = main([*command.split(), "--window", "24"])
        return status, capsys.readouterr().err

    return run


@pytest.mark.parametrize(
    ("command", "status", "words"),
    [
        ("backtest r.csv --cost-bp 0.005", 1, "Did you mean 50?"),
        ("backtest r.csv --costs costs.csv", 1, "too small for basis points"),
        ("backtest ln.csv", 1, "may mean log returns"),
        ("backtest flag.csv", 1, "only 0 and 1"),
        ("backtest mean.csv --strategy equal-weight", 0, "is the mean of the others"),
        ("backtest r.csv --strategy s.py:percent", 0, "sum to 100 or more"),
        ("rebalance r.csv --holdings whole.csv --strategy s.py:percent", 0, "sum to 100 or more"),
        ("rebalance r.csv --holdings part.csv --strategy equal-weight", 0, "sum to 0.8"),
    ],
)
def test_a_slip_that_would_change_the_answer_is_named(slips, command, status, words):
    found, remarks = slips(command)
    assert found == status and words in remarks


def test_weights_and_cash_that_sum_to_one_raise_no_doubt(slips):
    assert "warning" not in slips("rebalance r.csv --holdings part.csv --cash 0.2 --strategy equal-weight")[1]
