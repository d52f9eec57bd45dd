"""What a change makes stale, read from the plans before and after it."""

import os

import pytest

from netfolio.errors import DataError
from netfolio.pipeline import sources
from netfolio.pipeline.planning import make_plan

BASE = {"data_dirs": ["data"], "pdf": False}


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def stale(before, after):
    return [
        job
        for key, job in after.jobs.items()
        if key not in before.jobs or before.jobs[key].stamp != job.stamp
    ]


def weights(jobs):
    return sorted(job.name.rpartition("-")[0] for job in jobs if job.stage == "weights")


def test_a_new_cost_recomputes_only_the_strategies_that_look_at_it():
    before = make_plan(BASE)
    assert not stale(before, make_plan(BASE))
    after = make_plan(
        BASE | {"name": "other", "kourtis2015": {"cost_bp": 50}, "kirby2012": {"costs_bp": [10]}}
    )
    assert weights(stale(before, after)) == [
        f"{name}-costs" for name in ("10ind", "25sbm", "3ff", "50sp", "8int")
    ]


def test_a_robustness_run_shares_the_work_of_the_prose_check():
    kirby = BASE | {"papers": ["kirby2012"], "kirby2012": {"datasets": ["10Ind"]}}
    after = make_plan(kirby | {"kirby2012": {"datasets": ["10Ind"], "risk_aversion": 5}})
    assert len(weights(stale(make_plan(kirby), after))) == 11


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("report/templates/page.html", set()),
        ("report/charts.py", set()),
        ("inference/hac.py", set()),
        ("estimators/qis.py", {"crsp-nl", "crsp-dcc-nl", "crsp-plain"}),
    ],
)
def test_an_edit_recomputes_only_the_weights_that_use_the_file(monkeypatch, file, expected):
    before, checksum = make_plan(BASE), sources._checksum
    monkeypatch.setattr(
        sources, "_checksum", lambda path: checksum(path) + "edited" * (path == sources.PACKAGE / file)
    )
    changed = stale(before, make_plan(BASE))
    assert changed and set(weights(changed)) == expected


def test_a_data_file_that_appears_or_is_swapped_for_an_older_one_is_noticed(tmp_path, simulated, french_text):
    before, path = make_plan(BASE), tmp_path / "data/30_Industry_Portfolios.csv"
    path.parent.mkdir()
    path.write_text(french_text(simulated(600).shift(-480, freq="ME")))
    after = make_plan(BASE)
    assert weights(stale(before, after)) == ["30ind-plain"]
    os.utime(path, (0, 0))
    assert [job.title for job in stale(after, make_plan(BASE))] == ["Reading 30Ind"]


def test_a_users_function_is_recomputed_when_a_file_that_it_imports_changes(tmp_path):
    (tmp_path / "mine.py").write_text("from my_helper import rule\n")
    config = BASE | {"papers": [], "own": {"datasets": ["10Ind"], "strategies": ["mine.py:rule", "tangency"]}}
    plans = []
    for body in ("1", "2"):
        (tmp_path / "my_helper.py").write_text(f"def rule(window, held):\n    return {body}\n")
        sources._checksum.cache_clear()
        plans.append(make_plan(config))
    assert [job.title for job in stale(*plans)] == ["rule on 10Ind"]


def test_stand_ins_can_be_forbidden():
    with pytest.raises(
        DataError, match=r"stand_ins is false, and F-F_Research_Data_Factors is not in data\."
    ):
        make_plan(BASE | {"stand_ins": False})
