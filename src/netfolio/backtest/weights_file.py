"""Holdings as Parquet: long tables, with a row group for each strategy so that one can be read alone."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from netfolio.backtest.loop import Holdings
from netfolio.errors import UndefinedError
from netfolio.files import atomic
from netfolio.storage import damage_reported, open_parquet, with_header

LABEL = pa.dictionary(pa.int32(), pa.string())
SCHEMA = pa.schema(
    [("strategy", LABEL), ("kind", LABEL), ("date", pa.date32()), ("name", LABEL), ("value", pa.float64())]
)


def write_holdings(path: Path, holdings: Mapping[str, Holdings], descriptions: Mapping[str, str]) -> None:
    """Rows of kind ``weight`` name an asset (zeros are left out); those of kind ``chosen``, a parameter."""
    first = next(iter(holdings.values())).weights
    header = {
        "strategies": {key: descriptions[key] for key in holdings},
        "assets": list(first.columns),
        "dates": list(first.index.strftime("%Y-%m-%d")),
        "undefined": {key: held.undefined for key, held in holdings.items() if held.undefined},
        "chosen": {key: held.chosen.count().to_dict() for key, held in holdings.items()},
    }
    schema = with_header(SCHEMA, header)
    with (
        atomic(path) as partial,
        pq.ParquetWriter(
            partial, schema, use_dictionary=["strategy", "kind", "date", "name"], write_page_checksum=True
        ) as writer,
    ):
        for key, held in holdings.items():
            for kind, frame in (("weight", held.weights), ("chosen", held.chosen)):
                values = frame.to_numpy(dtype=float)
                rows, columns = np.nonzero(values if kind == "weight" else ~np.isnan(values))
                zeros = np.zeros(len(rows), np.int32)
                arrays = [
                    pa.DictionaryArray.from_arrays(zeros, [key]),
                    pa.DictionaryArray.from_arrays(zeros, [kind]),
                    pa.array(frame.index.to_numpy().astype("datetime64[D]")[rows]),
                    pa.DictionaryArray.from_arrays(
                        columns.astype(np.int32), pa.array(list(frame.columns), pa.string())
                    ),
                    values[rows, columns],
                ]
                writer.write_table(pa.table(arrays, schema=schema), row_group_size=len(rows) + 1)


def read_holdings(path: Path, key: str) -> Holdings:
    file, header = open_parquet(path)
    if key in header.get("undefined", {}):
        file.close()
        raise UndefinedError(header["undefined"][key])
    dates, group = np.array(header["dates"], "datetime64[D]"), 2 * list(header["strategies"]).index(key)
    days, frames = dates.view(np.int64), []
    row_of_day = days.searchsorted(np.arange(days[0], days[-1] + 1))
    with file, damage_reported(path):
        for offset, names, blank in ((0, header["assets"], 0.0), (1, list(header["chosen"][key]), np.nan)):
            values, columns = np.full((len(dates), len(names)), blank), pd.Index(names)
            table = file.read_row_group(group + offset, ["date", "name", "value"], use_threads=False)
            for batch in table.to_batches():
                labels = batch["name"]
                where = columns.get_indexer(labels.dictionary.to_pylist())[labels.indices.to_numpy()]
                rows = row_of_day[batch["date"].view(pa.int32()).to_numpy() - days[0]]
                values.put(rows * len(names) + where, batch["value"].to_numpy())
            frames.append(pd.DataFrame(values, pd.DatetimeIndex(dates, name="date"), columns, copy=False))
    return Holdings(*frames)
