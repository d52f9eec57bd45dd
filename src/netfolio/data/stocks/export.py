"""Writes simulated firms as a CRSP export. A column SIMULATED keeps the file from passing for real data."""

import gzip
import io
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.csv as pa_csv
import pyarrow.parquet as pq

from netfolio.data.stocks.ciz import EXCHANGE_CODES
from netfolio.data.stocks.history import Rows, run_starts, take, with_final_return
from netfolio.data.stocks.layouts import LABELS
from netfolio.data.stocks.settings import Frequency
from netfolio.data.stocks.simulator import FAILURE, Firm
from netfolio.errors import ConfigError
from netfolio.files import atomic

Layout = Literal["legacy", "ciz"]

ENDINGS = (".csv", ".gz", ".parquet", ".txt", ".xlsx", ".dta", ".dta.zip")
FIELD_WIDTH = 26  # wider than any double
COMMON_STOCK = 11
COMMON_FLAGS = {"ShareType": "NS", "SecurityType": "EQTY", "SecuritySubType": "COM"}
COMMON_FLAGS |= {"USIncFlg": "Y", "IssuerType": "CORP", "ConditionalType": "RW", "TradingStatusFlg": "A"}
GONE_FLAGS = {"ShareType": "N/A", "SecurityType": "N/A", "SecuritySubType": "UNK", "USIncFlg": "N"}
GONE_FLAGS |= {"IssuerType": "CORP", "ConditionalType": "N/A", "TradingStatusFlg": "D", "PrimaryExch": "X"}
EXCHANGE_LETTERS = {code: letter for letter, code in EXCHANGE_CODES.items()}


def _rows(firm: Firm, frequency: Frequency) -> Rows:
    """The firm's rows, with a recorded delisting return apart in ``final``.

    The month of listing has no ``return``, but it has a ``part``: the return since the first price.
    """
    rows = firm.rows
    delisted = np.isnan(rows["close"])
    rows = rows | {
        "listed": ~delisted,
        "return": np.where(delisted, np.nan, rows["return"]),
        "final": np.where(delisted & firm.recorded, rows["return"], np.nan),
    }
    if frequency == "daily":
        return rows | {"part": rows["return"]}
    starts = run_starts(rows["date"].astype("datetime64[M]"))
    known = ~np.isnan(rows["return"])
    growth = np.multiply.reduceat(np.where(known, 1 + rows["return"], 1), starts)
    part = np.where(np.logical_or.reduceat(known, starts), growth - 1, np.nan)
    months = take(rows, np.append(starts[1:], len(delisted)) - 1)
    return months | {"return": np.append(np.nan, part[1:]), "part": part}


def _where(present: np.ndarray, value: Any, kind: pa.DataType) -> pa.Array:
    return pa.array(np.full(len(present), value), kind, mask=~present)


def _legacy(firm: Firm, rows: Rows, frequency: Frequency) -> dict[str, Any]:
    listed = rows["listed"]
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
    listed, failed = rows["listed"], firm.delisting_code == FAILURE
    flags = COMMON_FLAGS | {"PrimaryExch": EXCHANGE_LETTERS[firm.exchange]}
    gone = "Y" if frequency == "daily" else "M" if not firm.recorded else "P" if failed else "A"
    series = {
        "CalDt": rows["date"],
        "DelFlg": np.where(listed, "N", gone),
        "Prc": rows["close"],
        "Cap": rows["close"] * rows["shares"],
        "Ret": with_final_return(rows["part"], rows["final"]),
    }
    if frequency == "daily":
        series |= {name.title(): rows[name] for name in ("open", "high", "low", "close")}
    else:
        series["RetFlg"] = np.append("NS", np.where(listed, "CR", "DE")[1:])
    # A month is described as of its last price, but a day of delisting as off the exchanges.
    described = listed | (frequency == "monthly")
    action, reason = ("GDR", "BKPY") if failed else ("MER", "UNAV") if firm.delisting_code else ("N/A", "N/A")
    return {
        **{name: np.where(described, value, GONE_FLAGS[name]) for name, value in flags.items()},
        "DelActionType": np.where(described, action, "N/A"),
        "DelReasonType": np.where(described, reason, "N/A"),
        "SICCD": _where(described, firm.sic, pa.int32()),
        **{("Dly" if frequency == "daily" else "Mth") + name: values for name, values in series.items()},
        "ShrOut": rows["shares"],
    }


