"""The settings of the stock panel, and the choice among its four sources."""

import ipaddress
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from netfolio.data.stocks.tables import (
    SUFFIXES,
    TEXT,
    Frequency,
    Table,
    frequency_of,
    reading,
    recognise,
    sample,
)
from netfolio.errors import ConfigError, DataError

Kind = Literal["crsp", "wrds", "bars", "simulated"]
MONTH = r"^\d{4}-(0[1-9]|1[0-2])$"
MONTH_OR_EMPTY = rf"^$|{MONTH}"
PAPER_MONTHS = {"daily": ("1995-01", "2022-12"), "monthly": ("1944-12", "2012-12")}


def _setting(default: Any, description: str, **bounds: Any) -> Any:
    return field(default=default, metadata={"description": description, **bounds})


@dataclass(frozen=True)
class StockSettings:
    """The config's ``stocks`` key."""

    source: Literal["auto", "crsp", "wrds", "bars", "simulated"] = _setting(
        "auto",
        "Where single stocks come from; auto tries a CRSP export, then daily bars, then the simulator.",
    )
    files: tuple[str, ...] = _setting((), "Files or folders to read instead of searching data_dirs.")
    share_codes: tuple[int, ...] = _setting(
        (10, 11), "CRSP share codes to keep; 10 and 11 are US common stock."
    )
    exchanges: tuple[int, ...] = _setting((1, 2, 3), "CRSP exchange codes to keep: 1 NYSE, 2 AMEX, 3 Nasdaq.")
    missing_delisting_return: float = _setting(
        -0.3, "The return of a delisting for poor performance when legacy CRSP has none.", ge=-1, le=0
    )
    missing_delisting_return_nasdaq: float = _setting(
        -0.55, "The same return for a stock that was last on Nasdaq.", ge=-1, le=0
    )
    min_adjusted_price: float = _setting(
        0.01, "Bars: below this adjusted close, the return comes from the plain close.", ge=0
    )
    max_adjustment: float = _setting(
        0.05, "Bars: if adjusted and plain returns differ by more, the one nearer zero is used.", gt=0
    )
    max_spike: float = _setting(
        0.5, "Bars: a price this far above or below both of its neighbours is removed.", gt=0
    )
    max_return: float = _setting(2.0, "Bars: a daily return above this is removed.", gt=0)
    max_gap_days: int = _setting(14, "Bars: no return spans more calendar days than this.", ge=1)
    max_overlap_gap: float = _setting(
        0.001, "Bars: two files of one ticker are joined if their median gap in returns is within this.", ge=0
    )
    simulated_stocks: int = _setting(
        350, "Simulator: the number of stocks listed at a time.", ge=1, le=10_000
    )
    simulated_start: str = _setting("1944-12", "Simulator: the first month, as YYYY-MM.", pattern=MONTH)
    simulated_end: str = _setting("2024-12", "Simulator: the last month, as YYYY-MM.", pattern=MONTH)
    wrds_host: str = _setting(
        "wrds-pgdata.wharton.upenn.edu", "WRDS: the PostgreSQL server, or the folder of its socket."
    )
    wrds_port: int = _setting(9737, "WRDS: the server's port.", ge=1, le=65_535)
    wrds_database: str = _setting("wrds", "WRDS: the database.")
    wrds_user: str = _setting("", "WRDS: your user name; the password comes from PostgreSQL's password file.")
    wrds_layout: Literal["ciz", "legacy"] = _setting("ciz", "WRDS: which of CRSP's two layouts to download.")
    wrds_start: str = _setting(
        "", "WRDS: the first month, as YYYY-MM; empty for what the papers need.", pattern=MONTH_OR_EMPTY
    )
    wrds_end: str = _setting(
        "", "WRDS: the last month, as YYYY-MM; empty for what the papers need.", pattern=MONTH_OR_EMPTY
    )

    def __post_init__(self) -> None:
        # Config files give lists, which cannot be hashed.
        for name in ("files", "share_codes", "exchanges"):
            object.__setattr__(self, name, tuple(getattr(self, name)))


CRSP_RULES = ("share_codes", "exchanges", "missing_delisting_return", "missing_delisting_return_nasdaq")
SETTINGS_READ = {
    "crsp": CRSP_RULES,
    "wrds": (*CRSP_RULES, "wrds_"),
    "bars": ("min_", "max_"),
    "simulated": ("simulated_",),
}


@dataclass(frozen=True)
class StockSource:
    """All that determines a panel. Settings that its kind does not read are at their defaults."""

    kind: Kind
    files: tuple[str, ...] = ()
    frequency: Frequency = "daily"
    settings: StockSettings = field(default_factory=StockSettings)
    seed: int = 0


def _source(
    kind: Kind,
    settings: StockSettings,
    tables: Sequence[Table] = (),
    frequency: Frequency = "daily",
    seed: int = 0,
) -> StockSource:
    read = {name: value for name, value in vars(settings).items() if name.startswith(SETTINGS_READ[kind])}
    return StockSource(
        kind, tuple(str(table.path) for table in tables), frequency, StockSettings(**read), seed
    )


