"""A plan is kept, and used again while nothing that it rests on has changed.

Planning declares every cell and looks into every data file, which is most of a run that has nothing to do.
Only the standard library is needed to recall a plan.
"""

import os
import pickle
import shutil
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from netfolio.files import atomic
from netfolio.pipeline.checksums import SETTLED
from netfolio.pipeline.jobs import STATE, Plan
from netfolio.usercode import PACKAGE
from netfolio.values import digest

KEPT = STATE / "recalled.pickle"
Status = tuple[str, int, int, int]  # a file's path, inode, size and time of last change


def _files(root: str) -> Iterator[Status]:
    seen = set()
    for folder, folders, names in os.walk(root, followlinks=True):
        if os.path.realpath(folder) in seen:
            folders.clear()
            continue
        seen.add(os.path.realpath(folder))
        folders[:] = sorted(set(folders) - {"__pycache__"})
        for path in (Path(folder, name).absolute() for name in sorted(names)):
            with suppress(FileNotFoundError):
                status = path.stat()
                yield str(path), status.st_ino, status.st_size, status.st_ctime_ns


def _circumstances(config: Mapping[str, Any], environment: str, files: Sequence[Status]) -> str:
    """Installing a library changes its folder. A file beside the Snakefile can take a dataset's name."""
    libraries = [Path(folder).stat().st_mtime_ns for folder in sys.path if folder.endswith("-packages")]
    beside = sorted({path.name for path in Path().iterdir()} - {".snakemake", "results", "reports"})
    machine = [sys.executable, Path.cwd(), os.environ.get("NETFOLIO_OFFLINE"), shutil.which("pdflatex")]
    return digest(repr([config, environment, files, libraries, beside, machine, date.today()]))


def recall(config: Mapping[str, Any], environment: str) -> Plan | None:
    with suppress(Exception), KEPT.open("rb") as stream:  # one that cannot be read is made again
        folders, circumstances = pickle.load(stream)
        files = [status for folder in folders for status in _files(folder)]
        if circumstances == _circumstances(config, environment, files):
            return pickle.load(stream)
    return None


def plan_and_keep(config: Mapping[str, Any], environment: str, dry_run: bool) -> Plan:
    """It is not kept if it rests on a user's code or on files elsewhere, or if a download is to be tried."""
    from netfolio.config.model import parse_config
    from netfolio.data.download import offline_by_environment
    from netfolio.papers import bundled
    from netfolio.pipeline.planning import make_plan

    settled = time.time_ns() - SETTLED * 10**9
    plan = make_plan(config, environment=environment, dry_run=dry_run)
    checked = parse_config(config)
    to_retry = checked.refresh or (plan.lacking and not (checked.offline or offline_by_environment()))
    by_users = set(checked.papers) - set(bundled()) or any(job.watched for job in plan.jobs.values())
    if dry_run or to_retry or by_users or checked.sweep or checked.stocks.source == "wrds":
        return plan
    downloads = Path(checked.download_dir).expanduser().absolute()
    folders = [
        str(PACKAGE),
        str(downloads),
        *(str(Path(folder).expanduser()) for folder in checked.data_dirs),
    ]
    with suppress(OSError):
        files = [status for folder in folders for status in _files(folder)]
        paths = {Path(path) for path, *_ in files}
        sources = {source for job in plan.jobs.values() for source in job.sources}
        elsewhere = {Path(source).absolute() for source in sources} - paths - {path.parent for path in paths}
        unsettled = [
            path for path, *_, changed in files if changed > settled and downloads not in Path(path).parents
        ]
        if not (elsewhere or unsettled or checked.stocks.files):
            plan = plan.packed()
            with atomic(KEPT) as partial, partial.open("wb") as stream:
                pickle.dump((folders, _circumstances(config, environment, files)), stream)
                pickle.dump(plan, stream)
    return plan
