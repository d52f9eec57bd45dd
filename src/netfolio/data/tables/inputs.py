"""A user's files, as the command line, the workflow and `read_returns` take them."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from netfolio.data.formats.notes import Notes
from netfolio.data.tables.asset_values import read_asset_values
from netfolio.data.tables.frames import on_one_calendar, warn_of_unnamed_rate
from netfolio.data.tables.options import ReadOptions
from netfolio.data.tables.rate_sources import FRENCH, outside_rate, rate_from_column, rate_origin
from netfolio.data.tables.rates import MEANINGS
from netfolio.data.tables.read import read_table
from netfolio.data.validation import by_asset, one_of
from netfolio.errors import ConfigError
from netfolio.prose import listed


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
    """Unless it may ``fetch`` French's rate, that is left for the caller to add, to excess returns too."""
    name, units = sides.risk_free, sides.risk_free_units
    if units and not name:
        raise ConfigError("--risk-free-units is set, but there is no rate. Name it with --risk-free.")
    if not sides.costs and sides.costs_options != ReadOptions():
        raise ConfigError("An option of the file of costs is set, but there is none. Name it with --costs.")
    if units is not None:
        one_of("risk_free_units", units, tuple(MEANINGS))
    excess = options.is_excess and bool(name)  # then the rate is added before any compounding
    table = read_table(source, replace(options, resample=None) if excess else options, name)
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
    if excess and rate is not None:
        returns = returns.add(rate, axis=0)
        notes.infer("The risk-free rate was added to the excess returns, which makes them total returns.")
    if excess and options.resample:
        if rate is None:
            raise ConfigError("Excess returns with French's rate cannot be resampled here. Name his file.")
        both = pd.concat([returns, rate], axis=1)
        both, periods = on_one_calendar(both, periods, options.resample, 0, notes)
        returns, rate = both.iloc[:, :-1], both.iloc[:, -1]
    if not name:
        warn_of_unnamed_rate(returns.columns, "--risk-free", notes)
    if sides.costs:
        values = read_asset_values(sides.costs, "costs", sides.costs_options, returns.columns)
        notes.adopt(Notes(sides.costs, [*values.attrs["inferred"]], [*values.attrs["warnings"]]))
        costs = by_asset(values, returns.columns, sides.costs)
        if len(values) > len(costs):
            notes.infer(f"These have costs, but are no assets: {listed(values.index.drop(costs.index))}.")
    return UserData(returns, periods, rate, costs, notes, rate_is)
