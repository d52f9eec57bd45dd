"""Thirty industries against their mean over 400 months: studentised tests of the Sharpe ratio."""

import numpy as np
from arch.bootstrap import CircularBlockBootstrap

from benchmarks.inputs import french
from benchmarks.timing import Measurement, in_turns
from netfolio.inference.bootstrap import circular_blocks
from netfolio.inference.multiple import sharpe_tests

BLOCK, DRAWS = 10, 10_000


def _differences_and_errors(returns: np.ndarray) -> np.ndarray:
    """Of every column against the last, with the block error of Ledoit and Wolf (2008), section 3.2.2."""
    n, mean = len(returns), returns.mean(axis=0)
    deviations = returns - mean
    squares = deviations**2
    variance = squares.mean(axis=0)
    influence = deviations / variance**0.5 - mean / (2 * variance**1.5) * (squares - variance)
    blocks = influence.reshape(-1, BLOCK, len(mean)).sum(axis=1)
    ratios = mean / np.sqrt(variance * n / (n - 1))
    return np.concatenate(
        [
            ratios[:-1] - ratios[-1],
            np.sqrt(((blocks[:, :-1] - blocks[:, -1:]) ** 2).sum(axis=0) / (n * (n - 4))),
        ]
    )


def measure() -> Measurement:
    """arch serves all thirty tests with each draw, and is given netfolio's standard errors of the sample.

    From one seed the two sides make the same draws.
    """
    returns = french("30_Industry_Portfolios", "1979-06", "2012-09").to_numpy()
    benchmark = returns.mean(axis=1)

    def ours() -> np.ndarray:
        circular_blocks.cache_clear()
        resamples = circular_blocks(len(returns), BLOCK, DRAWS, 0)
        tests = sharpe_tests(returns, benchmark, resamples)
        return np.array([tests.difference, tests.standard_error, tests.p_value])

    differences, errors, p_values = ours()

    def theirs() -> np.ndarray:
        bootstrap = CircularBlockBootstrap(BLOCK, np.column_stack([returns, benchmark]), seed=0)
        drawn, drawn_errors = np.hsplit(bootstrap.apply(_differences_and_errors, DRAWS), 2)
        return (
            1 + np.sum(np.abs(drawn - differences) / drawn_errors >= np.abs(differences) / errors, axis=0)
        ) / (DRAWS + 1)

    (seconds, _), (peer_seconds, peer_values) = in_turns(ours, theirs)
    return Measurement("arch", peer_seconds, seconds, np.abs(peer_values - p_values).max(), 2 / DRAWS)
