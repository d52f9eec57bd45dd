"""The pages of a run, as a reader sees them."""

import re
from dataclasses import replace

import numpy as np
import pytest

from netfolio.paper import Gap, Note, Row
from netfolio.report import render
from netfolio.report.overview import overview_page, summary_text
from netfolio.report.package import manifest, package_page
from netfolio.report.study_page import menu_of, study_page
from netfolio.report.tables import table_view

AWKWARD = r"<b>S&P_500</b> 5% $x$ \end{table} {{ 7*7 }} 日"


@pytest.fixture
def page_of(made, text_of):
    return lambda **changes: text_of(render.html(study_page(replace(made.study, **changes), made.run)))


def test_a_papers_page_gives_its_score_its_claims_and_its_misses(page_of):
    page = page_of(
        gaps=[Gap("Solver", "It stops.", {"strategy": "TAN"}), Gap("Dates", "", {"strategy": "1/N"})]
    )
    for sentence in [
        "Of 3 scored estimates, 33.3% match, 33.3% are close and 33.3% differ. At half the tolerance 33% "
        "would match, and by chance 0%. Unexplained misses: 1.",
        "Of 1 tested number, the paper stars 1, we star 1, and both star 1.",
        "confirmed MIN beats 1/N. (abstract) True in 1 of 1 comparison; it needs most. In print, 1 of 1: "
        "it holds on the paper's own numbers. "
        "Effect +0.200 (Sharpe ratio a year), 95% interval +0.050 to +0.350, p = 0.012; in print +0.280. "
        "Data: 10Ind.",
        "| 10Ind | 0.60 | > | 0.40 | yes | 0.70 | 0.42",
        "2 missed numbers, p-values included: 1 in portfolios that lost all their wealth, 1 unexplained, in"
        " MIN on 10Ind (1).",
        "Solver Untested. It stops.",
        "Costs The first trade is free.",
    ]:
        assert sentence in page
    assert "Dates" not in page and "no significant difference" not in page


def test_a_claim_says_what_it_leaves_out_and_what_it_rests_on(made, page_of):
    claim = made.about["claims"][0]
    claim |= {"verdict": "suggestive", "p_value": np.nan, "stand_in": True, "ruined": 2, "undefined": 3}
    claim |= {"here": claim["here"] | {"effect": -0.1}, "published": None, "singly": [1, 0]}
    made.about["claims"].append({"text": "Weights are sensible.", "where": "", "verdict": ""})
    made.about["changes"] = "window=60"
    assert (
        "suggestive on stand-ins as run here MIN beats 1/N. (abstract) True in 1 of 1 comparison; it needs "
        "most. Significant on their own: 1 for it, 0 against. Effect −0.100 (Sharpe ratio a year). No test "
        "is available for it. It holds by count, but the mean difference is against it. Left out of the "
        "effect, as a portfolio is ruined: 2. Left out, as undefined: 3. Data: Stand-ins for 10Ind. This is "
        "about the stand-in, not the paper, and is in no count. Only this run's"
    ) in page_of()
    assert "this run lacks their cells: Weights are sensible." in page_of()


def test_a_question_leads_with_its_answer_and_figures_and_ends_with_its_data(made):
    def headings(role):
        return re.findall(
            "<h2[^>]*>(.*?)</h2>", render.html(study_page(replace(made.study, role=role), made.run))
        )

    made.about["datasets"][0]["stand_in"] = "Simulated."
    match = "How closely it matches"
    gaps, notes = "Where it differs, and why", "Readings and departures"
    assert headings("paper") == ["The strategies", "Claims", match, gaps, "Tables", "Figures", notes]
    assert headings("question") == ["The answer", match, gaps, "Figures", "Tables", "The data", notes]


