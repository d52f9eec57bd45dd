"""Runs on a simulated export that passes for CRSP, and a newcomer's page without one."""

import html
import re

import pytest
import yaml

from netfolio.data.stocks.export import write_crsp
from netfolio.data.stocks.simulator import simulate
from netfolio.pipeline.planning import make_plan
from netfolio.scoring.run import read_run

pytestmark = pytest.mark.slow
SMALL = {"datasets": ["50SP"], "strategies": ["MV"], "draws": 19}


def test_an_unpublished_draw_gets_a_range_and_no_score(project, shared):
    folders = ["data", str(shared / "french")]
    run = project(
        papers=["kourtis2015"], kourtis2015=SMALL, data_dirs=folders, stand_ins=False, stocks={"draws": 2}
    )
    firms = simulate(130, "1980-12", "2012-12", 1)
    write_crsp(firms, run.folder / "data/msf.parquet", "ciz", "monthly", without=["SIMULATED"])
    run.run("reports/default/kourtis2015.html")
    finished = read_run(run.folder / "results/default/cells/kourtis2015.parquet")
    rows = {tuple(key): row for key, row in finished.by_key("kourtis2015").items() if key}
    published = [row for row in rows.values() if row.published and row.key.dataset == "50SP"]
    assert published and {row.verdict for row in published} <= {"stand-in", "descriptive"}

    found = finished.studies["kourtis2015"]["draws"]
    assert all(each["low"] <= rows[tuple(each["key"])].replicated <= each["high"] for each in found)
    means = [each for each in found if each["key"][-1] == "mean"]
    assert means and all(each["draws"] == 3 and each["low"] < each["high"] for each in means)
    page = (run.report / "kourtis2015.html").read_text()
    assert "within the range over 3 draws" in page and "50% would on average" in page


@pytest.mark.parametrize(("has_crsp", "draws"), [(True, 10), (False, 1)])
def test_further_draws_are_made_only_of_crsp(tmp_path, monkeypatch, has_crsp, draws):
    monkeypatch.chdir(tmp_path)
    if has_crsp:
        write_crsp(simulate(2, "2000-01", "2000-12", 0), tmp_path / "data/msf.csv", "ciz", "monthly")
    plan = make_plan({"papers": ["kourtis2015"], "kourtis2015": SMALL, "data_dirs": ["data"]})
    assert sum(job.stage == "dataset" for job in plan.jobs.values()) == draws


def test_the_test_of_takeovers_is_planned_on_crsp(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_crsp(simulate(2, "2000-01", "2000-12", 0), tmp_path / "data/dsf.csv", "ciz")
    plan = make_plan(yaml.safe_load((root / "config/takeovers.yaml").read_text()), dry_run=True)
    assert plan.name == "takeovers" and sum(job.stage == "point" for job in plan.jobs.values()) == 4
    assert not re.search("skipped|no effect", "".join(plan.notices))


def test_a_page_of_simulated_stocks_opens_with_the_way_to_real_ones(project):
    paper = {"estimators": ["NL"], "penalties": [0], "stand_in_size": 10, "end": "2001-12"}
    stocks = {"simulated_stocks": 30, "simulated_start": "1995-01", "simulated_end": "2001-12"}
    run = project(papers=["ledoit2024"], ledoit2024=paper, stocks=stocks)
    run.run("reports/default/ledoit2024.html")
    page = html.unescape((run.report / "ledoit2024.html").read_text()).partition("</h1>")[2]
    first = re.search(r"<p\b.*?</p>", page, re.DOTALL)[0]
    assert 'make ARGS="--configfile config/real-stocks.yaml"' in first and "260 MB" in first
    assert page.count("real-stocks.yaml") == 1


@pytest.mark.parametrize(
    ("paper", "dataset", "idle"), [("kourtis2015", "50SP", False), ("olivares2018", "CRSP", True)]
)
def test_draws_without_an_unpublished_one_are_said_to_have_no_effect(
    tmp_path, monkeypatch, paper, dataset, idle
):
    monkeypatch.chdir(tmp_path)
    config = {"name": "mine", "papers": [paper], paper: {"datasets": [dataset]}, "data_dirs": []}
    assert ("stocks.draws" in "".join(make_plan(config | {"stocks": {"draws": 1}}).notices)) == idle
