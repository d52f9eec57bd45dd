"""The leaderboard's entrants that skfolio has too, walked forward on its largest dataset."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from skfolio.cluster import HierarchicalClustering, LinkageMethod
from skfolio.model_selection import WalkForward, cross_val_predict
from skfolio.moments import LedoitWolf
from skfolio.optimization import EqualWeighted, HierarchicalRiskParity, MeanRisk, RiskBudgeting
from skfolio.prior import EmpiricalPrior
from skfolio.seriation import HierarchicalSeriation

from benchmarks.inputs import french
from benchmarks.timing import Measurement, in_turns
from benchmarks.walk_forward import ACCURATE, WINDOW
from netfolio import run_backtest

ALLOWED = 1e-4  # in any weight; the peer's interior-point solver stops a little short of a bound


def _peers(n_assets: int) -> dict[str, Any]:
    """By netfolio's names."""
    unbounded = partial(MeanRisk, min_weights=None, max_weights=None, **ACCURATE)
    single = HierarchicalClustering(linkage_method=LinkageMethod.SINGLE)
    leaves = HierarchicalSeriation(hierarchical_clustering_estimator=single, optimal_ordering=False)
    return {
        "equal-weight": EqualWeighted(),
        "min-variance": unbounded(),
        "ledoit-wolf": unbounded(prior_estimator=EmpiricalPrior(covariance_estimator=LedoitWolf())),
        "min-variance-long": MeanRisk(**ACCURATE),
        "min-variance-floor": MeanRisk(min_weights=1 / (2 * n_assets), **ACCURATE),
        "risk-parity": RiskBudgeting(),
        "hrp": HierarchicalRiskParity(seriation_estimator=leaves),
    }


def _ours(returns: pd.DataFrame, names: list[str]) -> np.ndarray:
    backtest = run_backtest(returns, names, window=WINDOW)
    return np.array([backtest.weights[name] for name in names])


def _theirs(returns: pd.DataFrame, peers: dict[str, Any]) -> np.ndarray:
    folds = WalkForward(train_size=WINDOW, test_size=1)
    paths = [cross_val_predict(peer, returns, cv=folds) for peer in peers.values()]
    return np.array([[portfolio.weights for portfolio in path.portfolios] for path in paths])


def measure(end: str = "2024-12") -> Measurement:
    """From a DataFrame to the weights of each month from 1980 on. The peer takes minutes, so it runs once."""
    returns = french("48_Industry_Portfolios", "1970-01", end)
    peers = _peers(returns.shape[1])
    work = partial(_ours, returns, list(peers)), partial(_theirs, returns, peers)
    (seconds, ours), (peer_seconds, theirs) = in_turns(*work, rounds=1)
    return Measurement("skfolio", peer_seconds, seconds, np.abs(theirs - ours).max(), ALLOWED)
