"""Where single stocks come from, and the rules that clean them."""

import ipaddress
from dataclasses import dataclass, field
from typing import Any, Literal

Frequency = Literal["daily", "monthly"]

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
        "The source of stocks: auto tries a CRSP export, then daily bars, then the simulator; public "
        "downloads real bars.",
    )
    files: tuple[str, ...] = _setting((), "Files or folders to read instead of searching data_dirs.")
    tickers: tuple[str, ...] = _setting(
        (), "The tickers that the source public downloads; if empty, the S&P 500 of December 2020."
    )
    share_codes: tuple[int, ...] = _setting(
        (10, 11), "CRSP share codes to keep; 10 and 11 are US common stock."
    )
    exchanges: tuple[int, ...] = _setting((1, 2, 3), "CRSP exchange codes to keep: 1 NYSE, 2 AMEX, 3 Nasdaq.")
    missing_delisting_return: float = _setting(
        -0.3, "The return of a delisting for poor performance when CRSP has none.", ge=-1, le=0
    )
    missing_delisting_return_nasdaq: float = _setting(
        -0.55, "The return of such a delisting for a stock that was last on Nasdaq.", ge=-1, le=0
    )
    min_adjusted_price: float = _setting(
        0.01, "The adjusted close of daily bars below which the return comes from the plain close.", ge=0
    )
    max_adjustment: float = _setting(
        0.05,
        "The gap between a bar's adjusted and plain returns above which the one nearer zero is used.",
        gt=0,
    )
    max_spike: float = _setting(
        0.5, "The share by which a bar's price must stand out from both neighbours to be removed.", gt=0
    )
    max_return: float = _setting(
        2.0, "The return of a daily bar above which it is removed, in decimals.", gt=0
    )
    max_gap_days: int = _setting(14, "The most calendar days that a return between two bars may span.", ge=1)
    max_overlap_gap: float = _setting(
        0.001, "The largest median gap in returns at which two files of one ticker are joined.", ge=0
    )
    simulated_stocks: int = _setting(350, "The number of simulated stocks listed at a time.", ge=1, le=10_000)
    simulated_start: str = _setting("1944-12", "The first simulated month, as YYYY-MM.", pattern=MONTH)
    simulated_end: str = _setting("2024-12", "The last simulated month, as YYYY-MM.", pattern=MONTH)
    wrds_host: str = _setting(
        "wrds-pgdata.wharton.upenn.edu", "The PostgreSQL server of WRDS, or the folder of its socket."
    )
    wrds_port: int = _setting(9737, "The port of the WRDS server.", ge=1, le=65_535)
    wrds_database: str = _setting("wrds", "The database on the WRDS server.")
    wrds_user: str = _setting(
        "", "Your user name at WRDS; the password comes from PostgreSQL's password file."
    )
    wrds_layout: Literal["ciz", "legacy"] = _setting(
        "ciz", "Which of CRSP's two layouts to download from WRDS: ciz or legacy."
    )
    wrds_start: str = _setting(
        "",
        "The first month to download from WRDS, as YYYY-MM; if empty, what the papers need.",
        pattern=MONTH_OR_EMPTY,
    )
    wrds_end: str = _setting(
        "",
        "The last month to download from WRDS, as YYYY-MM; if empty, what the papers need.",
        pattern=MONTH_OR_EMPTY,
    )

    def __post_init__(self) -> None:
        # Config files give lists, which cannot be hashed.
        for name in ("files", "tickers", "share_codes", "exchanges"):
            object.__setattr__(self, name, tuple(getattr(self, name)))


@dataclass(frozen=True)
class StockSource:
    """All that determines a panel. Settings that its kind does not read are at their defaults.

    ``notes`` name what was passed over on the way, and go into the panel's provenance.
    """

    kind: Literal["crsp", "wrds", "bars", "public", "simulated"]
    files: tuple[str, ...] = ()
    frequency: Frequency = "daily"
    settings: StockSettings = field(default_factory=StockSettings)
    seed: int = 0
    notes: tuple[str, ...] = ()

    @property
    def is_crsp(self) -> bool:
        """Whether the stocks are CRSP's, from an export or from WRDS. All else is a stand-in."""
        return self.kind in ("crsp", "wrds")


def wrds_months(settings: StockSettings, frequency: Frequency) -> tuple[str, str]:
    """The first and last month to download."""
    start, end = PAPER_MONTHS[frequency]
    return settings.wrds_start or start, settings.wrds_end or end


def is_local(host: str) -> bool:
    """Whether PostgreSQL reaches ``host`` without a network. A comma would separate several hosts."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or (host.startswith("/") and "," not in host)
