"""Claims on later years and under robustness checks; the score as written; what is scored once."""

import numpy as np
import pytest

from netfolio.data.french.reader import read_french
from netfolio.paper import Robustness
from netfolio.papers import kourtis2012, kourtis2015, olivares2018
from netfolio.scoring.run import find_run
from netfolio.scoring.scorecard import Score
from netfolio.study.exhibits import Subhead
from netfolio.study.retests import under

pytestmark = pytest.mark.slow
FEW = {"datasets": ["10Ind"], "strategies": ["VT"]}


def about(computed, shared, paper="kourtis2015", folders=("",), **config):
    computed(papers=[paper], data_dirs=[str(shared / "french" / name) for name in folders], **config)
    return find_run("default").studies[paper]


def test_the_later_years_are_those_after_the_sample_on_the_pinned_vintage(computed, shared):
    lasted = about(computed, shared, kourtis2015=FEW)["lasted"]
    returns = read_french(shared / "french/202412/10_Industry_Portfolios.CSV")
    rate = read_french(shared / "french/202412/F-F_Research_Data_Factors_CSV.zip")["RF"]
    excess = returns.sub(rate, axis=0).dropna()
    inverse = (1 / excess.rolling(120).var()).shift()
    timed = (inverse * excess).sum(axis=1) / inverse.sum(axis=1)
    later = [series["2012-10":"2024-12"] for series in (timed, excess.mean(axis=1))]
    first, second = (np.sqrt(12) * series.mean() / series.std() for series in later)
    assert lasted["claims"][0]["text"].startswith("Before costs, NC, 3F, VT")
    assert lasted["claims"][0]["here"]["effect"] == pytest.approx(first - second)
    assert {source["vintage"] for source in lasted["datasets"][0]["sources"]} == {"202412"}


def test_without_the_later_years_the_run_goes_on_even_where_stand_ins_are_forbidden(computed, shared):
    found = about(computed, shared, folders=["201507", "201509"], stand_ins=False, kourtis2015=FEW)
    assert (found["lasted"]["skipped"], found["lasted"]["claims"]) == ("data", [])
    assert {check["skipped"] for check in found["robustness"]} == {"config"}


def test_a_robustness_check_gives_the_verdicts_of_a_run_under_its_settings(computed, shared, monkeypatch):
    checks = [
        c for c in kourtis2015.explanations.robustness(kourtis2015.Settings()) if "window" in c.settings
    ]
    monkeypatch.setattr(kourtis2015.explanations, "robustness", lambda _: checks)
    monkeypatch.setattr(kourtis2015.explanations, "EXPERIMENTS", [])
    (check,) = about(computed, shared, experiments="all", kourtis2015=FEW)["robustness"]
    direct = about(computed, shared, kourtis2015=FEW | {"window": 60})
    effects = {claim["text"]: claim["here"]["effect"] for claim in direct["claims"] if claim["verdict"]}
    assert len(check["claims"]) > 5 and direct["lasted"]["skipped"] == "settings"
    for claim in check["claims"]:
        assert claim["here"]["effect"] == pytest.approx(effects[claim["text"]])


def test_the_score_as_written_is_that_of_a_run_that_follows_the_text(computed, shared):
    settings = {"datasets": ["3FF"], "strategies": ["VT", "MV", "MV_tcs"]}
    about(computed, shared, kourtis2015=settings)
    rows = find_run("default").of("kourtis2015")
    about(computed, shared, kourtis2015=settings | {"total_market": False, "cost_month": "ends"})
    usual, literal = Score(rows), Score(find_run("default").of("kourtis2015"))
    assert usual.as_written() == literal.counts["match"] / literal.total < usual.counts["match"] / usual.total
    # Table 8 prints the net Sharpe ratio and the turnover of 1/N and MV again.
    repeats = [row.key for row in rows if row.repeat]
    assert sorted((key.table, key.strategy) for key in repeats) == 2 * [("8", "1/N")] + 2 * [("8", "MV")]
    assert not {row.key for row in usual.rows} & set(repeats)


def test_ruin_is_no_cause_of_the_gross_numbers_of_weights_that_ignore_the_holdings(computed, shared):
    about(computed, shared, kourtis2015={"datasets": ["8Int"], "strategies": ["TP"]})
    causes = {(row.key.panel, row.key.metric): row.cause for row in find_run("default").rows if row.ruined}
    assert causes["A", "mean"] == "unexplained"
    assert causes["A", "turnover"] == causes["A", "net_sharpe"] == causes["B", "mean"] == "ruin"


def test_tables_have_the_papers_layout():
    study = kourtis2012.declare(kourtis2012.Settings(strategies=["ICRET_I"]), 0)
    tables = {table.number: table for table in study.tables}
    assert (tables["1"].stub, tables["1"].columns[0], len(tables["3"].columns)) == (["T"], "N = 10", 8)
    for number in "46789":
        headings = [row for row in tables[number].rows if isinstance(row, str)]
        assert [isinstance(heading, Subhead) for heading in headings] == [False, False, True]
    assert all("our figure" in figure.title for figure in study.figures)
    tables = olivares2018.declare(olivares2018.Settings(), 0).tables[:6]
    assert [table.number for table in tables if table.best] == list("13456")
    assert [table.number for table in tables if table.lowest] == list("46")


def test_a_check_whose_data_is_a_stand_in_is_not_borne_out_by_the_other_datasets():
    settings = olivares2018.Settings()
    check = Robustness("More stocks", "", "", {"stock_count": 50})
    study, variant = (
        olivares2018.declare(s, 0) for s in (settings, settings.model_copy(update=check.settings))
    )
    assert under(check, study, variant, at_hand=lambda sample: sample.label != "CRSP").skipped == "data"
    assert under(check, study, variant, at_hand=lambda _: True).claims
