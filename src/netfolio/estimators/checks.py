"""What the large covariance estimators ask of their input."""

import numpy as np
from numpy.typing import ArrayLike

from netfolio.arrays import Array
from netfolio.errors import DataError

FEW_ROWS = 16  # enough to show that most columns vary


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
    constant = (values[:FEW_ROWS] == values[0]).all(axis=0)
    constant[constant] = (values[:, constant] == values[0, constant]).all(axis=0)
    with np.errstate(invalid="ignore", over="ignore"):
        finite = np.isfinite(values.sum(axis=0))
    faults = {
        "has a missing or infinite return": ~finite,
        f"has the same return in all {len(values)} rows": constant,
    }
    for fault, columns in faults.items():
        if columns.any():
            label = getattr(returns, "columns", range(len(columns)))[int(columns.argmax())]
            raise DataError(
                f"Column {label} {fault}, so {estimator} cannot estimate its risk. "
                "Correct its returns or leave it out."
            )
    return values
