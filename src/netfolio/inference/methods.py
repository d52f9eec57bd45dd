"""The tests of performance against a benchmark, by name. Papers, studies and the API all come here."""

from typing import Literal

from netfolio.arrays import Array
from netfolio.inference.bootstrap import circular_blocks, slipped_blocks, stationary_blocks
from netfolio.inference.differences import Comparison, Measure
from netfolio.inference.hac import gmm_sharpe_test, hac_test
from netfolio.inference.multiple import plain_tests, studentised_tests

Method = Literal["circular", "stationary", "prewhitened", "hac"]
BOOTSTRAPS = {
    "circular": (studentised_tests, circular_blocks),
    "stationary": (plain_tests, stationary_blocks),
    "slipped": (plain_tests, slipped_blocks),
}


def block_length(n_periods: int, stated: int | None = None) -> int:
    """That of a bootstrap's blocks: as stated, or else the cube root of the number of returns."""
    return stated or round(n_periods ** (1 / 3))


def compare(
    returns: Array,
    benchmark: Array,
    measure: Measure,
    method: Method | Literal["gmm", "slipped"],
    *,
    block: int | None = None,
    draws: int = 1000,
    seed: int = 0,
    lags: int = 5,
) -> list[Comparison]:
    """Each column of ``returns`` (T, series) against ``benchmark`` (T,). None depends on the others."""
    if method == "gmm":
        return [gmm_sharpe_test(series, benchmark, lags) for series in returns.T]
    if method in BOOTSTRAPS:
        tests, scheme = BOOTSTRAPS[method]
        resamples = scheme(len(benchmark), block_length(len(benchmark), block), draws, seed)
        return tests(returns, benchmark, measure, resamples)
    return [hac_test(series, benchmark, measure, method == "prewhitened") for series in returns.T]
