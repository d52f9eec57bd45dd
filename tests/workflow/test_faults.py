"""However a run is spread or disturbed, it ends with the same numbers."""

import os
import random
import re
import resource
import shutil
import signal
import time

import pytest

from netfolio import load_run
from netfolio.cli.main import main

pytestmark = pytest.mark.xdist_group("faults")
CELLS = "results/default/cells/kourtis2015.parquet"
SMALL = {
    "papers": ["kourtis2015"],
    "experiments": "none",
    "kourtis2015": {
        "datasets": ["10Ind"],
        "start": "1995-01",
        "draws": 199,
        "strategies": ["MIN", "MV", "MV_tcs", "MVC_tcs"],
    },
}


@pytest.fixture(scope="module")
def calm(project):
    run = project(**SMALL)
    run.run()
    return run


def numbers(run):
    return (run.folder / CELLS).read_bytes()


def wait_for(process, words):
    assert any(words in line for line in process.stdout)


def test_one_core(project, calm):
    run = project(**SMALL)
    run.run("--cores=1", CELLS)
    assert numbers(run) == numbers(calm)


def test_a_cluster_executor(project, calm):
    run = project(**SMALL)
    (run.folder / "submit").write_text('sh "$1" >>cluster.log 2>&1 &\necho $!\n')
    run.run(
        "--executor=cluster-generic",
        "--cluster-generic-submit-cmd=sh submit",
        "--jobs=4",
        "--seconds-between-status-checks=1",
        CELLS,
    )
    assert numbers(run) == numbers(calm) and "weights" in (run.folder / "cluster.log").read_text()


def test_kills_at_random_moments(project, calm):
    run, moments = project(**SMALL), random.Random(0)
    for stage in ("weights:", "inference:", "report:"):
        with run.start() as process:
            wait_for(process, f": {stage} ")
            time.sleep(moments.uniform(0, 0.4))
            os.killpg(process.pid, signal.SIGKILL)
    run.run()
    assert run.bytes == calm.bytes and not list(run.folder.rglob("*.partial"))


def test_a_second_run_in_the_folder_is_turned_away(project, calm):
    run = project(**SMALL)
    with run.start(CELLS) as first:
        wait_for(first, ": dataset: ")
        first.send_signal(signal.SIGSTOP)
        try:
            assert "The run default is at work" in run.run(fails=True)
        finally:
            first.send_signal(signal.SIGCONT)
        first.communicate()
    assert numbers(run) == numbers(calm)


def test_writes_that_fail_and_files_that_are_cut(project, calm):
    run = project(**SMALL)
    output = run.run(
        fails=True, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000))
    )
    assert "Check the free disk space" in output
    run.run(CELLS)
    for path in run.folder.glob("results/_cache/weights/*plain*"):
        os.truncate(path, 1000)
    shutil.rmtree(run.folder / "results/default")
    assert "is damaged, and will be computed again" in run.run(CELLS)
    assert numbers(run) == numbers(calm)


def test_remaking_an_early_step_does_not_hide_a_missing_report(calm):
    before = calm.bytes
    (calm.report / "cells.csv").unlink()
    (calm.report / "summary.txt").unlink()
    calm.run("--forcerun=kernels")
    assert calm.bytes == before


def test_runs_share_their_work_and_can_be_compared(calm, monkeypatch):
    before = calm.bytes
    output = calm.run("results/dear/cells.parquet", "--config", "name=dear", "kourtis2015={cost_bp: 900}")
    assert output.count(": weights: ") == 1 and calm.bytes == before
    monkeypatch.chdir(calm.folder)
    assert main(["compare", "default", "results/dear"]) == 0
    page = (calm.folder / "reports/compare.html").read_text()
    assert (
        "kourtis2015.cost_bp" in page
        and ">flips<" in page
        and "net_sharpe (annual)" in page
        and "mean (annual)" not in page
    )


def test_a_bad_config_stops_before_any_job(project):
    run = project(kourtis2015={"windw": 60})
    assert "Did you mean window" in run.run(fails=True) and "Traceback" not in run.output


def test_a_table_or_a_paper_as_the_target_builds_no_other_paper(project, calm):
    run = project(**SMALL | {"papers": ["kourtis2015", "kirby2012"]})
    output = run.run("reports/default/tables/kourtis2015-5.tex")
    assert re.search(r"Job \d of \d: weights: Kourtis \(2015\), 10Ind: MVC_tcs and MV_tcs", output)
    assert "Kirby" not in output and "Stand-in for 10Ind" in output
    assert "Page: reports/default/kourtis2015.html" in run.run("kourtis2015") and "Kirby" not in run.output
    for name in ("tables/kourtis2015-5.tex", "figures/kourtis2015-wealth.svg"):
        assert (run.report / name).read_bytes() == (calm.report / name).read_bytes()
    assert sorted(path.name for path in run.folder.glob("results/default/weights/*")) == [
        "kourtis2015-10Ind-costs.parquet",
        "kourtis2015-10Ind-plain.parquet",
    ]
    assert load_run(run.folder / "results/default").weights("kourtis2015", "10Ind", "MIN").shape == (93, 12)
