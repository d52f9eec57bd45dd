"""A user's code is a guest: its modules are its own, it changes nothing for others, and it cannot leave."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import netfolio
from netfolio import ConfigError, StrategyError
from netfolio.pipeline import worker
from netfolio.pipeline.planning import make_plan

RULE = "def rule(window, held):\n    {}\n    return [{}, 0, 0, 0]\n"
WAYS = {
    "at the top": ("params.py", "import params\n" + RULE.format("", "params.SHARE")),
    "by name": ("params.py", "from params import SHARE\n" + RULE.format("", "SHARE")),
    "when called": ("params.py", RULE.format("import params", "params.SHARE")),
    "by importlib": ("params.py", RULE.format("import importlib", "importlib.import_module('params').SHARE")),
    "in a package": ("parts/params.py", RULE.format("from parts.params import SHARE", "SHARE")),
    "on a path of its own": (
        "a/b/params.py",
        "import sys, os\nsys.path.insert(0, os.path.dirname(__file__) + '/a/b')\nimport params\n"
        + RULE.format("", "params.SHARE"),
    ),
}


@pytest.fixture
def folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(way="at the top"):
        module, source = WAYS[way]
        for folder, share in (("v1", 0.25), ("v2", 0.75)):
            Path(folder, module).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, module).write_text(f"SHARE = {share}\n")
            Path(folder, "s.py").write_text(source)

    return write


def shares(returns, *folders):
    result = netfolio.run_backtest(returns, {name: f"{name}/s.py:rule" for name in folders}, window=90)
    return [set(result.weights[name]["A"]) for name in folders]


@pytest.mark.parametrize("way", WAYS)
def test_two_folders_keep_their_own_modules_in_either_order(folders, simulated, way):
    folders(way)
    path = list(sys.path)
    assert shares(simulated(), "v1", "v2") == [{0.25}, {0.75}] == shares(simulated(), "v2", "v1")[::-1]
    assert sys.path == path and not {"params", "parts"} & set(sys.modules)


def test_the_callers_module_of_that_name_is_neither_used_nor_lost(folders, simulated, monkeypatch, tmp_path):
    folders()
    Path("params.py").write_text("SHARE = 0.5\n")
    monkeypatch.syspath_prepend(tmp_path)
    import params

    try:
        assert shares(simulated(), "v2") == [{0.75}] and sys.modules["params"] is params
    finally:
        del sys.modules["params"]


def test_a_folder_does_not_borrow_anothers_module_and_an_edit_is_seen(folders, simulated):
    folders()
    assert shares(simulated(), "v1") == [{0.25}]
    Path("v1/params.py").write_text("SHARE = 0.35\n")
    assert shares(simulated(), "v1") == [{0.35}]
    Path("v2/params.py").unlink()
    with pytest.raises(ConfigError, match="No module named 'params'"):
        shares(simulated(), "v2")


def through_jobs(config):
    """The weights of the first asset, from jobs in processes of their own."""
    plan = make_plan({"papers": [], "data_dirs": [], "pdf": False} | config)
    plan.save()
    for job in plan.jobs.values():
        if job.stage == "dataset":
            job.task(path=Path(job.outputs[0]))
        elif job.watched and job.stage == "weights" and not Path(job.outputs[0]).exists():
            subprocess.run(
                [sys.executable, "-P", Path(worker.__file__).with_name("run_job.py"), job.name], check=True
            )
    files = [job.outputs[0] for job in plan.jobs.values() if job.watched and job.stage == "weights"]
    return [set(pd.read_parquet(file)["value"]) for file in files]


@pytest.mark.slow
def test_jobs_and_the_cache_keep_them_apart(folders, simulated):
    folders()
    simulated().to_csv("mine.csv")
    strategies = [{"use": f"{name}/s.py:rule", "name": name} for name in ("v1", "v2")]
    own = {"datasets": ["mine.csv"], "strategies": strategies}
    assert through_jobs({"own": own}) == [{0.25}, {0.75}]
    Path("v2/params.py").write_text("SHARE = 0.55\n")
    assert through_jobs({"own": own | {"strategies": strategies[::-1]}}) == [{0.55}, {0.25}]


PAPER = """
import params
from netfolio.paper import *
class Settings(Section): ...
def declare(settings, seed):
    held = Portfolio("P", Sample("x", own_file("mine.csv"), Schedule(60)), params.rule)
    cell = Cell(Key("1", "", "", "", "", "mean"), measure(mean, held), "annual", 2)
    return Study("{}", "T", [], extra_cells=[cell])
