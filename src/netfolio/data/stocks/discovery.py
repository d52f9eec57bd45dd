"""Searches folders for stock data, and keeps a word on each file that resembles it but is not used."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from netfolio.data.formats.archives import first_bytes
from netfolio.data.stocks.download_folder import MARKER
from netfolio.data.stocks.layouts import BAR_LAYOUTS, CRSP_LAYOUTS, is_crsp, lacking, plain_names
from netfolio.data.stocks.recognition import PARQUET, STATISTICAL, SUFFIXES, Table, is_row, reading, recognise
from netfolio.errors import DataError
from netfolio.prose import joined

# Yahoo starts the symbol of an index with ^, which a download may spell %5E or drop.
INDEX = re.compile(r"(\^|%5E).*|_?(GSPC|SPX|S&?P_?500(TR)?|SPXT|DJIA?|IXIC|NDX|RUT|VIX)")
TICKER_FILE = re.compile(r"[A-Z][A-Z0-9.-]{0,6}\.csv")
READABLE = "Save it as CSV, Parquet, Stata, SAS or .xlsx with the names in the first row, or remove it."
# Formats in which people keep tables, and which netfolio does not read.
UNREAD = (
    *(".xls", ".xlsb", ".ods", ".sav", ".rds", ".rda", ".rdata", ".feather", ".arrow", ".json", ".pkl"),
    *(".7z", ".rar", ".bz2", ".xz", ".zst", ".tar", ".tgz", ".part", ".crdownload"),
)
NAMED_CRSP = re.compile(r"crsp|(?<![a-z])[md]sf(?![a-z])", re.IGNORECASE)
NAMED_OTHERWISE = re.compile(r"ind(ex|ices)|500|[md]si|list|name|link|ccm|treas|fund|read", re.IGNORECASE)
NOT_TEXT = re.compile(rb"[\x01-\x08]|\0{4}")


@dataclass
class Place:
    """What one of the data folders holds. ``faults`` describe CRSP exports that cannot be read at all."""

    tables: list[Table] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    others: list[Path] = field(default_factory=list)

    def of(self, *layouts: str) -> list[Table]:
        """The tables in any of these layouts."""
        return [table for table in self.tables if table.layout in layouts]

    def exports(self, frequency: str) -> list[Table]:
        """The CRSP stock files of one frequency."""
        return [table for table in self.of(*CRSP_LAYOUTS) if table.frequency == frequency]


def incomplete(table: Table) -> str:
    """Why a file with some of CRSP's columns cannot be used."""
    return (
        f"{table.path} looks like a CRSP export, but lacks {lacking(plain_names(table.header))}. "
        "Export it again with the columns in docs/stock-data.md, or remove it."
    )


def _has_crsp_columns(head: bytes, any_place: bool) -> bool:
    if not re.search(rb"(?i)p\0?e\0?r\0?m\0?n\0?o", head):
        return False
    text = head.decode("latin-1")
    if any_place or "\0" in text:
        # Zeros may part the names, or the letters of UTF-16.
        return is_crsp(plain_names(re.findall(r"\w+", text + " " + text.replace("\0", ""), re.ASCII)))
    # In text, the names must be a line above a row of numbers: notes on the data name the columns too.
    lines = [re.sub(r"[^\w./-]", " ", line) for line in text.splitlines() if line.strip(" -=")]
    return any(is_crsp(plain_names(line.split())) and is_row(below) for line, below in pairwise(lines))


def _looks_like_crsp(path: Path, unreadable: bool) -> bool:
    """By the names in its first bytes or, if it is ``unreadable`` or no table at all, by its own name."""
    # Whatever stops the look inside leaves the name to decide.
    with suppress(Exception):
        for head in first_bytes(path):
            if _has_crsp_columns(head, path.suffix.lower() in UNREAD):
                return True
            unreadable |= bool(re.match(rb"(?i)\s*($|<!doctype|<html)", head)) and path.suffix != ".zip"
            unreadable |= path.suffix.lower() in (".csv", ".tsv", ".txt") and bool(NOT_TEXT.search(head))
    return unreadable and bool(NAMED_CRSP.search(path.name)) and not NAMED_OTHERWISE.search(path.name)


