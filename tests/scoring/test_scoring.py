import math
from dataclasses import replace

import numpy as np
import pytest

from netfolio.report.tables import number
from netfolio.scoring.cells import CellRow, study_rows, with_moves
from netfolio.scoring.run import Run, find_run, write_run
from netfolio.scoring.scorecard import Score, fit, rank_correlations, sharpe_pairs
from netfolio.scoring.tolerances import distance, grade, tolerance
from netfolio.study.exhibits import Cell, Key
from netfolio.study.model import Quantity, Sample
from netfolio.study.study import Standing, Study


@pytest.mark.parametrize(
    ("metric", "unit", "value", "digits", "allowed"),
    [
        ("net_sharpe", "annual", 2, 2, 0.05),
        ("sharpe", "monthly_pct", 20, 4, 1.44),
        ("mean", "annual_pct", 10, 2, 1),
        ("mean", "annual_pct", -40, 2, 2),
        ("cer", "monthly_pct", 0.3, 4, 1 / 12),
        ("variance", "annual", 0.02, 4, 0.001),
        ("variance", "monthly", 0.0005, 4, 0.00005),
        ("volatility", "annual_pct", 20, 2, 0.5),
        ("turnover", "monthly", 0.01, 4, 0.002),
        ("turnover", "annual_pct", 14, 0, 2.4),
        ("turnover", "annual_pct", 300, 0, 30),
        ("se_beta_smb", "coefficient", 0.04, 2, 0.05),
        ("opportunity_cost", "pct", 80, 2, 0.005),
        ("net_sharpe_gain_max", "pct", 29, 0, 2.9),
    ],
)
def test_tolerances(metric, unit, value, digits, allowed):
    assert tolerance(metric, unit, value, digits) == pytest.approx(allowed)


@pytest.mark.parametrize(
    ("value", "published", "verdict"),
    [
        (0.9, 0.06, "match"),
        (0.04, 0.07, "match"),
        (0.01, 0.09, "close"),
        (0.2, 0.01, "differs"),
        (math.nan, 0.5, "differs"),
    ],
)
def test_p_values(value, published, verdict):
    assert grade(distance("probability", value, published, 0.03)) == verdict


def cell(name, sample="real", **more):
    quantity = Quantity(float, samples=(Sample(sample, float, None),), pick=name)
    return Cell(Key("1", "", sample, name, "", "sharpe"), quantity, "annual", 2, **more)


def rows_of(values, published, altered=()):
    study = Study("p", "", (), extra_cells=list(values))
    printed = {each.key: {"value": text, "unit": "annual"} for each, text in published.items()}
    numbers = {each.quantity.key: {"value": value, "ruined": False} for each, value in values.items()}
    return study_rows(
        study, Standing(altered, "window=60"), printed, numbers, {cell("", "fake").quantity.samples[0].key}
    )


def test_verdicts_and_their_shares():
    cells = [*map(cell, "abc"), cell("d", "fake"), cell("e", misprint=True), cell("f")]
    values = dict(zip(cells, [1.05, 1.15, 1.16, 1, 9, 1], strict=True))
    rows = rows_of(values, dict.fromkeys([*cells, cell("g")], "1.00"), altered=[cells[-1].key])
    assert [row.verdict for row in rows] == [
        "match",
        "close",
        "differs",
        "stand-in",
        "misprint",
        "not-run",
        "not-run",
        "unpublished",
    ]
    assert (rows[-1].key.setting, rows[-1].published) == ("window=60", "")
    assert Score(rows).columns() == ["3", "33.3%", "33.3%", "33.3%"]


def test_one_stand_in_among_a_cells_samples_makes_it_one():
    real = cell("a")
    mixed = replace(
        real,
        quantity=replace(real.quantity, samples=(*real.quantity.samples, *cell("", "fake").quantity.samples)),
    )
    assert rows_of({mixed: 1.0}, {mixed: "1.00"})[0].verdict == "stand-in"


def test_a_study_built_alone_replaces_its_part_of_the_whole_run(tmp_path):
    def run(**values):
        rows = [CellRow(paper, cell("a").key, "annual", replicated=value) for paper, value in values.items()]
        return Run({"name": "it"}, {paper: {"claims": []} for paper in values}, rows)

    write_run(tmp_path / "cells.parquet", run(p=1.0, q=2.0))
    write_run(tmp_path / "cells/p.parquet", run(p=3.0))
    assert [row.replicated for row in find_run(tmp_path).rows] == [3, 2]


