"""Array types shared by the numerical code."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


def read_only(values: Array) -> Array:
    """Lock an array that several strategies will share."""
    values.flags.writeable = False
    return values
