"""No change leaves a stale number, and nothing but a change makes work."""

import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from netfolio import load_run
from netfolio.cli.main import main

pytestmark = pytest.mark.xdist_group("cache")
FILES = {
    "rules/mine.py": """\
import json, pathlib
import os, helper


def rule(window, held):
    from package import inner

    declared, other = (json.loads(pathlib.Path(name).read_text()) for name in ("views.json", "more.json"))
    other += 0.5 * os.path.exists("first.flag") + 0.25 * pathlib.Path("second.flag").is_file()
    return [helper.SHARE, inner.SHARE, declared, other]
""",
    "rules/helper.py": "SHARE = 0.1\n",
    "rules/package/__init__.py": "",
    "rules/package/inner.py": "from .deep import SHARE\n",
    "rules/package/deep.py": "SHARE = 0.2\n",
    "views.json": "0.3",
    "more.json": "0.4",
}
CELLS = "results/default/cells/own.parquet"


@pytest.fixture(scope="module")
def mine(project, simulated):
    strategies = [{"use": "rules/mine.py:rule", "reads": ["views.json"]}]
    run = project(papers=[], own={"datasets": ["r.csv"], "strategies": strategies, "draws": 19})
    for name, text in (FILES | {"r.csv": simulated().to_csv(float_format="%+.4f")}).items():
        (run.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (run.folder / name).write_text(text)
    run.run()
    return run


def edit(path, old, new):
    """Neither the size nor the time shows it."""
    before = path.stat()
    path.write_text(path.read_text().replace(old, new))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def assert_fresh(run, weights):
    finished = load_run(run.folder / "results/default")
    np.testing.assert_allclose(finished.weights("own", "r", "rule").iloc[-1], weights)
    mean = finished.cells.query("paper == 'own' and strategy == 'rule' and metric == 'mean'")[
        "replicated"
    ].item()
    assert mean == pytest.approx(
        1200 * (pd.read_csv(run.folder / "r.csv", index_col=0)[60:] @ weights).mean()
    )


@pytest.mark.parametrize(
    ("file", "old", "new", "weights"),
    [
        ("rules/package/deep.py", "0.2", "0.6", [0.1, 0.6, 0.3, 0.4]),
        ("views.json", "0.3", "0.7", [0.1, 0.2, 0.7, 0.4]),
        ("more.json", "0.4", "0.8", [0.1, 0.2, 0.3, 0.8]),
        ("r.csv", "+0.01", "+0.91", [0.1, 0.2, 0.3, 0.4]),
    ],
)
def test_a_change_is_noticed_even_without_snakemakes_memory(mine, file, old, new, weights):
    edit(mine.folder / file, old, new)
    shutil.rmtree(mine.folder / ".snakemake")
    try:
        assert mine.run(CELLS).count(": weights: ") == 1 + (file == "r.csv")
        assert_fresh(mine, weights)
    finally:
        edit(mine.folder / file, new, old)


def test_a_file_that_was_only_looked_for_counts_too(mine):
    for name, weight in (("first.flag", 0.9), ("second.flag", 0.65)):
        (mine.folder / name).touch()
        mine.run(CELLS)
        (mine.folder / name).unlink()
        assert_fresh(mine, [0.1, 0.2, 0.3, weight])


def test_going_back_finds_the_first_results_in_the_cache(mine):
    mine.run(CELLS, "--config", "own={cost_bp: 7}")
    shutil.rmtree(mine.folder / ".snakemake")
    assert ": weights: " not in mine.run() and ": inference: " not in mine.output
    assert_fresh(mine, [0.1, 0.2, 0.3, 0.4])
    assert "after costs of 50 bp" in (mine.report / "tables/own-performance-1.tex").read_text()
    shutil.rmtree(mine.folder / ".snakemake")
    (mine.folder / "r.csv").touch()
    assert "Nothing to be done" in mine.run()


def test_clean_removes_just_what_no_run_uses(mine, monkeypatch, capsys):
    edit(mine.folder / "more.json", "0.4", "0.9")
    mine.run("results/other/cells.parquet", "--config", "name=other")
    mine.run()
    monkeypatch.chdir(mine.folder)
    shutil.rmtree("results/other")
    Path("results/_cache/weights/stray.parquet").write_text("")
    before = {path for path in Path().rglob("*") if path.is_file()}
    assert main(["clean", "--dry-run"]) == 0 and all(path.exists() for path in before)
    *listed, total = capsys.readouterr().out.splitlines()
    assert main(["clean"]) == 0 and {str(path) for path in before if not path.exists()} == set(listed)
    assert f"Would remove {len(listed)} " in total and all(
        name.startswith("results/_cache/") for name in listed
    )
    assert len(list(Path("results/_cache/weights").iterdir())) == 2
    shutil.rmtree("reports")
    assert ": weights: " not in mine.run()
    assert_fresh(mine, [0.1, 0.2, 0.3, 0.9])


def test_a_users_exception_shows_its_file_and_line(mine):
    (mine.folder / "rules/package/deep.py").write_text("SHARE = 0.2\nSHARE /= 0\n")
    assert "ZeroDivisionError: float division by zero (rules/package/deep.py, line 2)" in mine.run(fails=True)
    assert "Traceback" not in mine.output


def test_an_input_that_changes_during_the_run_is_not_cached_under_its_old_name(mine):
    (mine.folder / "rules/package/deep.py").write_text("SHARE = 0.2\nopen('views.json', 'w').write('0.5')\n")
    before = set(mine.folder.glob("results/_cache/weights/*.parquet"))
    assert "views.json has changed since this run began" in mine.run(fails=True)
    assert set(mine.folder.glob("results/_cache/weights/*.parquet")) <= before
