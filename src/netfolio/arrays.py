"""Array types shared by the numerical code."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def read_only(values: Array) -> Array:
    """Lock an array that several strategies will share."""
    values.flags.writeable = False
    return values


def column_blocks(values: NDArray) -> list[slice]:
    """Runs of columns that are small enough to make temporary copies of."""
    width = max(2**20 // max(len(values), 1), 1)
    return [slice(first, first + width) for first in range(0, values.shape[1], width)]
