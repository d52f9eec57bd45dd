"""Shipped configs, installed copies, and a paper added in one file."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
CONFIGS = sorted(
    str(path.relative_to(ROOT))
    for folder in ("config", "examples")
    for path in (ROOT / folder).rglob("*.yaml")
)


@pytest.mark.parametrize("path", CONFIGS)
def test_each_shipped_config_builds_its_dag_under_its_own_name(project, path):
    config = yaml.safe_load((ROOT / path).read_text())
    assert config["name"] == Path(path).stem.replace("config", "default")
    run = project(**config)
    shutil.copytree(ROOT / "examples", run.folder / "examples")
    assert f"report: {config['name']}" in run.run("--dry-run")


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_runs_from_an_empty_folder(project, tmp_path, need, source):
    pip = [sys.executable, "-m", "pip", "--quiet"]
    if source == "wheel":
        subprocess.run([sys.executable, "-m", "build", "--outdir", tmp_path, ROOT], check=True)
    else:
        need((ROOT / ".git").exists(), "this is not a git checkout")
    package = next(tmp_path.glob("*.whl")) if source == "wheel" else f"git+{ROOT.as_uri()}"
    subprocess.run([*pip, "install", "--no-deps", "--target", tmp_path / "site", package], check=True)
    run = project()
    environment = run.environment | {"PYTHONPATH": str(tmp_path / "site")}
    command = [
        tmp_path / "site/bin/netfolio",
        "run",
        "--configfile",
        "config/quick.yaml",
        "--config",
        "papers=kourtis2012",
    ]
    subprocess.run(command, cwd=run.folder, env=environment, check=True)
    assert '"commit": ""' in (run.folder / "reports/quick/manifest.json").read_text()
    assert "Table 9" in (run.folder / "reports/quick/kourtis2012.html").read_text()


def test_the_guides_paper_is_added_in_one_file(project):
    guide = (ROOT / "docs/adding-a-paper.md").read_text()
    run = project(papers=["timing2030.py"], timing2030={"window": 120})
    (run.folder / "timing2030.py").write_text(re.search(r"```python\n(.*?)```", guide, re.DOTALL)[1])
    run.run()
    assert list(run.cells.query("paper == 'timing2030'")["verdict"]) == ["unpublished"] * 3
    assert "Volatility timing beats 1/N" in (run.report / "index.html").read_text()
    (run.folder / "published").mkdir()
    (run.folder / "published/timing2030.csv").write_text(re.search(r"```csv\n(.*?)```", guide, re.DOTALL)[1])
    assert ": weights: " not in run.run()
    assert list(run.cells.query("paper == 'timing2030' and published != ''")["verdict"]) == ["stand-in"]
