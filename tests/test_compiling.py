import os
import shutil
import subprocess
import sys

import pytest

from netfolio.pipeline.tasks import TITLE_VARIABLE

pytestmark = pytest.mark.slow

KERNEL = """
from netfolio import other
from netfolio.compiling import compiled
from netfolio.inference.differences import ROUNDING
from netfolio.helper import scaled

@compiled()
def _rounding():
    return ROUNDING

@compiled()
def read():
    return _rounding(), scaled(1), other.OFFSET
"""
HELPER = """
from netfolio.compiling import compiled
from netfolio.far import FACTOR

@compiled()
def scaled(x):
    return FACTOR * x + 0
"""
NOTICE = "Compiling netfolio's numerical code. This happens once and takes up to a minute.\n"


@pytest.fixture
def package(root, tmp_path):
    """A copy of netfolio, with a kernel that reads from other modules in each way."""
    copy = tmp_path / "netfolio"
    shutil.copytree(root / "src/netfolio", copy, ignore=shutil.ignore_patterns("__pycache__"))
    sources = {"probe": KERNEL, "helper": HELPER, "far": "FACTOR = 2", "other": "OFFSET = 5"}
    for name, source in sources.items():
        (copy / f"{name}.py").write_text(source)
    return copy


def run(package, before="", **variables):
    """What the kernel returns in a new process, and what is said on stderr."""
    inherited = {k: v for k, v in os.environ.items() if k not in (TITLE_VARIABLE, "NUMBA_CACHE_DIR")}
    done = subprocess.run(
        [sys.executable, "-B", "-c", f"{before}\nfrom netfolio.probe import read; print(*read())"],
        env=inherited | {"PYTHONPATH": str(package.parent)} | variables,
        cwd=package.parent,
        capture_output=True,
        text=True,
        check=True,
    )
    return done.stdout.strip(), done.stderr


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def test_an_edit_to_what_a_kernel_imports_takes_effect(package):
    assert run(package)[0] == "1e-09 2 5"
    edit(package / "inference/differences.py", "ROUNDING = 1e-9", "ROUNDING = 1e-3")
    assert run(package)[0] == "0.001 2 5"
    edit(package / "helper.py", "x + 0", "x + 10")
    assert run(package)[0] == "0.001 12 5"
    edit(package / "far.py", "2", "3")
    assert run(package)[0] == "0.001 13 5"
    edit(package / "other.py", "5", "6")
    assert run(package)[0] == "0.001 13 6"


def test_a_process_that_outlives_an_edit_leaves_nothing_stale(package):
    edits_meanwhile = (
        "import netfolio.far as far, pathlib; pathlib.Path(far.__file__).write_text('FACTOR = 3')"
    )
    assert run(package, edits_meanwhile)[0] == "1e-09 2 5"
    assert run(package)[0] == "1e-09 3 5"


def test_compiling_is_announced_once_and_loading_not_at_all(package):
    assert run(package) == ("1e-09 2 5", NOTICE)
    assert run(package) == ("1e-09 2 5", "")


def test_a_job_of_the_workflow_compiles_in_silence(package):
    assert run(package, **{TITLE_VARIABLE: "a job"}) == ("1e-09 2 5", "")


def test_a_package_that_cannot_be_written_to_is_cached_for_the_user(package, tmp_path):
    (package / "__pycache__").touch()  # a file in the folder's place stops root too
    home = {"HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": str(tmp_path / "home/cache")}
    assert run(package, **home) == ("1e-09 2 5", NOTICE)
    assert run(package, **home) == ("1e-09 2 5", "")


def test_no_kernel_uses_the_cache_of_numba_directly(root):
    assert [path for path in (root / "src").rglob("*.py") if "cache=True" in path.read_text()] == []
