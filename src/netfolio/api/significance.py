"""Tests of performance on labelled series of decimal returns. Sharpe ratios need excess returns."""

import warnings
from typing import Any, get_args

import numpy as np
import pandas as pd

from netfolio.data.tables.frames import refuse_prices
from netfolio.data.validation import (
    as_pandas,
    finite_number,
    in_time_order,
    numeric_table,
    one_of,
    whole_number,
)
from netfolio.errors import ConfigError, DataError
from netfolio.inference.bootstrap import Resamples, circular_blocks
from netfolio.inference.differences import Comparison, Measure, MeasureName, require_testable
from netfolio.inference.methods import Method, block_length, compare
from netfolio.inference.multiple import confidence_set_p_values, sharpe_tests
from netfolio.prose import listed, quoted
from netfolio.threads import blas_threads_for

DRAWS = 4999
MAX_BLOCKS = 10**8  # over all draws; beyond it they would take gigabytes


def compare_performance(
    first: pd.Series,
    second: pd.Series,
    measure: MeasureName = "sharpe",
    method: Method = "circular",
    *,
    risk_aversion: float = 3.0,
    draws: int = DRAWS,
    block: int | None = None,
    seed: int = 0,
) -> Comparison:
    """A two-sided test that two series perform alike, on the dates that both have: Ledoit and Wolf (2008).

    Parameters
    ----------
    measure : "sharpe", "log-variance", "variance" or "cer"
        The certainty equivalent is ``mean - risk_aversion / 2 * variance``.
    method : "circular", "stationary", "prewhitened" or "hac"
        The studentised circular block bootstrap; the stationary bootstrap, which is not studentised;
        or the normal approximation with a HAC error, prewhitened or not.
    block : int, optional
        The bootstrap's block length, or its mean. By default, the cube root of the number of returns.

    Returns
    -------
    Comparison
        ``difference`` (first less second, for one period), ``standard_error`` and ``p_value``.

    Examples
    --------
    >>> netfolio.compare_performance(returns["A"] + 0.03, returns["B"]).p_value < 0.01
    True
    >>> netfolio.compare_performance(returns["A"], 2 * returns["A"], method="hac").p_value
    1.0
    """
    first, second = as_pandas(first), as_pandas(second)
    if not (isinstance(first, pd.Series) and isinstance(second, pd.Series)):
        raise DataError("The two series must be pandas Series, so that their dates can be matched.")
    one, other = (
        numeric_table(series.to_frame(name), f"the {name} series", complete=False)
        for name, series in (("first", first), ("second", second))
    )
    pair = _testable(_without_zone(one).join(_without_zone(other), how="inner")).to_numpy()
    statistic = Measure(
        one_of("measure", measure, get_args(MeasureName)), finite_number("risk_aversion", risk_aversion, 0)
    )
    method = one_of("method", method, get_args(Method))
    block, draws, seed = checked_scheme(len(pair), draws, block, seed, method)
    if np.isnan(pair).any():
        return Comparison(np.nan, np.nan, np.nan)
    with blas_threads_for(2):
        (found,) = compare(pair[:, :1], pair[:, 1], statistic, method, block=block, draws=draws, seed=seed)
    return Comparison(*map(float, vars(found).values()))


def stepdown(
    returns: pd.DataFrame, benchmark: str, *, draws: int = DRAWS, block: int | None = None, seed: int = 0
) -> pd.DataFrame:
    """Test every column's Sharpe ratio against that of the column ``benchmark``: Romano and Wolf (2005).

    ``p_value`` is that of `compare_performance`. ``adjusted_p_value`` allows for the number of tests:
    rejecting where it is at most 0.05 gives a 5% chance of any false rejection. A column that lost all its
    wealth gets NaN, and a warning, and does not count among the tests.

    Examples
    --------
    >>> tests = netfolio.stepdown(returns.assign(B=returns["B"] + 0.03), benchmark="A")
    >>> tests["adjusted_p_value"].idxmin(), bool((tests["adjusted_p_value"] >= tests["p_value"]).all())
    ('B', True)
    """
    returns = _testable(returns)
    if not pd.api.types.is_hashable(benchmark) or benchmark not in returns or returns.shape[1] < 2:
        raise ConfigError(
            f"The benchmark must be one of two or more columns, but it is {quoted(benchmark)} and they are "
            f"{listed(returns.columns)}."
        )
    rivals, base = returns.drop(columns=[benchmark]), returns[benchmark].to_numpy()
    resamples = _resamples(len(returns), draws, block, seed)
    with blas_threads_for(returns.shape[1]):
        tests = pd.DataFrame(vars(sharpe_tests(rivals.to_numpy(), base, resamples)), rivals.columns)
    return tests[["difference", "standard_error", "p_value", "adjusted_p_value"]]


