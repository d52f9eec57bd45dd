"""Where single stocks come from, and the rules that clean them."""

import ipaddress
from dataclasses import dataclass, field, replace
from typing import Any, Literal

Frequency = Literal["daily", "monthly"]

MONTH = r"^\d{4}-(0[1-9]|1[0-2])$"
MONTH_OR_EMPTY = rf"^$|{MONTH}"
PAPER_MONTHS = {"daily": ("1995-01", "2022-12"), "monthly": ("1944-12", "2012-12")}
# Shumway (1997) for NYSE and AMEX, and Shumway and Warther (1999) for Nasdaq.
CUSTOMARY_LOSS, CUSTOMARY_LOSS_NASDAQ = -0.3, -0.55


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
    members: str = _setting(
        "",
        "The index among whose members at the time stocks are chosen: sp500, or a file of ticker,start,end. "
        "If empty, all stocks may be.",
    )
    draws: int | None = _setting(
        None,
        "The further draws of 100SP and 50SP over which a range is shown; by default 9 on CRSP, else none.",
        ge=0,
        le=200,
    )
    share_codes: tuple[int, ...] | None = _setting(
        None,
        "CRSP share codes to keep for every paper, such as [10, 11] for US common stock; [] keeps all. By "
        "default each paper has its own.",
    )
    exchanges: tuple[int, ...] = _setting(
        (1, 2, 3), "CRSP exchange codes to keep: 1 NYSE, 2 AMEX, 3 Nasdaq; [] keeps all."
    )
    missing_delisting_return: float | None = _setting(
        None,
        "The return of a delisting for poor performance when CRSP has none, for every paper. By default "
        "-0.3, and none for Kirby and Ostdiek.",
        ge=-1,
        le=0,
    )
    missing_delisting_return_nasdaq: float | None = _setting(
        None, "The same for a stock that was last on Nasdaq. By default -0.55.", ge=-1, le=0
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
            if getattr(self, name) is not None:
                object.__setattr__(self, name, tuple(getattr(self, name)))


@dataclass(frozen=True)
class CrspRules:
    """How a paper cleans CRSP. The defaults are the custom of the field.

    Empty ``share_codes`` keep every kind of security. A paper that ``imputes`` assumes a loss where a stock
    was delisted for poor performance and CRSP has no delisting return.
    """

    share_codes: tuple[int, ...] = (10, 11)
    imputes: bool = True


@dataclass(frozen=True)
class StockSource:
    """All that determines a panel. Settings that its kind does not read are at their defaults.

    ``notes`` name what was passed over on the way, and go into the panel's provenance. ``members`` is the
    path of a table of an index's members.
    """

    kind: Literal["crsp", "wrds", "bars", "public", "simulated"]
    files: tuple[str, ...] = ()
    frequency: Frequency = "daily"
    settings: StockSettings = field(default_factory=StockSettings)
    seed: int = 0
    notes: tuple[str, ...] = ()
    rules: CrspRules = field(default_factory=CrspRules)
    members: str = ""

    def under(self, rules: CrspRules) -> "StockSource":
        """The source as a paper with these ``rules`` cleans it. What the config states overrules them."""
        if not self.is_crsp:
            return self
        stated = self.settings
        if stated.share_codes is not None:
            rules = replace(rules, share_codes=stated.share_codes)
        if (stated.missing_delisting_return, stated.missing_delisting_return_nasdaq) != (None, None):
            rules = replace(rules, imputes=True)
        return replace(self, rules=rules)

    @property
    def assumed_losses(self) -> tuple[float, float]:
        """The delisting returns that are imputed, off Nasdaq and on it."""
        elsewhere, nasdaq = (
            self.settings.missing_delisting_return,
            self.settings.missing_delisting_return_nasdaq,
        )
        return (
            CUSTOMARY_LOSS if elsewhere is None else elsewhere,
            CUSTOMARY_LOSS_NASDAQ if nasdaq is None else nasdaq,
        )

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
