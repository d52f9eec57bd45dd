"""Covariance estimates with their assets' labels. Each is for one period, in the unit of the returns."""

from typing import Literal

import pandas as pd

from netfolio.data.tables.frames import refuse_prices
from netfolio.data.validation import in_time_order, numeric_table, one_of, whole_number
from netfolio.estimators.checks import checked_returns
from netfolio.estimators.qis import qis
from netfolio.estimators.shrinkage import linear_shrinkage
from netfolio.threads import blas_threads_for


def _returns(returns: pd.DataFrame) -> pd.DataFrame:
    table = numeric_table(returns, "returns")
    refuse_prices(table, "returns")
    return table


def shrunk_covariance(
    returns: pd.DataFrame, target: Literal["identity", "market"] = "identity"
) -> pd.DataFrame:
    """Linear shrinkage towards a multiple of the identity, or one factor: Ledoit and Wolf (2004, 2003).

    The market is the equal-weighted mean of the assets, and the divisor is T - 1.

    Parameters
    ----------
    returns : DataFrame, shape (periods, assets)
        Returns in any one unit, with no value missing. Prices are refused.
    target : "identity" or "market"
        What the sample covariance is pulled towards.

    Returns
    -------
    DataFrame, shape (assets, assets)
        The covariance of one period, in the square of that unit. ``attrs["intensity"]`` is the weight of the
        target, from 0 to 1.

    Examples
    --------
    >>> covariance = netfolio.shrunk_covariance(returns, "market")
    >>> list(covariance.index), 0 < covariance.attrs["intensity"] <= 1
    (['A', 'B', 'C', 'D'], True)
    """
    returns = _returns(returns)
    values = checked_returns(returns, 3, "Linear shrinkage")
    with blas_threads_for(returns.shape[1]):
        matrix, intensity = linear_shrinkage(values, one_of("target", target, ("identity", "market")))
    covariance = pd.DataFrame(matrix, returns.columns, returns.columns)
    covariance.attrs["intensity"] = intensity
    return covariance


def qis_covariance(returns: pd.DataFrame) -> pd.DataFrame:
    """Quadratic-inverse shrinkage: Ledoit and Wolf (2022). It is invertible even with more assets than rows.

    Parameters
    ----------
    returns : DataFrame, shape (periods, assets)
        Returns in any one unit, with no value missing. Prices are refused.

    Returns
    -------
    DataFrame, shape (assets, assets)
        The covariance of one period, in the square of that unit.

    Examples
    --------
    >>> int(np.linalg.matrix_rank(netfolio.qis_covariance(returns.tail(3))))
    4
    """
    returns = _returns(returns)
    with blas_threads_for(returns.shape[1]):
        return pd.DataFrame(qis(returns), returns.columns, returns.columns)


def dcc_nl_covariance(returns: pd.DataFrame, horizon: int = 1) -> pd.DataFrame:
    """The mean of DCC-NL's forecasts for the next ``horizon`` periods: Engle, Ledoit and Wolf (2019).

    The likelihood pairs neighbouring columns, so their order matters.

    Parameters
    ----------
    returns : DataFrame, shape (periods, assets)
        Returns in any one unit, with no value missing. Prices are refused. Dated rows are sorted; others
        must run oldest first.
    horizon : int
        The number of periods ahead over which the forecasts are averaged.

    Returns
    -------
    DataFrame, shape (assets, assets)
        The covariance of one period, in the square of that unit.

    Examples
    --------
    >>> netfolio.dcc_nl_covariance(returns, horizon=3).shape
    (4, 4)
    """
    from netfolio.estimators.dcc import dcc_nl

    table = in_time_order(_returns(returns))
    with blas_threads_for(table.shape[1]):
        matrix = dcc_nl(table, "average", whole_number("horizon", horizon, 1))
    return pd.DataFrame(matrix, table.columns, table.columns)
