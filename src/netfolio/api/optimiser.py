"""One cost-aware portfolio, from the caller's own estimates."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from netfolio.arrays import Array
from netfolio.data.validation import ByAsset, by_asset, finite_number, numeric_table
from netfolio.errors import ConfigError, DataError
from netfolio.prose import listed
from netfolio.solvers.pnorm import CostlyProblem
from netfolio.solvers.problem import Constraints
from netfolio.threads import blas_threads_for

NOT_GIVEN: Any = object()
UNITS_WARNING = "held must be weights, which sum to about 1, and a cost is a decimal: 50 bp is 0.005."


def optimise(
    covariance: pd.DataFrame | Array,
    mean: ByAsset | Array | None = None,
    held: ByAsset | Array | None = NOT_GIVEN,
    *,
    risk_aversion: float = 2.0,
    cost: float | ByAsset = 0.0,
    p: float = 1.0,
    cost_matrix: pd.DataFrame | None = None,
    long_only: bool = False,
    max_weight: float | None = None,
    max_gross: float | None = None,
    max_turnover: float | None = None,
    min_weight: float | None = None,
) -> Any:
    """The weights that sum to one and minimise ``gamma/2 w'Sw - mean'w + cost ||L (w - held)||_p^p``.

    Olivares-Nadal and DeMiguel (2018), problem (1). With no ``mean``, and the default
    ``risk_aversion`` (gamma), that is the variance plus the cost.

    Parameters
    ----------
    covariance : (N, N) DataFrame or array
        S, of one period's returns in decimals.
    mean : Series, dict or (N,) array, optional
        The expected returns of the same period. An array is in the order of the columns.
    held : Series, dict or (N,) array, optional
        The weights now; an asset that is left out has none. A cost or ``max_turnover`` needs them, or None
        for a first portfolio, which is free.
    risk_aversion : float
        Gamma, above zero.
    cost : float, Series or dict
        Per unit traded, in decimals: 50 bp is 0.005. One for each asset makes the last term
        ``sum(cost * |w - held|**p)``.
    p : float
        From 1, a proportional cost, to 2, a quadratic one.
    cost_matrix : DataFrame, optional
        L, with a column for each asset. By default it is the identity.
    long_only : bool
        Whether to forbid short sales.
    max_weight, max_gross, max_turnover : float, optional
        Bounds on each absolute weight, on their sum, and on the sum of absolute trades.
    min_weight : float, optional
        The least weight of each asset.

    Returns
    -------
    Series or (N,) array
        The weights: by asset if ``covariance`` is a DataFrame, and else an array.

    Raises
    ------
    InfeasibleError
        If no portfolio meets the bounds.

    Examples
    --------
    >>> covariance = pd.DataFrame(0.01 * np.eye(2), ["A", "B"], ["A", "B"])
    >>> netfolio.optimise(covariance, held={"B": 0.3, "A": 0.7}, cost=0.002).round(6).to_dict()
    {'A': 0.6, 'B': 0.4}
    """
    plain = isinstance(covariance, np.ndarray)
    covariance = numeric_table(pd.DataFrame(covariance) if plain else covariance, "covariance")
    assets = covariance.columns
    if isinstance(covariance.index, pd.RangeIndex) and len(covariance) == len(assets):
        covariance = covariance if assets.isin(covariance.index).all() else covariance.set_axis(assets)
    if plain and any(isinstance(values, pd.Series | Mapping) for values in (mean, held, cost)):
        raise DataError(
            "The covariance has no labels to join others by. Give it as a DataFrame, or all as arrays."
        )
    mean = _labelled(mean, "mean", assets)
    held = _labelled(held, "held", assets)
    cost = _labelled(cost, "cost", assets)
    risk = _columns(covariance.T, assets, "The index of covariance")
    if np.abs(risk - risk.T).max() > 1e-8 * np.abs(risk).max():
        raise DataError("covariance is not symmetric. Check that its rows carry the right labels.")
    p = finite_number("p", p, 1)
    scale, matrix = _cost_terms(cost, cost_matrix, assets, p)
    if held is NOT_GIVEN and (scale or max_turnover is not None):
        raise ConfigError("A cost or max_turnover applies to trades, so give the weights that are held.")
    for name, bound in (("max_weight", max_weight), ("max_gross", max_gross), ("max_turnover", max_turnover)):
        if bound is not None:
            finite_number(name, bound, 0)
    if min_weight is not None:
        finite_number("min_weight", min_weight)
    if held is None or held is NOT_GIVEN:
        held, scale, max_turnover = {}, 0.0, None
    problem = CostlyProblem(
        mean=np.zeros(len(assets)) if mean is None else by_asset(mean, assets, "mean").to_numpy(),
        covariance=(risk + risk.T) / 2,
        held=by_asset(held, assets, "held", absent=0.0).to_numpy(),
        risk_aversion=finite_number("risk_aversion", risk_aversion),
        cost=scale,
        p=p,
        cost_matrix=matrix,
        constraints=Constraints(bool(long_only), max_weight, max_gross, max_turnover, min_weight=min_weight),
    )
    if problem.held.sum() > 2 or (p == 1 and cost_matrix is None and scale >= 1):
        warnings.warn(UNITS_WARNING, stacklevel=2)
    with blas_threads_for(len(assets)):
        weights = problem.solve()
    return weights if plain else pd.Series(weights, assets, name="weight")


def _labelled(values: Any, name: str, assets: pd.Index) -> Any:
    if not isinstance(values, np.ndarray | list | tuple):
        return values
    shape = np.shape(values)
    if shape != (len(assets),):
        raise DataError(f"{name} has the shape {shape}, for {len(assets)} assets. Give one value each.")
    return pd.Series(values, assets)


def _columns(table: pd.DataFrame, assets: pd.Index, name: str) -> Array:
    unmatched = assets.symmetric_difference(table.columns, sort=False)
    if len(unmatched):
        raise DataError(f"{name} and the columns of covariance differ in {listed(unmatched)}. Match them.")
    return table[assets].to_numpy()


def _cost_terms(
    cost: float | ByAsset, cost_matrix: pd.DataFrame | None, assets: pd.Index, p: float
) -> tuple[float, Array]:
    """Kappa and Lambda of the paper."""
    if not isinstance(cost, pd.Series | Mapping):
        if cost_matrix is None:
            return finite_number("cost", cost, 0), np.eye(len(assets))
        matrix = _columns(numeric_table(cost_matrix, "cost_matrix"), assets, "The columns of cost_matrix")
        return finite_number("cost", cost, 0), matrix
    if cost_matrix is not None:
        raise ConfigError("With a cost_matrix, the cost is one number. Put each asset's cost in the matrix.")
    costs = by_asset(cost, assets, "cost").to_numpy()
    finite_number("Each cost", costs.min().item(), 0)
    return float(costs.max()), np.diag((costs / (costs.max() or 1)) ** (1 / p))
