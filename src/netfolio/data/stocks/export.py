"""Writes simulated firms as a CRSP export. A column SIMULATED keeps the file from passing for real data."""

import gzip
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.csv as pa_csv
import pyarrow.parquet as pq

from netfolio.data.stocks.crsp import EXCHANGE_CODES
from netfolio.data.stocks.history import Rows, run_starts, take, with_final_return
from netfolio.data.stocks.simulator import FAILURE, Firm
from netfolio.data.stocks.tables import Frequency
from netfolio.errors import ConfigError
from netfolio.files import atomic

Layout = Literal["legacy", "ciz"]

COMMON_STOCK = 11
COMMON_FLAGS = {"ShareType": "NS", "SecurityType": "EQTY", "SecuritySubType": "COM"}
COMMON_FLAGS |= {"USIncFlg": "Y", "IssuerType": "CORP", "ConditionalType": "RW", "TradingStatusFlg": "A"}
EXCHANGE_LETTERS = {code: letter for letter, code in EXCHANGE_CODES.items()}


def _rows(firm: Firm, frequency: Frequency) -> Rows:
    """The firm's rows, with the delisting return apart in ``final``. The month of listing has no return."""
    rows = firm.rows
    delisted = np.isnan(rows["close"])
    rows = rows | {
        "return": np.where(delisted, np.nan, rows["return"]),
        "final": np.where(delisted, rows["return"], np.nan),
    }
    if frequency == "daily":
        return rows
    starts = run_starts(rows["date"].astype("datetime64[M]"))
    growth = np.multiply.reduceat(np.where(delisted, 1, 1 + rows["return"]), starts)
    months = take(rows, np.append(starts[1:], len(delisted)) - 1)
    return months | {"return": np.where(delisted[starts], np.nan, growth - 1)}


def _where(present: np.ndarray, value: Any, kind: pa.DataType) -> pa.Array:
    return pa.array(np.full(len(present), value), kind, mask=~present)


def _legacy(firm: Firm, rows: Rows, frequency: Frequency) -> dict[str, Any]:
    listed = np.isnan(rows["final"])
    returns = pa.array(rows["return"], from_pandas=True).cast(pa.string())
    bars = {"OPENPRC": rows["open"], "ASKHI": rows["high"], "BIDLO": rows["low"]}
    return {
        "date": rows["date"],
        "SHRCD": _where(listed, COMMON_STOCK, pa.int32()),
        "EXCHCD": _where(listed, firm.exchange, pa.int32()),
        "SICCD": _where(listed, firm.sic, pa.int32()),
        "DLSTCD": _where(~listed, firm.delisting_code or 0, pa.int32()),
        "DLRET": rows["final"],
        "PRC": rows["close"],
        "RET": returns.fill_null(_where(listed, "C", pa.string())),
        "SHROUT": rows["shares"],
        **(bars if frequency == "daily" else {}),
    }


def _ciz(firm: Firm, rows: Rows, frequency: Frequency) -> dict[str, Any]:
    listed = np.isnan(rows["final"])
    flags = COMMON_FLAGS | {"PrimaryExch": EXCHANGE_LETTERS[firm.exchange]}
    gone = "Y" if frequency == "daily" else "P" if firm.delisting_code == FAILURE else "A"
    series = {
        "CalDt": rows["date"],
        "DelFlg": np.where(listed, "N", gone),
        "Prc": rows["close"],
        "Cap": rows["close"] * rows["shares"],
        "Ret": with_final_return(rows["return"], rows["final"]),
    }
    if frequency == "daily":
        series |= {name.title(): rows[name] for name in ("open", "high", "low", "close")}
    return {
        **{name: _where(listed, value, pa.string()) for name, value in flags.items()},
        "SICCD": _where(listed, firm.sic, pa.int32()),
        **{("Dly" if frequency == "daily" else "Mth") + name: values for name, values in series.items()},
        "ShrOut": rows["shares"],
    }


def crsp_table(firm: Firm, layout: Layout, frequency: Frequency) -> pa.Table:
    """One firm's rows under CRSP's column names. As in CRSP, the row of a delisting has blank codes."""
    rows = _rows(firm, frequency)
    columns = {
        "PERMNO": np.full(len(rows["date"]), firm.permno),
        **(_legacy if layout == "legacy" else _ciz)(firm, rows, frequency),
        "SIMULATED": np.ones(len(rows["date"]), np.int8),
    }
    return pa.table({name: pa.array(values, from_pandas=True) for name, values in columns.items()})


def write_crsp(firms: Iterable[Firm], path: Path, layout: Layout, frequency: Frequency = "daily") -> int:
    """Write ``firms`` one at a time as CSV, gzipped CSV or Parquet. Returns the number of rows."""
    if path.suffix not in (".csv", ".gz", ".parquet"):
        raise ConfigError(f"Cannot write {path}. End its name with .csv, .csv.gz or .parquet.")
    writer, count = None, 0
    with atomic(path) as partial, ExitStack() as stack:
        file: Any = stack.enter_context(partial.open("wb"))
        if path.suffix == ".gz":
            file = stack.enter_context(gzip.GzipFile("", "wb", 1, file, mtime=0))
        open_writer = pq.ParquetWriter if path.suffix == ".parquet" else pa_csv.CSVWriter
        for firm in firms:
            table = crsp_table(firm, layout, frequency)
            writer = writer or stack.enter_context(open_writer(file, table.schema))
            writer.write_table(table)
            count += len(table)
    return count