def test_the_fit_and_the_ranks():
    cells = list(map(cell, "abcd"))
    rows = rows_of(dict(zip(cells, [1, 3, 2, 4], strict=True)), dict(zip(cells, "1234", strict=True)))
    assert fit(sharpe_pairs(rows)) == pytest.approx((0.8, 0.64))
    assert list(rank_correlations(rows)) == [("real", 4, pytest.approx(0.8))]


def test_a_cell_moves_as_far_as_its_farthest_rerun_and_keeps_its_verdict():
    first = cell("a")
    values = {first: 1.0, cell("b", repeats=("p", first.key)): 1.1, cell("c", repeats=("p", first.key)): 0.99}
    rows = with_moves(rows_of(values, {first: "1.00"}), [Study("p", "", (), extra_cells=list(values))])
    np.testing.assert_allclose([row.move for row in rows], [2, 2, 0.2])
    assert rows[0].verdict == "match"


def test_numbers_have_no_negative_zero():
    assert [number(x, 2, signed=True) for x in (-0.001, -0.5, 0.5, math.inf, math.nan)] == [
        "0.00",
        "−0.50",
        "+0.50",
        "∞",
        "n/a",
    ]


def test_a_cell_is_scaled_to_its_unit_before_it_is_scored():
    hit, miss, other = (replace(cell(name), unit="annual_pct", factor=12) for name in "abc")
    study = Study("p", "", (), extra_cells=[hit, miss, other])
    printed = {each.key: {"value": "60", "unit": "annual_pct"} for each in (hit, miss, other)}
    values = {
        each.quantity.key: {"value": x, "ruined": False}
        for each, x in ((hit, 0.05), (miss, 0.06), (other, 0.1))
    }
    rows = study_rows(study, Standing(), printed, values, set())
    assert [row.replicated for row in rows] == pytest.approx([60, 72, 120])
    assert [row.verdict for row in rows] == ["match", "close", "differs"]


def test_estimates_and_p_values_are_scored_apart_and_ratios_are_annualised():
    key = Key("1", "", "d", "s", "", "sharpe")
    rows = [
        CellRow("p", key, "monthly_pct", "10", 20.0, verdict="differs"),
        CellRow("p", key._replace(metric="net_sharpe"), "annual", "0.5", 0.4, verdict="close"),
        CellRow("p", key._replace(metric="mean"), "annual", "0.1", 0.1, verdict="match"),
        CellRow("p", key._replace(metric="p_sharpe"), "probability", "0.1", 0.1, verdict="match"),
        CellRow("p", key, "annual", "1", 2.0, verdict="stand-in"),
    ]
    assert (Score(rows).total, Score(rows, True).columns()) == (3, ["1", "100.0%", "0.0%", "0.0%"])
    np.testing.assert_allclose(sharpe_pairs(rows), [[0.34641016, 0.69282032], [0.5, 0.4]])
    assert fit(np.array([[0, 1], [1, 3], [2, 5.0]])) == pytest.approx((2, 1))


def test_ranks_are_of_net_ratios_once_each_and_within_a_dataset():
    def row(strategy, published, here, metric="net_sharpe", table="1", dataset="d"):
        return CellRow(
            "p", Key(table, "", dataset, strategy, "", metric), "annual", published, here, verdict="close"
        )

    rows = [row("a", "1", 10.0), row("b", "2", 30.0), row("c", "3", 29.0), row("c", "3", 29.0, table="8")]
    rows += [
        row("e", "4", 0.0, "sharpe"),
        row("f", "4", 0.0, table="text"),
        row("g", "4", 0.0, dataset="other"),
    ]
    assert list(rank_correlations(rows)) == [("d", 3, pytest.approx(0.5))]


def test_what_a_score_is_worth():
    def row(strategy, published, here, verdict="match", dataset="d", unit="annual", cause=""):
        key, allowed = Key("1", "", dataset, strategy, "", unit), 0.03 if unit == "probability" else 0.05
        return CellRow("p", key, unit, published, here, verdict=verdict, tolerance=allowed, cause=cause)

    rows = [
        row("a", "1.00", 1.02),
        row("b", "1.00", 1.04),
        row("c", "2.00", 3, "differs", cause="unexplained"),
    ]
    rows += [row("a", "3.00", 2, "differs", "other", cause="ruin"), row("e", "1.00", 1.0, "stand-in")]
    rows += [row("a", "0.50", 0.9, unit="probability"), row("b", "0.02", 0.05, unit="probability")]
    found, tests = Score(rows), Score(rows, p_values=True)
    assert (found.at_half_tolerance(), found.by_chance(), found.unexplained) == pytest.approx(
        (1 / 4, 1 / 3, 1)
    )
    assert (tests.near(), tests.by_chance(), tests.unexplained) == (0.5, 0.5, 0)
