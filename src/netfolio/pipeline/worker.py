"""Running one job of the plan, in a process of its own."""

import ctypes
import gc
import os
import pickle
import random
import resource
import socket
import sys
import time
import traceback
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path

from netfolio.errors import DataError, NetfolioError
from netfolio.files import PARTIAL_SUFFIX
from netfolio.pipeline.checksums import Checksums
from netfolio.pipeline.cleaning import remove_outdated, withdraw_after
from netfolio.pipeline.forking import serve
from netfolio.pipeline.jobs import Job, load_job, load_plan
from netfolio.pipeline.receipts import Watch, changed_since, read_receipt, write_receipt
from netfolio.pipeline.tasks import TITLE_VARIABLE
from netfolio.usercode import FAILURES, distrust_bytecode, explain

ERROR_MARK = "error: "
MALLOC_OPTIONS = {-1: 2**28, -3: 2**25, -8: 1}  # the thresholds of trimming and of mapping; one arena
# The order of a threaded sum, and so its last digits, would depend on the number of cores.
THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)
ONE_THREAD = dict.fromkeys(THREAD_LIMITS, "1")
# What the jobs of a stage import only when they get to it.
LATE_IMPORTS = {
    "weights": ("netfolio.catalogue",),
    "inference": ("scipy.sparse", "scipy.optimize", "scipy.special"),
    "point": ("scipy.sparse", "scipy.optimize", "scipy.special", "netfolio.solvers.pnorm"),
    "figures": ("netfolio.charts", "matplotlib.backends.backend_pdf", "matplotlib.backends.backend_svg"),
}


def peak_megabytes() -> float:
    """Of this process. On Linux, getrusage would count the peak of its parent too."""
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def _carry_out(job: Job) -> None:
    """A cached file takes its name only once it is known to have been made from what that name says."""
    distrust_bytecode()
    sys.path.append(str(Path.cwd()))  # for a strategy that is named as module:function
    if not job.cached and read_receipt(job.receipt)["digest"] != job.digest:
        withdraw_after(job, load_plan())
    Path(job.receipt).unlink(missing_ok=True)
    watch = Watch() if job.watched else None
    if watch:  # a user's unseeded draws are then the same in every run
        random.seed(0)
        import_module("numpy.random").seed(0)
    output = Path(job.outputs[0])
    unchecked = output.with_name(f".{output.name}{PARTIAL_SUFFIX}")
    pickle.loads(job.task)(**{"path": unchecked} if job.cached else {})
    changed = changed_since(job.sources, Checksums())
    if changed:
        raise DataError(f"{min(changed)} has changed since this run began. Run the same command again.")
    if job.stage == "report":
        remove_outdated(load_plan())
    if watch or not job.cached:
        write_receipt(job, watch.read() if watch else {})
    if job.cached:
        unchecked.replace(output)


def run_job(name: str) -> int:
    """The job's log gets its time and memory, or its error."""
    os.environ.update(ONE_THREAD)
    job, start = load_job(name), time.perf_counter()
    os.environ[TITLE_VARIABLE] = job.title
    try:
        _carry_out(job)
        status = 0
        text = f"seconds: {time.perf_counter() - start:.1f}\nprocessor seconds: {time.process_time():.2f}\n"
        text += f"megabytes: {peak_megabytes():.0f}"
    except FAILURES as error:
        words = str(error) if isinstance(error, NetfolioError) else f"{explain(error)}; traced in {job.log}"
        status, text = 1, f"{traceback.format_exc()}\n{ERROR_MARK}{words}"
        print(f"{ERROR_MARK}{words}", file=sys.stderr)
    with suppress(OSError):  # a full disk has been reported already
        Path(job.log).write_text(f"{job.title}\npython: {sys.executable}\n{text}\n", encoding="utf-8")
    return status


def prepare(name: str) -> None:
    """In the process that forks: load what a job will need, and no code of a user's."""
    with suppress(Exception):  # the job meets it again, and reports it
        job = load_job(name)
        stage = "report" if job.stage in ("tables", "page") else job.stage
        for module in (f"netfolio.pipeline.tasks.{stage}", "pandas.io.parquet", *LATE_IMPORTS.get(stage, ())):
            import_module(module)
        for compiled in job.made_by("kernels"):
            _load_kernels(Path(compiled).stem)
        gc.freeze()


@cache
def _load_kernels(name: str) -> None:
    pickle.loads(load_job(name).task).keywords["warm_up"]()


def keep_freed_memory() -> None:
    """glibc hands large arrays back to the system at once, and each new one then faults in page by page."""
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # so that Arrow and NumPy reuse each other's
    with suppress(OSError, AttributeError):
        for option, value in MALLOC_OPTIONS.items():
            ctypes.CDLL(None).mallopt(option, value)


def main() -> None:
    """Most jobs are short, and would spend much of their time collecting garbage and unloading libraries."""
    gc.set_threshold(200_000)
    if sys.platform == "linux":
        keep_freed_memory()
    status = 0
    if sys.argv[1] == "--serve":
        os.environ.update(ONE_THREAD | {TITLE_VARIABLE: "forking"})
        serve(socket.socket(fileno=int(sys.argv[2])), prepare, run_job)
    else:
        status = run_job(sys.argv[1])
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)
