"""Checks of what callers pass, and the joins by label."""

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from netfolio.data.dataset import Dataset
from netfolio.data.tables.frequencies import frequency_of
from netfolio.data.tables.notes import listed, quoted
from netfolio.errors import ConfigError, DataError

ByAsset: TypeAlias = pd.Series | Mapping[Any, float]


def whole_number(name: str, value: Any, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ConfigError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def finite_number(name: str, value: Any, least: float = -np.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(float(value)) < np.inf:
        raise ConfigError(f"{name} must be a finite number, not {value!r}.")
    if float(value) < least:
        raise ConfigError(f"{name} must be at least {least:g}, not {value!r}.")
    return float(value)


def one_of(name: str, value: Any, choices: tuple[str, ...]) -> Any:
    if value not in choices:
        raise ConfigError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
    return value


def _row(label: Any) -> str:
    return f"{label:%Y-%m-%d}" if isinstance(label, pd.Timestamp) else str(label)


def numeric_table(table: Any, name: str, complete: bool = True) -> pd.DataFrame:
    """``table`` as floats under unique labels; with no value missing if it must be ``complete``."""
    if not isinstance(table, pd.DataFrame):
        raise DataError(f"{name} must be a pandas DataFrame, not {type(table).__name__}.")
    if table.empty:
        raise DataError(f"{name} is empty. Give it at least one row and one column.")
    for labels, kind in ((table.index, "row"), (table.columns, "column")):
        if labels.has_duplicates:
            raise DataError(
                f"{name} has more than one {kind} {_row(labels[labels.duplicated()][0])}. Keep one."
            )
    for column, dtype in table.dtypes.items():
        if dtype.kind not in "fiu":
            raise DataError(
                f"Column {quoted(column)} of {name} holds {dtype}, not numbers. Convert it, drop it, "
                "or make it the index."
            )
    table = table.astype(float)
    values = table.to_numpy()
    if (bad := ~np.isfinite(values) if complete else np.isinf(values)).any():
        row, column = np.argwhere(bad)[0]
        raise DataError(
            f"{name} has {values[row, column]} in row {_row(table.index[row])}, column "
            f"{quoted(table.columns[column])}. Correct it, or leave that row or column out."
        )
    return table


def in_time_order(table: pd.DataFrame) -> pd.DataFrame:
    """Rows that are dated, oldest first; others as they stand."""
    return table.sort_index() if isinstance(table.index, pd.DatetimeIndex | pd.PeriodIndex) else table


def by_asset(values: Any, assets: pd.Index, name: str, absent: float | None = None) -> pd.Series:
    """``values`` in the order of ``assets``.

    Without a value for the ``absent``, every asset must be there and others are passed over. With
    one, other labels are refused, since a misspelt name would pass for an absent one.
    """
    if not isinstance(values, pd.Series | Mapping):
        raise DataError(f"{name} must be a Series or a dict keyed by asset, not {type(values).__name__}.")
    series = pd.Series(values)
    if absent is None and len(missing := assets.difference(series.index, sort=False)):
        raise DataError(f"{name} has no value for {listed(missing)}. Give one for every asset.")
    if absent is not None and len(unknown := series.index.difference(assets, sort=False)):
        raise DataError(f"{name} names {listed(unknown)}, but the assets are {listed(assets)}. Match them.")
    if len(series := series[series.index.isin(assets)]):
        series = numeric_table(series.to_frame("value"), name)["value"]
    return series.reindex(assets, fill_value=absent).astype(float)


def _dated(table: Any, name: str) -> pd.DataFrame:
    """A table of numbers on plain dates, oldest first."""
    table = numeric_table(table, name, complete=False)
    index = table.index
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp(how="end")
    elif index.inferred_type in ("date", "datetime"):
        index = pd.DatetimeIndex(index)
    if not isinstance(index, pd.DatetimeIndex) or index.hasnans:
        raise DataError(f"Every row of {name} must have a date as its index. Convert it with pd.to_datetime.")
    days = index.tz_localize(None).normalize().rename("date")
    return numeric_table(table.set_axis(days), name, complete=False).sort_index()


def _decimal_returns(returns: Any) -> pd.DataFrame:
    returns = _dated(returns, "returns")
    values = returns.to_numpy()
    if (values < -1).any():
        row, column = np.argwhere(values < -1)[0]
        raise DataError(
            f"{quoted(returns.columns[column])} returns {values[row, column]:g} on "
            f"{_row(returns.index[row])}, a loss of more than everything. Returns must be decimals: divide "
            "percent by 100."
        )
    if np.isnan(values).all():
        raise DataError("Every value of returns is missing. Check how the table was made.")
    if np.nanmedian(values) > 1:
        raise DataError("Most returns exceed 100%, so they look like prices. Pass prices.pct_change().")
    # pct_change leaves an empty first row.
    return returns.loc[returns.first_valid_index() :]


def _periods_per_year(dates: pd.DatetimeIndex) -> int:
    days = list(dates.date)
    if (frequency := frequency_of(days)) is None:
        raise DataError(
            "The dates are not daily, weekly, monthly, quarterly or annual. Set periods_per_year."
        )
    for row, step in enumerate(frequency.steps(days)):
        if step > frequency.longest_step:
            raise DataError(
                f"The returns are {frequency.name}, but skip from {days[row]} to {days[row + 1]}. "
                "Fill the gap, or set periods_per_year to accept it."
            )
    return frequency.periods_per_year


def _risk_free(rate: Any, dates: pd.DatetimeIndex, periods_per_year: int) -> pd.Series:
    if not isinstance(rate, pd.Series):
        rate = pd.Series(finite_number("risk_free, if not a Series,", rate), dates)
    rate, keys = _dated(rate.to_frame("rate"), "risk_free")["rate"], dates
    own, wanted = frequency_of(list(rate.index.date)), frequency_of(list(dates.date))
    if own and wanted and own.name != wanted.name:
        raise DataError(
            f"The risk-free rate is {own.name}, but the returns are {wanted.name}. Give it at their "
            "frequency."
        )
    if periods_per_year == 12 and rate.index.to_period("M").is_unique:
        # Sources date a month by its first, last or last working day.
        rate, keys = rate.to_period("M"), dates.to_period("M")
    rate = rate.reindex(keys).set_axis(dates)
    if (typical := rate.median()) * periods_per_year > 0.5:
        raise DataError(
            f"A risk-free rate of {typical:g} a period is {typical * periods_per_year:.0%} a year. "
            "Give the return of one period, in decimals."
        )
    return rate


def _unit_costs(cost: Any, assets: pd.Index) -> pd.Series:
    flat = not isinstance(cost, pd.Series | Mapping)
    costs = pd.Series(finite_number("cost", cost), assets) if flat else by_asset(cost, assets, "cost")
    if len(wrong := costs[(costs < 0) | (costs >= 1)]):
        subject = "The cost" if flat else f"The cost of {quoted(wrong.index[0])}"
        raise ConfigError(
            f"{subject} is {wrong.iloc[0]:g}. Give a decimal from 0 to below 1: 50 bp is 0.005."
        )
    return costs


def as_dataset(
    returns: pd.DataFrame,
    cost: float | ByAsset,
    risk_free: float | pd.Series | None,
    periods_per_year: int | None,
) -> tuple[Dataset, float]:
    """The dataset, and the flat cost: the mean over assets where each has its own."""
    returns = _decimal_returns(returns)
    if periods_per_year is None:
        periods_per_year = _periods_per_year(returns.index)
    periods_per_year = whole_number("periods_per_year", periods_per_year, 1)
    rate = None if risk_free is None else _risk_free(risk_free, returns.index, periods_per_year)
    costs = _unit_costs(cost, returns.columns)
    if not isinstance(cost, pd.Series | Mapping):
        return Dataset(returns, periods_per_year, risk_free=rate), float(cost)
    table = pd.DataFrame([costs.to_numpy()], returns.index[:1], returns.columns)
    return Dataset(returns, periods_per_year, risk_free=rate, costs=table), float(costs.mean())
