"""Reading a user's file."""

import warnings
from dataclasses import fields
from pathlib import Path
from typing import Any

import pandas as pd

from netfolio.data.tables.options import ReadOptions
from netfolio.data.tables.read import read_table
from netfolio.errors import ConfigError, suggestion


def read_returns(path: str | Path, **options: Any) -> pd.DataFrame:
    """The returns in a text, Excel or Parquet file, in decimals and by ascending date.

    ``options`` are those of ``netfolio read``, such as ``units="prices"``. What was inferred is in
    ``attrs["inferred"]``, and oddities are issued as warnings.

    Examples
    --------
    >>> _ = (folder / "funds.csv").write_text("Month;Fund\\n31.01.2024;1,5%\\n29.02.2024;-0,5%\\n")
    >>> netfolio.read_returns(folder / "funds.csv")["Fund"].tolist()
    [0.015, -0.005]
    """
    known = [option.name for option in fields(ReadOptions)]
    if unknown := sorted(options.keys() - set(known)):
        raise ConfigError(
            f"There is no option {unknown[0]}.{suggestion(unknown[0], known)} Choose from {', '.join(known)}."
        )
    table = read_table(path, ReadOptions(**options))
    for sentence in table.warnings:
        warnings.warn(f"{path}: {sentence}", stacklevel=2)
    table.returns.attrs["inferred"] = table.inferred
    return table.returns
