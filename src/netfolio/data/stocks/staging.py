"""Sorts files of any size by stock and date, in bounded memory.

Text columns travel as integer codes. That keeps the sort small, and lets the spelling of dates be
decided from a column's few distinct values once all of them have been seen.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from netfolio.data.formats.dates import certain_dates
from netfolio.data.stocks.history import Rows, by_stock, take
from netfolio.data.stocks.layouts import CIZ_FLAGS
from netfolio.data.stocks.reader import BATCH_ROWS, Batch, batches, has_decimal_commas, numbers, texts
from netfolio.data.stocks.recognition import NO_ROWS, STATISTICAL, Table, reading
from netfolio.errors import DataError
from netfolio.threads import granted, write_behind

# These share their codes, so that a file's main dates settle the order of day and month in the others.
DATES = ("date", "paid", "last_traded")
NO_DATE = re.compile(r"(?i)\.?[a-z]?|0(\.0)?|n/?a|na[nt]|null")
LABELS = ("stock", *DATES, "sector", "delisted", "action", "reason", "return_flag", *CIZ_FLAGS)
# Dates as YYYY-MM-DD can be read at once, and all files share their codes: the positions in this calendar.
CALENDAR = np.arange("1900-01-01", "2100-01-01", dtype="datetime64[D]")
TIME_OR_FRACTION = r"[ T]\d{1,2}:\d\d.*$|\.0$"
SORT_CONFIG = {"memory_limit": "1500MB", "autoinstall_known_extensions": "false"}
SORT = """
    SELECT stocks.stock, days.date, staged.* EXCLUDE (stock, date, file_row_number)
    FROM staged JOIN stocks ON stocks.code = staged.stock JOIN days ON days.code = staged.date
    ORDER BY stocks.stock, days.date, file_row_number
"""


def _has_values(batch: Batch) -> pa.Array:
    """Whether each row holds anything at all."""
    cells = (pc.utf8_trim_whitespace(values.cast(pa.string()).fill_null("")) for values in batch.values())
    return pc.not_equal(pc.binary_join_element_wise(*cells, ""), "")


def _calendar_codes(values: pa.Array) -> np.ndarray | None:
    """Each date's position in the calendar, or None unless all are spelled YYYY-MM-DD."""
    with suppress(pa.ArrowInvalid):
        days = pc.replace_substring_regex(values.cast(pa.string()), TIME_OR_FRACTION, "")
        codes = (days.cast(pa.date32()).to_numpy(zero_copy_only=False) - CALENDAR[0]).astype(np.int64)
        if ((codes >= 0) & (codes < len(CALENDAR))).all():
            return codes
    return None


