"""What happens around the jobs of a run: repairs and the lock before them, the summary after."""

import fcntl
import os
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO

from netfolio.errors import DataError, NetfolioError
from netfolio.files import PARTIAL_SUFFIX
from netfolio.pipeline.jobs import CACHE, STATE, Plan
from netfolio.pipeline.worker import ERROR_MARK

PARQUET_MAGIC = b"PAR1"


def usable_cores() -> int:
    """The cores that this process may use, within any container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        cores = min(cores, -(-int(quota) // int(period)))
    return cores


def _is_cut_short(path: Path) -> bool:
    with path.open("rb") as stream:
        size = stream.seek(0, os.SEEK_END)
        stream.seek(max(size - len(PARQUET_MAGIC), 0))
        return size <= 2 * len(PARQUET_MAGIC) or stream.read() != PARQUET_MAGIC


def discard_damaged(plan: Plan) -> None:
    """Remove cached files that were cut short, so that the DAG makes them again."""
    for path in (
        Path(name) for job in plan.jobs.values() for name in job.outputs if name.endswith(".parquet")
    ):
        with suppress(FileNotFoundError):
            if _is_cut_short(path):
                print(f"{path} is damaged, and will be computed again.", file=sys.stderr)
                path.unlink()


class Session:
    """The system frees its lock when the process ends, so a killed run never needs ``--unlock``."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self._started = plan, time.time()
        self._lock: IO[str] | None = None

    def start(self) -> None:
        try:
            STATE.mkdir(parents=True, exist_ok=True)
            self._lock = (STATE / "lock").open("a")
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise NetfolioError(
                "Another run is at work in this folder. Wait for it to end, then run this again."
            ) from None
        except OSError as error:
            raise DataError(
                f"Could not lock {STATE}: {error.strerror}. Check the free disk space, then run again."
            ) from error
        for folder in (CACHE, f"results/{self.plan.name}", f"reports/{self.plan.name}"):
            for leftover in Path(folder).rglob(f".*{PARTIAL_SUFFIX}"):
                with suppress(OSError):
                    leftover.unlink()
        self.plan.save()

    def _errors(self) -> Iterator[str]:
        for job in self.plan.jobs.values():
            if job.log.exists() and job.log.stat().st_mtime >= self._started:
                _, mark, message = job.log.read_text(encoding="utf-8").rpartition(f"\n{ERROR_MARK}")
                if mark:
                    yield f"{job.title}: {message.strip()}"

    def failed(self) -> None:
        lines = [*self._errors(), "Finished work is kept: mend the cause and run the same command again."]
        print("", *lines, sep="\n", file=sys.stderr)

    def succeeded(self) -> None:
        summary = Path("reports", self.plan.name, "summary.txt")
        if summary.exists():
            print(
                "",
                *self.plan.warnings,
                summary.read_text(encoding="utf-8"),
                sep="\n",
                end="",
                file=sys.stderr,
            )
