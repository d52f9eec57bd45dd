"""One number for each asset: holdings or costs."""

import re
from collections import Counter
from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa

from netfolio.arrays import Array, Mask
from netfolio.data.formats import limits
from netfolio.data.formats.cells import CURRENCY, clean_name, is_missing, looks_numeric
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.numbers import Numbers, from_percent, parse_numbers, try_numbers
from netfolio.data.formats.spellings import readings
from netfolio.data.formats.text import Row
from netfolio.data.tables import headings, positions
from netfolio.data.tables.grid import position_of
from netfolio.data.tables.options import ReadOptions
from netfolio.errors import ConfigError
from netfolio.prose import listed, quoted

Kind = Literal["holdings", "costs"]

VALUE_NAMES = {
    "holdings": ("weight", "weights", "holding", "holdings", "held", "marketvalue", "value", "amount"),
    "costs": ("costbp", "costbps", "costsbp", "bp", "bps", "cost", "costs"),
}
TOTAL = re.compile(r"(grand|account|portfolio)?(totals?|summe|sum|gesamt)")
PER_SHARE = re.compile(f"per.share|{CURRENCY}")
BASIS_POINTS = re.compile(r"(?<![a-z])(bps?|basis.?points?)(?![a-z])", re.IGNORECASE)
PERCENT = re.compile(r"%|per ?cent|pct|pro[zc]ent|pour ?cent|por ?c[ie]+nto", re.IGNORECASE)
# Unmarked costs up to the first are decimals. If one reaches the second, they are basis points.
LARGEST_DECIMAL_COST, PLAIN_BASIS_POINTS = 0.05, 5.0
USUAL_COST = 0.01


class _Entry(NamedTuple):
    asset: str
    cell: str
    place: str
    times: float = 1.0  # a price, or -1 for a short position


def asset_values(
    table: list[Row], separator: str, kind: Kind, options: ReadOptions, notes: Notes
) -> dict[str, float]:
    """Each asset's number, in the order of the file."""
    if kind not in VALUE_NAMES:
        raise ConfigError(f"kind must be 'holdings' or 'costs', not {quoted(kind)}.")
    limits.check_count(len(table), limits.MAX_COLUMNS, "assets", notes.origin)
    heading, entries = _entries(_without_title_or_footer(table, notes), separator, kind, options, notes)
    if len(entries) > 1 and TOTAL.fullmatch(headings.key(entries[-1].asset)):
        notes.infer(f"{quoted(entries.pop().asset)} is a total, not an asset.")
    if not entries:
        raise notes.error("there are no assets.")
    for entry in entries:
        if kind == "costs" and PER_SHARE.search(f"{heading} {entry.cell}"):
            raise notes.error("a cost is a share of the trade, not money. Divide by the price.", entry.place)
    if kind == "costs" and all(BASIS_POINTS.search(entry.cell) for entry in entries):
        heading, entries = "bp", [e._replace(cell=BASIS_POINTS.sub("", e.cell).strip()) for e in entries]
    cells = pa.array([entry.cell for entry in entries], pa.large_string())
    mark = options.decimal
    if kind == "holdings" and separator == "," and try_numbers(cells, mark, ",").doubtful is not None:
        mark = "."  # where commas separate the cells, nobody writes 42,000 for a weight or for forty-two
        notes.infer("Commas in the amounts set off thousands (--decimal).")
    numbers = parse_numbers(cells, mark, separator, lambda at: entries[at].place, notes)
    _refuse(np.isnan(numbers.values), "the value is missing. Write 0 if that is meant.", entries, notes)
    values = _in_decimals(numbers, heading, kind, options, entries, notes)
    if kind == "costs":
        _refuse((values < 0) | (values >= 1), "a cost must be from 0 to under 100%.", entries, notes)
    times = np.array([entry.times for entry in entries])
    return _by_asset(entries, np.where(times < 0, np.abs(values), values) * times, kind, notes)


def _refuse(wrong: Mask, message: str, entries: list[_Entry], notes: Notes) -> None:
    if wrong.any():
        raise notes.error(message, entries[wrong.argmax()].place)


def _without_title_or_footer(table: list[Row], notes: Notes) -> list[Row]:
    full = [at for at, row in enumerate(table) if sum(map(bool, row.cells)) > 1]
    if not full:
        raise notes.error("expected a column of assets beside a column of numbers. Check --separator.")
    for row in table[full[-1] + 1 :]:
        notes.warn(f"Row {row.number}, {quoted(''.join(row.cells))}, has no value and was left out.")
    # Details of an account may stand above the header, in rows that are not as wide.
    widths = [sum(map(bool, table[at].cells)) for at in full]
    named = (at for at in full[1:10] if {*map(headings.key, table[at].cells)} & {*headings.ASSETS})
    header = next(named, None)
    if widths[0] < max(widths) and header and not any(map(looks_numeric, table[header].cells)):
        notes.infer(f"The header is row {table[header].number}, and what is above it is a title.")
        full[0] = header
    table = table[full[0] : full[-1] + 1]
    width = Counter(len(row.cells) for row in table).most_common(1)[0][0]
    for row in table:
        if any(row.cells[max(width, len(table[0].cells)) :]):
            remedy = "Look for a separator inside a number or a name."
            raise notes.error(f"there are more cells than columns. {remedy}", f"row {row.number}")
    width = max(len(row.cells) for row in table)
    limits.check_shape(len(table), width, notes.origin)
    return [Row(row.number, row.cells + [""] * (width - len(row.cells))) for row in table]


