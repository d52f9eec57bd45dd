"""One number for each asset: holdings or costs."""

import re
from collections import Counter
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa

from netfolio.arrays import Array
from netfolio.data.tables import headings, limits
from netfolio.data.tables.cells import clean_name, is_missing, looks_numeric
from netfolio.data.tables.grid import position_of
from netfolio.data.tables.notes import Notes, listed, quoted
from netfolio.data.tables.numbers import Numbers, from_percent, parse_numbers, try_numbers
from netfolio.data.tables.options import ReadOptions
from netfolio.data.tables.spellings import readings
from netfolio.data.tables.text import Row
from netfolio.errors import ConfigError

Kind = Literal["holdings", "costs"]

VALUE_NAMES = {
    "holdings": (
        "weight",
        "weights",
        "holding",
        "holdings",
        "held",
        "marketvalue",
        "currentvalue",
        "positionvalue",
        "value",
        "amount",
    ),
    "costs": ("costbp", "costbps", "costsbp", "bp", "bps", "cost", "costs"),
}
COUNTS = frozenset({"shares", "quantity", "qty", "units"})
TOTALS = frozenset({"total", "sum", "summe", "grandtotal"})
BASIS_POINTS = re.compile(r"(?<![a-z])(bps?|basis.?points?)(?![a-z])", re.IGNORECASE)
PERCENT = re.compile(r"%|percent|pct", re.IGNORECASE)
# Unmarked costs up to the first are decimals. If one reaches the second, they are basis points.
LARGEST_DECIMAL_COST, PLAIN_BASIS_POINTS = 0.05, 5.0


class _Entry(NamedTuple):
    asset: str
    cell: str
    place: str


def asset_values(
    table: list[Row], separator: str, kind: Kind, options: ReadOptions, notes: Notes
) -> dict[str, float]:
    """Each asset's number, in the order of the file."""
    if kind not in VALUE_NAMES:
        raise ConfigError(f"kind must be 'holdings' or 'costs', not {quoted(kind)}.")
    limits.check_count(len(table), limits.MAX_COLUMNS, "assets", notes.origin)
    heading, entries = _entries(_without_title_or_footer(table, notes), kind, options, notes)
    if len(entries) > 1 and headings.key(entries[-1].asset) in TOTALS:
        notes.inferred.append(f"{quoted(entries.pop().asset)} is a total, not an asset.")
    _check_entries(entries, notes)
    cells = pa.array([entry.cell for entry in entries], pa.large_string())
    mark = options.decimal
    if (
        mark is None
        and kind == "holdings"
        and separator == ","
        and try_numbers(cells, None, ",").doubtful is not None
    ):
        mark = "."  # where commas separate the cells, nobody writes 42,000 for a weight or for forty-two
        notes.inferred.append("Commas in the amounts set off thousands (--decimal).")
    numbers = parse_numbers(cells, mark, separator, lambda at: entries[at].place, notes)
    if len(faults := np.flatnonzero(np.isnan(numbers.values))):
        raise notes.error("the value is missing. Write 0 if that is meant.", entries[faults[0]].place)
    values = _in_decimals(numbers, heading, kind, options, entries, notes)
    if kind == "costs" and len(faults := np.flatnonzero((values < 0) | (values >= 1))):
        raise notes.error("a cost must be from 0 to under 100%. Check its unit.", entries[faults[0]].place)
    return {entry.asset: float(value) for entry, value in zip(entries, values, strict=True)}


def _without_title_or_footer(table: list[Row], notes: Notes) -> list[Row]:
    full = [at for at, row in enumerate(table) if sum(map(bool, row.cells)) > 1]
    if not full:
        raise notes.error("expected a column of assets beside a column of numbers. Check --separator.")
    for row in table[full[-1] + 1 :]:
        notes.warnings.append(
            f"Row {row.number}, {quoted(''.join(row.cells))}, has no value and was left out."
        )
    # Details of an account may stand above the header, in rows that are not as wide.
    widths = [sum(map(bool, table[at].cells)) for at in full]
    named = (at for at in full[1:10] if {*map(headings.key, table[at].cells)} & {*headings.ASSETS})
    if (
        widths[0] < max(widths)
        and (header := next(named, None))
        and not any(map(looks_numeric, table[header].cells))
    ):
        notes.inferred.append(f"The header is row {table[header].number}, and what is above it is a title.")
        full[0] = header
    table = table[full[0] : full[-1] + 1]
    width = Counter(len(row.cells) for row in table).most_common(1)[0][0]
    for row in table:
        if any(row.cells[max(width, len(table[0].cells)) :]):
            raise notes.error(
                "there are more cells than columns. Look for a separator inside a number or a name.",
                f"row {row.number}",
            )
    width = max(len(row.cells) for row in table)
    limits.check_shape(len(table), width, notes.origin)
    return [Row(row.number, row.cells + [""] * (width - len(row.cells))) for row in table]


def _entries(table: list[Row], kind: Kind, options: ReadOptions, notes: Notes) -> tuple[str, list[_Entry]]:
    """The heading of the numbers, which may give their unit, and an entry for each asset."""
    top = [clean_name(cell) for cell in table[0].cells]
    known = {*VALUE_NAMES[kind], *COUNTS}
    labelled = (
        any(headings.key(name) in known for name in top) or options.asset_column or options.value_column
    )
    one_row = len(table) == 2 and not labelled and all(map(_is_value, table[1].cells[1:]))
    # Two assets without a header make two rows as well, but then the first has a number beside a name.
    two_assets = len(top) == 2 and looks_numeric(top[1]) and not looks_numeric(table[-1].cells[0])
    if options.layout == "wide" or (
        options.layout is None and one_row and not two_assets and _is_wide(top, table[1])
    ):
        return _across(table, top, notes)
    return _down(table, top, kind, options, notes)


