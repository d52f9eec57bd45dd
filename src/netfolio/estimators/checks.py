"""What the large covariance estimators ask of their input."""

import numpy as np
from numpy.typing import ArrayLike

from netfolio.arrays import Array
from netfolio.errors import DataError


def checked_returns(returns: ArrayLike, min_rows: int, estimator: str) -> Array:
    """``returns`` as a (T, N) array, all finite, with no constant column.

    Errors name a column by its label if ``returns`` is a data frame, and else by its position.
    """
    values = np.ascontiguousarray(returns, dtype=float)
    if values.ndim != 2 or len(values) < min_rows or not values.size:
        raise DataError(
            f"{estimator} needs a table of at least {min_rows} returns, with a column for each asset, "
            f"but got shape {values.shape}. Use a longer window."
        )
    lowest, highest = values.min(axis=0), values.max(axis=0)
    faults = {
        "has a missing or infinite return": ~(np.isfinite(lowest) & np.isfinite(highest)),
        f"has the same return in all {len(values)} rows": lowest == highest,
    }
    for fault, columns in faults.items():
        if columns.any():
            label = getattr(returns, "columns", range(len(columns)))[int(columns.argmax())]
            raise DataError(
                f"Column {label} {fault}, so {estimator} cannot estimate its risk. "
                "Correct its returns or leave it out."
            )
    return values
