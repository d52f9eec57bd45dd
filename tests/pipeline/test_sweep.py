"""A grid of settings is the single runs, sharing their work."""

import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from netfolio.errors import ConfigError
from netfolio.pipeline.planning import make_plan

BASE = {"datasets": ["10Ind"], "start": "1990-01", "end": "2003-12", "draws": 19, "strategies": ["MIN", "VT"]}
RUN = {"papers": ["kourtis2015"], "experiments": "none", "kourtis2015": BASE}


def planned(sweep, **changes):
    return make_plan({"data_dirs": [], "sweep": sweep} | RUN | changes)


def stages(plan):
    return Counter(job.stage for job in plan.jobs.values())


def table(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False)


@pytest.mark.slow
def test_every_point_equals_the_single_run_with_its_settings(computed, tmp_path, monkeypatch):
    grid = {"kourtis2015.cost_bp": [0, 40], "kourtis2015.window": [36, 60], "seed": [1, 2]}
    computed(stages=["sweep"], sweep=grid, **RUN)
    cells, claims = (table(tmp_path / f"reports/default/{name}.csv") for name in ("sweep", "sweep-claims"))
    points = cells.groupby(list(grid))
    assert len(points) == 8
    for (cost, window, seed), swept in points:
        # A folder of its own, so that nothing comes from the sweep's cache.
        (alone := tmp_path / f"{cost}-{window}-{seed}").mkdir()
        monkeypatch.chdir(alone)
        settings = BASE | {"cost_bp": int(cost), "window": int(window)}
        run = computed(**RUN | {"kourtis2015": settings, "seed": int(seed)})
        single = run.cells[run.cells["replicated"].notna()]
        swept = swept[swept["replicated"] != ""]
        assert len(swept) > 50 and list(swept["metric"]) == list(single["metric"])
        np.testing.assert_allclose(swept["replicated"].astype(float), single["replicated"], rtol=1e-7)
        judged = claims[(claims[list(grid)] == [cost, window, seed]).all(axis=1)]
        assert list(judged["verdict"]) == list(run.claims["verdict"])
        for column in ("effect", "p_value"):
            np.testing.assert_allclose(pd.to_numeric(judged[column]), run.claims[column], rtol=1e-7)


@pytest.mark.slow
def test_the_page_has_a_curve_and_a_map_for_each_claim_and_lists_what_was_skipped(computed, tmp_path):
    grid = {"kourtis2015.cost_bp": [10, 100], "kourtis2015.window": [60, 120, 400]}
    computed(stages=["sweep"], sweep=grid, **RUN)
    page, claims = (
        (tmp_path / "reports/default/sweep.html").read_text(),
        table("reports/default/sweep-claims.csv"),
    )
    assert page.count("<img") == 2 * claims["claim"].nunique() > 0
    assert "4 in all, with 2 more skipped" in page and "Use a shorter window" in page
    assert "Stand-in data is used in 4 settings" in page and "kourtis2015.strategies: [MIN, VT]" in page


def test_sweeping_the_cost_charged_computes_weights_that_ignore_it_once():
    one, many = (stages(planned({"kourtis2015.cost_bp": costs})) for costs in ([100], [10, 25, 50, 100]))
    assert (many["weights"], many["dataset"], many["point"]) == (one["weights"], one["dataset"], 4)


def test_the_plan_says_how_many_jobs_the_sweep_adds():
    plain, swept = planned({}), planned({"kourtis2015.window": [36, 60, 120]})
    said = re.search(r"has 3 settings, and adds (\d+) jobs", "\n".join(swept.notices))
    assert int(said[1]) == len(swept.jobs) - len(plain.jobs)


def test_the_keys_of_two_papers_do_not_multiply():
    grid = {"kourtis2015.cost_bp": [10, 20, 30], "olivares2018.cost_bp": [10, 20]}
    plan = planned(grid, papers=["kourtis2015", "olivares2018"], olivares2018={"datasets": ["6FF"]})
    assert stages(plan)["point"] == 5


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ({"kourtis2015.cost_bp": list(range(50)), "seed": list(range(50))}, "2,500 settings"),
        ({"kourtis2015.windw": [60]}, "Did you mean kourtis2015.window"),
        ({"kirby2012.holdout": [240]}, "kirby2012, which does not run"),
        ({"name": ["a", "b"]}, "name cannot be swept"),
        ({"kourtis2015.window": [60, -1]}, "cannot be -1"),
        ({"kourtis2015.window": []}, "sweep"),
        ({"kourtis2015.window": [400, 500]}, "no setting can run"),
        ({"kourtis2015.datasets": [["10Ind"], ["10Indd"]]}, "10Indd"),
        ({"kourtis2015.strategies": [["VT"], ["VTT"]]}, "VTT"),
    ],
)
def test_a_grid_that_is_wrong_is_refused(sweep, message):
    with pytest.raises(ConfigError, match=message):
        planned(sweep)
