"""``python -m benchmarks.scaling``: time and peak memory on simulated data, at sizes ten times apart."""

import multiprocessing
import os
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import netfolio
from netfolio.data.stocks.choose_source import StockSettings, find_stock_sources
from netfolio.data.stocks.export import write_crsp
from netfolio.data.stocks.panel import build_panel
from netfolio.data.stocks.simulator import simulate
from netfolio.files import write_text
from netfolio.pipeline.worker import THREAD_LIMITS, peak_megabytes

Work = Callable[[], object]
STRATEGIES = ["ledoit-wolf", "min-variance-long", "shrunk-inverse", "stable-tu-zhou"]
DAYS = 5031  # from 2000 to 2019


def _returns(rows: int, assets: int) -> pd.DataFrame:
    random = np.random.default_rng(0)
    values = random.normal(0.005, 0.03, (rows, 1)) + random.normal(0, 0.03, (rows, assets))
    return pd.DataFrame(values, pd.date_range("1700-01-31", periods=rows, freq="ME"))


def _backtest(months: int, assets: int, window: int, names: list[str]) -> Work:
    netfolio.run_backtest(_returns(window + 2, 5), names, window=window)  # loads the kernels
    return partial(netfolio.run_backtest, _returns(window + months, assets), names, window=window)


def _draws(size: int, folder: Path) -> Work:
    return partial(netfolio.stepdown, _returns(400, 31).rename(columns=str), "0", draws=size, block=10)


def _crsp(size: int, folder: Path) -> Work:
    source = find_stock_sources(StockSettings(), [folder], ["daily"], 0, offline=True)["daily"]
    return partial(build_panel, source, folder / "out" / "panel.parquet")


CASES: dict[str, tuple[int, Callable[[int, Path], Work]]] = {
    "months": (414, lambda size, _: _backtest(size, 25, 120, STRATEGIES)),
    "months of UMVE": (102, lambda size, _: _backtest(size, 10, 180, ["umve"])),
    "assets": (48, lambda size, _: _backtest(120, size, 600, STRATEGIES)),
    "draws": (10_000, _draws),
    "CRSP rows": (600 * DAYS, _crsp),
}


def _export(size: int, folder: Path) -> None:
    write_crsp(simulate(size // DAYS, "2000-01", "2019-12", 0), folder / "crsp.csv", "legacy")


def _measure(case: str, size: int, folder: Path) -> str:
    work, start = CASES[case][1](size, folder), time.perf_counter()
    work()
    return f"{case},{size},{time.perf_counter() - start:.3g},{peak_megabytes():.0f}"


def main() -> None:
    os.environ.update(dict.fromkeys(THREAD_LIMITS, "1"))
    rows = ["case,size,seconds,megabytes"]
    # A fresh process for each, so that a peak is its own.
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for case, size in (
            (case, usual * factor) for case, (usual, _) in CASES.items() for factor in (1, 10)
        ):
            with tempfile.TemporaryDirectory() as folder:
                if case == "CRSP rows":
                    pool.apply(_export, (size, Path(folder)))
                rows.append(pool.apply(_measure, (case, size, Path(folder))))
            print(rows[-1], flush=True)
    write_text(Path("results/scaling.csv"), "\n".join([*rows, ""]))


if __name__ == "__main__":
    main()
