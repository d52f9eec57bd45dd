"""A dataset as one Parquet file: its tables stacked by ``part``, with a column an asset."""

import hashlib
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from netfolio.data.dataset import Dataset, InputFile, Provenance
from netfolio.storage import read_frame, read_header, write_frame


def _content(dataset: Dataset) -> str:
    """A digest of the dates, labels and numbers of a monthly dataset, however its files were saved."""
    if dataset.periods_per_year != 12:
        return ""
    table = pd.concat([dataset.returns, dataset.risk_free, dataset.market], axis=1)
    millionths = (table.fillna(-2) * 1e6).round().to_numpy("<i8")
    labels = [*table.index.strftime("%Y-%m"), *dataset.returns.columns]
    return hashlib.sha256(repr(labels).encode() + millionths.tobytes()).hexdigest()[:16]


def write_dataset(path: Path, dataset: Dataset) -> None:
    """Asset columns are numbered, and named in the header, so that no name can clash."""
    assets = dataset.returns.columns
    tables = {"returns": dataset.returns, "universe": dataset.universe, "costs": dataset.costs}
    parts = []
    for part, table in tables.items():
        if table is not None:
            values = pd.DataFrame(
                table[assets].to_numpy(dtype=float), columns=[str(i) for i in range(len(assets))]
            )
            labels = pd.DataFrame({"part": part, "date": table.index})
            for name, series in (("risk_free", dataset.risk_free), ("market", dataset.market)):
                if part == "returns" and series is not None:
                    labels[name] = series.reindex(table.index).to_numpy()
            parts.append(pd.concat([labels, values], axis=1))
    header = {
        "assets": list(assets),
        "risk_free": dataset.risk_free is not None,
        "periods_per_year": dataset.periods_per_year,
        "dates": [f"{date:%Y-%m-%d}" for date in dataset.returns.index[[0, -1]]],
        "content": _content(dataset),
        "delisting_return": dataset.delisting_return,
        "provenance": asdict(dataset.provenance),
        "industries": None if dataset.industries is None else list(dataset.industries[assets].astype(str)),
    }
    write_frame(path, pd.concat(parts, ignore_index=True), header)


def read_dataset(path: Path) -> Dataset:
    frame, header = read_frame(path)
    assets = pd.Index(header["assets"])
    rows = {part: group.set_index("date") for part, group in frame.groupby("part")}
    numbers = [str(i) for i in range(len(assets))]
    tables = {part: group[numbers].set_axis(assets, axis=1) for part, group in rows.items()}
    return Dataset(
        tables["returns"],
        header["periods_per_year"],
        _provenance(header),
        rows["returns"].get("risk_free"),
        tables["universe"].astype(bool) if "universe" in tables else None,
        tables.get("costs"),
        industries=None if header["industries"] is None else pd.Series(header["industries"], assets),
        delisting_return=header.get("delisting_return"),
        market=rows["returns"].get("market"),
    )


def read_provenance(path: Path) -> tuple[Provenance, dict[str, Any]]:
    """The provenance and the rest of the header, without reading the returns."""
    header = read_header(path)
    return _provenance(header), header


def _provenance(header: dict[str, Any]) -> Provenance:
    stored = header["provenance"]
    return Provenance(
        tuple(InputFile(**source) for source in stored["sources"]), stored["stand_in"], tuple(stored["notes"])
    )
