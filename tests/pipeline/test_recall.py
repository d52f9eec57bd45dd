"""A kept plan is used again only while it is the plan that would be made."""

from pathlib import Path

import pytest

from netfolio.pipeline import recall
from netfolio.pipeline.planning import make_plan

OWN = {"datasets": ["data/funds.csv"], "strategies": ["min-variance"], "window": 24}
CONFIG = {"papers": [], "data_dirs": ["data"], "own": OWN}


def digests(plan):
    return {name: job.digest for name, job in plan.jobs.items()}


@pytest.fixture
def folder(tmp_path, monkeypatch, simulated):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(recall, "SETTLED", 0)
    Path("data").mkdir()
    for path in ("funds.csv", "data/funds.csv"):
        simulated().to_csv(path)
    Path("rules.py").write_text("def rule(window, held):\n    return [1, 0, 0, 0]\n")


def test_it_is_the_plan_that_would_be_made(folder):
    assert recall.recall(CONFIG, "") is None
    recall.plan_and_keep(CONFIG, "", dry_run=False)
    assert digests(recall.recall(CONFIG, "")) == digests(make_plan(CONFIG))
    assert recall.recall(CONFIG | {"seed": 1}, "") is None and recall.recall(CONFIG, "conda") is None


@pytest.mark.parametrize(
    "change",
    [
        lambda _: Path("data/funds.csv").write_text(Path("data/funds.csv").read_text().replace("1", "2")),
        lambda _: Path("data/funds.csv").unlink(),
        lambda _: Path("data/new.csv").touch(),
        lambda _: Path("10_Industry_Portfolios").touch(),
        lambda _: recall.KEPT.write_bytes(recall.KEPT.read_bytes()[:-9]),
        lambda patch: patch.setenv("NETFOLIO_OFFLINE", "0"),
    ],
)
def test_it_is_dropped_after_any_change(folder, monkeypatch, change):
    recall.plan_and_keep(CONFIG, "", dry_run=False)
    assert recall.recall(CONFIG, "")
    change(monkeypatch)
    assert recall.recall(CONFIG, "") is None


@pytest.mark.parametrize("own", [{"datasets": ["funds.csv"]}, {"strategies": ["rules.py:rule"]}])
def test_one_that_rests_on_other_files_is_not_kept(folder, own):
    config = CONFIG | {"own": OWN | own}
    recall.plan_and_keep(config, "", dry_run=False)
    assert recall.recall(config, "") is None


def test_one_whose_data_may_have_changed_during_planning_is_not_kept(folder, monkeypatch):
    monkeypatch.setattr(recall, "SETTLED", 3600)
    recall.plan_and_keep(CONFIG, "", dry_run=False)
    assert recall.recall(CONFIG, "") is None
