"""What every benchmark case returns, and how it is timed."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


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
