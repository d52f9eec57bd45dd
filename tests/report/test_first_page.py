"""The first screen says what the numbers say, and every page speaks the reader's language."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from netfolio.paper import Claim
from netfolio.papers import PAPERS
from netfolio.report import glossary, render
from netfolio.report.board import words
from netfolio.report.board.results import Results
from netfolio.report.document import Cards, Page, Paragraph
from netfolio.report.first import figures
from netfolio.report.first.answers import first_screen
from netfolio.report.overview import overview_page
from netfolio.report.study_page import study_page
from netfolio.study.board import Board
from tests.report.conftest import DATASET
from tests.report.headings import raw_settings

RUINED = np.nan


def board_of(stand_in="", **leads):
    """Each strategy has its lead before and since 2014, and its stepdown p-value over both."""
    groups = dict.fromkeys(["equal-weight", *leads], "Rivals")
    rules = {"cost_bp": 50, "planning_bp": 50, "split": "2014-01", "bootstrap": None, "departures": []}
    board = Board(standings={"10Ind": None}, groups=groups, summaries={}, sources={}, **rules)
    rows = []
    for strategy, (before, since, p_value) in {"equal-weight": (0, 0, np.nan), **leads}.items():
        for period, lead in {"all": (before + since) / 2, "before": before, "since": since}.items():
            p = p_value if period == "all" and not np.isnan(lead) else np.nan
            row = {"strategy": strategy, "period": period, "difference": lead, "net_sharpe": 0.5 + lead}
            rows.append(row | {"p_value": p, "p_stepdown": p, "ruined": np.isnan(lead)})
    results = Results("leaderboard", board, {"datasets": [DATASET | {"stand_in": stand_in, "content": None}]})
    vars(results)["frame"] = pd.DataFrame(rows).assign(
        dataset="10Ind", cost_bp=50, detectable=0.3, margin=0.1
    )
    return results


def cards_of(run, results=None):
    (block,) = (block for block in first_screen(run, results) if isinstance(block, Cards))
    return block.cards


@pytest.mark.parametrize(
    ("leads", "beats", "lasted"),
    [
        ({"A": (0.2, 0.3, 0.01)}, "Yes.", "The lead held."),
        ({"A": (0.2, 0.1, 0.3)}, "Not by more than luck.", "The lead shrank."),
        ({"A": (0.1, -0.3, 0.01)}, "No.", "No, the lead is gone."),
        ({"A": (-0.1, 0.3, 0.3)}, "Not by more than luck.", "There was no lead to last."),
        ({"A": (0.2, RUINED, 0.01)}, "No.", "No, the lead is gone."),
        ({"A": (0.2, 0.3, 0.01), "B": (0.2, RUINED, 0.01)}, "Some strategies do.", "Not for every strategy."),
        (
            {"A": (0.2, 0.1, 0.01)} | dict.fromkeys("BCDE", (0.2, 0.1, 0.5)),
            "Rarely by more than luck.",
            "The lead shrank.",
        ),
        (
            {"A": (0.2, 0.2, 0.5)} | dict.fromkeys("BC", (0.2, 0.3, 0.01)),
            "Most strategies do.",
            "The lead held.",
        ),
    ],
)
def test_the_answers_follow_the_standings(made, leads, beats, lasted):
    results = board_of(**leads)
    assert [card.answer for card in cards_of(made.run, results)[1:]] == [beats, lasted]
    survivors = sum(not np.isnan(since) for _, since, _ in leads.values())
    assert sum(len(line.get_segments()) for line in figures.lead(results).axes[0].collections) == survivors
    assert figures.lasted(results).axes[0].get_xticklabels()[1].get_text() == "Since 2014"


def test_a_strategy_that_was_ruined_since_is_counted_and_is_in_neither_mean():
    results = board_of(A=(0.1, 0.05, 0.5), B=(0.3, -0.15, 0.5), C=(0.9, RUINED, 0.5), D=(-0.1, 0.4, 0.5))
    assert words.lasted(results).startswith(
        "Of the 3 ahead of 1/N before 2014, 1 stayed ahead since 2014 and 1 lost everything. The mean lead "
        "of the 2 that can be compared went from +0.20 to −0.05."
    )


def test_an_answer_on_stand_ins_says_so(made):
    _, beats, lasted = cards_of(made.run, board_of("Simulated.", A=(0.2, 0.3, 0.01)))
    assert (beats.answer, lasted.answer) == ("On stand-in data: yes.", "On stand-in data: the lead held.")


def test_one_paper_alone_answers_only_what_it_can(made):
    (card,) = cards_of(made.run)
    assert (card.title, card.answer) == ("Does this paper replicate?", "Most numbers differ here.")
    assert card.paragraphs[0].startswith("Of 3 published estimates, 33.3% match ours")
    made.change(1, verdict="match")
    made.about["lasted"] = {"held": 4, "still_hold": 3}
    replicates, lasted = cards_of(made.run)
    assert (replicates.answer, lasted.answer) == ("In part.", "Most claims did.")
    assert lasted.paragraphs[0].startswith(
        "Of 4 claims that held and could be tested again on later years, 3"
    )


def test_without_data_or_papers_it_claims_no_replication(made):
    made.about["datasets"][0]["stand_in"] = "Simulated."
    (card,) = cards_of(made.run)
    assert (card.answer, card.figure) == ("This run cannot say.", None)
    made.about["paper"] = False
    own = replace(made.run)
    assert list(first_screen(own, None)) == []
    assert len(cards_of(own, board_of(A=(0.2, 0.3, 0.01)))) == 2


def test_a_papers_card_and_page_open_with_the_same_computed_finding(made, text_of):
    study = replace(made.study, claims=[Claim("MIN beats 1/N.", main=True)])
    made.about["claims"][0]["verdict"] = "suggestive"
    found = (
        "Of 3 published estimates, 33.3% match ours. Of 1 claim tested, 1 holds as worded (0 confirmed by a "
        "test or a formula). Its main claim: “MIN beats 1/N.” That holds, but the effect is not significant."
    )
    assert f"The lead. What we found {found}" in text_of(render.html(study_page(study, made.run)))
    first = text_of(render.html(overview_page(made.run, studies=[study])))
    assert (
        first.index("replicate?")
        < first.index(f"The lead. What we found. {found}")
        < first.index("Scorecard")
    )


@pytest.mark.parametrize("name", PAPERS)
def test_a_paper_asks_a_question_has_one_main_claim_and_no_setting_in_a_heading(name):
    study = PAPERS[name].declare(PAPERS[name].Settings(), 0)
    assert study.introduction[0].endswith("?") and sum(claim.main for claim in study.claims) == 1
    titled = [*study.tables, *study.figures, *study.notes, *study.gaps, *study.findings, *study.robustness]
    headings = [each.title for each in (*titled, *study.experiments)]
    headings += [panel.title for figure in study.figures for panel in figure.panels]
    for table in study.tables:
        headings += [*table.columns, *(text for text, _ in table.groups)]
        headings += [row for row in table.rows if isinstance(row, str)]
    assert raw_settings(headings) == []
    datasets = [sample.label for sample in study.samples if re.match(r"\d|CRSP", sample.label)]
    assert all(any(term.is_in(label) for term in glossary.DATA) for label in datasets)


def test_the_check_of_headings_knows_a_setting_from_a_label():
    raw = ["total_market: true", "Sharpe (cost_bp=50)", "Stocks (free_restart)", "window=60"]
    assert raw_settings([*raw, "ICVAR_IF", "MV_cons", "λ = 7.5", "Panel A: costs"]) == raw


def test_a_page_defines_the_terms_that_it_uses_and_no_others():
    page = glossary.with_terms(Page("p", "P", [Paragraph("On 48Ind its CER is certain, at 50 bp.")]))
    names = [name for name, _ in page.blocks[-1].pairs]
    assert names == ["bp", "Certainty equivalent (CER)", "10Ind, 30Ind, 48Ind"]


def test_the_manuals_glossary_is_the_reports(root, made, text_of):
    manual = (root / "docs/glossary.md").read_text(encoding="utf-8")
    assert manual == glossary.markdown(), "Run make docs."
    page = text_of(render.html(overview_page(made.run)))
    rows = re.findall(r"^\| (.*) \| (.*\.) \|$", manual, re.MULTILINE)
    assert len(rows) == len(glossary.TERMS) and all(f"{name} {meaning}" in page for name, meaning in rows)