def test_experiments_findings_and_fallbacks_are_counted(made, page_of):
    made.change(1, cause="Window")
    tried = {
        "title": "Window",
        "text": "Of 60.",
        "noise": False,
        "skipped": "",
        "cells": 3,
        "mended": 2,
        "broken": 1,
    }
    made.about["experiments"] = [tried, tried | {"title": "Seeds", "skipped": "config", "cells": 0}]
    made.about["fallbacks"] = [
        {"rule": "no peak", "dataset": "10Ind", "strategy": "TAN", "count": 4, "of": 1200}
    ]
    finding = {
        "title": "Short",
        "text": "It is.",
        "implied": "with 60",
        "stated": "with 120",
        "proved": False,
    }
    finding |= {"cells": 3, "matches": [2, 1], "significant": None, "judged": 1}
    made.about["findings"] = [finding | {"flips": [["MIN wins.", "confirmed", "not-confirmed"]]}]
    page = page_of()
    assert "| Window. Of 60. | 3 | 2 | 1 | 1" in page and "Not run: Seeds (experiments: all" in page
    assert "No peak. | Dataset | Strategy | Dates | Of | 10Ind | TAN | 4 | 1,200" in page
    assert "Of the 3 published numbers concerned, 2 match with 60, and 1 with 120." in page
    assert "“MIN wins.” is confirmed with 60, and does not hold with 120." in page


def test_the_winner_at_a_cost_is_not_a_ruined_portfolio_and_has_its_stepdown_test(made, page_of):
    def row(strategy, metric, value, **more):
        key = made.run.rows[0].key._replace(table="2", strategy=strategy, setting="cost_bp=50", metric=metric)
        return replace(made.run.rows[2], key=key, replicated=value, declared=key.setting, **more)

    made.run.rows.append(row("1/N", "net_sharpe", 0.3))
    for name, ratio, p_value in [("A", 0.5, 0.04), ("B", 0.6, 0.2), ("C", 0.9, 0.01), ("D", 0.1, 0.01)]:
        made.run.rows.extend(
            [row(name, "net_sharpe", ratio, ruined=name == "C"), row(name, "p_stepdown", p_value)]
        )
    assert "| 10Ind | 50 | B | 0.60 | 0.30 | 0.200 | 1 " in page_of(names_winners=True)


def test_moves_between_vintages_are_counted_in_tolerances(made):
    made.change(0, move=0.5)
    key = made.run.rows[0].key._replace(table="doe:1", setting="vintage=202412")
    made.run.studies["vintages"] = made.about | {"paper": False}
    made.run.rows.extend(
        replace(made.run.rows[0], paper="vintages", key=key, move=move) for move in (0.5, 1.5)
    )
    study = replace(made.study, name="vintages", reruns=True, tables=[])
    page = render.html(study_page(study, made.run))
    assert "Of 2 estimates, 1 (50.0%) move by more than their tolerance" in page
    assert "They include 1 of the 1 that do not match the papers, and 0 of the 1 that do." in page
    by_dataset, largest = study_page(study, made.run).tables
    assert [*by_dataset.lines[1].labels, *(view.text for view in by_dataset.lines[1].entries)] == [
        "10Ind", "202412", "2", "1.00", "50.0%"
    ]  # fmt: skip
    assert [line.labels[2] for line in largest.lines] == ["MIN", "1/N"]


def test_the_overview_and_the_summary_give_the_same_score(made, text_of):
    page = text_of(render.html(overview_page(made.run)))
    assert "Of the 3 published estimates that it can check, 33.3% match. The others: 1 in portfolios" in page
    assert (
        "data: 1 confirmed, 0 suggestive, 0 mixed, 0 not confirmed, 0 reversed and 0 not reproduced." in page
    )
    assert "| Doe and Roe (2030) | 3 | 33.3% | – | 1 | 1 | 0 | 0 | 0 | 0 | 0" in page
    assert "| Doe and Roe (2030) | 10Ind | 3 | 1.000" in page and "of vintage 2013-09." in page
    slope = np.polyfit([0.42, 0.7, 0.2], [0.4, 0.6, -0.1], 1)[0]
    assert f"slope is {slope:.3f}" in page and "largest gap (−0.10 against a published 0.20)" in page
    assert summary_text(made.run).splitlines() == [
        "netfolio, run mine",
        "  Doe and Roe (2030)  33.3% match, 33.3% close, 33.3% differ, of 3 estimates; 1 unexplained",
        "Undefined under these settings: 1 number. The tables say why.",
        "Report: reports/mine/index.html",
    ]


