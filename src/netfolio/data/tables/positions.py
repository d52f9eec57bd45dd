"""The columns of a table of holdings or costs: which gives the values, and what the others do to them.

A misread here becomes a trade. So a column is in doubt until its heading or its cells clear it.
"""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from netfolio.arrays import Array
from netfolio.data.formats.cells import CURRENCY, currencies, is_missing
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.spellings import readings
from netfolio.data.tables import headings
from netfolio.data.tables.grid import position_of
from netfolio.data.tables.options import ReadOptions
from netfolio.prose import listed, quoted

VALUE_NAMES = {
    "holdings": ("weight", "weights", "holding", "holdings", "held", "marketvalue", "value", "amount"),
    "costs": ("costbp", "costbps", "costsbp", "bp", "bps", "cost", "costs"),
}
# In the key of a heading:
COUNT = re.compile(r"shares|quantit|qty|units|st(ü|ue)ck|anzahl|cantidad|aantal")
MARKET_VALUE = re.compile(r"(market|mkt|current|position)val")
SIDE = re.compile(r"^(side|direction|action|ls|bs|longshort|buysell|(is)?short)$")
LOT = re.compile(r"account|acct|konto|depot|portfolio|broker|acquir|purchased|^(lot|term|holdingperiod)$")
RECORD = re.compile(r"cost|paid|purchase|gain|loss|profit|pn?l$|change|return|yield|avg|aver|einstand|weight")
DESCRIPTION = re.compile(
    r"name|descr|sector|industry|class|type|categ|exchange$|countr|region|locat|matur|expir|reinvest|update"
)
# In a heading or a cell:
CONVERTED = re.compile(f"{CURRENCY}|base|weight|%", re.IGNORECASE)
TRADE = re.compile(r"\b(buy|sell|bought|sold|(ver)?(kauf|koop)|achat|vente|compra|ven(t|d|dit)a)\b|买|卖")
SHORT = re.compile(r"(sell |sold )?short( sale)?$|kurz$|leer|courte?$|cort[ao]$|空")
UNIT = re.compile(r"(bps?|basis.?points?|%|pct|per ?cent|(per )?shares?|thousands?|millions?)$")
LETTERS = ({"b", "s"}, {"l", "s"}, {"k", "v"}, {"a", "v"}, {"c", "v"})  # for the two sides
SEVERAL = "differs between rows, as in a list of trades or of several dates"


class Column:
    """``numbers`` are those of the ``cells``, or NaN. A column without a heading is named by its number."""

    def __init__(self, name: str, cells: list[str], numbers: Array) -> None:
        self.name, self.cells, self.numbers = name, cells, numbers
        self.key = "" if name.isdigit() else headings.key(name)
        self.words = {cell.lower() for cell in cells if not is_missing(cell)}
        self.is_dates = self.key in headings.DATES or all(map(readings, self.words or [""]))
        self.is_numeric = np.isfinite(numbers).any() and not self.is_dates
        self.is_count = COUNT.search(self.key) and not re.search("val|amount|weight|wert|%", name.lower())


def roles(every: list[Column], options: ReadOptions, notes: Notes) -> tuple[Column, Column, Array]:
    """The column of assets, that of values, and what to multiply each value by. The rest are named."""
    names, stated = [column.name for column in every], options.value_column
    dropped = [every[position_of(name, names, "--drop", notes)] for name in options.drop]
    others = [column for column in every if column not in dropped and (column.words or column.key)]
    texts = [column for column in others if column.words and not (column.is_numeric or column.is_dates)]
    label = _named(headings.ASSETS, others) or [*texts, *others, *every][0]
    if options.asset_column:
        label = every[position_of(options.asset_column, names, "--asset-column", notes)]
    others = [column for column in others if column is not label]
    value = every[position_of(stated, names, "--value-column", notes)] if stated else _value(others, notes)
    others = [column for column in others if column is not value]
    times, used = np.ones(len(value.cells)), list[Column]()
    if notes.role == "holdings":
        times, used = _factors(value, others, notes)
        _check_currencies([value, *used], others, bool(stated), notes)
    lots = [column for column in others if LOT.search(column.key)]
    rows = list(zip(label.cells, *(column.cells for column in lots), strict=True))
    whole = stated or "weight" in value.key or MARKET_VALUE.search(value.key) or _is_product(value, others)
    for column in (column for column in others if column.words and column not in lots):
        varies = len(set(zip(rows, column.cells, strict=True))) > len(set(rows))
        if column in used:
            doubt = SEVERAL if varies and column.is_numeric else ""
        elif column.is_numeric:
            doubt = _doubt_of_numbers(column, value, varies, bool(whole) and not value.is_count)
        else:
            doubt = _doubt_of_text(column, value, varies, notes.role)
        if doubt:
            remedy = f"Give one number for each asset or, if it does not bear on the {notes.role}, --drop it."
            raise notes.error(f"{quoted(column.name)} {doubt}. {remedy}")
    notes.name_unused([column.name for column in [*others, *dropped] if column not in used])
    return label, value, times


def _named(wanted: Sequence[str], columns: Sequence[Column]) -> Column | None:
    return next((column for key in wanted for column in columns if column.key == key), None)


