"""QIS and DCC-NL with scikit-learn's covariance interface."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.covariance import EmpiricalCovariance
from sklearn.utils.validation import validate_data

from netfolio.arrays import Array
from netfolio.estimators.dcc import fit_dcc, forecast_periods
from netfolio.estimators.garch import MIN_ROWS
from netfolio.estimators.qis import qis
from netfolio.threads import blas_threads_for


class QIS(EmpiricalCovariance):
    """Quadratic-inverse shrinkage: Ledoit and Wolf (2022), section 4.5. It allows N > T.

    ``fit`` takes a (T, N) array or DataFrame of returns in any unit, with no missing value.

    Parameters
    ----------
    store_precision : bool
        Whether to keep the inverse as ``precision_``.
    assume_centered : bool
        Whether the mean is known to be zero.

    Attributes
    ----------
    location_ : (N,) array
        The mean return.
    covariance_, precision_ : (N, N) arrays
        The covariance of one row's returns, in their unit squared, and its inverse.

    Examples
    --------
    >>> import numpy as np
    >>> returns = np.random.default_rng(0).normal(0, 0.01, size=(30, 50))
    >>> model = QIS().fit(returns)
    >>> int(np.linalg.matrix_rank(np.cov(returns.T))), int(np.linalg.matrix_rank(model.covariance_))
    (29, 50)
    """

    def fit(self, X: ArrayLike, y: None = None) -> Self:
        """Estimate from the (T, N) returns ``X``; ``y`` is ignored."""
        returns = _located(self, X, min_rows=2)
        with blas_threads_for(self.n_features_in_):
            self._set_covariance(qis(returns, demean=not self.assume_centered))
        return self


class DCCNL(EmpiricalCovariance):
    """DCC-NL: Engle, Ledoit and Wolf (2019). ``covariance_`` is a forecast for after the last row.

    ``fit`` takes a (T, N) array or DataFrame of returns in any unit, with 10 rows or more and no missing
    value. Rows must be in order of time. The likelihood pairs neighbouring columns, so their order
    matters too.

    Parameters
    ----------
    store_precision, assume_centered : bool
        As for `QIS`.
    forecast : "next" or "average"
        The covariance of the next period, or the mean of those of the next ``horizon`` periods.
    horizon : int
        In rows. Only the ``"average"`` forecast reads it.

    Attributes
    ----------
    location_ : (N,) array
        The mean return.
    covariance_, precision_ : (N, N) arrays
        The covariance of one row's returns, in their unit squared, and its inverse.
    model_ : `netfolio.estimators.dcc.Dcc`
        Each asset's GARCH parameters, the correlation target, and the dynamics about it.

    Examples
    --------
    >>> import numpy as np
    >>> returns = np.random.default_rng(0).normal(0, 0.01, size=(500, 4))
    >>> returns[-50:] *= 3
    >>> model = DCCNL().fit(returns)
    >>> model.covariance_.shape
    (4, 4)
    >>> bool((model.covariance_.diagonal() > 2 * returns.var(axis=0)).all())
    True
    """

    def __init__(
        self,
        *,
        store_precision: bool = True,
        assume_centered: bool = False,
        forecast: str = "next",
        horizon: int = 21,
    ) -> None:
        super().__init__(store_precision=store_precision, assume_centered=assume_centered)
        self.forecast = forecast
        self.horizon = horizon

    def fit(self, X: ArrayLike, y: None = None) -> Self:
        """Estimate from the (T, N) returns ``X``, oldest first; ``y`` is ignored."""
        periods = forecast_periods(self.forecast, self.horizon)
        returns = _located(self, X, MIN_ROWS)
        with blas_threads_for(self.n_features_in_):
            self.model_ = fit_dcc(returns, demean=not self.assume_centered)
            self._set_covariance(self.model_.forecast(periods))
        return self


def _located(estimator: EmpiricalCovariance, table: ArrayLike, min_rows: int) -> ArrayLike:
    """Validate ``table`` and set the estimator's mean. A data frame keeps its labels, for errors to name."""
    values: Array = validate_data(estimator, table, dtype=float, ensure_min_samples=min_rows)
    estimator.location_ = np.zeros(values.shape[1]) if estimator.assume_centered else values.mean(axis=0)
    return table if hasattr(table, "columns") else values