def confidence_set(
    returns: pd.DataFrame, level: float = 0.9, *, draws: int = DRAWS, block: int | None = None, seed: int = 0
) -> pd.DataFrame:
    """The columns that may have the highest Sharpe ratio: Hansen, Lunde and Nason (2011).

    Those that are ``included`` contain the best with probability ``level``.

    Examples
    --------
    >>> netfolio.confidence_set(returns.assign(B=returns["B"] + 0.03))["included"].to_dict()
    {'A': False, 'B': True, 'C': False, 'D': False}
    """
    if not 0 < finite_number("level", level) < 1:
        raise ConfigError(f"level must be between 0 and 1, such as 0.9, not {level}.")
    returns = _testable(returns)
    with blas_threads_for(returns.shape[1]):
        p_values = confidence_set_p_values(returns.to_numpy(), _resamples(len(returns), draws, block, seed))
    return pd.DataFrame({"p_value": p_values, "included": p_values > round(1 - level, 12)}, returns.columns)


def _without_zone(table: pd.DataFrame) -> pd.DataFrame:
    """Each date as it is written."""
    return table.tz_localize(None) if isinstance(table.index, pd.DatetimeIndex) else table


def _ruined(returns: pd.DataFrame) -> list[Any]:
    """The columns that lose everything in some period, with a warning."""
    # Beside a negative rate, the excess return of a total loss is a little above -1.
    ended = returns.iloc[-1].isna() & (returns.ffill().iloc[-1] < -0.99)
    ruined = ended | (returns <= -1).any()
    if ruined.all() and (returns.abs().median() > 0.2).all():
        warnings.warn(
            "Every series has losses of over 100%. If they are in percent, divide by 100.", stacklevel=4
        )
        return []
    if ruined.any():
        warnings.warn(
            f"{listed(returns.columns[ruined])} lost all wealth in some period, so no test is made of that.",
            stacklevel=4,
        )
    return list(returns.columns[ruined])


def _testable(returns: pd.DataFrame) -> pd.DataFrame:
    """The span in which every column has begun and none has ended. A hole within it is an error.

    A ruined portfolio's column comes back as NaN, and does not shorten the span of the others.
    """
    returns = as_pandas(returns)
    if isinstance(returns, pd.DataFrame) and not returns.notna().all(axis=1).any():
        raise DataError("The series have no date in common. Give them the same kind of index.")
    returns = in_time_order(numeric_table(returns, "returns", complete=False))
    refuse_prices(returns, "returns")
    sound = returns.drop(columns=_ruined(returns))
    rows = sound.notna().all(axis=1).to_numpy().nonzero()[0]
    sound = sound.iloc[rows[0] : rows[-1] + 1]
    if not sound.empty:
        require_testable(numeric_table(sound, "returns").to_numpy())
    return sound.reindex(columns=returns.columns)


def checked_scheme(
    n: int, draws: int, block: int | None, seed: int, method: Method = "circular"
) -> tuple[int, int, int]:
    """The checked block length, draws and seed."""
    block = block_length(n) if block is None else whole_number("block", block, 1)
    blocks = {"circular": n // block or 1, "stationary": n}.get(method, 0)
    if whole_number("draws", draws, 1) * blocks > MAX_BLOCKS:
        raise ConfigError(f"{draws} draws of {n} returns are too many. Use at most {MAX_BLOCKS // blocks}.")
    return block, int(draws), whole_number("seed", seed, 0)


def _resamples(n: int, draws: int, block: int | None, seed: int) -> Resamples:
    return circular_blocks(n, *checked_scheme(n, draws, block, seed))
