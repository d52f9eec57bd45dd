"""Whole runs of the workflow, beside those of the last release; and entering the leaderboard."""

import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from benchmarks.inputs import CONFIG
from benchmarks.timing import Measurement, timed
from netfolio.pipeline.worker import THREAD_LIMITS

RELEASE = "cee0d9e"
ROOT = Path(__file__).resolve().parents[1]
PEER = ROOT / ".venv-release" / RELEASE
DATA = [str(ROOT / folder) for folder in CONFIG.data_dirs]
WARM_UP = "from netfolio.pipeline.{} import KERNELS; [module.warm_up() for module in KERNELS]"
RUN = ["netfolio", "run", "--cores", "8", "--configfile", "run.yaml"]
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


@contextmanager
def _empty_folder(checkout: Path) -> Iterator[tuple[Path, Callable[..., object]]]:
    """And a way to run a checkout's commands in it. Its bytecode and kernels are compiled first."""
    environment = {name: value for name, value in os.environ.items() if name not in THREAD_LIMITS}
    environment |= {
        "NETFOLIO_OFFLINE": "1",
        "PATH": f"{checkout / '.venv/bin'}{os.pathsep}{os.environ['PATH']}",
    }
    with tempfile.TemporaryDirectory() as folder:
        start = partial(subprocess.run, cwd=folder, env=environment, check=True, capture_output=True)
        start(["python", "-m", "compileall", checkout / "src"])
        start(["python", "-c", WARM_UP.format("numbers" if checkout == PEER else "computing")])
        yield Path(folder), start


@cache
def _run(checkout: Path, config: str) -> tuple[float, float, pd.DataFrame]:
    """The seconds from an empty cache, those with nothing to do, and the cells."""
    with _empty_folder(checkout) as (folder, start):
        whole = {"data_dirs": DATA} | yaml.safe_load(config) | {"name": "timed"}
        (folder / "run.yaml").write_text(yaml.safe_dump(whole))
        cold, _ = timed(partial(start, RUN))
        idle, _ = timed(partial(start, RUN), 3)
        return cold, idle, pd.read_csv(folder / "reports/timed/cells.csv", dtype=dict.fromkeys(KEY, str))


def _measure(config: str, compared: str, idle: bool = False) -> Measurement:
    """The gap is the median relative one, over the cells that the query ``compared`` picks."""
    (*peer_seconds, theirs), (*seconds, ours) = _run(_release(), config), _run(ROOT, config)
    both = ours.query(compared).merge(theirs, on=KEY)
    gap = np.nanmedian(np.abs(both["replicated_x"] / both["replicated_y"] - 1))
    peer = f"netfolio {RELEASE}"
    if (ours["data"] == "stand-in").any():
        peer += " on stand-in data"
    clock = 1 if idle else 0
    return Measurement(peer, peer_seconds[clock], seconds[clock], float(gap), 1e-6)


def ledoit_wolf_full() -> Measurement:
    return _measure((ROOT / "config/full-size.yaml").read_text(), "metric == 'volatility'")


def default_run() -> Measurement:
    return _measure("{}", "data == 'original'")


def idle_run() -> Measurement:
    return _measure("{}", "data == 'original'", idle=True)


def no_data_run() -> Measurement:
    return _measure("data_dirs: []", "dataset == '10Ind' and paper != 'kirby2012'")


def entering() -> Measurement:
    """A simple rule, with the standard entrants cached, beside the run that computed those."""
    command, table = ["netfolio", "leaderboard", "--data-dirs", *DATA], "reports/leaderboard/leaderboard.csv"
    with _empty_folder(ROOT) as (folder, start):
        cold, _ = timed(partial(start, command))
        before = pd.read_csv(folder / table)
        (folder / "my_rules.py").write_text((ROOT / "examples/strategies.py").read_text())
        seconds, _ = timed(partial(start, [*command[:2], "my_rules.py:inverse_volatility", *command[2:]]))
        both = before.merge(pd.read_csv(folder / table), on=["dataset", "period", "cost_bp", "strategy"])
    gap = (both["net_sharpe_x"] - both["net_sharpe_y"]).abs().max()
    return Measurement("the standard entrants from an empty cache", cold, seconds, float(gap), 0.0)
