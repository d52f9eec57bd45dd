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
    """Read returns or prices as people save them, and return simple returns in decimals.

    Whatever is not stated is inferred from the file. Oddities are issued as warnings, and what is damaged
    or ambiguous raises `DataError`, which names the place and the option that settles it.

    Parameters
    ----------
    path : str, Path or DataFrame
        A file (CSV, Excel or Parquet), a folder with a file for each asset, or a frame of pandas or Polars.
    risk_free : str or Path, optional
        A column, a file of its own, or ``"french"`` for Kenneth French's one-month bills.
    risk_free_units : str, optional
        ``"annual-percent"``, ``"annual-decimal"`` or ``"annual-bp"`` for a yield; ``"percent"`` or
        ``"decimal"`` for a period's return; ``"prices"`` for the value of a cash account.
    **options
        Those of ``netfolio read``, such as ``units="prices"``, ``columns=["A", "B"]`` or
        ``resample="monthly"``. For the rate's own file, start them with ``risk_free_``.
        ``units="log"`` reads log returns. ``units="excess"`` reads returns less the risk-free rate, which
        is then added to them.

    Returns
    -------
    DataFrame, shape (periods, assets)
        By ascending date, and NaN where missing. With ``risk_free``, what cash earned in each period is a
        last column, under the name in ``attrs["risk_free"]``. ``attrs["inferred"]`` says what was inferred.

    Examples
    --------
    >>> _ = (folder / "funds.csv").write_text("Month;Fund\\n31.01.2024;1,5%\\n29.02.2024;-0,5%\\n")
    >>> netfolio.read_returns(folder / "funds.csv")["Fund"].tolist()
    [0.015, -0.005]
    """
    of_rate = {name.removeprefix(RATE): options.pop(name) for name in list(options) if name.startswith(RATE)}
    rate = str(risk_free) if risk_free else None
    sides = Sides(rate, risk_free_units, options_from(of_rate, FILE_OPTIONS))
    inputs = read_inputs(path, options_from(options), sides)
    for sentence in inputs.notes.warnings:
        warnings.warn(f"{inputs.notes.origin}: {sentence}", stacklevel=2)
    table = inputs.returns
    if inputs.risk_free is not None:
        name = str(inputs.risk_free.name)
        if name in table:
            name += " (risk-free)"
        table = pd.concat([table, inputs.risk_free.rename(name)], axis=1)
        table.attrs["risk_free"] = name
    table.attrs["inferred"] = tuple(inputs.notes.inferred)
    return table
