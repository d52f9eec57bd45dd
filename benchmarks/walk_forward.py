"""Long-only minimum variance on 48 industries over 414 months, from a DataFrame to returns."""

import subprocess
import tempfile
import warnings
from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from skfolio.model_selection import WalkForward, cross_val_predict
from skfolio.moments import BaseMu
from skfolio.optimization import MeanRisk, ObjectiveFunction
from skfolio.prior import EmpiricalPrior

from benchmarks.inputs import french
from benchmarks.timing import Measurement, in_turns
from netfolio import run_backtest

DATA = ("48_Industry_Portfolios", "1969-07", "2013-12")
WINDOW = 120
COST = 0.0005  # at 50 bp, minimum variance would hardly trade
VARIANCE_WEIGHT = 2.5
ALLOWED = 1e-5
ACCURATE: dict[str, Any] = {"solver_params": {"tol_gap_abs": 1e-11, "tol_gap_rel": 1e-11}}


class NoMean(BaseMu):
    def __init__(self) -> None:
        """skfolio requires one."""

    def fit(self, returns: Any, y: None = None) -> "NoMean":
        self.mu_ = np.zeros(returns.shape[1])
        return self


def _ours(returns: pd.DataFrame, strategy: str) -> np.ndarray:
    return run_backtest(returns, strategy, window=WINDOW, cost=COST).gross_returns[strategy].to_numpy()


def without_costs() -> Measurement:
    returns, folds = french(*DATA), WalkForward(train_size=WINDOW, test_size=1)
    peer = partial(cross_val_predict, MeanRisk(**ACCURATE), returns, cv=folds)
    (seconds, ours), (peer_seconds, theirs) = in_turns(partial(_ours, returns, "min-variance-long"), peer)
    return Measurement("skfolio", peer_seconds, seconds, np.abs(theirs.returns - ours).max(), ALLOWED)


def _skfolio_with_costs(returns: np.ndarray) -> np.ndarray:
    """A plain loop, which is faster than skfolio's own and lets the holdings drift."""
    prior, earned = EmpiricalPrior(mu_estimator=NoMean()), []
    model = MeanRisk(
        ObjectiveFunction.MAXIMIZE_UTILITY, risk_aversion=VARIANCE_WEIGHT, prior_estimator=prior, **ACCURATE
    )
    for row in range(WINDOW, len(returns)):
        grown = model.fit(returns[row - WINDOW : row]).weights_ * (1 + returns[row])
        model.set_params(previous_weights=grown / grown.sum(), transaction_costs=COST)
        earned.append(grown.sum() - 1)
    return np.array(earned)


def _cvxportfolio(returns: pd.DataFrame) -> tuple[float, np.ndarray]:
    script = Path(__file__).with_name("cvxportfolio_peer.py")
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := Path(folder, "returns.npy"), returns.to_numpy())
        command = [".venv-cvxportfolio/bin/python", script, path, WINDOW, COST, VARIANCE_WEIGHT]
        seconds, *earned = map(float, subprocess.check_output(list(map(str, command)), text=True).split())
    return seconds, np.array(earned)


def with_costs() -> Measurement:
    warnings.filterwarnings("ignore", "Solution may be inaccurate")  # the gap below measures that
    returns = french(*DATA)
    work = partial(_ours, returns, f"min-variance-long-costs(variance_weight={VARIANCE_WEIGHT})")
    (seconds, ours), skfolio = in_turns(work, partial(_skfolio_with_costs, returns.to_numpy()))
    peers = {
        "skfolio": skfolio,
        "cvxportfolio": min((_cvxportfolio(returns) for _ in range(3)), key=itemgetter(0)),
    }
    # The simulator of cvxportfolio stops one month short.
    faster = min(peers, key=lambda name: peers[name][0])
    return Measurement(
        faster,
        peers[faster][0],
        seconds,
        max(np.abs(theirs - ours[: len(theirs)]).max() for _, theirs in peers.values()),
        ALLOWED,
    )
