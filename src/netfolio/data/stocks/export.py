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

from netfolio.data.stocks.ciz import EXCHANGE_CODES, SHARE_CODES, with_final_return
from netfolio.data.stocks.history import Rows, run_starts, take
from netfolio.data.stocks.layouts import LABELS
from netfolio.data.stocks.settings import Frequency
from netfolio.data.stocks.simulator import FAILURE, MERGER, Firm
from netfolio.errors import ConfigError
from netfolio.files import atomic
from netfolio.prose import joined

Layout = Literal["legacy", "ciz"]

ENDINGS = (".csv", ".gz", ".parquet", ".txt", ".xlsx", ".dta", ".dta.zip")
FIELD_WIDTH = 26  # wider than any double
SHARE_COLUMNS = ("ShareType", "SecurityType", "SecuritySubType", "USIncFlg", "IssuerType")
GONE_FLAGS = {"ShareType": "N/A", "SecurityType": "N/A", "SecuritySubType": "UNK", "USIncFlg": "N"}
GONE_FLAGS |= {"IssuerType": "CORP", "ConditionalType": "N/A", "TradingStatusFlg": "D", "PrimaryExch": "X"}
# For a delisting code: DelActionType, DelReasonType, and MthDelFlg with a recorded return and without one.
EXITS = {
    None: ("N/A", "N/A", "A", "M"),
    MERGER: ("MER", "UNAV", "A", "M"),
    331: ("GEX", "UNAV", "A", "M"),
    450: ("GLI", "UNAV", "V", "M"),
    500: ("GDR", "UNAV", "P", "M"),
    516: ("GDR", "MVPAC", "P", "G"),
    520: ("GDR", "MVOT", "P", "G"),
    552: ("GDR", "LP", "P", "G"),
    FAILURE: ("GDR", "BKPY", "P", "M"),
    584: ("GDR", "FING", "P", "M"),
}
EXCHANGE_LETTERS = {code: letter for letter, code in EXCHANGE_CODES.items()}


def _rows(firm: Firm, frequency: Frequency) -> Rows:
    """The firm's rows, with a recorded delisting return apart in ``final``.

    The month of listing has no ``return``, but it has a ``part``: the return since the first price.
    """
    delisted = np.isnan(firm.rows["close"])
    rows = firm.rows | {"listed": ~delisted}
    rows["final"] = np.where(delisted & firm.recorded, rows["return"], np.nan)
    rows["return"] = np.where(delisted, np.nan, rows["return"])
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
    if frequency == "daily":
        further = {"OPENPRC": rows["open"], "ASKHI": rows["high"], "BIDLO": rows["low"]}
    else:
        last_traded, after = firm.rows["date"][-2:] if firm.delisting_code else firm.rows["date"][[-1, -1]]
        if firm.mid_month:
            whole = np.where(listed, np.nan, with_final_return(rows["return"], rows["final"]))
            rows = rows | {"final": whole, "return": np.where(listed, rows["return"], np.nan)}
        paid = after if firm.recorded else last_traded
        further = {
            "DLSTDT": _where(~listed, last_traded, pa.date32()),
            "DLPDT": _where(~np.isnan(rows["final"]), paid, pa.date32()),
        }
    returns = pa.array(rows["return"], from_pandas=True).cast(pa.string())
    return {
        "date": rows["date"],
        "SHRCD": _where(listed, firm.share_code, pa.int32()),
        "EXCHCD": _where(listed, firm.exchange, pa.int32()),
        "SICCD": _where(listed, firm.sic, pa.int32()),
        "DLSTCD": _where(~listed, firm.delisting_code or 0, pa.int32()),
        "DLRET": rows["final"],
        "PRC": rows["close"],
        "RET": returns.fill_null(_where(listed, "C", pa.string())),
        "SHROUT": rows["shares"],
        **further,
    }


