"""Recognises a file of stock data by its columns, reading only its first rows."""

import codecs
import csv
import gzip
import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice, pairwise
from pathlib import Path
from typing import IO, Any, Literal, cast

from netfolio.data.stocks.dates import readings
from netfolio.errors import DataError

Frequency = Literal["daily", "monthly"]

TEXT = (".csv", ".tsv", ".txt", ".dat", ".gz", ".zip")
PARQUET = (".parquet", ".pq")
STATISTICAL = {".dta": "read_dta", ".sas7bdat": "read_sas7bdat", ".xpt": "read_xport"}
SUFFIXES = (*TEXT, *PARQUET, *STATISTICAL)
NO_ROWS = "it has a header but no rows. Export it again, or remove it."
TITLE_LINES = 10
# More than two days of the whole market, so that a file sorted by date repeats its stocks.
SAMPLE_ROWS = 25_000

TICKER = "ticker symbol tic stock asset id permno"
CIZ_FLAGS = (
    *("sharetype", "securitytype", "securitysubtype", "usincflg", "issuertype"),
    *("primaryexch", "conditionaltype", "tradingstatusflg"),
)
CRSP = {"stock": "permno", "shares": "shrout", "sic": "siccd", "simulated": "simulated"}
CIZ = {**CRSP, **{flag: flag for flag in CIZ_FLAGS}}
# For each layout, netfolio's name for a column and the names that files use, best first.
LAYOUTS = {
    "ciz daily": CIZ
    | {"date": "dlycaldt yyyymmdd", "return": "dlyret", "price": "dlyprc", "size": "dlycap"}
    | {"open": "dlyopen", "high": "dlyhigh", "low": "dlylow", "close": "dlyclose", "delisted": "dlydelflg"},
    "ciz monthly": CIZ
    | {"date": "mthcaldt yyyymm", "return": "mthret", "price": "mthprc", "size": "mthcap"}
    | {"delisted": "mthdelflg"},
    "legacy": CRSP
    | {"date": "date caldt", "return": "ret", "price": "prc", "open": "openprc", "high": "askhi"}
    | {"low": "bidlo", "share_code": "shrcd", "exchange": "exchcd"}
    | {"delisting_code": "dlstcd", "delisting_return": "dlret"},
    "bars": {"stock": TICKER, "date": "date day datetime timestamp", "open": "open", "high": "high"}
    | {"low": "low", "close": "close", "adjusted": "adjclose adjustedclose closeadj closeadjusted adjusted"}
    | {"volume": "volume vol", "size": "marketcap marketvalue", "sector": "sector industry"},
}
CRSP_NEEDS = {"stock", "date", "return"}
BARS_NEED = {"stock", "date", "open", "high", "low", "close"}


@dataclass(frozen=True)
class Table:
    """A recognised file. ``columns`` gives the position in ``header`` of each column that is used."""

    path: Path
    layout: str
    header: Sequence[str]
    columns: dict[str, int] = field(hash=False)
    delimiter: str = ""
    header_line: int = 0


def _plain(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())


def _match(header: Sequence[str]) -> tuple[str, dict[str, int]] | None:
    names = [_plain(name) for name in header]
    for layout, wanted in LAYOUTS.items():
        columns = {
            column: found[0]
            for column, spellings in wanted.items()
            if (found := [names.index(name) for name in spellings.split() if name in names])
        }
        if columns.keys() >= (BARS_NEED if layout == "bars" else CRSP_NEEDS):
            return layout, columns
    tickers = [names.index(name) for name in TICKER.split() if name in names]
    sectors = [at for word in ("sector", "industry") for at, name in enumerate(names) if word in name]
    return ("sectors", {"stock": tickers[0], "sector": sectors[0]}) if tickers and sectors else None


def archived_tables(archive: zipfile.ZipFile) -> list[str]:
    """The names of the text tables in a zip file, largest first."""
    members = sorted(archive.infolist(), key=lambda member: -member.file_size)
    names = [member.filename for member in members if not Path(member.filename).name.startswith(".")]
    return [name for name in names if name.lower().endswith(TEXT[:2])] or names[:1]


