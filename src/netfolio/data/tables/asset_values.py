"""One number for each asset: holdings or costs."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa

from netfolio.arrays import Array, Mask
from netfolio.data.formats import limits
from netfolio.data.formats.cells import CURRENCY, CURRENCY_CODE, clean_name, is_missing, looks_numeric
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.numbers import Numbers, from_percent, parse_numbers, try_numbers
from netfolio.data.formats.text import Row
from netfolio.data.tables import headings, positions
from netfolio.data.tables.opening import read_rows
from netfolio.data.tables.options import INFER_ALL, ReadOptions
from netfolio.data.tables.positions import VALUE_NAMES, Column
from netfolio.prose import quoted

Kind = Literal["holdings", "costs"]
Refuse = Callable[[Mask, str], None]  # raises an error at the first row that is marked

TOTAL = re.compile(r"(grand|account|portfolio)?(totals?|summe|sum|gesamt)")
CASH = re.compile(r"(core|free|settled)?cash((and)?cash|equivalents?|investments?|balance|account|sweep)*")
PER_SHARE = re.compile(f"per.share|{CURRENCY}")
BASIS_POINTS = re.compile(r"(?<![a-z])(bps?|basis.?points?)(?![a-z])", re.IGNORECASE)
PERCENT = re.compile(r"%|per ?cent|pct|pro[zc]ent|pour ?cent|por ?c[ie]+nto", re.IGNORECASE)
# Unmarked costs up to the first are decimals. If one reaches the second, they are basis points.
LARGEST_DECIMAL_COST, PLAIN_BASIS_POINTS = 0.05, 5.0
USUAL_COST = 0.01


def read_asset_values(
    path: Path | str, kind: Kind, options: ReadOptions = INFER_ALL, assets: Collection[str] = ()
) -> pd.Series:
    """One number for each asset, from a row an asset or from one row under a header of assets.

    Costs come in decimals per unit traded. Holdings come as they are written, weights or amounts, unless
    they are marked as percent. Knowing the ``assets`` tells one that is called Total from a sum. ``attrs``
    holds the sentences ``inferred`` and ``warnings``.
    """
    notes = Notes(str(path), role=kind)
    if options.units not in (None, "decimal", "percent"):
        raise notes.error(f"{kind} cannot be {options.units}. Set --units to decimal or percent.")
    rows, separator = read_rows(Path(path), options, limits.MAX_COLUMNS + 1, notes)
    limits.check_count(len(rows), limits.MAX_COLUMNS, "assets", notes.origin)
    names, body = _header_and_body(_without_title_or_footer(rows, notes), options, notes)
    columns = []
    for name, *cells in zip(names, *(row.cells for row in body), strict=True):
        columns.append(Column(name, cells, try_numbers(pa.array(cells), options.decimal, separator).values))
    label, value, times = positions.roles(columns, options, notes)

    def place(at: int) -> str:
        return f"row {body[at].number}, column {quoted(value.name)}"

    def refuse(wrong: Mask, message: str) -> None:
        if wrong.any():
            raise notes.error(message, place(int(wrong.argmax())))

    owners = list(map(clean_name, label.cells))
    *parts, last = value.numbers
    is_sum = np.isnan(last) or np.isclose([sum(parts), np.dot(parts, times[:-1])], last, rtol=0.01).any()
    if parts and is_sum and TOTAL.fullmatch(headings.key(owners[-1])):
        if owners[-1] in assets:
            raise notes.error("this asset may be the sum of the others. Move it up, or delete it.", place(-1))
        notes.infer(f"{quoted(owners.pop())} is a total, not an asset.")
    heading, cells, times = value.name, value.cells[: len(owners)], times[: len(owners)]
    if kind == "costs":
        money = np.array([PER_SHARE.search(f"{heading} {cell}") is not None for cell in cells])
        refuse(money, "a cost is a share of what is traded, not money. Divide it by the price.")
    if kind == "costs" and all(map(BASIS_POINTS.search, cells)):
        heading, cells = "bp", [BASIS_POINTS.sub("", cell).strip() for cell in cells]
    mark, texts = options.decimal, pa.array(cells)
    if kind == "holdings" and separator == "," and try_numbers(texts, mark, ",").doubtful is not None:
        mark = "."  # where commas separate the cells, nobody writes 42,000 for a weight or for forty-two
        notes.infer("Commas in the amounts set off thousands (--decimal).")
    numbers = parse_numbers(texts, mark, separator, place, notes)
    values = _in_decimals(numbers, heading, options, refuse, notes)
    refuse(np.isnan(values), "the value is missing. Write 0 if that is meant.")
    series = pd.Series(np.where(times < 0, np.abs(values), values) * times, owners, name=kind)
    refuse(series.index == "", "the asset has no name. Add one.")
    if kind == "costs":
        refuse((values < 0) | (values >= 1), "a cost must be from 0 to under 100%. Check its unit.")
        refuse(series.index.duplicated(), "duplicate asset. Keep one cost for each.")
    for name in series.index[series.index.duplicated()]:
        notes.warn(f"{quoted(name)} has several rows, which were added up.")
    series = series.groupby(level=0, sort=False).sum()
    series.attrs["inferred"], series.attrs["warnings"] = notes.sentences()
    return series


def is_cash(name: str) -> bool:
    """Whether a holding's name is that of cash, perhaps in a currency, and not that of a company."""
    return CASH.fullmatch(headings.key(CURRENCY_CODE.sub("", name.upper()))) is not None