def _ciz(firm: Firm, rows: Rows, frequency: Frequency) -> dict[str, Any]:
    listed = rows["listed"]
    prefix = "Dly" if frequency == "daily" else "Mth"
    action, reason, included, left_out = EXITS[firm.delisting_code]
    flags = dict(zip(SHARE_COLUMNS, SHARE_CODES[firm.share_code].split(), strict=True))
    flags |= {
        "ConditionalType": "RW",
        "TradingStatusFlg": "A",
        "PrimaryExch": EXCHANGE_LETTERS[firm.exchange],
    }
    monthly_flag = included if firm.recorded else left_out
    series = {
        "CalDt": rows["date"],
        "DelFlg": np.where(listed, "N", "Y" if frequency == "daily" else monthly_flag),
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
    return {
        **{name: np.where(described, value, GONE_FLAGS[name]) for name, value in flags.items()},
        "DelActionType": np.where(described, action, "N/A"),
        "DelReasonType": np.where(described, reason, "N/A"),
        "SICCD": _where(described, firm.sic, pa.int32()),
        **{prefix + name: values for name, values in series.items()},
        "ShrOut": rows["shares"],
    }


def crsp_table(firm: Firm, layout: Layout, frequency: Frequency) -> pa.Table:
    """One firm's rows under CRSP's column names. As in CRSP, the row of a delisting may fail the filters."""
    rows = _rows(firm, frequency)
    described = _legacy(firm, rows, frequency) if layout == "legacy" else _ciz(firm, rows, frequency)
    count = len(rows["date"])
    columns = {"PERMNO": np.full(count, firm.permno), **described, "SIMULATED": np.ones(count, np.int8)}
    return pa.table({name: pa.array(values, from_pandas=True) for name, values in columns.items()})


def _write_streamed(tables: Iterable[pa.Table], file: Any, suffix: str) -> None:
    with ExitStack() as stack:
        if suffix == ".gz":
            file = stack.enter_context(gzip.GzipFile("", "wb", 1, file, mtime=0))
        open_writer = pq.ParquetWriter if suffix == ".parquet" else pa_csv.CSVWriter
        writer = None
        for table in tables:
            writer = writer or stack.enter_context(open_writer(file, table.schema))
            writer.write_table(table)


def _write_fixed_width(tables: Iterable[pa.Table], file: Any) -> None:
    for table in tables:
        columns = [column.cast(pa.string()).fill_null("").to_pylist() for column in table.columns]
        header = [table.column_names] if file.tell() == 0 else []
        for row in [*header, *zip(*columns, strict=True)]:
            file.write("".join(cell.rjust(FIELD_WIDTH) for cell in row).encode() + b"\n")


def _write_whole(tables: Iterable[pa.Table], file: Any, path: Path) -> None:
    frame = pa.concat_tables(tables).to_pandas(date_as_object=False)
    if path.suffix == ".xlsx":
        labels = {name: LABELS.get(name.lower(), name).split(",")[0] for name in frame}
        frame.rename(columns=labels).to_excel(file, sheet_name="WRDS", index=False, engine="openpyxl")
        return
    if "RET" in frame:
        frame["RET"] = frame["RET"].replace("C", None).astype(float)
    stata = io.BytesIO()
    dates = dict.fromkeys(frame.select_dtypes("datetime"), "td")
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
    """Write simulated firms as an export of CRSP's stock file.

    Returns are in decimals, prices in dollars, shares in thousands and market values in thousands of
    dollars. A column ``SIMULATED`` makes every result from the file a stand-in.

    Parameters
    ----------
    firms : iterable of Firm
        From ``netfolio.data.stocks.simulator.simulate(stocks, start, end, seed)``.
    path : Path
        Its ending sets the format: ``.csv``, ``.gz``, ``.parquet``, ``.txt`` (fixed widths), ``.xlsx``
        (headed by WRDS's labels), ``.dta`` or ``.dta.zip``. The last three are built in memory.
    layout : {"legacy", "ciz"}
        CRSP's old columns (``date``, ``RET``, ``DLRET``) or its new ones (``MthCalDt``, ``MthRet``).
    frequency : {"daily", "monthly"}
        A row for each firm and trading day, or for each firm and month.
    without : sequence of str
        Columns to leave out, to imitate an incomplete export.

    Returns
    -------
    int
        The number of rows written.

    Examples
    --------
    >>> from netfolio.data.stocks.simulator import simulate
    >>> from tempfile import TemporaryDirectory
    >>> firms = simulate(3, "2020-01", "2020-12", seed=0)
    >>> with TemporaryDirectory() as scratch:
    ...     write_crsp(firms, Path(scratch, "msf.csv"), "legacy", "monthly")
    36
    """
    if not path.name.endswith(ENDINGS):
        raise ConfigError(f"Cannot write {path}. End its name with one of {joined(ENDINGS)}.")
    counts = []

    def tables() -> Iterator[pa.Table]:
        for firm in firms:
            table = crsp_table(firm, layout, frequency)
            for name in without:
                if name not in table.column_names:
                    raise ConfigError(f"Cannot leave out {name}. Choose among {table.column_names}.")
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
