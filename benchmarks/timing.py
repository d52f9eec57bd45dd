"""What every benchmark case returns, and how it is timed."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from operator import itemgetter
from typing import TypeVar

T = TypeVar("T")
U = TypeVar("U")


@dataclass(frozen=True)
class Measurement:
    """One row of ``results/benchmarks.csv``. The answers agree if ``max_gap <= allowed_gap``."""

    peer: str
    peer_seconds: float
    seconds: float
    max_gap: float
    allowed_gap: float


def timed(work: Callable[[], T], repeats: int = 1) -> tuple[float, T]:
    """The best wall time of ``repeats`` calls, and the last result."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return best, result


def in_turns(
    ours: Callable[[], T], theirs: Callable[[], U], rounds: int = 3
) -> tuple[tuple[float, T], tuple[float, U]]:
    """`timed` for both sides, alternating, so that a slow spell of the machine cannot fall on one alone."""
    turns = [(timed(ours, 10), timed(theirs)) for _ in range(rounds)]
    return min((turn[0] for turn in turns), key=itemgetter(0)), min(
        (turn[1] for turn in turns), key=itemgetter(0)
    )
