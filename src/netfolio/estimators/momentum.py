"""Momentum as the expected return: Ledoit and Wolf (2024), section 4.2."""

import numpy as np
from numpy.typing import ArrayLike

from netfolio.arrays import Array
from netfolio.errors import ConfigError, DataError


def momentum(returns: ArrayLike, window: int = 252, skip: int = 21) -> Array:
    """Each asset's geometric mean over the last ``window`` decimal returns, less the latest ``skip``."""
    if not 0 <= skip < window:
        raise ConfigError(f"Momentum cannot skip {skip} of {window} returns. Skip from 0 to {window - 1}.")
    values = np.asarray(returns, dtype=float)
    if len(values) < window:
        raise DataError(
            f"Momentum needs {window} returns, but there are {len(values)}. "
            "Use a longer estimation window or a shorter momentum window."
        )
    # An excess return can fall just below -100%; that is still a total loss.
    used = np.maximum(values[-window : len(values) - skip], -1.0)
    with np.errstate(divide="ignore"):
        return np.expm1(np.log1p(used).mean(axis=0))
