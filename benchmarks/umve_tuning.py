"""Kirby and Ostdiek's tuning at each of 408 months, against a multi-start search on sampled months."""

from functools import partial

import numpy as np

from benchmarks.inputs import french
from benchmarks.timing import Measurement, timed
from benchmarks.umve_peer import Problem, multi_start
from netfolio import run_backtest
from netfolio.strategies.umve.strategy import Umve, warm_up

HOLDOUT, STARTS = 360, 4


def _measure(file: str, long_only: bool, sampled: int) -> Measurement:
    """The gap is how far the peer's objective exceeds netfolio's, in basis points a year."""
    returns = french(file, "1946-01", "2009-12", "equal")
    warm_up()
    seconds, result = timed(
        lambda: run_backtest(returns, {"umve": Umve(long_only=long_only)}, window=HOLDOUT), 2
    )
    chosen, times, gaps = result.chosen["umve"], [], []
    for month in ((np.arange(sampled) + 0.5) / sampled * len(chosen)).astype(int):
        problem = Problem(returns.to_numpy()[: HOLDOUT + month], 120, 15.0, 0.005, long_only)
        time, best = timed(partial(multi_start, problem, STARTS))
        times.append(time)
        gaps.append(12e4 * (best - problem.objective(*chosen.iloc[month, :5])))
    peer = f"SciPy multi-start (scaled from {sampled} sampled months)"
    return Measurement(peer, float(np.mean(times)) * len(chosen), seconds, max(gaps), 1.0)


def measure() -> Measurement:
    return _measure("10_Industry_Portfolios", False, 8)


def long_only() -> Measurement:
    return _measure("25_Portfolios_5x5", True, 4)
