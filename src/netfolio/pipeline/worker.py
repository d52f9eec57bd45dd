"""Running one job of the plan, in a process of its own."""

import gc
import os
import resource
import sys
import time
import traceback
from contextlib import suppress

from netfolio.errors import NetfolioError
from netfolio.pipeline.jobs import load_plan

ERROR_MARK = "error: "
THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)


def peak_megabytes() -> float:
    """Of this process. Linux counts in kilobytes, and macOS in bytes."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def run_job(stage: str, name: str) -> int:
    """The job's log gets its time and memory, or its error."""
    # The order of a threaded sum, and so its last digits, would depend on the number of cores.
    os.environ.update(dict.fromkeys(THREAD_LIMITS, "1"))
    job, start = load_plan().jobs[stage, name], time.perf_counter()
    try:
        job.recipe().bind()()
        status, text = 0, f"seconds: {time.perf_counter() - start:.1f}\nmegabytes: {peak_megabytes():.0f}"
    except NetfolioError as error:
        status, text = 1, f"{traceback.format_exc()}\n{ERROR_MARK}{error}"
        print(f"{ERROR_MARK}{error}", file=sys.stderr)
    except Exception as error:
        status, text = (
            1,
            f"{traceback.format_exc()}\n{ERROR_MARK}{type(error).__name__}: {error} (traced in {job.log})",
        )
        traceback.print_exc()
    with suppress(OSError):  # a full disk has been reported already
        job.log.write_text(f"{job.title}\n{text}\n", encoding="utf-8")
    return status


def main() -> None:
    """Most jobs are short, and would spend much of their time collecting garbage and unloading libraries."""
    gc.set_threshold(200_000)
    status = run_job(*sys.argv[1:])
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)