def _value(columns: list[Column], notes: Notes) -> Column:
    """The column that is headed as the values, or is the product of two others, or is the only one."""
    found = _named(VALUE_NAMES[notes.role], columns)
    if found:
        return found
    numeric = [column for column in columns if column.is_numeric] or columns
    market = [column for column in numeric if MARKET_VALUE.search(column.key) and "%" not in column.name]
    products = [column for column in numeric if _is_product(column, numeric)]
    counts = [column for column in numeric if column.is_count]
    likely = (market or products or counts) if notes.role == "holdings" else []
    if len(likely or numeric) != 1:
        shown = listed(column.name for column in likely or numeric)
        raise notes.error(f"it is not clear which of {shown} holds the {notes.role}. Set --value-column.")
    if notes.role == "holdings" and not likely and numeric[0].key and (numeric[0].numbers % 1 == 0).all():
        notes.warn(f"{quoted(numeric[0].name)} is taken as money or weights, not as numbers of shares.")
    return (likely or numeric)[0]


def _is_product(value: Column, columns: list[Column]) -> bool:
    for one, other in combinations([column for column in columns[:20] if column is not value], 2):
        product, values = np.abs(one.numbers * other.numbers), np.abs(value.numbers)
        known = np.isfinite(product + values)
        if known.any() and np.allclose(product[known], values[known], rtol=0.01):
            return not RECORD.search(value.key)
    return False


def _factors(value: Column, others: list[Column], notes: Notes) -> tuple[Array, list[Column]]:
    """What turns each holding into money, with -1 for a short position, and the columns that say so."""
    times, used = np.ones(len(value.cells)), []
    if value.is_count:
        price = _named(headings.CLOSES, others)
        if price is None or not (price.numbers > 0).all():
            raise notes.error(f"{quoted(value.name)} counts shares. Give amounts of money, or all prices.")
        size = _named(("multiplier", "contractmultiplier", "contractsize", "pointvalue"), others)
        used = [price, size] if size and size.is_numeric and not (size.numbers <= 0).any() else [price]
        times = np.nanprod([column.numbers for column in used], axis=0)
        notes.infer(f"The holdings are {' times '.join(quoted(column.name) for column in [value, *used])}.")
    for column in others:
        sides = {"long", "short", "l", "s"} if SIDE.search(column.key) else {"long", "short"}
        if column.words and column.words <= sides and not LOT.search(column.key):
            notes.infer(f"The rows that {quoted(column.name)} marks as short count as negative.")
            return np.where([cell[:1] in ("s", "S") for cell in column.cells], -times, times), [*used, column]
    return times, used


def _check_currencies(amounts: list[Column], others: list[Column], stated: bool, notes: Notes) -> None:
    """Amounts in several currencies cannot be added. Values that the user ``stated`` get a warning."""
    signs = {sign for column in amounts for sign in re.findall(CURRENCY, " ".join(column.cells))}
    if len(signs) > 1:
        raise notes.error(f"the amounts are in {listed(sorted(signs))}. Convert them to one currency.")
    for column in others:
        codes = currencies(column.cells, column.name)
        if len(codes) > 1 and not CONVERTED.search(amounts[0].name):
            doubt = f"{quoted(column.name)} has {listed(codes)}, but {quoted(amounts[0].name)} must have one."
            notes.ask(doubt, "Convert it or, if it has, confirm it with --value-column.", stated)


def _doubt_of_numbers(column: Column, value: Column, varies: bool, whole: bool) -> str:
    """Values are ``whole`` if their heading or other columns show that nothing is left to multiply by."""
    numbers = column.numbers[np.isfinite(column.numbers)]
    if set(numbers) in ({0}, {1}) or (column.key in headings.COUNTERS and (np.diff(numbers) == 1).all()):
        return ""
    if re.search("fx|(ex|de)change|wechsel|devisen|cambio", column.key) and not CONVERTED.search(value.name):
        return "may convert currencies"
    if RECORD.search(column.key) and "cost" not in value.key:
        return ""
    if set(numbers) <= {-1, 0, 1} or (column.is_count and (column.numbers * value.numbers < 0).any()):
        return "may mark short positions, whose values must be negative"
    if varies and not column.is_count:
        return SEVERAL
    if whole or (not value.is_count and (column.is_count or column.key in headings.FIELDS)):
        may_count = value.key in ("amount", "held", "holding", "holdings") and not (whole or column.is_count)
        return f"may be the price, if {quoted(value.name)} counts shares" if may_count else ""
    return f"may multiply {quoted(value.name)}, or add to it"


def _doubt_of_text(column: Column, value: Column, varies: bool, kind: str) -> str:
    cells, words = [cell.lower() for cell in column.cells], column.words
    described, money = DESCRIPTION.search(column.key), currencies(column.cells, column.name)
    if 2 * sum(bool(TRADE.search(cell)) for cell in cells) > len(cells):
        return "has purchases or sales, so this is a list of trades"
    if varies or (column.is_dates and len(words) > 1 and not described):
        return SEVERAL
    if all(map(UNIT.match, words)) or (money and kind == "costs"):
        return "" if re.search(r"bp|%|pct|percent", value.name.lower()) else "may give the unit"
    shorts = [bool(SHORT.match(cell)) for cell in cells]
    flags = len(words) == 1 and "" in cells and len(max(words)) <= 3
    two_kinds = (flags or len(words) == 2 < len(cells)) and not (described or money)
    if SIDE.search(column.key) or two_kinds or words in LETTERS or (value.numbers[shorts] > 0).any():
        return "may tell sides apart, and only the words long and short are understood"
    return ""