class Staged:
    """The rows of ``tables``, held in the folder ``scratch``. A column that a file lacks is missing there."""

    def __init__(self, tables: Sequence[Table], scratch: Path) -> None:
        self.tables, self.scratch = tables, scratch
        self.columns = sorted({column for table in tables for column in ("stock", *table.columns)})
        self._codes: dict[str, dict[tuple[int, str], int]] = defaultdict(dict)
        self._days: list = []
        self._rows_a_code = np.zeros(0, dtype=np.int64)
        types = [(column, pa.int32() if column in LABELS else pa.float64()) for column in self.columns]
        schema = pa.schema([*types, ("file", pa.int32())])
        plain = {"use_dictionary": False, "write_statistics": False}
        with pq.ParquetWriter(scratch / "staged.parquet", schema, compression="lz4", **plain) as writer:
            read = (rows for file, table in enumerate(tables) for rows in self._read(file, table))
            write_behind(writer.write_table, (pa.table(rows, schema) for rows in read))

    def _code(self, column: str, text: str, file: int) -> int:
        if column in DATES[1:]:
            return self._code("date", "" if NO_DATE.fullmatch(text) else text, file)
        codes = self._codes[column]
        return codes.setdefault((file, text), len(codes)) + (len(CALENDAR) if column == "date" else 0)

    def _encode(self, column: str, values: pa.Array, file: int) -> np.ndarray:
        encoded = values.dictionary_encode()
        known = _calendar_codes(encoded.dictionary) if column in DATES else None
        if known is None:
            known = np.array([self._code(column, text, file) for text in texts(encoded.dictionary)])
        known = np.append(known, self._code(column, "", file)).astype(np.int32)
        return known[encoded.indices.cast(pa.int32()).fill_null(len(known) - 1).to_numpy()]

    def _read(self, file: int, table: Table) -> Iterator[Rows]:
        with reading(table.path):
            commas = has_decimal_commas(table, [column for column in table.columns if column not in LABELS])
            seen = dated = 0
            for batch in batches(table, scratch=self.scratch):
                count = len(batch["date"])
                if "stock" not in batch:
                    batch["stock"] = pc.if_else(_has_values(batch), table.ticker, "")
                rows: Rows = {"file": np.full(count, file, np.int32)}
                for column in self.columns:
                    values = batch.get(column, pa.nulls(count, pa.string()))
                    if column in LABELS:
                        rows[column] = self._encode(column, values, file)
                    else:
                        name = table.header[table.columns.get(column, 0)]
                        rows[column] = numbers(values, name, commas)
                no_stock, no_date = (rows[key] == self._code(key, "", file) for key in ("stock", "date"))
                if (no_stock != no_date).any():
                    row = seen + int(np.argmax(no_stock != no_date)) + 1
                    raise DataError(f"row {row:,} of the data lacks its stock or date. Fill or delete it.")
                seen += count
                dated += int((~no_date).sum())
                codes = len(CALENDAR) + len(self._codes["date"])
                counts = np.bincount(rows["date"][~no_date], minlength=codes)
                counts[: len(self._rows_a_code)] += self._rows_a_code
                self._rows_a_code = counts
                yield take(rows, ~no_date) if no_date.any() else rows
            if not dated:
                raise DataError(NO_ROWS)
            spelled = [text for _, text in islice(self._codes["date"], len(self._days), None)]
            days = iter(certain_dates([text for text in spelled if text], table.suffix in STATISTICAL))
            self._days += [next(days) if text else None for text in spelled]

    def _dates(self) -> np.ndarray:
        """The date of each code."""
        return np.append(CALENDAR, np.array(self._days, "datetime64[D]"))

    def rows_a_day(self) -> tuple[np.ndarray, np.ndarray]:
        """The distinct dates in order, and how many rows each has."""
        used = self._rows_a_code > 0
        days, positions = np.unique(self._dates()[used], return_inverse=True)
        return days, np.bincount(positions, self._rows_a_code[used])

    def stocks(self) -> Iterator[tuple[str, Rows]]:
        """Each stock's name and rows, in order of name and date. Numbers as names sort by value."""
        labels = {column: [text for _, text in codes] for column, codes in self._codes.items()}
        stocks = [re.sub(r"^(\d+)\.0$", r"\1", text) for text in labels.pop("stock")]
        names = sorted(set(stocks), key=lambda name: (name.zfill(20) if name.isdigit() else name, name))
        ranks = {name: rank for rank, name in enumerate(names)}
        ranked = pa.array([ranks[text] for text in stocks], pa.int32())
        dates = pa.array(self._dates(), pa.date32(), from_pandas=True)
        decoded = {column: np.array(values) for column, values in labels.items() if column != "date"}
        decoded |= {column: self._dates() for column in DATES[1:] if column in self.columns}
        config: dict = {"threads": granted(), "temp_directory": str(self.scratch / "sort")}
        try:
            with duckdb.connect(config=SORT_CONFIG | config) as connection:
                connection.execute("SET enable_progress_bar = false")
                connection.register("stocks", pa.table({"code": np.arange(len(stocks)), "stock": ranked}))
                connection.register("days", pa.table({"code": np.arange(len(dates)), "date": dates}))
                # DuckDB takes a path as a pattern, so the folder's name must not act as one.
                pattern = re.sub(r"[*?\[]", r"[\g<0>]", str((self.scratch / "staged.parquet").absolute()))
                connection.read_parquet(pattern, file_row_number=True).create_view("staged")
                for rows in by_stock(connection.sql(SORT).to_arrow_reader(BATCH_ROWS)):
                    name = names[rows.pop("stock")[0]]
                    yield name, rows | {column: values[rows[column]] for column, values in decoded.items()}
        except duckdb.Error as error:
            problem = f"Could not sort the stock data in {self.scratch} ({error})."
            raise DataError(f"{problem} Check the free disk space.") from error
