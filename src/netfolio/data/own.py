"""A user's files, as the command line and the workflow take them."""

from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from netfolio.data.dataset import Dataset, Provenance, Source
from netfolio.data.given import as_dataset, by_asset
from netfolio.data.selection import SIMULATED
from netfolio.data.tables.notes import listed, quoted
from netfolio.data.tables.options import ReadOptions
from netfolio.data.tables.read import read_asset_values, read_table
from netfolio.errors import DataError
from netfolio.files import sha256


@dataclass(frozen=True, eq=False)
class Inputs:
    """What a backtest needs from files, with what the user should be told of them."""

    returns: pd.DataFrame
    periods_per_year: int
    risk_free: pd.Series | None
    costs: pd.Series | None
    inferred: tuple[str, ...]
    warnings: tuple[str, ...]


def read_inputs(path: str, options: ReadOptions, risk_free: str | None, costs: str | None) -> Inputs:
    """``risk_free`` names a column of the file; ``costs`` is a file with a cost for each asset."""
    if risk_free and options.columns and risk_free not in options.columns:
        options = replace(options, columns=(*options.columns, risk_free))
    table = read_table(path, options)
    returns, rate, each, inferred, odd = table.returns, None, None, table.inferred, table.warnings
    if risk_free:
        if risk_free not in returns or returns.shape[1] < 2:
            raise DataError(
                f"{path} needs assets and a risk-free column {quoted(risk_free)}, but has "
                f"{listed(returns.columns)}."
            )
        returns, rate = returns.drop(columns=risk_free), returns[risk_free]
        odd = tuple(
            sentence for sentence in odd if not sentence.startswith(f"Column {quoted(risk_free)} is constant")
        )
    elif cash := [name for name in returns if name.lower() in ("rf", "riskfree", "risk-free", "risk_free")]:
        odd += (
            f"{quoted(cash[0])} is treated as an asset. If it is the risk-free rate, name it with "
            "--risk-free.",
        )
    if costs:
        values = read_asset_values(costs, "costs")
        inferred, odd = inferred + values.attrs["inferred"], odd + values.attrs["warnings"]
        each = by_asset(values, returns.columns, costs)
    return Inputs(returns, table.periods_per_year, rate, each, inferred, odd)


def own_dataset(
    path: str, options: ReadOptions, risk_free: str | None, costs: str | None, simulated: bool
) -> Dataset:
    """A dataset of the config's ``own`` section."""
    inputs = read_inputs(path, options, risk_free, costs)
    dataset, _ = as_dataset(
        inputs.returns,
        0.0 if inputs.costs is None else inputs.costs,
        inputs.risk_free,
        inputs.periods_per_year,
    )
    sources = tuple(Source(Path(name).name, "", sha256(Path(name))) for name in (path, costs) if name)
    return replace(
        dataset, provenance=Provenance(sources, SIMULATED * simulated, inputs.inferred + inputs.warnings)
    )