def _entries(
    table: list[Row], separator: str, kind: Kind, options: ReadOptions, notes: Notes
) -> tuple[str, list[_Entry]]:
    """The heading of the numbers, which may give their unit, and an entry for each asset."""
    top = [clean_name(cell) for cell in table[0].cells]
    labelled = any(headings.key(name) in VALUE_NAMES[kind] or positions.is_count(name) for name in top)
    stated = options.layout or options.asset_column or options.value_column
    one_row = len(table) == 2 and not (labelled or stated) and all(map(_is_value, table[1].cells[1:]))
    # Two assets without a header make two rows as well, but then the first has a number beside a name.
    two_assets = len(top) == 2 and looks_numeric(top[1]) and not looks_numeric(table[-1].cells[0])
    if options.layout == "wide" or (one_row and not two_assets and _is_wide(top, table[1])):
        return _across(table, top, notes)
    return _down(table, top, separator, kind, options, notes)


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
    heading = ""
    if not first.asset or headings.key(first.asset) in headings.DATES or not _is_value(first.cell):
        heading = entries.pop(0).cell
    return heading, [entry for entry in entries if entry.asset or entry.cell]


def _down(
    table: list[Row], top: list[str], separator: str, kind: Kind, options: ReadOptions, notes: Notes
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
    counts = [at for at in numeric if kind == "holdings" and positions.is_count(names[at])]
    price, times = headings.first_named(headings.CLOSES, names, numeric), np.ones(len(body))
    if options.value_column is not None:
        column = position_of(options.value_column, names, "--value-column", notes)
    elif column is None:
        likely = positions.value_columns(names, body, numeric, separator) if kind == "holdings" else []
        choices = likely or (counts if price is not None else []) or numeric
        if len(choices) != 1:
            raise notes.error(
                f"it is not clear which of {listed(names[at] or at + 1 for at in choices or used)} holds "
                f"the {kind}. Give a column of assets and one of numbers, or set --value-column."
            )
        column = choices[0]
        whole = all(row.cells[column].lstrip("-").isdigit() for row in body)
        if kind == "holdings" and whole and names[column] and not (likely or counts):
            notes.warn(f"{quoted(names[column])} is taken as money or weights, not as numbers of shares.")
    if column in counts:
        if price is not None:
            times = positions.numbers_in(body, [price], separator, options.decimal)[0]
        if price is None or not (times > 0).all():
            raise notes.error(f"{quoted(names[column])} counts shares. Give amounts of money, or prices.")
        notes.infer(f"The holdings are {quoted(names[column])} times {quoted(names[price])}.")
    if kind == "holdings":
        positions.check_currencies(names, body, column, options.value_column is not None, notes)
        short = positions.shorts(body)
        if any(short):
            times = np.where(short, -times, times)
            notes.infer("The rows that are marked short count as negative.")
    heading = quoted(names[column] or column + 1)
    return names[column], [
        _Entry(clean_name(row.cells[label]), row.cells[column], f"row {row.number}, column {heading}", factor)
        for row, factor in zip(body, times.tolist(), strict=True)
    ]


def _by_asset(entries: list[_Entry], values: Array, kind: Kind, notes: Notes) -> dict[str, float]:
    """Holdings in several accounts or lots add up."""
    found: dict[str, float] = {}
    for entry, value in zip(entries, values.tolist(), strict=True):
        if not entry.asset:
            raise notes.error("the asset has no name. Add one.", entry.place)
        if entry.asset in found:
            if kind == "costs":
                raise notes.error(f"duplicate asset: {quoted(entry.asset)}. Keep one cost.", entry.place)
            notes.warn(f"{quoted(entry.asset)} has several rows, which were added up.")
        found[entry.asset] = found.get(entry.asset, 0.0) + value
    return found


def _in_decimals(
    numbers: Numbers, heading: str, kind: Kind, options: ReadOptions, entries: list[_Entry], notes: Notes
) -> Array:
    values, signed = numbers.values, numbers.percent
    if signed.any():
        _refuse(~signed & (values != 0), "there is no percent sign, unlike other cells.", entries, notes)
        return from_percent(values)
    if kind == "costs" and BASIS_POINTS.search(heading):
        return values / 10_000
    if PERCENT.search(heading) or options.units == "percent":
        return from_percent(values)
    if kind == "holdings" or options.units == "decimal" or "decimal" in heading.lower():
        return values
    if values.max() <= LARGEST_DECIMAL_COST:
        say = notes.warn if values.max() > USUAL_COST else notes.infer
        say(f"The costs are in decimals, to judge by their size: up to {values.max():.2%} (--units).")
        return values
    if values.max() >= PLAIN_BASIS_POINTS:
        notes.infer("The costs are in basis points, to judge by their size.")
        return values / 10_000
    raise notes.error(
        f"the unit is ambiguous: {values.max():g} may be in percent or in basis points. Head the numbers "
        "'cost_bp', 'cost_percent' or 'cost_decimal', or set --units.",
        entries[values.argmax()].place,
    )
