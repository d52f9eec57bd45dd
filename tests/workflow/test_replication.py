"""The default settings on the real files, against the published tables."""

import shutil
from contextlib import chdir

import pandas as pd
import pytest
import yaml

from netfolio import load_run
from netfolio.pipeline.planning import make_plan
from netfolio.report.scores import answer, estimates_row
from netfolio.scoring.run import find_run

pytestmark = pytest.mark.xdist_group("replication")
SCORED = {
    "kourtis2012": ["6FF", "10Ind", "16Int", "25FF", "30Ind"],
    "kourtis2015": ["3FF", "8Int", "10Ind", "25SBM"],
    "olivares2018": ["10Ind", "48Ind", "6FF", "25FF"],
    "kirby2012": ["10Ind"],
}


@pytest.fixture(scope="module")
def default(project, shared, in_process):
    """Without the stand-ins, or Kirby and Ostdiek's 25 assets: those take most of the time."""
    sections = {name: {"datasets": datasets} for name, datasets in SCORED.items()} | {"leaderboard": {}}
    run = project(
        data_dirs=[str(shared / name) for name in ("french", "other")], papers=[*SCORED], pdf=True, **sections
    )
    with chdir(run.folder):
        in_process(run.config)
    run.run()
    return run


@pytest.mark.parametrize(
    ("paper", "matches", "count"),
    [
        ("kourtis2012", 335, 365),
        ("kourtis2015", 571, 655),
        ("olivares2018", 328, 384),
        ("kirby2012", 150, 176),
    ],
)
def test_the_estimates_match_the_papers(default, paper, matches, count):
    cells = default.cells.query(
        "paper == @paper and unit != 'probability' and verdict in ['match', 'close', 'differs']"
    )
    assert len(cells) == count and (cells["verdict"] == "match").sum() >= matches


def test_claims_can_fail_and_the_findings_open_the_report(default):
    claims = pd.read_csv(default.report / "claims.csv")
    assert (
        ",".join(claims)
        == "paper,claim,verdict,effect,low,high,p_value,data,in_print,holding,comparisons,unit,where"
    )
    assert {"confirmed", "suggestive", "mixed", "not-confirmed", "not-reproduced"} <= set(claims["verdict"])
    opening = (default.report / "index.html").read_text().partition("Scorecard")[0]
    assert opening.count("<details") == 5 and "unexplained" in opening and "as written" in opening


def test_every_published_number_is_listed_and_only_misses_have_a_cause(default):
    cells = pd.read_parquet(default.folder / "results/default/cells.parquet")
    assert (cells["published"] != "").sum() == 3398
    standings = pd.read_csv(default.report / "leaderboard.csv").query(
        "period == 'all' and dataset != 'pooled'"
    )
    blank, on_board = cells["replicated"].isna(), cells["paper"] == "leaderboard"
    assert (blank == (cells["verdict"] == "not-run"))[~on_board].all()
    assert blank[on_board].sum() == standings["ruined"].sum()  # the ruined have no Sharpe ratio
    assert (cells["verdict"].isin(["close", "differs"]) == (cells["cause"] != "")).all()
    assert "stand-in" not in set(cells["data"])


def test_a_newcomer_gets_the_same_verdicts_from_a_mirror_that_stumbles(
    default, project, stumbling_mirror, in_process
):
    papers = ["kourtis2012", "kourtis2015"]
    run = project(
        papers=papers, experiments="none", **{paper: {"datasets": SCORED[paper]} for paper in papers}
    )
    run.go_online(stumbling_mirror)
    run.run("fetch")
    with chdir(run.folder):
        in_process(yaml.safe_load((run.folder / "run.yaml").read_text()))
    run.run("results/default/cells.parquet")
    ours, theirs = (
        load_run(each.folder / "results/default").cells.query(
            f"paper in {papers} and verdict in ['match', 'close', 'differs']"
        )
        for each in (default, run)
    )
    assert len(ours) > 1200
    pd.testing.assert_frame_equal(
        *(each.drop(columns="cause").reset_index(drop=True) for each in (ours, theirs))
    )
    asked = len(stumbling_mirror.paths)
    assert (
        "Nothing to be done" in run.run("results/default/cells.parquet")
        and len(stumbling_mirror.paths) == asked
    )


@pytest.mark.parametrize("paper", ["kourtis2012", "kourtis2015", "olivares2018"])
def test_the_manuals_scores_are_those_of_a_run(default, root, paper):
    run = find_run(default.folder / "results/default")
    title, count, *shares, misses = estimates_row(run, run.title(paper), [paper])
    stated = next(
        line
        for line in (root / "docs/replication-notes.md").read_text().splitlines()
        if line.startswith(f"| {title}")
    )
    cells = [cell.strip() for cell in stated.split("|")[2:8]]
    # A ruined portfolio's numbers are chaotic, so another processor may move a verdict or two.
    assert cells[0] == count and abs(int(cells[5]) - misses) <= 2
    assert [float(cell[:-1]) for cell in cells[1:5]] == pytest.approx(
        [float(s[:-1]) for s in shares], abs=0.6
    )


