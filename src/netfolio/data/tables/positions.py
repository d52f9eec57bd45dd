"""What the other columns of a broker's table say about the values of the holdings."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pyarrow as pa

from netfolio.arrays import Array
from netfolio.data.formats.cells import CURRENCY
from netfolio.data.formats.notes import Notes
from netfolio.data.formats.numbers import try_numbers
from netfolio.data.formats.text import Row
from netfolio.data.tables import headings
from netfolio.prose import listed, quoted

COUNT = re.compile(r"shares|quantit|qty|units|st(ü|ue)ck|anzahl|cantidad|aantal", re.IGNORECASE)
VALUE = re.compile(r"(market|mkt|current|position).?val", re.IGNORECASE)
MONEY = re.compile(r"val|amount|weight|wert|%", re.IGNORECASE)
MOST_COLUMNS = 20


def is_count(heading: str) -> bool:
    return bool(COUNT.search(heading) and not MONEY.search(heading))


def numbers_in(body: Sequence[Row], columns: Sequence[int], separator: str, mark: str | None) -> Array:
    """(columns, rows), with NaN for whatever is no number."""
    cells = pa.array([row.cells[at] for at in columns for row in body], pa.large_string())
    return try_numbers(cells, mark, separator).values.reshape(-1, len(body))


def value_columns(names: Sequence[str], body: Sequence[Row], columns: list[int], separator: str) -> list[int]:
    """Those that are headed as market values, or else are the product of two others."""
    named = [at for at in columns if VALUE.search(names[at]) and "%" not in names[at]]
    if named:
        return named
    values = dict(zip(columns, numbers_in(body, columns[:MOST_COLUMNS], separator, None), strict=False))
    return [
        at
        for at, value in values.items()
        if any(
            np.allclose(values[a] * values[b], value, rtol=0.01)
            for a, b in combinations(values.keys() - {at}, 2)
        )
    ]


def shorts(body: Sequence[Row]) -> list[bool]:
    """Which rows a column of the words long and short marks as short."""
    for cells in zip(*([cell.lower() for cell in row.cells] for row in body), strict=True):
        if "short" in cells and set(cells) <= {"long", "short", "", "--"}:
            return [cell == "short" for cell in cells]
    return [False] * len(body)


def check_currencies(
    names: Sequence[str], body: Sequence[Row], column: int, stated: bool, notes: Notes
) -> None:
    """Amounts in several currencies cannot be added. A column that the user ``stated`` gets a warning."""
    signs = {sign for row in body for sign in re.findall(CURRENCY, row.cells[column])}
    if len(signs) > 1:
        raise notes.error(f"the amounts are in {listed(sorted(signs))}. Convert them to one currency.")
    for at, name in enumerate(names):
        codes = {row.cells[at] for row in body if re.fullmatch("[A-Z]{3}", row.cells[at])}
        converted = re.search(f"{CURRENCY}|base|weight|%", names[column], re.IGNORECASE)
        if len(codes) > 1 and re.match("curr|ccy|währung|devise", headings.key(name)) and not converted:
            sentence = (
                f"{quoted(name)} has {listed(sorted(codes))}, and {quoted(names[column])} must be in one."
            )
            if not stated:
                raise notes.error(f"{sentence} Convert it or, if it is, confirm it with --value-column.")
            notes.warn(sentence)