def crsp_table(firm: Firm, layout: Layout, frequency: Frequency) -> pa.Table:
    """One firm's rows under CRSP's column names. As in CRSP, the row of a delisting may fail the filters."""
    rows = _rows(firm, frequency)
    columns = {
        "PERMNO": np.full(len(rows["date"]), firm.permno),
        **(_legacy if layout == "legacy" else _ciz)(firm, rows, frequency),
        "SIMULATED": np.ones(len(rows["date"]), np.int8),
    }
    return pa.table({name: pa.array(values, from_pandas=True) for name, values in columns.items()})


def _write_streamed(tables: Iterable[pa.Table], file: Any, suffix: str) -> None:
    with ExitStack() as stack:
        if suffix == ".gz":
            file = stack.enter_context(gzip.GzipFile("", "wb", 1, file, mtime=0))
        writer, open_writer = None, pq.ParquetWriter if suffix == ".parquet" else pa_csv.CSVWriter
        for table in tables:
            writer = writer or stack.enter_context(open_writer(file, table.schema))
            writer.write_table(table)


def _write_fixed_width(tables: Iterable[pa.Table], file: Any) -> None:
    for number, table in enumerate(tables):
        columns = [column.cast(pa.string()).fill_null("").to_pylist() for column in table.columns]
        for row in [*([] if number else [table.column_names]), *zip(*columns, strict=True)]:
            file.write("".join(cell.rjust(FIELD_WIDTH) for cell in row).encode() + b"\n")


def _write_whole(tables: Iterable[pa.Table], file: Any, path: Path) -> None:
    frame = pa.concat_tables(tables).to_pandas(date_as_object=False)
    if path.suffix == ".xlsx":
        labels = {name: LABELS.get(name.lower(), name).split(",")[0] for name in frame}
        frame.rename(columns=labels).to_excel(file, sheet_name="WRDS", index=False, engine="openpyxl")
        return
    if "RET" in frame:
        frame["RET"] = frame["RET"].replace("C", None).astype(float)
    stata, dates = io.BytesIO(), dict.fromkeys(frame.select_dtypes("datetime"), "td")
    frame.to_stata(stata, convert_dates=dates, write_index=False, time_stamp=datetime(2000, 1, 1))
    if path.suffix == ".zip":
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr(zipfile.ZipInfo(path.stem), stata.getvalue(), zipfile.ZIP_DEFLATED)
    else:
        file.write(stata.getvalue())


def write_crsp(
    firms: Iterable[Firm],
    path: Path,
    layout: Layout,
    frequency: Frequency = "daily",
    without: Sequence[str] = (),
) -> int:
    """Write ``firms`` in the format that the name ends in, less the columns ``without``. Returns the rows.

    A .txt file has fixed widths, and a workbook WRDS's labels. Workbooks and Stata are built in memory.
    """
    if not path.name.endswith(ENDINGS):
        raise ConfigError(f"Cannot write {path}. End its name with one of {', '.join(ENDINGS)}.")
    counts = []

    def tables() -> Iterator[pa.Table]:
        for firm in firms:
            table = crsp_table(firm, layout, frequency)
            if unknown := [name for name in without if name not in table.column_names]:
                raise ConfigError(f"Cannot leave out {unknown[0]}. Choose among {table.column_names}.")
            counts.append(len(table))
            yield table.drop_columns(list(without))

    with atomic(path) as partial, partial.open("wb") as file:
        if path.suffix == ".txt":
            _write_fixed_width(tables(), file)
        elif path.suffix in (".xlsx", ".dta", ".zip"):
            _write_whole(tables(), file, path)
        else:
            _write_streamed(tables(), file, path.suffix)
    return sum(counts)