"""


@pytest.mark.slow
def test_two_papers_keep_their_own_modules(folders, simulated):
    folders()
    simulated().to_csv("mine.csv")
    for name in ("v1", "v2"):
        Path(name, f"{name}.py").write_text(PAPER.format(name))
        with Path(name, "params.py").open("a") as file:
            file.write(RULE.format("", "SHARE"))
    assert through_jobs({"papers": ["v1/v1.py", "v2/v2.py"]}) == [{0.25}, {0.75}]


def unlock_and_clear(values):
    values.setflags(write=True)
    values[...] = 0


VANDALISM = {
    "assigns": lambda window: setattr(window, "returns", window.returns[-12:]),
    "assigns an estimate": lambda window: setattr(window, "covariance", np.eye(4)),
    "writes growth": lambda window: window.growth.fill(3.0),
    "writes costs": lambda window: window.costs.fill(0.0),
    "unlocks": lambda window: unlock_and_clear(window.returns),
    "writes a shared result": lambda window: unlock_and_clear(netfolio.paper.min_variance(window)),
    "renames": lambda window: setattr(window.assets, "name", "mine"),
}


@pytest.mark.parametrize("act", VANDALISM)
def test_what_a_strategy_does_to_its_window_reaches_no_other(simulated, act):
    import netfolio.paper

    def vandal(window, held):
        VANDALISM[act](window)
        return np.full(4, 0.25)

    others = ["min-variance", "stable-tangency", "min-variance-costs"]
    terms = {"window": 60, "cost": dict(zip("ABCD", (0.001, 0.002, 0.003, 0.004), strict=True))}
    alone = netfolio.run_backtest(simulated(), others, **terms)
    beside = netfolio.run_backtest(simulated(), [vandal, *others], **terms)
    for name in others:
        pd.testing.assert_frame_equal(beside.weights[name], alone.weights[name])


@pytest.mark.parametrize("status", ["", "0", "'done'"])
def test_leaving_is_an_error(tmp_path, simulated, status):
    (tmp_path / "s.py").write_text(RULE.format(f"import sys; sys.exit({status})", 1))
    with pytest.raises(
        StrategyError, match=r"s.py:rule, with data up to 2004-12-31: it called sys.exit.*line 2"
    ):
        netfolio.run_backtest(simulated(), f"{tmp_path}/s.py:rule", window=60)
    (tmp_path / "s.py").write_text(f"raise SystemExit({status})")
    with pytest.raises(ConfigError, match=r"cannot be imported: it called sys.exit"):
        netfolio.run_backtest(simulated(), f"{tmp_path}/s.py:rule", window=60)


def test_a_change_of_folder_is_undone(tmp_path, simulated):
    (tmp_path / "s.py").write_text(RULE.format(f"import os; os.chdir({str(tmp_path)!r})", 1))
    before = os.getcwd()  # noqa: PTH109
    netfolio.run_backtest(simulated(), f"{tmp_path}/s.py:rule", window=90)
    assert str(Path.cwd()) == before


@pytest.mark.slow
@pytest.mark.parametrize("command", ["backtest", "rebalance"])
def test_nothing_that_it_prints_is_in_the_csv(tmp_path, simulated, command):
    simulated().to_csv(tmp_path / "mine.csv")
    (tmp_path / "held.csv").write_text("asset,value\nA,100\n")
    noise = "import os, sys; print('noise'); sys.__stdout__.write('noise'); os.system('echo noise')"
    (tmp_path / "s.py").write_text(f"{noise}\n" + RULE.format(noise, 1))
    words = [command, "mine.csv", "--window=90", "--strategy=s.py:rule", "--csv"]
    words += ["--holdings=held.csv"] if command == "rebalance" else []
    done = subprocess.run(
        [sys.executable, "-m", "netfolio", *words], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0 and done.stdout.startswith(("strategy,mean", "asset,held"))
    assert "noise" in done.stderr and "noise" not in done.stdout
