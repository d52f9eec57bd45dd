"""What a change makes stale, read from the plans before and after it."""

import errno
import os
import subprocess
import sys
from functools import partial

import pytest

from netfolio.errors import ConfigError, DataError
from netfolio.pipeline import checksums
from netfolio.pipeline.locking import lock
from netfolio.pipeline.planning import make_plan
from netfolio.usercode import PACKAGE
from netfolio.values import digest

BASE = {"data_dirs": ["data"], "pdf": False}


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def stale(before, after):
    known = {job.digest for job in before.jobs.values()}
    return [job for job in after.jobs.values() if job.digest not in known]


def weights(jobs):
    return sorted(job.name.rpartition("-")[0] for job in jobs if job.stage == "weights")


def overwrite(path, text):
    """With the same size and time."""
    before = path.stat()
    path.write_text(text)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert path.stat().st_size == before.st_size


@pytest.mark.slow
def test_a_new_cost_recomputes_only_the_strategies_that_look_at_it():
    before = make_plan(BASE)
    assert not stale(before, make_plan(BASE))
    after = make_plan(
        BASE | {"name": "other", "kourtis2015": {"cost_bp": 50}, "kirby2012": {"costs_bp": [10]}}
    )
    assert weights(stale(before, after)) == [
        f"{name}-costs" for name in ("10Ind", "25SBM", "3FF", "50SP", "8Int")
    ]


@pytest.mark.slow
def test_one_papers_setting_leaves_the_others_pages_alone():
    changed = stale(make_plan(BASE), make_plan(BASE | {"kourtis2015": {"draws": 99}}))
    assert [job.name for job in changed if job.stage == "page"] == ["default-page-kourtis2015"]
    assert "report" in {job.stage for job in changed} and not weights(changed)


def test_a_robustness_run_shares_the_work_of_the_prose_check():
    kirby = BASE | {"papers": ["kirby2012"], "kirby2012": {"datasets": ["10Ind"]}}
    after = make_plan(kirby | {"kirby2012": {"datasets": ["10Ind"], "risk_aversion": 5}})
    assert len(weights(stale(make_plan(kirby), after))) == 11


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("report/templates/page.html", set()),
        ("charts.py", set()),
        ("inference/hac.py", set()),
        ("estimators/qis.py", {"CRSP-NL", "CRSP-DCC-NL", "CRSP-plain"}),
        ("estimators/garch_kernels.py", {"CRSP-NL", "CRSP-DCC-NL", "CRSP-plain"}),
    ],
)
@pytest.mark.slow
def test_an_edit_recomputes_only_the_weights_that_use_the_file(monkeypatch, file, expected):
    config = BASE | {"leaderboard": {"datasets": []}}
    before, real = make_plan(config), checksums.sha256
    monkeypatch.setattr(checksums, "sha256", lambda path: real(path) + "edited" * (path == PACKAGE / file))
    changed = stale(before, make_plan(config))
    assert changed and set(weights(changed)) == expected


def test_other_libraries_compute_all_again():
    config = BASE | {"papers": ["kourtis2015"]}
    before = make_plan(config)
    assert len(stale(before, make_plan(config, environment="numpy==3"))) == len(before.jobs)


@pytest.mark.slow
def test_a_data_file_counts_by_its_bytes(tmp_path, simulated, french_text):
    config = BASE | {"papers": ["kourtis2012"]}
    before, path = make_plan(config), tmp_path / "data/30_Industry_Portfolios.csv"
    path.parent.mkdir()
    path.write_text(french_text(simulated(600).shift(-480, freq="ME")))
    after = make_plan(config)
    assert weights(stale(before, after)) == ["30Ind-plain"]
    os.utime(path, (0, 0))
    assert not stale(after, make_plan(config))
    overwrite(path, path.read_text().replace(".11", ".12"))
    assert weights(stale(after, make_plan(config))) == ["30Ind-plain"]


def test_a_large_files_checksum_is_remembered_until_it_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(checksums, "SETTLED", -1)
    (path := tmp_path / "large").write_text("a" * checksums.LARGE)
    first = checksums.Checksums()
    known = first["large"]
    first.save()
    monkeypatch.setattr(checksums, "sha256", lambda _: "read again")
    assert checksums.Checksums()["large"] == known
    changed = path.stat().st_ctime_ns
    while path.stat().st_ctime_ns == changed:
        overwrite(path, "b" * checksums.LARGE)
    assert checksums.Checksums()["large"] == "read again"


def test_the_files_and_folders_that_a_strategy_reads_can_be_declared(tmp_path):
    (tmp_path / "mine.py").write_text("def rule(window, held): pass\n")
    strategies = [{"use": "mine.py:rule", "reads": ["views"]}, "tangency"]
    config = BASE | {"papers": [], "own": {"datasets": ["10Ind"], "strategies": strategies}}
    with pytest.raises(ConfigError, match="rule reads views, which does not exist"):
        make_plan(config)
    (tmp_path / "views").mkdir()
    before = make_plan(config)
    (tmp_path / "views/new.json").write_text("{}")
    changed = [job.title for job in stale(before, make_plan(config)) if job.stage == "weights"]
    assert changed == ["Your data and strategies, 10Ind: rule"]


def test_a_digest_tells_options_apart_and_refuses_what_it_cannot_name():
    assert digest(partial(digest, a=1, b=2)) == digest(partial(digest, b=2, a=1))
    assert len({digest(partial(digest, a=value)) for value in (1, "1", 2, (1,), {"a": 1}, {"b": 1})}) == 6
    with pytest.raises(ConfigError, match="Define functions with def at the top level"):
        digest(lambda: 1)


@pytest.mark.slow
def test_planning_imports_no_compiler_solver_or_plotter():
    code = (
        "import sys; from netfolio.pipeline.planning import make_plan; make_plan({'data_dirs': []}); "
        "print({'numba', 'cvxpy', 'matplotlib', 'scipy', 'duckdb'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_stand_ins_can_be_forbidden():
    with pytest.raises(DataError, match=r"stand_ins is false, and \w+ is not in data\."):
        make_plan(BASE | {"stand_ins": False, "papers": ["olivares2018"]})


def test_without_crsp_the_thirty_portfolios_are_frenchs_and_need_no_stocks():
    kirby = BASE | {"papers": ["kirby2012"], "kirby2012": {"datasets": ["30MomVol"]}}
    jobs = make_plan(kirby).jobs.values()
    (job,) = (job for job in jobs if job.stage == "dataset" and "30MomVol" in job.name)
    dataset = job.task.keywords["source"].load(job.task.keywords["files"])
    assert "size and momentum" in dataset.provenance.stand_in and dataset.returns.index[0].year < 1950
    assert "panel" not in {job.stage for job in jobs}


def test_a_file_system_without_locks_runs_with_a_warning(monkeypatch, capsys):
    def refuse(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr("fcntl.flock", refuse)
    with lock("one"), lock("two"):
        assert "has no locks" in capsys.readouterr().err
