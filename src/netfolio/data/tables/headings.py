"""What the usual names of columns say about their contents."""

import re
from collections.abc import Sequence

DATES = frozenset(
    {"date", "dates", "datum", "fecha", "data", "datetime", "timestamp", "time", "day", "week", "month"}
    | {"monat", "mois", "mes", "period", "yyyymm", "yyyymmdd", "caldt", "mthcaldt", "dlycaldt", "year"}
)
ASSETS = ("permno", "asset", "ticker", "symbol", "security", "stock", "fund", "isin", "cusip", "code", "id")
RETURNS = ("totalreturn", "return", "returns", "ret", "mthret", "dlyret", "rendite", "rendement")
CLOSES = ("adjclose", "adjustedclose", "adjusted", "close", "closelast", "price", "prices")
BARS = frozenset({"open", "high", "low"})
UNUSED = "\0"  # the name of a column that is not to be read
UNITS = frozenset({"", "pct", "percent", "inpercent", "in", "decimal", "usd", "eur", "gbp", *RETURNS})


def key(name: str) -> str:
    """A name without case, spaces or punctuation.

    >>> key("Adj. Close*")
    'adjclose'
    """
    return re.sub(r"[\W_]", "", name.casefold())


def first_named(wanted: Sequence[str], names: Sequence[str], among: Sequence[int]) -> int | None:
    """The position, of those in ``among``, whose name comes earliest in ``wanted``."""
    positions = {key(names[at]): at for at in reversed(among)}
    return next((positions[name] for name in wanted if name in positions), None)
