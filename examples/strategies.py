"""A strategy of your own is a function from the past, and what you hold, to weights."""

import numpy as np

from netfolio import Window


def inverse_volatility(window: Window, held: np.ndarray | None, speed: float = 0.25) -> np.ndarray:
    """Move a share ``speed`` of the way from the holdings to weights in proportion to 1 / volatility."""
    target = 1 / window.returns.std(axis=0)
    target /= target.sum()
    if held is None:  # the first date
        return target
    weights = held + speed * (target - held)
    return weights / weights.sum()
