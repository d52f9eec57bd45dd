"""Small problems run on one BLAS thread, and the caller's own setting comes back."""

import numpy as np
import pandas as pd
import pytest
import scipy.linalg  # noqa: F401  (so that the caller's setting covers its BLAS too)
from threadpoolctl import threadpool_info, threadpool_limits

import netfolio
from netfolio import threads
from netfolio.cli.main import main

CALLERS = 2
DATES = pd.date_range("2000-01-31", periods=30, freq="ME")
RETURNS = pd.DataFrame(np.random.default_rng(0).normal(0.01, 0.05, (30, 3)), DATES, list("ABC"))


def blas_threads():
    threaded = [library for library in threadpool_info() if library.get("threading_layer") != "disabled"]
    return {library["num_threads"] for library in threaded if library["user_api"] == "blas"}


def least_variance(window, held):
    weights = np.linalg.inv(window.covariance).sum(axis=1)
    return weights / weights.sum()


@pytest.fixture
def seen(monkeypatch):
    """The settings under which NumPy's linear algebra was called."""
    found = set()

    def watched(function):
        def call(*arguments, **options):
            found.update(blas_threads())
            return function(*arguments, **options)

        return call

    for name in ("inv", "eigh"):
        monkeypatch.setattr(np.linalg, name, watched(getattr(np.linalg, name)))
    with threadpool_limits(CALLERS, "blas"):
        if blas_threads() != {CALLERS}:
            pytest.skip("this BLAS has no setting for its threads")
        yield found


@pytest.mark.parametrize(
    "call",
    [
        lambda: netfolio.run_backtest(RETURNS, least_variance, window=27),
        lambda: netfolio.rebalance(RETURNS, least_variance, {"A": 1.0}, window=27),
        lambda: netfolio.qis_covariance(RETURNS),
        lambda: netfolio.QIS().fit(RETURNS),
        lambda: netfolio.compare_performance(RETURNS["A"], RETURNS["B"], method="prewhitened"),
    ],
    ids=["run_backtest", "rebalance", "qis_covariance", "QIS", "compare_performance"],
)
def test_a_small_problem_has_one_thread(seen, call):
    call()
    assert seen == {1}
    assert blas_threads() == {CALLERS}


def test_the_command_line_has_one_thread(seen, tmp_path):
    RETURNS.to_csv(tmp_path / "returns.csv", index_label="date")
    assert (
        main(["backtest", str(tmp_path / "returns.csv"), "--window", "20", "--strategy", "min-variance"]) == 0
    )
    assert seen == {1}
    assert blas_threads() == {CALLERS}


def test_a_large_problem_keeps_the_callers_threads(seen, monkeypatch):
    monkeypatch.setattr(threads, "LARGE_PROBLEM", 3)
    netfolio.qis_covariance(RETURNS)
    assert seen == {CALLERS}


def test_the_setting_comes_back_after_an_error(seen):
    with pytest.raises(netfolio.StrategyError):
        netfolio.run_backtest(RETURNS, lambda window, held: 1 / 0, window=27)
    assert blas_threads() == {CALLERS}


def test_calls_that_overlap_restore_the_setting_when_the_last_ends(seen):
    first, second = threads.blas_threads_for(3), threads.blas_threads_for(3)
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert blas_threads() == {1}
    second.__exit__(None, None, None)
    assert blas_threads() == {CALLERS}