def _without_title_or_footer(table: list[Row], notes: Notes) -> list[Row]:
    widths = [sum(map(bool, row.cells)) for row in table]
    full = [at for at, width in enumerate(widths) if width > 1]
    if not full:
        raise notes.error("expected a column of assets beside a column of numbers. Check --separator.")
    for row in table[full[-1] + 1 :]:
        notes.warn(f"Row {row.number}, {quoted(''.join(row.cells))}, has no value and was left out.")
    # Details of an account may stand above the header, in rows that are not as wide.
    header = next((at for at in full[1:10] if {*map(headings.key, table[at].cells)} & {*headings.ASSETS}), 0)
    if widths[full[0]] < max(widths) and header and not any(map(looks_numeric, table[header].cells)):
        notes.infer(f"The header is row {table[header].number}, and what is above it is a title.")
        full[0] = header
    table = table[full[0] : full[-1] + 1]
    width = max(len(table[0].cells), Counter(len(row.cells) for row in table).most_common(1)[0][0])
    for row in table:
        if any(row.cells[width:]):
            raise notes.error("too many cells. Is there a separator in a number?", f"row {row.number}")
    limits.check_shape(len(table), width, notes.origin)
    return [Row(row.number, list(map(row.cell, range(width)))) for row in table]


def _header_and_body(table: list[Row], options: ReadOptions, notes: Notes) -> tuple[list[str], list[Row]]:
    """A name or a number for each column, and a row for each asset. A wide table is turned."""
    top, last = [clean_name(cell) for cell in table[0].cells], table[-1].cells
    keys, numeric = list(map(headings.key, top)), [looks_numeric(cell) or is_missing(cell) for cell in last]
    stated = options.layout or options.asset_column or options.value_column
    long = any(key in VALUE_NAMES[notes.role] or positions.COUNT.search(key) for key in keys)
    one_row = len(table) == 2 and all(numeric[1:]) and (len(top) > 2 or numeric[0])
    if options.layout == "wide" or (one_row and not (long or stated or keys[0] in headings.ASSETS)):
        if len(table) != 2:
            raise notes.error(f"a wide table has one row under its header, and this has {len(table) - 1}.")
        body = [Row(at, list(pair)) for at, pair in enumerate(zip(top, last, strict=True), 1) if any(pair)]
        notes.turned = True
        if top[0] and keys[0] not in headings.DATES and numeric[0]:
            return ["asset", notes.role], body
        notes.infer(f"{quoted(top[0] or last[0])} is no asset, but labels the numbers.")
        return ["asset", f"{notes.role} {last[0]}"], [row for row in body if row.number > 1]
    has_header = len(table) > 1 and not any(map(looks_numeric, top[1:]))
    names = [name if name and has_header else str(number) for number, name in enumerate(top, 1)]
    return names, table[1:] if has_header else table


def _in_decimals(numbers: Numbers, heading: str, options: ReadOptions, refuse: Refuse, notes: Notes) -> Array:
    values, signed = numbers.values, numbers.percent
    if signed.any():
        refuse(~signed & (np.abs(values) > 0), "there is no percent sign, though other cells have one.")
    elif notes.role == "costs" and BASIS_POINTS.search(heading):
        too_small = (values > 0) & (values.max() <= LARGEST_DECIMAL_COST)
        refuse(too_small, "these are too small for basis points. If they are decimals, head them 'cost'.")
        return values / 10_000
    if signed.any() or PERCENT.search(heading) or options.units == "percent":
        return from_percent(values)
    if notes.role == "holdings" or options.units or "decimal" in heading.lower() or np.isnan(values).any():
        return values
    if values.max() >= PLAIN_BASIS_POINTS:
        notes.infer("The costs are in basis points, to judge by their size.")
        return values / 10_000
    remedy = "Head the numbers 'cost_bp', 'cost_percent' or 'cost_decimal', or set --units."
    refuse(values > LARGEST_DECIMAL_COST, f"the unit is ambiguous: percent or basis points. {remedy}")
    say = notes.warn if values.max() > USUAL_COST else notes.infer
    say(f"The costs are in decimals, to judge by their size: up to {values.max():.2%} (--units).")
    return values