def _is_value(cell: str) -> bool:
    return looks_numeric(cell) or is_missing(cell)


def _is_wide(top: list[str], row: Row) -> bool:
    return headings.key(top[0]) not in headings.ASSETS and (len(top) > 2 or _is_value(row.cells[0]))


def _across(table: list[Row], top: list[str], notes: Notes) -> tuple[str, list[_Entry]]:
    if len(table) != 2:
        raise notes.error(f"a wide table must have one row under its header, and this has {len(table) - 1}.")
    row = table[1]
    entries = [
        _Entry(name, cell, f"row {row.number}, column {quoted(name or at + 1)}")
        for at, (name, cell) in enumerate(zip(top, row.cells, strict=True))
    ]
    first = entries[0]
    labelled = not first.asset or headings.key(first.asset) in headings.DATES or not _is_value(first.cell)
    return first.cell * labelled, [entry for entry in entries[labelled:] if entry.asset or entry.cell]


def _down(
    table: list[Row], top: list[str], kind: Kind, options: ReadOptions, notes: Notes
) -> tuple[str, list[_Entry]]:
    has_header = len(table) > 1 and not any(map(looks_numeric, top[1:]))
    names, body = (top, table[1:]) if has_header else ([""] * len(top), table)
    used = [at for at in range(len(top)) if any(row.cells[at] for row in body)]
    used = [at for at in used if not all(readings(row.cells[at]) for row in body)] or used
    texts = [at for at in used if not any(looks_numeric(row.cells[at]) for row in body)]
    label = headings.first_named(headings.ASSETS, names, range(len(names)))
    if options.asset_column is not None:
        label = position_of(options.asset_column, names, "--asset-column", notes)
    elif label is None:
        label = [*texts, *used, 0][0]
    numeric = [at for at in used if at != label and at not in texts] or [at for at in used if at != label]
    column = headings.first_named(VALUE_NAMES[kind], names, [at for at in range(len(names)) if at != label])
    if options.value_column is not None:
        column = position_of(options.value_column, names, "--value-column", notes)
    elif column is None:
        numeric = (kind == "holdings" and _products(body, numeric)) or numeric
        if len(numeric) != 1:
            raise notes.error(
                f"it is not clear which of {listed(names[at] or at + 1 for at in numeric or used)} holds "
                f"the {kind}. Give a column of assets and one of numbers, or set --value-column."
            )
        column = numeric[0]
    if kind == "holdings" and headings.key(names[column]) in COUNTS:
        raise notes.error(f"{quoted(names[column])} counts shares. Give weights or amounts of money instead.")
    heading = quoted(names[column] or column + 1)
    return names[column], [
        _Entry(clean_name(row.cells[label]), row.cells[column], f"row {row.number}, column {heading}")
        for row in body
    ]


def _products(body: list[Row], columns: list[int]) -> list[int]:
    """The columns that are the product of two others, as a value is of a quantity and a price."""
    cells = pa.array([row.cells[at] for at in columns[:20] for row in body], pa.large_string())
    values = dict(zip(columns, try_numbers(cells, None, ",").values.reshape(-1, len(body)), strict=False))
    return [
        at
        for at, value in values.items()
        if any(
            np.allclose(values[a] * values[b], value, rtol=0.01)
            for a, b in combinations(values.keys() - {at}, 2)
        )
    ]


def _check_entries(entries: list[_Entry], notes: Notes) -> None:
    if not entries:
        raise notes.error("there are no assets.")
    seen: dict[str, _Entry] = {}
    for entry in entries:
        if not entry.asset:
            raise notes.error("the asset has no name. Add one.", entry.place)
        if (earlier := seen.setdefault(entry.asset, entry)) is not entry:
            raise notes.error(
                f"duplicate asset: {quoted(entry.asset)} is also in {earlier.place}.", entry.place
            )


def _in_decimals(
    numbers: Numbers, heading: str, kind: Kind, options: ReadOptions, entries: list[_Entry], notes: Notes
) -> Array:
    values, signed = numbers.values, numbers.percent
    if signed.any():
        if len(unsigned := np.flatnonzero(~signed & (values != 0))):
            raise notes.error(
                "there is no percent sign, though other cells have one.", entries[unsigned[0]].place
            )
        return from_percent(values)
    if kind == "costs" and BASIS_POINTS.search(heading):
        return values / 10_000
    if PERCENT.search(heading) or options.units == "percent":
        return from_percent(values)
    if kind == "holdings" or options.units == "decimal" or "decimal" in heading.lower():
        return values
    if values.max() <= LARGEST_DECIMAL_COST:
        notes.inferred.append("The costs are in decimals, to judge by their size.")
        return values
    if values.max() >= PLAIN_BASIS_POINTS:
        notes.inferred.append("The costs are in basis points, to judge by their size.")
        return values / 10_000
    raise notes.error(
        f"the unit is ambiguous: {values.max():g} may be in percent or in basis points. Head the numbers "
        "'cost_bp', 'cost_percent' or 'cost_decimal'.",
        entries[values.argmax()].place,
    )