def test_the_readme_leads_with_the_standard_leaderboards_answer(default, root):
    assert answer(find_run(default.folder / "results/default")) in (root / "README.md").read_text()


def test_the_three_answers_and_their_pictures_are_within_the_first_screen(default, browser):
    page = browser.new_page(viewport={"width": 1280, "height": 800})
    page.goto((default.report / "index.html").as_uri())
    box = page.locator(".cards.answers").bounding_box()
    assert page.locator(".cards.answers img").count() == 3 and box["y"] + box["height"] <= 800
    page.close()


def test_the_page_owns_up_to_its_stars(default):
    cells = pd.read_parquet(default.folder / "results/default/cells.parquet")
    stars = cells.query("paper == 'kourtis2015' and stars != '' and data == 'original'")["stars"]
    assert (
        f"Of {len(stars)} tested numbers, the paper stars {(stars != '0').sum()},"
        in (default.report / "kourtis2015.html").read_text()
    )


def test_the_pages_and_the_pdf(default, check_pages, check_latex):
    check_pages(default.report)
    text = check_latex(default.report)
    assert "Table 9" in text and (default.report / "report.pdf").is_file()
    assert all(words in text.partition("\f")[0] for words in ("Cite as", "Contents", "Kourtis (2015)"))
    assert all('href="report.pdf"' in page.read_text() for page in default.report.glob("*.html"))


def test_the_switch_shows_each_view(default, browser):
    row = default.cells.query(
        "paper == 'kourtis2015' and table == '5' and strategy == '1/N' and metric == 'mean'"
    ).iloc[0]
    here, printed = float(row["replicated"]), float(row["published"])
    page = browser.new_page(offline=True)
    page.goto((default.report / "kourtis2015.html").as_uri())
    cell = page.locator("#table-kourtis2015-5 tbody td").first
    assert cell.inner_text().split() == [f"{here:.4f}✓", row["published"]]
    for view, text in (
        ("Replicated", f"{here:.4f}"),
        ("Published", row["published"]),
        ("Difference", f"{here - printed:+.4f}"),
    ):
        page.get_by_label(view, exact=True).check()
        assert cell.inner_text().strip().replace("−", "-") == f"{text}✓"


def test_files_as_people_saved_them_run_in_the_workflow(project, shared, in_process):
    saved = sorted((shared / "as-saved").glob("*__*"))
    own = {
        "datasets": [str(path) for path in saved],
        "strategies": ["ledoit-wolf"],
        "draws": 99,
        "window": 24,
    }
    run = project(papers=["kourtis2015"], kourtis2015={"datasets": ["3FF"], "strategies": ["VT"]}, own=own)
    (run.folder / "data").mkdir()
    shutil.copy(
        next(path for path in saved if "semicolon" in path.name),
        run.folder / "data/F-F_Research_Data_Factors.csv",
    )
    with chdir(run.folder):
        in_process(run.config, ["cells"])
    found = load_run(run.folder / "results/default").cells
    cells = found.query("metric == 'volatility' and paper == 'own' and strategy == 'equal-weight'")
    assert len(cells) == 6 and cells["replicated"].astype(float).between(5, 25).all()
    assert set(
        found.query("table == '3' and dataset == '3FF' and strategy == '1/N' and metric == 'mean'")["verdict"]
    ) == {"match"}


def test_other_vintages_mark_cells_and_leave_their_verdicts(default):
    options = [
        "name=again",
        "papers=kourtis2015",
        "pdf=false",
        "leaderboard={datasets: []}",
        "questions={ask: [vintages]}",
        "kourtis2015={datasets: [25SBM]}",
    ]
    default.run("--config", *options)
    first, again = (
        pd.read_parquet(default.folder / f"results/{name}/cells.parquet") for name in ("default", "again")
    )
    table = [
        cells.query("paper == 'kourtis2015' and table == '6' and published != ''").set_index(
            ["panel", "strategy", "metric"]
        )
        for cells in (first, again)
    ]
    assert table[0]["verdict"].equals(table[1]["verdict"])
    assert table[1]["move"]["", "1/N", "mean"] < 1 < table[1]["move"]["A", "TP", "turnover"]
    assert "‡" in (default.folder / "reports/again/kourtis2015.html").read_text()


@pytest.mark.parametrize("paper", SCORED)
def test_every_experiment_can_be_planned(paper, shared, tmp_path):
    config = {"data_dirs": [str(shared / "french"), str(shared / "other")], "papers": [paper]}
    with chdir(tmp_path):
        cheap, every = (make_plan(config | {"experiments": which}).jobs for which in ("cheap", "all"))
    assert every.keys() - cheap.keys()
    if paper == "kirby2012":  # the only one whose weights depend on the seed
        titles = " ".join(job.title for job in every.values())
        assert titles.count("[Other random draws 1]") == titles.count("[Other random draws 2]") > 0
