"""What a table holds, told from the names of its columns."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache

TICKER = "ticker symbol tic stock asset id permno"
CIZ_FLAGS = (
    *("sharetype", "securitytype", "securitysubtype", "usincflg", "issuertype"),
    *("primaryexch", "conditionaltype", "tradingstatusflg"),
)
CRSP = {"stock": "permno", "shares": "shrout", "sic": "siccd", "simulated": "simulated"}
EXITS = {"action": "delactiontype", "reason": "delreasontype", "delisting_return": "delret"}
CIZ = {**CRSP, **EXITS, **{flag: flag for flag in CIZ_FLAGS}}
BARS = (
    {"date": "date day datetime timestamp", "open": "open", "high": "high", "low": "low", "close": "close"}
    | {"adjusted": "adjclose adjustedclose closeadj closeadjusted adjusted", "volume": "volume vol"}
    | {"size": "marketcap marketvalue", "sector": "sector industry"}
)
# For each layout, netfolio's name for a column and the names that files use, best first.
LAYOUTS = {
    "ciz daily": CIZ
    | {"date": "dlycaldt yyyymmdd date", "return": "dlyret", "price": "dlyprc", "size": "dlycap"}
    | {"open": "dlyopen", "high": "dlyhigh", "low": "dlylow", "close": "dlyclose", "delisted": "dlydelflg"},
    "ciz monthly": CIZ
    | {"date": "mthcaldt yyyymm date", "return": "mthret", "price": "mthprc", "size": "mthcap"}
    | {"delisted": "mthdelflg", "return_flag": "mthretflg", "last_traded": "mthprcdt"},
    "legacy": CRSP
    | {"date": "date caldt", "return": "ret", "price": "prc", "open": "openprc", "high": "askhi"}
    | {"low": "bidlo", "share_code": "shrcd", "exchange": "exchcd"}
    | {"delisting_code": "dlstcd", "delisting_return": "dlret", "delisting_price": "dlprc"}
    | {"paid": "dlpdt", "last_traded": "dlstdt altprcdt"},
    "bars": {"stock": TICKER, **BARS},
    "one ticker": BARS,
    "delistings": {"stock": "permno", **EXITS},
}
CRSP_LAYOUTS = ("ciz daily", "ciz monthly", "legacy")
BAR_LAYOUTS = ("bars", "one ticker")
A_BAR = {"date", "open", "high", "low", "close"}
NEEDS = {layout: {"stock", "date", "return"} for layout in CRSP_LAYOUTS}
NEEDS |= {"bars": {"stock", *A_BAR}, "one ticker": A_BAR, "delistings": {"stock", "action"}}

# WRDS's workbooks head each column with its label, not its name.
LABELS = {
    "date": "Names Date, Date of Observation",
    "ret": "Returns, Holding Period Return",
    "retx": "Returns without Dividends",
    "prc": "Price or Bid/Ask Average",
    "openprc": "Open Price",
    "askhi": "Ask or High Price",
    "bidlo": "Bid or Low Price",
    "shrout": "Shares Outstanding",
    "shrcd": "Share Code",
    "exchcd": "Exchange Code",
    "siccd": "Standard Industrial Classification Code, SIC Code",
    "dlstcd": "Delisting Code",
    "dlret": "Delisting Return",
    "dlstdt": "Delisting Date",
    "dlpdt": "Delisting Payment Date, Date of Delisting Payment",
    "dlprc": "Delisting Price",
    "altprcdt": "Price Alternate Date, Alternate Price Date",
    "mthprcdt": "Monthly Price Date",
    "usincflg": "US Incorporation Flag",
    "primaryexch": "Primary Exchange",
    "tradingstatusflg": "Trading Status Flag",
    "delactiontype": "Delisting Corporate Action Type",
    "delreasontype": "Delisting Reason Type",
    "delret": "Delisting Total Return",
    "mthretflg": "Monthly Return Flag",
    **{f"dly{price}": f"Daily {price}" for price in ("open", "high", "low", "close")},
}
for prefix, period in (("dly", "Daily"), ("mth", "Monthly")):
    LABELS[f"{prefix}caldt"] = f"{period} Calendar Date"
    LABELS[f"{prefix}ret"] = f"{period} Total Return"
    LABELS[f"{prefix}prc"] = f"{period} Price"
    LABELS[f"{prefix}cap"] = f"{period} Capitalization, {period} Market Capitalization"
    LABELS[f"{prefix}delflg"] = f"{period} Delisting Flag"
RETURNS = {"ret", "mthret", "dlyret"}
DATES = {"date", "caldt", "mthcaldt", "dlycaldt", "yyyymm", "yyyymmdd"}
# The columns of the stock files. CRSP's tables of names, members, events and indexes have none of them.
SERIES = {period + name for period in ("", "mth", "dly") for name in ("ret", "retx", "prc")}
SERIES |= {"mthcap", "dlycap"}
MEMBERSHIP = {"ending", "mbrenddt"}


def _plain(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())


_NAMED = {_plain(label): name for name, labels in LABELS.items() for label in labels.split(",")}


def plain_names(header: Sequence[str]) -> list[str]:
    """The names in lower case without punctuation, and CRSP's names in place of its labels."""
    names = [_plain(name) for name in header]
    return [_NAMED.get(name, name) for name in names] if "permno" in names else names


def is_crsp(names: Collection[str]) -> bool:
    """Whether plain names are those of a CRSP stock file, complete or not."""
    found = set(names)
    if "permno" in found:
        return bool(found & SERIES)
    coded = "ret" in found and bool(found & {"permco", "shrcd", "exchcd"})
    return "indno" not in found and (coded or bool(found & {"mthret", "dlyret"}))


def lacking(names: Collection[str]) -> str:
    """What a CRSP stock file lacks of the three columns that it needs."""
    needs = {"PERMNO": {"permno"}, "a total return (RET, MthRet or DlyRet)": RETURNS}
    needs["a date (date, MthCalDt or DlyCalDt)"] = DATES
    absent = [what for what, any_of in needs.items() if not any_of & set(names)]
    return " and ".join(absent) or "a date and a return of one layout (date and RET, or MthCalDt and MthRet)"


@lru_cache(maxsize=256)
def match(header: tuple[str, ...]) -> tuple[str, dict[str, int]]:
    """The layout, if any, and the position of each of its columns. An incomplete CRSP file is ``lacking``."""
    names = plain_names(header)
    for layout, wanted in LAYOUTS.items():
        if layout == "delistings" and is_crsp(names):
            return "lacking", {}
        columns: dict[str, int] = {}
        for column, spellings in wanted.items():
            for name in spellings.split():
                if name in names:
                    columns.setdefault(column, names.index(name))
        if columns.keys() >= NEEDS[layout]:
            return layout, columns
    tickers = [names.index(name) for name in TICKER.split() if name in names]
    sectors = [at for word in ("sector", "industry") for at, name in enumerate(names) if word in name]
    return ("sectors", {"stock": tickers[0], "sector": sectors[0]}) if tickers and sectors else ("", {})
