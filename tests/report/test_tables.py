"""A study's table, filled with a run's cells."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from netfolio.paper import Row, Table
from netfolio.report import latex
from netfolio.report.document import Line, Page
from netfolio.report.render import html, table_tex
from netfolio.report.tables import number, table_csv, table_view


def views(made):
    return [line.entries[0] for line in table_view("doe", made.table, made.run).lines[1:]]


@pytest.mark.parametrize(
    ("value", "plain", "signed"),
    [
        (0.126, "0.13", "+0.13"),
        (-0.126, "−0.13", "−0.13"),
        (-0.001, "0.00", "0.00"),
        (2.5e6, "2.50e+06", "+2.50e+06"),
        (-np.inf, "−∞", "−∞"),
        (np.nan, "n/a", "n/a"),
    ],
)
def test_a_number_is_rounded_and_a_zero_has_no_sign(value, plain, signed):
    assert (number(value, 2), number(value, 2, signed=True)) == (plain, signed)


def test_each_number_stands_beside_the_published_one_at_its_digits(made):
    assert [(view.text, view.published, view.difference, view.verdict) for view in views(made)] == [
        ("0.40", "0.42", "−0.02", "match"),
        ("0.600", "0.700", "−0.100", "close"),
        ("−0.10", "0.20", "−0.30", "differs"),
        ("n/a", "", "", ""),
    ]
    assert views(made)[1].hint == "close: published 0.700, tolerance 0.05. Cause: unexplained."


@pytest.mark.parametrize(
    ("p_value", "stars"), [(0.1, ""), (0.05, "*"), (0.01, "**"), (0.009, "***"), (np.nan, "")]
)
def test_stars_are_the_runs_own_and_need_a_p_value_below_the_level(made, p_value, stars):
    made.change(2, replicated=p_value)
    assert (views(made)[1].stars, views(made)[1].published_stars) == (stars, "***")


def test_the_highest_is_bold_and_flags_are_explained(made):
    assert [(view.best, view.flags) for view in views(made)] == [
        (False, ""),
        (True, "‡"),
        (False, "†"),
        (False, ""),
    ]
    table = table_view("doe", made.table, made.run)
    assert table.footnotes[0] == "n/a: undefined for NC on 10Ind, with data up to 1980-01: no solution."
    assert [note[0] for note in table.footnotes[1:]] == ["†", "‡"]
    assert r"\mathbf{0}.\mathbf{600}^{**\ddagger \approx}" in table_tex(table)
    assert html(Page("p", "P", [table])).count('<td class="close best"') == 1


def test_the_caption_dates_the_data_and_a_stand_in_is_named(made):
    table = table_view("doe", made.table, made.run)
    assert table.caption == "Annual. 10Ind: 1963-07 to 2008-12, tested from 1973-07."
    assert table.cited == "Ratios, after Doe and Roe (2030), Table 1"
    made.about["datasets"][0] |= {"stand_in": "Simulated.", "risk_free": False}
    table = table_view("doe", made.table, made.run)
    assert table.caption.endswith("1973-07, with no risk-free rate subtracted.")
    assert table.footnotes[0] == "Stand-in data is used for 10Ind."


def test_the_csv_has_each_cell_and_test_to_eight_digits(made):
    made.change(0, replicated=1 / 3)
    frame = pd.read_csv(io.StringIO(table_csv(made.table, made.run.by_key("doe"))), dtype=str).fillna("")
    assert list(frame["replicated"]) == ["0.33333333", "0.6", "0.012", "-0.1", ""]
    assert list(frame["published"]) == ["0.42", "0.700", "", "0.20", ""]
    words = Table("2", "Rules", "", stub=["Label", "Meaning"], columns=[], rows=["A", Row(["MIN", "a, b"])])
    assert table_csv(words, {}).splitlines() == ["Label,Meaning", 'MIN,"a, b"']


def test_a_long_table_is_cut_neither_after_a_heading_nor_before_its_p_values(made):
    table = table_view("doe", made.table, made.run).plain()
    plain, minor, heading = Line(["a"]), Line(["p"], minor=True), Line(heading="B")
    for lines, lengths in [
        ([plain] * 46 + [minor, plain], [47, 1]),
        ([plain] * 43 + [heading, plain], [43, 2]),
    ]:
        assert [len(piece) for piece in latex.pieces(replace(table, lines=lines))] == lengths
