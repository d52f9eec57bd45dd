"""A user's files, as the command line, the workflow and `read_returns` take them."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from netfolio.data.formats.notes import Notes
from netfolio.data.tables import headings
from netfolio.data.tables.options import ReadOptions
from netfolio.data.tables.rate_sources import (
    FRENCH,
    outside_rate,
    rate_from_column,
    rate_origin,
)
from netfolio.data.tables.rates import MEANINGS
from netfolio.data.tables.read import read_asset_values, read_table
from netfolio.data.validation import by_asset, one_of
from netfolio.errors import ConfigError
from netfolio.prose import quoted


@dataclass(frozen=True)
class Sides:
    """What goes with a table of returns: a risk-free rate, a file of costs, and how to read each."""

    risk_free: str | None = None
    risk_free_units: str | None = None
    risk_free_options: ReadOptions = field(default_factory=ReadOptions)
    costs: str | None = None
    costs_options: ReadOptions = field(default_factory=ReadOptions)


@dataclass(frozen=True, eq=False)
class UserData:
    """What a backtest needs from files, with what the user should be told of them.

    ``rate_is`` says where the risk-free rate is: in a ``column``, a ``file``, ``french``, or nowhere.
    """

    returns: pd.DataFrame
    periods_per_year: int
    risk_free: pd.Series | None
    costs: pd.Series | None
    notes: Notes
    rate_is: str = ""


def read_inputs(source: Any, options: ReadOptions, sides: Sides, fetch: bool = True) -> UserData:
    """Unless it may ``fetch`` French's rate, that is left for the caller to add."""
    name, units = sides.risk_free, sides.risk_free_units
    if units and not name:
        raise ConfigError("--risk-free-units is set, but there is no rate. Name it with --risk-free.")
    if not sides.costs and sides.costs_options != ReadOptions():
        raise ConfigError("An option of the file of costs is set, but there is none. Name it with --costs.")
    if units is not None:
        one_of("risk_free_units", units, tuple(MEANINGS))
    table = read_table(source, options, name)
    origin = str(source) if isinstance(source, str | Path) else "the frame"
    notes = Notes(origin, list(table.inferred), list(table.warnings))
    returns, periods = table.returns, table.periods_per_year
    rate, rate_is, costs = None, "", None
    if table.rate is not None:
        rate_is = "column"
        rate = rate_from_column(table.rate, table.units, units, returns.index, periods, notes)
    elif name:
        rate_is = rate_origin(name, returns.columns, notes)
    if rate_is != "file" and sides.risk_free_options != ReadOptions():
        raise ConfigError("Options for a file of rates are set, but --risk-free names none. Leave them out.")
    if rate_is == FRENCH and units not in (None, "percent"):
        raise ConfigError("The unit of French's rate is known. Leave out --risk-free-units.")
    if name and (rate_is == "file" or (rate_is == FRENCH and fetch)):
        rate = outside_rate(name, sides.risk_free_options, units, returns, periods, notes)
    cash = [asset for asset in returns if headings.key(asset) in headings.RATES]
    if cash and not name:
        notes.warn(f"{quoted(cash[0])} is treated as an asset. If it is the rate, name it with --risk-free.")
    if sides.costs:
        values = read_asset_values(sides.costs, "costs", sides.costs_options)
        notes.adopt(Notes(sides.costs, [*values.attrs["inferred"]], [*values.attrs["warnings"]]))
        costs = by_asset(values, returns.columns, sides.costs)
    return UserData(returns, periods, rate, costs, notes, rate_is)
