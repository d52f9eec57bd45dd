"""Checks of what callers pass, and the joins by label."""

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from netfolio.data.tables.parquet import as_arrow
from netfolio.errors import ConfigError, DataError
from netfolio.prose import listed, quoted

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


def row_name(label: Any) -> str:
    return f"{label:%Y-%m-%d}" if isinstance(label, pd.Timestamp) else str(label)


def is_foreign(value: Any) -> bool:
    """Whether it is a frame or a series of Polars, or a table of Arrow."""
    return type(value).__module__.partition(".")[0] in ("polars", "pyarrow")


def as_pandas(value: Any) -> Any:
    """A foreign frame has no index, so its first column of dates or text becomes that."""
    if not is_foreign(value):
        return value
    if hasattr(value, "dtype"):
        return pd.Series(value.to_numpy(), name=value.name)
    frame = as_arrow(value).to_pandas(date_as_object=False)
    label = next((name for name, kind in frame.dtypes.items() if kind.kind not in "fiub"), None)
    if (label) is None:
        return frame
    frame = frame.set_index(label)
    if frame.index.dtype.kind != "M" and frame.index.astype(str).str.fullmatch(r"\d{4}-\d\d-\d\d.*").all():
        frame.index = pd.to_datetime(frame.index)
    return frame


def _refuse_repeats(labels: pd.Index, kind: str, name: str) -> None:
    if labels.has_duplicates:
        label = row_name(labels[labels.duplicated()][0])
        raise DataError(f"{name} has more than one {kind} {label}. Keep one.")


def numeric_table(table: Any, name: str, complete: bool = True) -> pd.DataFrame:
    """``table`` as floats under unique labels; with no value missing if it must be ``complete``."""
    table = as_pandas(table)
    if not isinstance(table, pd.DataFrame):
        raise DataError(f"{name} must be a DataFrame of pandas or Polars, not {type(table).__name__}.")
    if table.empty:
        raise DataError(f"{name} is empty. Give it at least one row and one column.")
    _refuse_repeats(table.index, "row", name)
    _refuse_repeats(table.columns, "column", name)
    for column, dtype in table.dtypes.items():
        if dtype.kind not in "fiu":
            raise DataError(
                f"Column {quoted(column)} of {name} holds {dtype}, not numbers. Convert it, drop it, "
                "or make it the index."
            )
    table = table.astype(float)
    values = table.to_numpy()
    bad = ~np.isfinite(values) if complete else np.isinf(values)
    if bad.any():
        row, column = np.argwhere(bad)[0]
        raise DataError(
            f"{name} has {values[row, column]} in row {row_name(table.index[row])}, column "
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
    values = as_pandas(values)
    if isinstance(values, pd.DataFrame) and 1 in values.shape:
        is_row = isinstance(values.index, pd.RangeIndex) or values.shape[1] > 1
        values = values.iloc[0] if is_row else values.iloc[:, 0]
    if not isinstance(values, pd.Series | Mapping):
        raise DataError(f"{name} must be a Series or a dict keyed by asset, not {type(values).__name__}.")
    series = pd.Series(values)
    missing = assets.difference(series.index, sort=False)
    unknown = series.index.difference(assets, sort=False)
    if absent is None and len(missing):
        raise DataError(f"{name} has no value for {listed(missing)}. Give one for every asset.")
    if absent is not None and len(unknown):
        raise DataError(f"{name} names {listed(unknown)}, but the assets are {listed(assets)}. Match them.")
    series = series[series.index.isin(assets)]
    if len(series):
        series = numeric_table(series.to_frame("value"), name)["value"]
    return series.reindex(assets, fill_value=absent).astype(float)


def dated(table: Any, name: str, sort: bool = True) -> pd.DataFrame:
    """A table of numbers on plain dates, oldest first."""
    table = numeric_table(table, name, complete=False)
    index = table.index
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp(how="end")
    elif index.inferred_type in ("date", "datetime"):
        index = pd.DatetimeIndex(index)
    if not isinstance(index, pd.DatetimeIndex) or index.hasnans:
        raise DataError(f"Every row of {name} must have a date as its index. Convert it with pd.to_datetime.")
    if index.normalize().has_duplicates:
        raise DataError(f"The rows of {name} are intraday. Compound them to one return a day.")
    table = table.set_axis(index.tz_localize(None).normalize().rename("date"))
    return table.sort_index() if sort else table
