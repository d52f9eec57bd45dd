"""Where single stocks come from, and the rules that clean them."""

import ipaddress
import re
from dataclasses import dataclass, field
from typing import Any, Literal

from netfolio.data.stocks.tables import Frequency
from netfolio.errors import ConfigError

MONTH = r"^\d{4}-(0[1-9]|1[0-2])$"
MONTH_OR_EMPTY = rf"^$|{MONTH}"
PAPER_MONTHS = {"daily": ("1995-01", "2022-12"), "monthly": ("1944-12", "2012-12")}


def _setting(default: Any, description: str, **bounds: Any) -> Any:
    return field(default=default, metadata={"description": description, **bounds})


@dataclass(frozen=True)
class StockSettings:
    """The config's ``stocks`` key."""

    source: Literal["auto", "crsp", "wrds", "bars", "public", "simulated"] = _setting(
        "auto",
        "auto tries a CRSP export, then daily bars, then the simulator; public downloads real bars.",
    )
    files: tuple[str, ...] = _setting((), "Files or folders to read instead of searching data_dirs.")
    tickers: tuple[str, ...] = _setting(
        (), "Public: the tickers to download; empty for the S&P 500 of December 2020."
    )
    share_codes: tuple[int, ...] = _setting(
        (10, 11), "CRSP share codes to keep; 10 and 11 are US common stock."
    )
    exchanges: tuple[int, ...] = _setting((1, 2, 3), "CRSP exchange codes to keep: 1 NYSE, 2 AMEX, 3 Nasdaq.")
    missing_delisting_return: float = _setting(
        -0.3, "The return of a delisting for poor performance when CRSP has none.", ge=-1, le=0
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
        for name in ("files", "tickers", "share_codes", "exchanges"):
            object.__setattr__(self, name, tuple(getattr(self, name)))


def wrds_months(settings: StockSettings, frequency: Frequency) -> tuple[str, str]:
    """The first and last month to download."""
    start, end = PAPER_MONTHS[frequency]
    return settings.wrds_start or start, settings.wrds_end or end


def check_months(name: str, start: str, end: str) -> None:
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