@contextmanager
def open_text(path: Path) -> Iterator[IO[str]]:
    """The text of a plain, gzipped or zipped file, with uniform line ends."""
    with path.open("rb") as file:
        stream: Any = file
        if file.peek(2).startswith(b"\x1f\x8b"):
            stream = gzip.GzipFile(fileobj=file)
        elif file.peek(4).startswith(b"PK\x03\x04"):
            archive = zipfile.ZipFile(file)
            stream = archive.open(archived_tables(archive)[0])
        wide = stream.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        # Another code page can differ only in names, and escaping keeps different names apart.
        with io.TextIOWrapper(stream, "utf-16" if wide else "utf-8-sig", errors="backslashreplace") as text:
            yield text


def statistical_reader(path: Path) -> Any:
    """The function of pyreadstat that reads this SAS or Stata file."""
    import pyreadstat

    return getattr(pyreadstat, STATISTICAL[path.suffix.lower()])


def _headers(path: Path) -> Iterator[tuple[Sequence[str], str, int]]:
    """Each row that may be the header, with its delimiter and line."""
    if path.suffix.lower() in PARQUET:
        import pyarrow.parquet as pq

        yield pq.read_schema(path).names, "", 0
    elif path.suffix.lower() in STATISTICAL:
        yield statistical_reader(path)(str(path), metadataonly=True)[1].column_names, "", 0
    else:
        with open_text(path) as text:
            lines = text.read(16_384).split("\n")[:TITLE_LINES]
        for number, line in enumerate(lines):
            if re.search(TICKER.replace(" ", "|"), line.lower()):
                for delimiter in ",\t;|":
                    yield next(csv.reader([line], delimiter=delimiter)), delimiter, number


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Put the file's name on any failure. Each container's library has errors of its own kinds."""
    try:
        yield
    except DataError as error:
        raise DataError(f"{path}: {error}") from error
    except Exception as error:
        raise DataError(f"{path} cannot be read ({error}). Export it again, or remove it.") from error


def recognise(path: Path) -> Table | None:
    """The file's layout, or None if it holds something else."""
    with reading(path):
        for header, delimiter, line in _headers(path):
            if match := _match(header):
                return Table(path, match[0], header, match[1], delimiter, line)
    return None


def sample(table: Table, columns: Sequence[str], count: int = SAMPLE_ROWS) -> list[list[str]]:
    """The first rows of some columns as text, without those whose first cell is blank."""
    positions = [table.columns[column] for column in columns]
    names = [table.header[at] for at in positions]
    rows: Any
    if table.delimiter:
        with open_text(table.path) as text:
            lines = islice(text, table.header_line + 1, table.header_line + 1 + count)
            cells = csv.reader(lines, delimiter=table.delimiter)
            rows = [[row[at] for at in positions] for row in cells if len(row) > max(positions)]
    elif table.path.suffix.lower() in PARQUET:
        import pyarrow.parquet as pq

        with pq.ParquetFile(table.path) as file:
            batches = islice(file.iter_batches(count, columns=names), 1)
            rows = [[row[name] for name in names] for batch in batches for row in batch.to_pylist()]
    else:
        frame, _ = statistical_reader(table.path)(str(table.path), usecols=names, row_limit=count)
        rows = frame[names].dropna().to_numpy(dtype=object)
    texts = [["" if cell is None else str(cell).strip() for cell in row] for row in rows]
    return [row for row in texts if row[0] and row[0] != names[0].strip()]


def frequency_of(table: Table) -> Frequency:
    """Daily or monthly. Legacy files share their column names, so the spacing of their dates decides."""
    if table.layout.startswith("ciz"):
        return cast(Frequency, table.layout.split()[1])
    if "open" in table.columns:
        return "daily"
    with reading(table.path):
        rows = sample(table, ("date", "stock"))
        if not rows:
            raise DataError(NO_ROWS)
        texts = list(dict.fromkeys(text for text, _ in rows))
        parsed = dict(zip(texts, readings(texts, table.path.suffix.lower() in STATISTICAL)[0], strict=True))
    days = defaultdict(set)
    for text, stock in rows:
        days[stock].add(parsed[text])
    gaps = [(later - earlier).days for each in days.values() for earlier, later in pairwise(sorted(each))]
    return "daily" if 2 * sum(gap < 20 for gap in gaps) > len(gaps) else "monthly"
