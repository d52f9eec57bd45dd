"""The two-sided tests of a pair of series, by name."""

from typing import Literal

from netfolio.arrays import Array
from netfolio.inference.bootstrap import circular_blocks, plain_test, stationary_blocks, studentised_test
from netfolio.inference.differences import Comparison, Measure
from netfolio.inference.hac import hac_test

Method = Literal["circular", "stationary", "prewhitened", "hac"]


def default_block(n_periods: int) -> int:
    return round(n_periods ** (1 / 3))


def compare(
    first: Array, second: Array, measure: Measure, method: Method, block: int, draws: int, seed: int
) -> Comparison:
    """Only the two bootstraps read ``block``, ``draws`` and ``seed``."""
    if method in ("prewhitened", "hac"):
        return hac_test(first, second, measure, prewhiten=method == "prewhitened")
    test, scheme = (
        (studentised_test, circular_blocks) if method == "circular" else (plain_test, stationary_blocks)
    )
    return test(first, second, measure, scheme(len(first), block, draws, seed))
