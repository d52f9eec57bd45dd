"""Reading a user's file."""

import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from netfolio.data.formats.notes import FILE_OPTIONS
from netfolio.data.tables.inputs import Sides, read_inputs
from netfolio.data.tables.options import options_from

RATE = "risk_free_"


def read_returns(
    path: str | Path | Any,
    *,
    risk_free: str | Path | None = None,
    risk_free_units: str | None = None,
    **options: Any,
) -> pd.DataFrame:
    """The returns in a file, a folder or a frame of pandas or Polars, in decimals and by ascending date.

    ``options`` are those of ``netfolio read``, such as ``units="prices"`` or ``resample="monthly"``. What was
    inferred is in ``attrs["inferred"]``, and oddities are issued as warnings.

    ``risk_free`` names a column, a file or ``"french"``. What cash earned in each period is then the last
    column, under the name in ``attrs["risk_free"]``.

    Examples
    --------
    >>> _ = (folder / "funds.csv").write_text("Month;Fund\\n31.01.2024;1,5%\\n29.02.2024;-0,5%\\n")
    >>> netfolio.read_returns(folder / "funds.csv")["Fund"].tolist()
    [0.015, -0.005]
    """
    of_rate = {name.removeprefix(RATE): options.pop(name) for name in list(options) if name.startswith(RATE)}
    sides = Sides(risk_free and str(risk_free), risk_free_units, options_from(of_rate, FILE_OPTIONS))  # type: ignore[arg-type]
    inputs = read_inputs(path, options_from(options), sides)
    for sentence in inputs.notes.warnings:
        warnings.warn(f"{inputs.notes.origin}: {sentence}", stacklevel=2)
    table = inputs.returns
    if inputs.risk_free is not None:
        name = str(inputs.risk_free.name)
        name += " (risk-free)" * (name in table)
        table = pd.concat([table, inputs.risk_free.rename(name)], axis=1)
        table.attrs["risk_free"] = name
    table.attrs["inferred"] = tuple(inputs.notes.inferred)
    return table