def _files_under(folder: Path, downloads: bool) -> Iterator[Path]:
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        here = Path(parent)
        if here.resolve() in seen or (MARKER in names and here != folder and not downloads):
            folders.clear()
            continue
        seen.add(here.resolve())
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(names):
            if name.lower().endswith((*SUFFIXES, *UNREAD)) and not name.startswith((".", "~$")):
                yield here / name


def search(folder: Path, downloads: bool = False) -> Place:
    """Everything under ``folder``. netfolio's own ``downloads`` are left out unless they are wanted."""
    place = Place()
    for path in _files_under(folder, downloads):
        table, fault = None, ""
        unread = path.suffix.lower() in UNREAD
        try:
            table = None if unread else recognise(path)
        except DataError as error:
            # Other data lives in text, archives and workbooks too, and its own reader reports their damage.
            if path.suffix.lower() in (*PARQUET, *STATISTICAL):
                raise
            fault = str(error)
        if table:
            place.tables.append(table)
        elif _looks_like_crsp(path, unread or bool(fault)):
            place.faults.append(fault or f"{path} looks like a CRSP export, but cannot be read. {READABLE}")
        else:
            place.others.append(path)
    # The bars of a single ticker are some series, such as a benchmark, and not a market.
    tickers = Counter(t.path.parent for t in place.of("one ticker") if not INDEX.fullmatch(t.ticker))
    for table in place.of("one ticker"):
        if tickers[table.path.parent] < 2 or INDEX.fullmatch(table.ticker):
            place.others.append(table.path)
            place.tables.remove(table)
    return place


def named(files: Sequence[str]) -> Place:
    """The files and folders of ``stocks.files``. Each file that is named must be stock data."""
    place = Place()
    for path in dict.fromkeys(Path(name).expanduser() for name in files):
        if path.is_dir():
            inside = search(path, downloads=True)
            place.tables += inside.tables
            place.faults += inside.faults
            place.others += inside.others
        else:
            place.tables.append(_named_table(path))
    return place


def _named_table(path: Path) -> Table:
    if not path.exists():
        raise DataError(f"stocks.files names {path}, which does not exist. Correct the path.")
    if path.suffix.lower() in UNREAD:
        raise DataError(f"stocks.files names {path}, whose format netfolio does not read. {READABLE}")
    table = recognise(path)
    if not table:
        raise DataError(
            f"{path} has neither CRSP's columns (PERMNO, a date and a return) nor those of daily bars "
            "(date, open, high, low, close). Rename its columns, or remove it from stocks.files."
        )
    if table.layout == "lacking":
        raise DataError(incomplete(table))
    return table


def crsp_tables(place: Place, frequency: str) -> list[Table]:
    """The exports of one layout, as the layouts' returns differ. CIZ's tables of delistings come last."""
    found = place.exports(frequency)
    ciz = [table for table in found if table.layout != "legacy"]
    return [*ciz, *place.of("delistings")] if ciz else found


def bar_tables(place: Place) -> list[Table]:
    """The files of bars, and last any table beside them that gives each ticker one sector."""
    bars = place.of(*BAR_LAYOUTS)
    folders = {table.path.parent for table in bars}
    for table in place.of("sectors"):
        if table.path.parent in folders:
            from netfolio.data.stocks.reader import sample

            with suppress(DataError), reading(table.path):
                tickers = [ticker for (ticker,) in sample(table, ("stock",))]
                if len(set(tickers)) == len(tickers):
                    return [*bars, table]
    return bars


def left_out(place: Place) -> list[str]:
    """A note on the files among those of single tickers that are named like them, but hold no stock."""
    folders = {table.path.parent for table in place.of("one ticker")}
    beside = [path for path in place.others if path.parent in folders]
    names = sorted(p.name for p in beside if TICKER_FILE.fullmatch(p.name) or INDEX.fullmatch(p.stem.upper()))
    return [f"Left out, as an index or for want of daily bars: {joined(names, most=10)}."] if names else []
