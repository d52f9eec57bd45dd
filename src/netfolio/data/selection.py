"""What a config's keys do to a dataset of French's library, and the rule for its gaps."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from netfolio.data.dataset import Dataset, Provenance, Source
from netfolio.data.tables.options import ReadOptions
from netfolio.data.tables.read import INFER_ALL, read_asset_values
from netfolio.data.validation import by_asset
from netfolio.errors import DataError, suggestion
from netfolio.files import sha256
from netfolio.prose import listed, quoted

GAP_NOTES = (
    "Left out, for a gap after the first return in the sample",
    "Starting late, and held once they have a full window",
)
SIMULATED = "These returns are simulated, so the results say nothing about real markets."


def without_gaps(dataset: Dataset) -> Dataset:
    """A portfolio that starts late is held once it has a full window. One with a later gap is left out."""
    present = dataset.returns.notna()
    broken = dataset.returns.columns[(present.cummax() & ~present).any() | ~present.any()]
    late = dataset.returns.columns[~present.iloc[0]].difference(broken, sort=False)
    if len(broken) == present.shape[1]:
        raise DataError("Every portfolio has a gap in the sample. Choose other dates.")
    notes = [f"{GAP_NOTES[0]}: {', '.join(broken)}."] * len(broken[:1])
    notes += [f"{GAP_NOTES[1]}: {', '.join(late)}."] * len(late[:1])
    provenance = dataset.provenance | Provenance(notes=tuple(notes))
    return replace(dataset, returns=dataset.returns.drop(columns=broken), provenance=provenance)


def selected(
    build: Callable[[], Dataset],
    *,
    columns: Sequence[str] = (),
    drop: Sequence[str] = (),
    costs: str | float | None = None,
    costs_options: ReadOptions = INFER_ALL,
    simulated: bool = False,
    raw: bool = False,
    end: str | None = None,
) -> Dataset:
    """``costs`` is a file, or one cost for all assets. A ``raw`` dataset loses its risk-free rate."""
    dataset = build()
    known = list(dataset.returns.columns)
    if unknown := [name for name in (*columns, *drop) if name not in known]:
        raise DataError(
            f"There is no asset {quoted(unknown[0])}.{suggestion(unknown[0], known)} The assets are "
            f"{listed(known)}."
        )
    returns = dataset.returns.loc[:end, [name for name in columns or known if name not in drop]]
    if returns.empty:
        raise DataError("columns and drop leave no asset. Keep at least one.")
    table, origin = dataset.costs, Provenance(stand_in=SIMULATED * simulated)
    if isinstance(costs, str):
        values = read_asset_values(costs, "costs", costs_options)
        table = pd.DataFrame([by_asset(values, returns.columns, costs)], returns.index[:1])
        origin |= Provenance(
            (Source(Path(costs).name, "", sha256(Path(costs))),),
            notes=values.attrs["inferred"] + values.attrs["warnings"],
        )
    elif costs is not None:
        table = pd.DataFrame(costs, returns.index[:1], returns.columns)
    rate = None if raw else dataset.risk_free
    return replace(
        dataset, returns=returns, costs=table, risk_free=rate, provenance=dataset.provenance | origin
    )
