"""What the usual names of columns say about their contents."""

import re
from collections.abc import Sequence

DATES = frozenset(
    {"date", "dates", "datum", "fecha", "data", "datetime", "timestamp", "time", "day", "week", "month"}
    | {"monat", "mois", "mes", "period", "yyyymm", "yyyymmdd", "caldt", "mthcaldt", "dlycaldt", "year"}
)
ASSETS = ("permno", "asset", "ticker", "symbol", "security", "stock", "fund", "isin", "cusip", "code", "id")
RETURNS = ("totalreturn", "return", "returns", "ret", "mthret", "dlyret", "rendite", "rendement")
ADJUSTED = ("adjclose", "adjustedclose", "closeadj", "adjusted", "totreturnindexgrossdvds")
RAW_CLOSES = ("close", "closelast", "closeprice", "closingprice", "lastprice", "last", "price", "prices")
CLOSES = (*ADJUSTED, *RAW_CLOSES, "nav")
RATES = ("rf", "riskfree", "riskfreerate")
# What is said of an asset beside its price.
FIELDS = {"open", "high", "low", "volume", "vol", "totalvolume", "marketcap", "dividends", *CLOSES, *RETURNS}
UNITS = frozenset({"", "pct", "percent", "inpercent", "in", "decimal", "usd", "eur", "gbp", *RETURNS})
ROWS_OF_UNITS = frozenset({"currency", "unit", "units"})


def key(name: str) -> str:
    """A name without case, spaces, punctuation, or a prefix that says nothing.

    >>> key("Adj. Close*"), key("PX_LAST"), key("4. close")
    ('adjclose', 'last', 'close')
    """
    return re.sub(r"^px_|^[0-9]+\. |[\W_]", "", name.casefold())


def first_named(wanted: Sequence[str], names: Sequence[str], among: Sequence[int]) -> int | None:
    """The position, of those in ``among``, whose name comes earliest in ``wanted``."""
    positions = {key(names[at]): at for at in reversed(among)}
    return next((positions[name] for name in wanted if name in positions), None)
