"""Receipts: under which digest a job last finished, and what the user's own code read while it ran."""

import json
import os
import stat
import sys
import traceback
from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from netfolio.files import sha256, write_text
from netfolio.pipeline.checksums import Checksums
from netfolio.pipeline.jobs import CACHE, STATE, Job
from netfolio.usercode import is_installed, shown

# Their versions are part of every digest, so their files need no watching.
LIBRARIES = (
    "numpy",
    "scipy",
    "pandas",
    "pyarrow",
    "numba",
    "cvxpy",
    "daqp",
    "duckdb",
    "linearmodels",
    "matplotlib",
)
NOT_INPUTS = (f"{CACHE}/", f"{STATE}/", "/proc/", "/sys/", "/dev/")
COMPILED = (".pyc", ".nbi", ".nbc")


def receipt_of(cached: str) -> str:
    """That of a cached file, whose name ends in its digest."""
    return f"{CACHE}/receipts/{Path(cached).stem.rpartition('-')[2]}.json"


def read_receipt(path: str) -> dict[str, Any]:
    receipt: dict[str, Any] = {"digest": "", "read": {}, "wrote": {}}
    with suppress(OSError, ValueError, TypeError):
        return receipt | json.loads(Path(path).read_bytes())
    return receipt


def write_receipt(job: Job, read: Mapping[str, str]) -> None:
    """A cached file is vouched for by its name; any other by the checksum that is recorded here."""
    wrote = {} if job.cached else {path: sha256(Path(path)) for path in job.outputs}
    write_text(Path(job.receipt), json.dumps({"digest": job.digest, "read": read, "wrote": wrote}, indent=1))


def changed_since(recorded: Mapping[str, str], checksums: Checksums) -> dict[str, str]:
    """The checksum now of each file that is no longer as it was recorded."""
    return {path: checksums[path] for path, then in recorded.items() if checksums[path] != then}


class Watch:
    """Notes each file that Python reads or looks for from now on, as it was then, or that it was absent."""

    def __init__(self) -> None:
        self._checksums, self._opened, self._written = Checksums(), set[str](), set[str]()
        sys.addaudithook(self._notice)
        self._stat, os.stat = os.stat, self._noticed_stat  # Python has no audit event for it

    def _noticed_stat(self, path: Any, **options: Any) -> os.stat_result:
        """Whether a file exists can decide a result too."""
        callers = islice(traceback.walk_stack(sys._getframe(1)), 3)
        by_user = not all(is_installed(frame.f_code.co_filename) for frame, _ in callers)
        if by_user and not options.get("dir_fd"):
            with suppress(OSError):
                if stat.S_ISDIR(self._stat(path).st_mode):
                    return self._stat(path, **options)
            self._notice("open", (path, "r", os.O_RDONLY))
        return self._stat(path, **options)

    def _notice(self, event: str, arguments: tuple) -> None:
        if event != "open" or isinstance(arguments[0], int):
            return
        path = os.path.abspath(os.fsdecode(arguments[0]))  # noqa: PTH100 (links must stay links)
        name = shown(path)
        is_input = not (is_installed(path) or name.startswith(NOT_INPUTS) or name.endswith(COMPILED))
        if name in self._opened or not is_input:
            return
        self._opened.add(name)
        if arguments[2] & (os.O_TRUNC | os.O_EXCL | os.O_WRONLY) or Path(path).is_dir():
            self._written.add(name)
        else:
            self._checksums[name]

    def read(self) -> dict[str, str]:
        """Those files, and the modules that were imported."""
        skipped = {*LIBRARIES, *sys.stdlib_module_names}
        modules = [
            module for name, module in list(sys.modules.items()) if name.partition(".")[0] not in skipped
        ]
        paths = (getattr(module, "__dict__", {}).get("__file__") for module in modules)
        files = {shown(path) for path in paths if path}
        return {name: self._checksums[name] for name in sorted((files | self._opened) - self._written)}