def wrds_months(settings: StockSettings, frequency: Frequency) -> tuple[str, str]:
    """The first and last month to download."""
    start, end = PAPER_MONTHS[frequency]
    return settings.wrds_start or start, settings.wrds_end or end


def _check_months(name: str, start: str, end: str) -> None:
    if not (re.match(MONTH, start) and re.match(MONTH, end) and start <= end):
        raise ConfigError(
            f"stocks.{name}_start and stocks.{name}_end are {start!r} and {end!r}. "
            "Give two months in order, as YYYY-MM."
        )


def is_local(host: str) -> bool:
    """Whether PostgreSQL reaches ``host`` without a network. A comma would separate several hosts."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or (host.startswith("/") and "," not in host)


def _check_wrds(settings: StockSettings, frequency: Frequency, offline: bool) -> None:
    _check_months("wrds", *wrds_months(settings, frequency))
    if offline and not is_local(settings.wrds_host):
        raise ConfigError(
            f"stocks.source is wrds, but an offline run may not contact {settings.wrds_host}. "
            "Turn off `offline` and NETFOLIO_OFFLINE, or choose another source."
        )
    if not settings.wrds_user:
        raise ConfigError("stocks.source is wrds, so set stocks.wrds_user to your WRDS user name.")


def _tables_under(folder: Path) -> Iterator[Table]:
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        repeated = Path(parent).resolve() in seen
        seen.add(Path(parent).resolve())
        folders[:] = [] if repeated else sorted(name for name in folders if not name.startswith("."))
        for name in [] if repeated else sorted(names):
            if name.lower().endswith(SUFFIXES) and not name.startswith("."):
                # Other data lives in text files and archives too, and its own reader reports their damage.
                with suppress(DataError) if name.lower().endswith(TEXT) else nullcontext():
                    if table := recognise(Path(parent, name)):
                        yield table


def _named_tables(files: Sequence[str]) -> Iterator[Table]:
    for path in dict.fromkeys(Path(name).expanduser() for name in files):
        if path.is_dir():
            yield from _tables_under(path)
        elif not path.exists():
            raise DataError(f"stocks.files names {path}, which does not exist. Correct the path.")
        elif table := recognise(path):
            yield table
        else:
            raise DataError(
                f"{path} has neither CRSP's columns (PERMNO, a date and a return) nor those of daily bars "
                "(ticker, date, open, high, low, close). Rename its columns, or remove it from stocks.files."
            )


def _crsp_tables(tables: Sequence[Table], frequency: Frequency) -> list[Table]:
    """The exports of one frequency and one layout: the layouts' returns differ, so they are never mixed."""
    found = [t for t in tables if t.layout.startswith(("ciz", "legacy")) and frequency_of(t) == frequency]
    return [table for table in found if table.layout != "legacy"] or found


def _bar_tables(tables: Sequence[Table]) -> list[Table]:
    """The files of bars, and last any table beside them that gives each ticker one sector."""
    bars = [table for table in tables if table.layout == "bars"]
    folders = {table.path.parent for table in bars}
    for table in tables:
        if table.layout == "sectors" and table.path.parent in folders:
            with suppress(DataError), reading(table.path):
                tickers = [ticker for (ticker,) in sample(table, ("stock",))]
                if len(set(tickers)) == len(tickers):
                    return [*bars, table]
    return bars


def find_stock_source(
    settings: StockSettings, data_dirs: Sequence[Path], frequency: Frequency, seed: int, offline: bool
) -> StockSource:
    """The best source of returns at ``frequency``. The files of one source come from one of ``data_dirs``."""
    if settings.source == "wrds":
        _check_wrds(settings, frequency, offline)
        return _source("wrds", settings, frequency=frequency)
    places = []
    if settings.source != "simulated":
        searches = [_named_tables(settings.files)] if settings.files else map(_tables_under, data_dirs)
        places = [list(search) for search in searches]
    if settings.source in ("auto", "crsp"):
        usable: tuple[Frequency, ...] = ("monthly", "daily") if frequency == "monthly" else ("daily",)
        for held in usable:
            for tables in places:
                if found := _crsp_tables(tables, held):
                    return _source("crsp", settings, found, held)
    if settings.source in ("auto", "bars"):
        for tables in places:
            if found := _bar_tables(tables):
                return _source("bars", settings, found)
    if settings.source in ("crsp", "bars") or (settings.files and places == [[]]):
        wanted = {"crsp": f"CRSP export with {frequency} returns", "bars": "table of daily bars"}
        searched = ", ".join(map(str, settings.files or data_dirs)) or "no folder"
        raise DataError(
            f"Found no {wanted.get(settings.source, 'stock data')} in {searched}. "
            "Add one (docs/stock-data.md lists the columns), or change stocks.source and stocks.files."
        )
    _check_months("simulated", settings.simulated_start, settings.simulated_end)
    return _source("simulated", settings, seed=seed)
