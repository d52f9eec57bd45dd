"""What the usual names of columns say about their contents."""

import re
from collections.abc import Iterable, Sequence

DATES = frozenset(
    {"date", "dates", "datum", "fecha", "data", "datetime", "timestamp", "time", "day", "week", "month"}
    | {"monat", "mois", "mes", "period", "yyyymm", "yyyymmdd", "caldt", "mthcaldt", "dlycaldt", "year"}
)
ASSETS = ("permno", "asset", "ticker", "symbol", "security", "stock", "fund", "isin", "cusip", "code", "id")
RETURNS = ("totalreturn", "return", "returns", "ret", "mthret", "dlyret", "rendite", "rendement")
RAW_CLOSES = ("close", "closelast", "closeprice", "closingprice", "lastprice", "last", "price", "nav")
CLOSES = ("adjusted", "totalreturnindex", "totreturnindexgrossdvds", *RAW_CLOSES, "prices")
ADJUSTED = re.compile(r"adj(?:usted|ustment)?")
RATES = ("rf", "riskfree", "riskfreerate")
# What is said of an asset beside its price.
FIELDS = {"open", "high", "low", "volume", "vol", "totalvolume", "marketcap", *CLOSES, *RETURNS}
UNITS = frozenset({"", "pct", "percent", "inpercent", "in", "decimal", "usd", "eur", "gbp", *RETURNS})
COUNTERS = frozenset({"", "index", "id", "no", "nr", "n", "row", "obs", "unnamed0", "x"})
ROWS_OF_UNITS = frozenset({"currency", "unit", "units"})
LOG = re.compile(
    r"(?<![a-z])(log|ln)(arithm\w*?)?[\W_]*(ret|rend|rtn|r$|diff)|re(t|nd)\w*?[\W_]+log|stetige|^d?(ln|log)[_(]"
)
LESS_RATE = re.compile(r"(?<=\w\w) ?[-_.\u2212\u2013] ?rf$|^(mkt|rm)rf$|minus.?rf")
EXCESS = re.compile(r"exce[sd]|über(schuss)?rend|(?<![a-z])(ex|xs)[\W_]?ret|_ex$|^(smb|hml|rmw|umd|wml)$")
YIELD = re.compile(r"yield|annual|p\.a\.|\bapy\b|ibor|^(dgs|dtb|tb\d|\^irx|fedfunds|sofr$|[es]onia|[e€]str$)")


def key(name: str) -> str:
    """A name without case, spaces, punctuation, or a prefix that says nothing. Adjusted closes share one.

    >>> key("Adj. Close*"), key("PX_LAST"), key("4. close")
    ('adjusted', 'last', 'close')
    """
    letters = re.sub(r"^px_|^[0-9]+\. |[\W_]", "", name.casefold())
    return "adjusted" if "adj" in letters and ADJUSTED.sub("", letters) in RAW_CLOSES else letters


def matching(pattern: re.Pattern[str], names: Iterable[object]) -> list[str]:
    return [str(name) for name in names if pattern.search(str(name).lower())]


def first_named(wanted: Sequence[str], names: Sequence[str], among: Sequence[int]) -> int | None:
    """The position, of those in ``among``, whose name comes earliest in ``wanted``."""
    positions = {key(names[at]): at for at in reversed(among)}
    return next((positions[name] for name in wanted if name in positions), None)
