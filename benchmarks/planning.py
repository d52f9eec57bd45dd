"""Planning a sweep of Kourtis (2015) over costs and windows, from the config to the pickled jobs."""

import gc
import tempfile
from contextlib import chdir
from pathlib import Path

from benchmarks.inputs import CONFIG
from benchmarks.timing import Measurement, timed
from netfolio.pipeline.planning import make_plan

WINDOWS = [60, 90, 120, 150]
TARGET = 0.015  # seconds a setting


def sweep(settings: int = 1000) -> Measurement:
    """No library plans such a sweep, so the target stands in for a peer. The gap is in settings planned."""
    costs = [step / 4 for step in range(4, 4 + settings // len(WINDOWS))]
    config = {
        "name": "benchmark",
        "papers": ["kourtis2015"],
        "experiments": "none",
        "offline": True,
        "data_dirs": [str(Path(folder).resolve()) for folder in CONFIG.data_dirs],
        "kourtis2015": {"datasets": ["10Ind"]},
        "sweep": {"kourtis2015.cost_bp": costs, "kourtis2015.window": WINDOWS},
    }
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000)  # as in the workflow
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        seconds, plan = timed(lambda: make_plan(config, dry_run=True).packed())
    gc.set_threshold(*thresholds)
    planned = sum(job.stage == "point" for job in plan.jobs.values())
    return Measurement("the target", TARGET * settings, seconds, abs(planned - settings), 0)
