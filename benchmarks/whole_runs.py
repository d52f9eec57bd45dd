"""Whole runs of the workflow from an empty cache, beside those of the first release."""

import os
import subprocess
import sys
import tarfile
import tempfile
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from benchmarks.inputs import CONFIG
from benchmarks.timing import Measurement, timed
from netfolio.pipeline.worker import THREAD_LIMITS

RELEASE = "8f9478c"
ROOT = Path(__file__).resolve().parents[1]
PEER = ROOT / ".venv-release"
WARM_UP = (
    "from netfolio.solvers import solve; from netfolio.strategies import penalised; "
    "from netfolio.strategies.umve import strategy; [each.warm_up() for each in (solve, penalised, strategy)]"
)
KEY = ["paper", "table", "panel", "dataset", "strategy", "setting", "metric"]


@cache
def _release() -> Path:
    """Its checkout, with its own pinned libraries."""
    if not (PEER / "installed").exists():
        with tempfile.TemporaryFile() as archive:
            subprocess.run(["git", "archive", RELEASE], cwd=ROOT, stdout=archive, check=True)
            archive.seek(0)
            with tarfile.open(fileobj=archive) as files:
                files.extractall(PEER, filter="data")
        subprocess.run(["make", "-s", f"PYTHON={sys.executable}", ".venv/installed"], cwd=PEER, check=True)
        (PEER / "installed").touch()
    return PEER


def _run(checkout: Path, config: dict) -> tuple[float, pd.DataFrame]:
    """The bytecode and the strategies' kernels are compiled before the clock starts."""
    environment = {name: value for name, value in os.environ.items() if name not in THREAD_LIMITS}
    environment |= {
        "NETFOLIO_OFFLINE": "1",
        "PATH": f"{checkout / '.venv/bin'}{os.pathsep}{os.environ['PATH']}",
    }
    with tempfile.TemporaryDirectory() as folder:
        start = partial(subprocess.run, cwd=folder, env=environment, check=True, capture_output=True)
        Path(folder, "run.yaml").write_text(yaml.safe_dump(config | {"name": "timed"}))
        start(["python", "-m", "compileall", checkout / "src"])
        start(["python", "-c", WARM_UP])
        seconds, _ = timed(partial(start, ["netfolio", "run", "--cores", "8", "--configfile", "run.yaml"]))
        return seconds, pd.read_csv(Path(folder, "reports/timed/cells.csv"), dtype=dict.fromkeys(KEY, str))


def _measure(config: dict, compared: str, allowed: float) -> Measurement:
    """The gap is the median relative one, over the cells that the query ``compared`` picks."""
    config = {"data_dirs": [str(ROOT / folder) for folder in CONFIG.data_dirs]} | config
    (peer_seconds, theirs), (seconds, ours) = _run(_release(), config), _run(ROOT, config)
    both = ours.query(compared).merge(theirs, on=KEY)
    gap = np.nanmedian(np.abs(both["replicated_x"] / both["replicated_y"] - 1))
    stand_ins = " on stand-in data" * bool((ours["data"] == "stand-in").any())
    return Measurement(f"netfolio {RELEASE}{stand_ins}", peer_seconds, seconds, float(gap), allowed)


def ledoit_wolf_full() -> Measurement:
    """The release ranks stand-in stocks by a month's volume and not a year's, so the two differ a little."""
    config = yaml.safe_load((ROOT / "config/full-size.yaml").read_text())
    return _measure(config, "metric == 'volatility'", 0.01)


def default_run() -> Measurement:
    return _measure({}, "data == 'original'", 1e-6)


def no_data_run() -> Measurement:
    return _measure({"data_dirs": []}, "dataset == '10Ind' and paper != 'kirby2012'", 1e-6)
