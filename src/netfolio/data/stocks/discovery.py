"""Searches folders for stock data, and keeps a word on each file that resembles it but is not used."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from netfolio.data.stocks.download_folder import MARKER
from netfolio.data.stocks.layouts import BAR_LAYOUTS, CRSP_LAYOUTS, lacking, plain_names
from netfolio.data.stocks.recognition import PARQUET, STATISTICAL, SUFFIXES, Table, reading, recognise
from netfolio.data.stocks.settings import Frequency
from netfolio.data.stocks.unreadable_crsp import UNREAD, looks_like_crsp
from netfolio.errors import DataError
from netfolio.prose import joined

# Yahoo starts the symbol of an index with ^, which a download may spell %5E or drop.
INDEX = re.compile(r"(\^|%5E).*|_?(GSPC|SPX|S&?P_?500(TR)?|SPXT|DJIA?|IXIC|NDX|RUT|VIX)")
TICKER_FILE = re.compile(r"[A-Z][A-Z0-9.-]{0,6}\.csv")
READABLE = "Save it as CSV, Parquet, Stata, SAS or .xlsx with the names in the first row, or remove it."


@dataclass
class Place:
    """What one of the data folders holds. ``faults`` describe CRSP exports that cannot be read at all."""

    tables: list[Table] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    others: list[Path] = field(default_factory=list)
    _frequencies: dict[Path, Frequency] = field(default_factory=dict)

    def of(self, *layouts: str) -> list[Table]:
        """The tables in any of these layouts."""
        return [table for table in self.tables if table.layout in layouts]

    def exports(self, frequency: Frequency) -> list[Table]:
        """The CRSP stock files of one frequency."""
        for table in self.of(*CRSP_LAYOUTS):
            if table.path not in self._frequencies:
                from netfolio.data.stocks.reader import frequency_of

                self._frequencies[table.path] = frequency_of(table)
        return [table for table in self.tables if self._frequencies.get(table.path) == frequency]


def incomplete(table: Table) -> str:
    """Why a file with some of CRSP's columns cannot be used."""
    return (
        f"{table.path} looks like a CRSP export, but lacks {lacking(plain_names(table.header))}. "
        "Export it again with the columns in docs/stock-data.md, or remove it."
    )


def _files_under(folder: Path, downloads: bool) -> Iterator[Path]:
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        here = Path(parent)
        passed = here.resolve() in seen or (MARKER in names and here != folder and not downloads)
        seen.add(here.resolve())
        folders[:] = [] if passed else sorted(name for name in folders if not name.startswith("."))
        for name in [] if passed else sorted(names):
            if name.lower().endswith((*SUFFIXES, *UNREAD)) and not name.startswith((".", "~$")):
                yield here / name


def search(folder: Path, downloads: bool = False) -> Place:
    """Everything under ``folder``. netfolio's own ``downloads`` are left out unless they are wanted."""
    place = Place()
    for path in _files_under(folder, downloads):
        table, fault, unread = None, "", path.suffix.lower() in UNREAD
        try:
            table = None if unread else recognise(path)
        except DataError as error:
            # Other data lives in text, archives and workbooks too, and its own reader reports their damage.
            if path.suffix.lower() in (*PARQUET, *STATISTICAL):
                raise
            fault = str(error)
        if table:
            place.tables.append(table)
        elif looks_like_crsp(path, unread or bool(fault)):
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
            place = Place(
                place.tables + inside.tables, place.faults + inside.faults, place.others + inside.others
            )
        elif not path.exists():
            raise DataError(f"stocks.files names {path}, which does not exist. Correct the path.")
        elif path.suffix.lower() in UNREAD:
            raise DataError(f"stocks.files names {path}, whose format netfolio does not read. {READABLE}")
        elif not (table := recognise(path)):
            raise DataError(
                f"{path} has neither CRSP's columns (PERMNO, a date and a return) nor those of daily bars "
                "(date, open, high, low, close). Rename its columns, or remove it from stocks.files."
            )
        elif table.layout == "lacking":
            raise DataError(incomplete(table))
        else:
            place.tables.append(table)
    return place


def crsp_tables(place: Place, frequency: Frequency) -> list[Table]:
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
    names = sorted(
        path.name
        for path in place.others
        if path.parent in folders and (TICKER_FILE.fullmatch(path.name) or INDEX.fullmatch(path.stem.upper()))
    )
    return [f"Left out, as an index or for want of daily bars: {joined(names, most=10)}."] if names else []
