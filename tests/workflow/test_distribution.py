"""Shipped configs, installed copies, and a paper added in one file."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import netfolio.paper
from netfolio.config.model import parse_config
from netfolio.config.sweep import settings_of
from netfolio.pipeline.planning import make_plan

ROOT = Path(__file__).parents[2]
CONFIGS = sorted(
    str(path.relative_to(ROOT))
    for folder in ("config", "examples")
    for path in (ROOT / folder).rglob("*.yaml")
    # These need a mirror (test_downloads.py) and CRSP (test_crsp_runs.py).
    if path.name not in ("real-stocks.yaml", "takeovers.yaml")
)


@pytest.mark.parametrize("path", CONFIGS)
def test_each_shipped_config_is_planned_under_its_own_name(path, request, tmp_path, monkeypatch):
    config = yaml.safe_load((ROOT / path).read_text())
    assert config["name"] == Path(path).stem.replace("config", "default")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    if grid := config.get("sweep"):
        assert len(list(settings_of(parse_config(config)))) >= 200
        corner = {key: values if key.endswith("datasets") else values[-1:] for key, values in grid.items()}
        config |= {"data_dirs": [str(request.getfixturevalue("shared"))], "sweep": corner}
    plan = make_plan(config, dry_run=True)
    assert plan.job("report") and "skipped" not in "".join(plan.notices)


def test_a_dry_run_of_a_sweep_writes_no_results(project):
    run = project(papers=["kourtis2015"], sweep={"kourtis2015.cost_bp": [10, 20]})
    assert "sweep: default, 2 settings" in run.run("--dry-run") and not (run.folder / "results").exists()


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
        "kourtis2012={strategies: [LW_id]}",
    ]
    if source == "git":  # it builds the same wheel
        planned = subprocess.check_output([*command, "--dry-run"], cwd=run.folder, env=environment, text=True)
        assert "figures_kourtis2012" in planned
        return
    subprocess.run(command, cwd=run.folder, env=environment, check=True)
    assert '"commit": ""' in (run.folder / "reports/quick/manifest.json").read_text()
    assert "Table 9" in (run.folder / "reports/quick/kourtis2012.html").read_text()


def test_the_guides_paper_of_the_first_release_replaces_the_run_that_it_stored(project):
    run, stored = project(papers=["timing2030.py"], name="timing"), ROOT / "tests/stored/format-1"
    shutil.copy(stored / "timing2030.py.txt", run.folder / "timing2030.py")
    shutil.copytree(stored / "timing", run.folder / "results/timing")
    run.report.mkdir(parents=True)
    for name in ("own.html", "notes.html"):
        (run.report / name).write_text("")
    run.run()
    assert list(run.cells.query("paper == 'timing2030'")["verdict"]) == ["unpublished"] * 3
    assert [path.name for path in run.folder.glob("results/timing/weights/*")] == [
        "timing2030-10Ind-plain.parquet"
    ]
    assert (run.report / "notes.html").exists() and not (run.report / "own.html").exists()


def test_a_snakemake_without_netfolio_is_told_what_to_do(project, tmp_path):
    run = project()
    (tmp_path / "sitecustomize.py").write_text(
        "import sys\nsys.path[:] = [p for p in sys.path if not p.endswith('src')]\n"
    )
    run.environment["PYTHONPATH"] = str(tmp_path)
    assert "-m pip install ." in run.run(fails=True) and "Traceback" not in run.output


def test_the_workflow_can_be_deployed_as_a_module(project):
    """As the catalogue's snakedeploy does it."""
    assert yaml.safe_load((ROOT / ".snakemake-workflow-catalog.yml").read_text())["usage"]["report"]
    run = project(papers=[], own={"datasets": ["6FF"], "strategies": ["tangency"], "draws": 19})
    text = f"module netfolio:\n    snakefile: {str(ROOT / 'workflow/Snakefile')!r}\n    config: config\n"
    (run.folder / "Snakefile").write_text(f"{text}\nuse rule * from netfolio\n")
    command = [sys.executable, "-m", "snakemake", "--cores=2", "--configfile=run.yaml"]
    subprocess.run(command, cwd=run.folder, check=True)
    assert "tangency" in set(run.cells["strategy"])


def test_jobs_run_in_the_conda_environment(project, need):
    need(shutil.which("conda"), "conda is not installed")
    run = project(papers=[], own={"datasets": ["6FF"], "strategies": ["min-variance-long"], "draws": 19})
    prefix = ROOT / ".snakemake/conda"
    run.run("--sdm=conda", f"--conda-prefix={prefix}")
    logs = list(run.folder.glob("results/_cache/logs/*/*.log"))
    assert logs and all(f"python: {prefix}" in log.read_text() for log in logs)
    assert (run.report / "index.html").is_file()


def test_the_guides_paper_is_added_in_one_file(project):
    guide = (ROOT / "docs/adding-a-paper.md").read_text()
    assert set(re.findall(r"^from (netfolio\S*)", guide, re.MULTILINE)) == {"netfolio.paper"}
    assert all(f"`{name}" in guide for name in netfolio.paper.__all__)
    run = project(papers=["timing2030.py"], timing2030={"window": 120})
    (run.folder / "timing2030.py").write_text(re.search(r"```python\n(.*?)```", guide, re.DOTALL)[1])
    run.run()
    assert list(run.cells.query("paper == 'timing2030'")["verdict"]) == ["unpublished"] * 3
    assert "Volatility timing beats 1/N" in (run.report / "index.html").read_text()
    (run.folder / "published").mkdir()
    (run.folder / "published/timing2030.csv").write_text(re.search(r"```csv\n(.*?)```", guide, re.DOTALL)[1])
    assert ": weights: " not in run.run()
    assert list(run.cells.query("paper == 'timing2030' and published != ''")["verdict"]) == ["stand-in"]
