"""All five papers, the questions and a user's study, with no data folder and no internet."""

import json

import pandas as pd
import pytest

from netfolio.files import sha256
from netfolio.pipeline.planning import make_plan

pytestmark = pytest.mark.xdist_group("stand-ins")


def test_stand_ins_are_labelled_everywhere_and_never_scored(quick):
    cells = quick.cells
    assert (
        ",".join(cells)
        == "paper,table,panel,dataset,strategy,setting,metric,unit,published,replicated,data,verdict,cause"
        ",repeat"
    )
    assert set(cells.query("dataset != '' and replicated != ''")["data"]) == {"stand-in"}
    assert set(cells.query("verdict in ['match', 'close', 'differs']")["dataset"]) == {""}
    assert set(pd.read_csv(quick.report / "claims.csv").query("paper == 'ledoit2024'")["data"]) == {
        "stand-in"
    }
    assert "Stand-in for 10Ind" in quick.summary and "reports/quick/index.html" in quick.summary
    for name in (
        "kourtis2015.html",
        "tables/kourtis2015-5.tex",
        "tables/kourtis2015-5.csv",
        "own.html",
        "tables/lasted-of-kirby2012.tex",
    ):
        assert "stand-in" in (quick.report / name).read_text().lower(), name


def test_a_run_with_no_real_data_leads_with_that(quick):
    assert (quick.report / "summary.txt").read_text().startswith(
        "No real data"
    ) and "% match" not in quick.summary
    assert '<p class="lead">No real data' in (quick.report / "index.html").read_text()


def test_a_second_run_has_nothing_to_do(quick):
    assert "Nothing to be done" in quick.run()


def test_the_years_since_start_where_the_sample_ends(quick):
    months = quick.cells.query("paper == 'lasted' and table == 'kourtis2015' and metric == 'months'")
    assert list(months["replicated"]) == ["399", "54"]  # the stand-in ends in March 2017


def test_odd_names_stay_text(quick, check_pages, check_latex):
    check_pages(quick.report)
    page, text = (quick.report / "own.html").read_text(), check_latex(quick.report)
    assert "S&amp;P_500 &lt;b&gt;" in page and "<b>" not in page
    assert "S&P_500 <b>" in text and r"\end{table} {{ 7*7 }} #%~" in text and "[U+65E5]" in text
    assert "Table 4.2" in text
    assert "'=1+1" in set(quick.cells["strategy"])


def test_the_manifest_records_the_inputs_and_the_config(quick):
    manifest = json.loads((quick.report / "manifest.json").read_text())
    assert sha256(quick.folder / "my returns; {1}.csv") in [source["sha256"] for source in manifest["inputs"]]
    assert manifest["config"]["kirby2012"]["effort"] == 0.25 and manifest["packages"]["numpy"]


def test_snakemakes_own_report_has_the_captions(quick):
    quick.run("--report=snakemake.html")
    assert "Bear markets" in (quick.folder / "snakemake.html").read_text()


def test_the_terminal_gets_one_line_a_job(quick, shared, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = quick.summary.splitlines()
    others = sum(not line.startswith("Job ") for line in lines)
    assert others + len(make_plan({"data_dirs": [str(shared)]}).jobs) <= 300
    assert sum("weights: Kirby and Ostdiek (2012), 10Ind: " in line for line in lines) == 5
