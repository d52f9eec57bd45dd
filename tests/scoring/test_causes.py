"""A cause must be shown."""

from pathlib import Path

import numpy as np
import pytest

from netfolio.scoring.causes import Outcome, tally, with_causes
from netfolio.scoring.cells import CellRow
from netfolio.scoring.scorecard import misses_words
from netfolio.study.exhibits import Key


def row(name, here, verdict, **more):
    return CellRow(
        "p",
        Key("1", "", "d", name, "", "sharpe"),
        "annual",
        "1.00",
        here,
        verdict=verdict,
        tolerance=0.05,
        **more,
    )


ROWS = [
    row("a", 1.0, "match"),
    row("b", 1.1, "close"),
    row("c", 2, "differs"),
    row("d", 2, "differs", ruined=True),
    row("e", 2, "stand-in"),
]


def causes(*outcomes):
    return [each.cause for each in with_causes(ROWS, outcomes)]


def outcome(title, noise=False, **values):
    return Outcome(
        title,
        {each.key: np.atleast_1d(values[each.key.strategy]) for each in ROWS if each.key.strategy in values},
        noise,
    )


def test_without_an_experiment_a_miss_is_unexplained_unless_it_was_ruined():
    assert causes() == ["", "unexplained", "unexplained", "ruin", ""]


def test_ruin_is_not_counted_as_an_explanation():
    ruined = "1 in portfolios that lost all their wealth"
    assert misses_words(with_causes(ROWS, [])) == f"{ruined}, 2 unexplained"
    mended = with_causes(ROWS, [outcome("X", b=1.04)])
    assert misses_words(mended) == f"1 explained by an experiment, {ruined}, 1 unexplained"


def test_an_experiment_counts_only_if_it_mends_more_than_it_breaks():
    even, better = outcome("X", a=2, b=1.04, c=1.06, e=1), outcome("X", a=2, b=1.04, c=1.06, d=0.95)
    assert [tally(even, ROWS)[name] for name in ("cells", "mended", "broken", "matches")] == [3, 1, 1, [1, 1]]
    assert causes(even) == causes() and causes(better) == ["", "X", "unexplained", "X", ""]


def test_the_first_experiment_that_mends_a_cell_is_its_cause_and_noise_comes_last():
    found = causes(outcome("noise", True, b=1, c=1), outcome("first", b=1), outcome("second", b=1, d=1))
    assert found == ["", "first", "noise", "second", ""]


@pytest.mark.parametrize(
    ("values", "cause"),
    [([0.5], "N"), ([1.05, 3], "N"), ([1.06, 3], "unexplained"), ([np.nan], "unexplained")],
)
def test_noise_is_a_cause_where_its_range_with_the_runs_own_result_reaches_the_paper(values, cause):
    assert causes(outcome("N", True, a=9, c=values))[2] == cause


PAPER = """
from functools import partial
from netfolio.paper import *


class Settings(Section):
    doubled: bool = reading(True, "A reading.")


def number(value):
    return value


def declare(settings, seed):
    values = {"a": 2.0 if settings.doubled else 1.0, "b": 7.0}
    keys = {Key("1", "", "", name, "", "x"): value for name, value in values.items()}
    cells = [Cell(key, Quantity(partial(number, value)), "count", 0) for key, value in keys.items()]
    gaps = [Gap("A hunch", "Perhaps.", {"strategy": "b"})]
    claims = [Claim("Vague."), Claim("b is more.", [Check("", cells[1], ">", cells[0])])]
    return Study("toy", "Toy", ["A toy."], extra_cells=cells, gaps=gaps, claims=claims)
"""


def test_a_changed_reading_is_shown_and_tried_as_a_cause_and_a_users_gap_is_only_a_note(computed):
    Path("toy.py").write_text(PAPER)
    Path("published").mkdir()
    Path("published/toy.csv").write_text(
        "table,panel,dataset,strategy,setting,metric,value,unit\n1,,,a,,x,2,count\n1,,,b,,x,3,count\n"
    )

    def run(**config):
        finished = computed(papers=["toy.py"], stages=["page"], **config)
        return (
            list(finished.cells.query("paper == 'toy'")["cause"]),
            Path("reports/default/toy.html").read_text(),
            finished,
        )

    found, page, finished = run()
    assert (
        found == ["", "unexplained"]
        and "Untested. Perhaps." in page
        and "differs from the default" not in page
    )
    assert "Not run: doubled: false" in page and "Vague." in page
    assert finished.claims[["claim", "verdict", "effect"]].values.tolist() == [
        ["b is more.", "suggestive", 5]
    ]
    found, page, _ = run(toy={"doubled": False})
    assert found == ["doubled: true", "unexplained"] and "toy.doubled: false (not true)" in page
    assert run(toy={"doubled": False}, experiments="none")[0] == ["unexplained"] * 2
