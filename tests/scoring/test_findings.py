"""A finding sets two ways of computing side by side, whichever of them the run itself is."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from netfolio.scoring.run import find_run
from netfolio.scoring.sensitivity import shares_explained

PAPER = """
from functools import partial
from netfolio.paper import *


class Settings(Section):
    slipped: bool = reading(False, "A reading.")


def number(value):
    return value


def declare(s, seed):
    values = dict(zip("abcd", (0.01, 0.02, 0.03, 0.9) if s.slipped else (0.2, 0.3, 0.04, 0.9)))
    cells = [
        Cell(Key("1", "", "", name, "", "p_x"), Quantity(partial(number, value)), "probability", 2)
        for name, value in values.items()
    ]
    other = Experiment("Other", "", {"slipped": not s.slipped})
    finding = Finding(
        title="A slip", text="", experiment=other, implied="with it", stated="without it",
        run_as="implied" if s.slipped else "stated",
    )
    claims = [Claim(cell.key.strategy, [Check("", cell, "<", 0.05)], exact=True) for cell in cells]
    return Study("toy", "Toy", ["A toy."], extra_cells=cells, claims=claims, findings=[finding])
"""


def findings(computed, published, slipped):
    Path("toy.py").write_text(PAPER)
    Path("published").mkdir()
    rows = "".join(
        f"1,,,{name},,p_x,{value},probability\n" for name, value in zip("abcd", published, strict=True)
    )
    Path("published/toy.csv").write_text(f"table,panel,dataset,strategy,setting,metric,value,unit\n{rows}")
    computed(papers=["toy.py"], toy={"slipped": slipped})
    return find_run("default").studies["toy"]["findings"]


@pytest.mark.parametrize("slipped", [False, True])
def test_the_implied_way_comes_first(computed, slipped):
    (found,) = findings(computed, ["0.01", "0.02", "0.03", "0.90"], slipped)
    assert [found[name] for name in ("cells", "matches", "significant", "judged")] == [3, [3, 1], [3, 1], 3]
    assert found["flips"] == [[name, "confirmed", "not-confirmed"] for name in "ab"]


def test_a_finding_that_fits_no_better_is_not_shown(computed):
    assert findings(computed, ["0.01", "0.30", "0.03", "0.90"], False) == []


def test_the_key_that_matters_most_has_the_largest_share_of_variance():
    """Around their mean of 3 the effects have a sum of squares of 76.5: 42.75 by cost, 24 by window."""
    effects = [0, 0, 3, 3, 1.5, 10.5, np.inf, np.nan]
    grid = pd.DataFrame({"cost": [*"abcabcaa"], "window": [*"xxxyyyxx"], "seed": "0", "effect": effects})
    shares = shares_explained(grid, ["seed", "window", "cost"])
    assert list(shares.index) == ["cost", "window"] and list(shares) == pytest.approx(
        [42.75 / 76.5, 24 / 76.5]
    )
    assert shares_explained(grid.assign(effect=0.1), ["cost"]).empty
