"""Thirty industries against their mean over 400 months, by the routine of the papers' tables."""

from functools import partial

import numpy as np
from arch.bootstrap import CircularBlockBootstrap

from benchmarks.inputs import french
from benchmarks.timing import Measurement, in_turns
from netfolio.inference.bootstrap import circular_blocks
from netfolio.inference.differences import Measure, MeasureName
from netfolio.inference.multiple import studentised_tests

BLOCK, DRAWS, RISK_AVERSION = 10, 10_000, 3.0


def _differences_and_errors(returns: np.ndarray, of: MeasureName) -> np.ndarray:
    """Of every column against the last, with the block error of Ledoit and Wolf (2008), section 3.2.2."""
    n, mean = len(returns), returns.mean(axis=0)
    deviations = returns - mean
    squares = deviations**2
    variance = squares.mean(axis=0)
    unbiased = variance * n / (n - 1)
    if of == "sharpe":
        values, by_mean, by_variance = mean / np.sqrt(unbiased), variance**-0.5, -mean / (2 * variance**1.5)
    elif of == "log-variance":
        values, by_mean, by_variance = np.log(unbiased), 0.0, 1 / variance
    else:
        values, by_mean, by_variance = mean - RISK_AVERSION / 2 * unbiased, 1.0, -RISK_AVERSION / 2
    blocks = (
        (by_mean * deviations + by_variance * (squares - variance)).reshape(-1, BLOCK, len(mean)).sum(axis=1)
    )
    errors = np.sqrt(((blocks[:, :-1] - blocks[:, -1:]) ** 2).sum(axis=0) / (n * (n - 4)))
    return np.concatenate([values[:-1] - values[-1], errors])


def _measure(of: MeasureName) -> Measurement:
    """arch serves all thirty tests with each draw, and is given netfolio's standard errors of the sample.

    From one seed the two sides make the same draws.
    """
    returns = french("30_Industry_Portfolios", "1979-06", "2012-09").to_numpy()
    benchmark, statistic = returns.mean(axis=1), Measure(of, RISK_AVERSION)

    def ours() -> np.ndarray:
        circular_blocks.cache_clear()
        tests = studentised_tests(
            returns, benchmark, statistic, circular_blocks(len(returns), BLOCK, DRAWS, 0)
        )
        return np.array([[test.difference, test.standard_error, test.p_value] for test in tests]).T

    differences, errors, p_values = ours()

    def theirs() -> np.ndarray:
        bootstrap = CircularBlockBootstrap(BLOCK, np.column_stack([returns, benchmark]), seed=0)
        drawn, drawn_errors = np.hsplit(bootstrap.apply(partial(_differences_and_errors, of=of), DRAWS), 2)
        beyond = np.abs(drawn - differences) / drawn_errors >= np.abs(differences) / errors
        return (1 + beyond.sum(axis=0)) / (DRAWS + 1)

    (seconds, _), (peer_seconds, peer_values) = in_turns(ours, theirs)
    return Measurement("arch", peer_seconds, seconds, np.abs(peer_values - p_values).max(), 2 / DRAWS)


sharpe, variance, cer = (partial(_measure, of) for of in ("sharpe", "log-variance", "cer"))