def test_a_run_on_stand_ins_says_so_first_and_counts_no_claim(made, text_of):
    made.about["datasets"][0]["stand_in"] = "Simulated."
    made.about["claims"][0]["stand_in"] = True
    for at in (0, 1, 3):
        made.change(at, verdict="stand-in")
    page = text_of(render.html(overview_page(made.run)))
    assert page.startswith("Portfolio choice after costs, rebuilt No real data of the papers")
    assert "| Doe and Roe (2030) | 0" + 9 * " | –" in page and "judged on original" not in page
    assert "tag confirmed" not in render.html(overview_page(made.run))
    first, second, *_ = summary_text(made.run).splitlines()
    assert first.startswith("No real data") and second == "Stand-in for 10Ind: Simulated."


def test_the_package_page_leads_from_each_exhibit_to_its_file_and_lists_each_input_once(made, text_of):
    made.about["datasets"] = [
        made.about["datasets"][0] | {"label": x, "notes": ["Cut."]} for x in ("10Ind", "Ten")
    ]
    record = manifest(made.run)
    page = text_of(render.html(package_page(made.run, [made.study], record)))
    assert len(record["inputs"]) == 1 and "This run read 1 input." in page and "the seed 7 " in page
    assert "| 10Ind | 10_Industry_Portfolios (201309) | 10 | 1963-07 | 2008-12 | original" in page
    assert "| 10_Industry_Portfolios | 201309 | 0123456789abcdef " in page and "10Ind and Ten Cut." in page
    assert "| Table 1. Ratios | tables_doe | tables/doe-1.tex | no" in page
    assert "| Wealth and drawdowns | figures_doe | figures/doe-wealth.pdf | no" in page


def test_the_menu_names_a_paper_by_its_first_author_and_year(made):
    own = replace(made.study, name="own", title="Your data")
    assert list(menu_of([made.study, own], sweep=True).values()) == [
        "Overview",
        "Doe 2030",
        "Your data",
        "Sweep",
        "Data",
    ]
    assert "sweep" not in menu_of([own], sweep=False)


def test_a_users_text_stays_text_in_html_and_latex(made, text_of):
    table = replace(made.table, title=AWKWARD, columns=[AWKWARD], rows=[AWKWARD, Row([AWKWARD], [AWKWARD])])
    study = replace(
        made.study, title=AWKWARD, introduction=[AWKWARD], tables=[table], notes=[Note("N", AWKWARD)]
    )
    made.about["claims"][0]["text"] = AWKWARD
    page = study_page(study, made.run)
    source = render.html(page, {"doe": AWKWARD}, AWKWARD)
    assert "<b>" not in source and text_of(source).count(AWKWARD) == 10
    escaped = r"{<}b{>}S\&P\_500{<}/b{>} 5\% \$x\$ \textbackslash{}end\{table\} \{\{ 7{*}7 \}\} {[}U+65E5{]}"
    for source, count in [
        (render.report_tex([page], "mine"), 5),
        (render.table_tex(table_view("doe", table, made.run)), 6),
    ]:
        assert source.count(escaped) == source.count("500") == count


def test_the_first_page_gives_the_score_as_written_and_scores_a_repeated_number_once(made, text_of):
    for at in (0, 1, 3):
        made.change(at, as_written="close")
    made.change(3, repeat=True)
    page = text_of(render.html(overview_page(made.run)))
    assert "Of the 2 published estimates that it can check, 50.0% match." in page
    assert "with the text followed as written, 0.0% match." in page


def test_a_thin_finding_is_a_note_on_the_papers_page_only(made, text_of, page_of):
    finding = {"title": "A slip", "text": "", "implied": "with it", "stated": "without", "proved": False}
    finding |= {"cells": 5, "matches": [4, 1], "mended": 3, "broken": 0, "significant": None, "judged": 0}
    made.about["findings"].append(finding | {"first_page": False})
    assert "A slip. a note, on few numbers" in page_of() and "mends 3 and breaks 0" in page_of()
    assert "A slip" not in text_of(render.html(overview_page(made.run)))
