"""What a page says of a selected number, and the exhibits that only a page has."""

import re
from urllib.parse import unquote

import pytest

from netfolio.report import render
from netfolio.report.document import Page, text_table
from netfolio.report.series import stored
from netfolio.report.study_page import study_page
from netfolio.report.tables import table_view
from netfolio.report.trace.page import traced


@pytest.fixture
def page(made):
    series = {p.key: place for p, place in stored(made.study, made.study.portfolios).items()}
    return traced(study_page(made.study, made.run), made.study, made.run, series)


def parts_of(page, strategy):
    table = next(table for table in page.tables if table.stem == "doe-1")
    (entry,) = next(line.entries for line in table.lines if line.labels == [strategy])
    return [page.traces["parts"][int(at)] for at in entry.trace.split()]


def test_a_trace_has_the_published_value_the_test_and_the_vintage(page):
    facts = {(fact.label, fact.text) for part in parts_of(page, "MIN") for fact in part.facts}
    assert facts >= {
        ("Published", "0.700, with a tolerance of 0.05. Ours is 0.6."),
        ("Verdict", "Close: within 3 times the tolerance. Cause: unexplained."),
        ("Stars", "p = 0.012 against 1/N. A normal approximation with a HAC error."),
        ("Settings", "A window of 120 months, and rebalancing every month."),
        ("Series", "doe-10Ind.csv"),
    }
    assert "10_Industry_Portfolios (vintage 201309, SHA-256 01234567)" in dict(facts)["Data"]


def test_an_undefined_number_has_its_reason_and_no_python(page):
    parts = parts_of(page, "NC")
    assert any("no solution" in fact.text for part in parts for fact in part.facts)
    assert not any(part.code for part in parts)


def test_the_misses_are_listed_by_cause_with_the_unexplained_last(page):
    (table,) = (table for table in page.tables if table.anchor == "misses")
    assert [line.heading or [entry.text for entry in line.entries] for line in table.lines] == [
        "Ruin (1)",
        ["−0.10", "0.20", "0.05"],
        "Unexplained (1)",
        ["0.600", "0.700", "0.05"],
    ]


def test_in_latex_a_misprint_marks_the_published_number(made):
    made.change(0, verdict="misprint")
    assert re.search(r"\s0\.40\s+& 0\.42\^\{!\}", render.table_tex(table_view("doe", made.table, made.run)))


def test_a_table_without_files_has_its_own_anchor_and_its_csv_within_the_page():
    table = text_table("Two words", "", ["Name", "Value"], ["A", ["=1+1", "−2"], ['a,"b', "3"]])
    source = render.html(Page("p", "P", [table, table]))
    assert re.findall('<figure id="(.*?)"', source) == ["table-two-words", "table-two-words--2"]
    address = re.search(r'href="data:[^,]*,([^"]*)" download="table-two-words\.csv', source)[1]
    assert unquote(address).splitlines() == ["Panel,Name,Value", "A,'=1+1,-2", 'A,"a,""b",3']


def test_a_page_links_to_the_pdf_only_if_there_is_one():
    with_pdf, without = (render.html(Page("p", "P"), menu) for menu in ({"report.pdf": "PDF"}, {"p": "P"}))
    assert 'href="report.pdf"' in with_pdf and "report.pdf" not in without
