"""Factor regressions."""

from dataclasses import dataclass

import numpy as np

from netfolio.arrays import Array
from netfolio.errors import DataError
from netfolio.inference.hac import newey_west


@dataclass(frozen=True, eq=False)
class Regression:
    """Coefficients and their standard errors, the intercept first."""

    coefficients: Array
    standard_errors: Array
    r_squared: float


def factor_regression(excess: Array, factors: Array, lags: int) -> Regression:
    """Least squares with Newey-West standard errors; ``lags=0`` gives White's."""
    design = np.column_stack([np.ones(len(excess)), factors])
    if not (np.isfinite(design).all() and np.isfinite(excess).all()):
        raise DataError("A regression needs a return and every factor on every date. Check their spans.")
    coefficients, _, rank, _ = np.linalg.lstsq(design, excess)
    if not rank == design.shape[1] < len(excess):
        raise DataError(
            f"{len(excess)} returns cannot identify {design.shape[1]} coefficients. "
            "Use a longer sample, and no factor that is constant or repeats others."
        )
    residuals = excess - design @ coefficients
    bread = np.linalg.inv(design.T @ design)
    covariance = len(excess) * bread @ newey_west(design * residuals[:, None], lags) @ bread
    return Regression(coefficients, np.sqrt(covariance.diagonal()), float(1 - residuals.var() / excess.var()))
