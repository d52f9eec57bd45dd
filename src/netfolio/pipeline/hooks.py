"""What happens around the jobs of a run: repairs and the lock before them, the summary after."""

import gc
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from netfolio.errors import ConfigError, DataError, suggestion
from netfolio.files import PARTIAL_SUFFIX, write_text
from netfolio.pipeline.checksums import Checksums
from netfolio.pipeline.cleaning import OUT_OF_DATE, record
from netfolio.pipeline.forking import ADDRESS_VARIABLE
from netfolio.pipeline.jobs import CACHE, Job, Plan
from netfolio.pipeline.locking import lock
from netfolio.pipeline.recall import plan_and_keep, recall
from netfolio.pipeline.receipts import changed_since, read_receipt
from netfolio.pipeline.worker import ERROR_MARK
from netfolio.prose import joined
from netfolio.usercode import PACKAGE, distrust_bytecode

PARQUET_MAGIC = b"PAR1"
ADDED_BY = {
    **{name: f"Add {name} to questions.ask." for name in ("lasted", "luck", "costs", "vintages", "seeds")},
    "leaderboard": "Give the config a leaderboard section, as with --config leaderboard={}, and its data.",
    "own": "List a dataset in own.datasets.",
    "sweep": "List values under sweep.",
    "report": "It needs pdf: true, and pdflatex.",
    "pdf": "It needs pdf: true, and pdflatex.",
}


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


def _discard_if_damaged(job: Job) -> None:
    """Remove a file that was cut short, or that has lost the receipt which vouches for it."""
    for path in (Path(name) for name in job.outputs if name.endswith(".parquet")):
        with suppress(FileNotFoundError):
            unvouched = job.watched and job.cached and not read_receipt(job.receipt)["digest"]
            if _is_cut_short(path) or unvouched:
                print(f"{path} is damaged, and will be computed again.", file=sys.stderr)
                path.unlink()


def _stamp(job: Job, checksums: Checksums) -> None:
    """Snakemake goes by times, and remembers anything else only in .snakemake/."""
    receipt = read_receipt(job.receipt)
    write_text(Path(job.stamp), f"{time.time_ns()}\n")
    if receipt["digest"] != job.digest or changed_since(receipt["read"], checksums):
        return
    altered = [path for path, now in changed_since(receipt["wrote"], checksums).items() if now]
    if altered:
        print(f"Changed since it was written, and out of date: {joined(altered, 3)}.", file=sys.stderr)
    else:
        os.utime(job.stamp, (1, 1))


def prepare(config: Mapping[str, Any], *, files: Sequence[Path], environment: str, dry_run: bool) -> Plan:
    """Plan a run, and arrange that Snakemake sees just what is out of date. ``files`` hold the config."""
    from netfolio.config.repeats import refuse_repeats

    refuse_repeats(files, sys.argv)
    distrust_bytecode()
    gc.set_threshold(200_000)  # planning makes many objects, and little garbage
    plan = recall(config, environment) or plan_and_keep(config, environment, dry_run)
    checksums = Checksums()
    for job in plan.jobs.values():
        _discard_if_damaged(job)
        if not job.cached:
            _stamp(job, checksums)
    checksums.save()
    for notice in plan.notices:
        print(notice, file=sys.stderr)
    return plan


def check_targets(plan: Plan, targets: Iterable[str], rules: Sequence[str]) -> None:
    """Refuse in words a target that this config does not make. Snakemake would only find no rule."""
    from netfolio.papers import bundled

    made, folder = plan.files | set(rules), f"reports/{plan.name}"
    for target in targets:
        path = os.path.relpath(target)
        if path in made:
            continue
        study = Path(path).stem.partition("-")[0]
        if path.startswith("reports/") and not path.startswith(f"{folder}/"):
            why = f"This run is called {plan.name}, and writes {folder}. Give the config of the other one."
        elif study in bundled() and study not in plan.studies:
            why = f"Add {study} to papers."
        elif study in ADDED_BY and study not in (*plan.studies, *rules):
            why = ADDED_BY[study]
        else:
            choices = [*plan.studies, "fetch", *plan.outputs()]
            why = f"Name a study that it runs ({joined(plan.studies)}), or a file that it writes."
            why += suggestion(path, choices)
        raise ConfigError(f"This config does not make {target}. {why}")


def require_fetched(plan: Plan) -> None:
    """For the target ``fetch``."""
    if plan.lacking:
        lines = "".join(f"\n  {line}" for line in dict.fromkeys(plan.lacking))
        raise DataError(f"Not everything was fetched. A run would use stand-ins or older files.{lines}")


class Session:
    def __init__(self, plan: Plan) -> None:
        self.plan, self._started = plan, time.time()
        self._lock: IO[str] | None = None

    def start(self) -> None:
        self._lock = lock(f"The run {self.plan.name}")
        for folder in (CACHE, f"results/{self.plan.name}", f"reports/{self.plan.name}"):
            for leftover in Path(folder).rglob(f".*{PARTIAL_SUFFIX}"):
                with suppress(OSError):
                    leftover.unlink()
        record(self.plan)
        self.plan.save()

    def start_forking(self) -> None:
        """For jobs on this machine and in this environment. The process ends when Snakemake does."""
        if sys.platform != "linux":  # elsewhere the system's own libraries do not survive a fork
            return
        self._folder = tempfile.TemporaryDirectory(prefix="netfolio-")
        address = f"{self._folder.name}/forks"
        with suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
            listener.bind(address)
            listener.listen(256)
            self._forks = subprocess.Popen(
                [sys.executable, "-P", PACKAGE / "pipeline/run_job.py", "--serve", str(listener.fileno())],
                stdin=subprocess.PIPE,
                pass_fds=[listener.fileno()],
                env={"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"} | os.environ,
            )
            os.environ[ADDRESS_VARIABLE] = address

    def _errors(self) -> Iterator[str]:
        for job in self.plan.jobs.values():
            log = Path(job.log)
            if log.exists() and log.stat().st_mtime >= self._started:
                _, mark, message = log.read_text(encoding="utf-8").rpartition(f"\n{ERROR_MARK}")
                if mark:
                    yield f"{job.title}: {message.strip()}"

    def failed(self) -> None:
        lines = [*self._errors(), "Finished work is kept: mend the cause and run the same command again."]
        print("", *lines, sep="\n", file=sys.stderr)

    def succeeded(self) -> None:
        """The summary if this run wrote one, or else its stand-ins and pages."""
        folder = Path("reports", self.plan.name)
        fresh = [path for path in sorted(folder.glob("*.*")) if path.stat().st_mtime >= self._started]
        summary = folder / "summary.txt"
        if summary in fresh:
            text = summary.read_text(encoding="utf-8")
            print("", *self.plan.notices, text, sep="\n", end="", file=sys.stderr)
            return
        cells = sorted(Path("results", self.plan.name).glob("cells/*.parquet"))
        built = [path for path in cells if path.stat().st_mtime >= self._started]
        if built:
            from netfolio.report.overview import stand_in_lines
            from netfolio.scoring.run import read_run

            print(*stand_in_lines(read_run(*built)), sep="\n", file=sys.stderr)
        for page in (path for path in fresh if path.suffix == ".html"):
            withdrawn = page.read_text(encoding="utf-8") == OUT_OF_DATE
            state = "Out of date until a run without a target" if withdrawn else "Page"
            print(f"{state}: {page}", file=sys.stderr)
