"""Factor regressions."""

from dataclasses import dataclass

import numpy as np

from netfolio.arrays import Array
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
    coefficients = np.linalg.lstsq(design, excess)[0]
    residuals = excess - design @ coefficients
    bread = np.linalg.inv(design.T @ design)
    covariance = len(excess) * bread @ newey_west(design * residuals[:, None], lags) @ bread
    return Regression(coefficients, np.sqrt(covariance.diagonal()), float(1 - residuals.var() / excess.var()))
