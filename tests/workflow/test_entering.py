"""From a rule in an empty folder to a compiled chapter, and to a workflow that reads the series."""

import hashlib
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import netfolio

pytestmark = pytest.mark.xdist_group("entering")
LABEL = "inverse_volatility"


@pytest.fixture(scope="module")
def entered(project, root):
    made = project(name="leaderboard")
    shutil.copy(root / "examples/strategies.py", made.folder / "my_rules.py")
    command = ["netfolio", "leaderboard", f"my_rules.py:{LABEL}", "--datasets", "10Ind"]
    command += ["--strategies", "hrp", "market"]
    done = subprocess.run(command, cwd=made.folder, env=made.environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    made.output = done.stdout
    return made


def test_the_terminal_says_how_the_entrant_did_and_that_the_rules_were_changed(entered):
    table = pd.read_csv(entered.report / "leaderboard.csv").set_index(["period", "cost_bp", "strategy"])
    words = " ".join(entered.output.split())
    assert f"net Sharpe ratio of {table.loc[('all', 50, LABEL), 'net_sharpe']:.3f}" in words
    assert "not the standard leaderboard" in words


def test_the_manifest_holds_the_digest_of_the_entrants_code(entered):
    manifest = json.loads((entered.report / "manifest.json").read_text())
    assert hashlib.sha256((entered.folder / "my_rules.py").read_bytes()).hexdigest() in str(
        manifest["user_code"]
    )


def test_the_chapter_compiles_with_every_citation(entered, need, tmp_path):
    need(shutil.which("pdflatex") and shutil.which("bibtex"), "TeX is not installed")
    folder = shutil.copytree(entered.report, tmp_path / "thesis")
    latex = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error"]
    for command in (latex, ["bibtex"], latex, latex):
        log = subprocess.check_output([*command, "leaderboard-chapter"], cwd=folder, errors="replace")
    assert "undefined" not in log and "Overfull" not in log
    text = subprocess.check_output(["pdftotext", "leaderboard-chapter.pdf", "-"], cwd=folder, text=True)
    assert "inverse_volatility" in text and "Prado" in text and "Romano" in text


def test_the_manuals_downstream_rule_gets_the_leaderboards_sharpe_ratios(entered, root, tmp_path):
    (rule,) = re.findall(r"```snakemake\n(.*?)```", (root / "docs/leaderboard.md").read_text(), re.DOTALL)
    (tmp_path / "Snakefile").write_text(rule)
    shutil.copytree(entered.report / "series", tmp_path / "reports/default/series")
    subprocess.run([Path(sys.executable).with_name("snakemake"), "-c1", "-q"], cwd=tmp_path, check=True)
    theirs = pd.read_csv(tmp_path / "sharpe-10Ind.csv", index_col="strategy").iloc[:, 0]
    ours = pd.read_csv(entered.report / "leaderboard.csv").query("period == 'all' and cost_bp == 50")
    assert len(ours) == 4
    np.testing.assert_allclose(theirs[ours["strategy"]], ours["net_sharpe"], rtol=0, atol=1e-7)


def test_a_function_of_a_notebook_enters_and_its_change_is_seen(entered, monkeypatch):
    monkeypatch.chdir(entered.folder)
    settings = {"name": "notebook", "datasets": ["10Ind"], "strategies": ["hrp", "market"]}
    from_file = pd.read_csv(entered.report / "leaderboard.csv").query("period == 'all' and cost_bp == 50")
    expected = from_file.set_index("strategy")["net_sharpe"]
    for speed, twin in ((0.25, LABEL), (None, "equal-weight")):

        def calm(window, held, speed=speed):
            target = 1 / window.returns.std(axis=0) if speed else np.ones(len(window.assets))
            target /= target.sum()
            return held + speed * (target - held) if speed and held is not None else target

        ranking = netfolio.leaderboard(calm, **settings).ranking["10Ind"]
        assert ranking["calm"] == pytest.approx(expected[twin], abs=1e-8)


def test_an_entrant_that_fails_gives_its_error_and_no_ranking(entered):
    (entered.folder / "broken.py").write_text("def rule(window, held):\n    return 1 / 0\n")
    command = ["netfolio", "leaderboard", "broken.py:rule", "--name", "broken", "--datasets", "10Ind"]
    command += ["--strategies", "hrp"]
    done = subprocess.run(
        command, cwd=entered.folder, env=entered.environment, capture_output=True, text=True
    )
    assert done.returncode == 1 and not done.stdout
    assert (
        "ZeroDivisionError" in done.stderr and "broken.py" in done.stderr and "Traceback" not in done.stderr
    )
