"""The experiment that both Kourtis papers need."""

from functools import partial
from typing import Any

from netfolio.strategies.tu_zhou import tu_zhou
from netfolio.study.evidence import Experiment


def _unadjusted(part: Any) -> Any:
    return partial(part, unadjusted=True) if isinstance(part, partial) and part.func is tu_zhou else part


MIXING_WEIGHT = Experiment(
    "Another mixing weight",
    "Tu and Zhou's weight from the unadjusted squared Sharpe ratio and the biased inverse. This variant "
    "was found by a search among many, so it locates the gap in that weight but does not say what the "
    "authors did.",
    swap=_unadjusted,
)
