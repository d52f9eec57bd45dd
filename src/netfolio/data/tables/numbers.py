"""Numbers from text cells. The decimal mark is decided once, for the whole table."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netfolio.arrays import Array
from netfolio.data.tables.cells import CURRENCY, MINUS_SIGNS, MISSING_WORDS, NUMBER_AS_DATE, SPACES
from netfolio.data.tables.notes import Notes, quoted

Mask = NDArray[np.bool_]

MISSING_CODES = (-99.99, -999.0, -9999.0)
MARKS = {".": "point", ",": "comma"}
REWRITES = (
    (r"^'|^=\"|\"$", ""),
    (MINUS_SIGNS, "-"),
    (f"[{SPACES}]+", " "),
    (f" ?(?:{CURRENCY}) ?", ""),
    (r"^\((.*?)( ?%)?\)", r"-\1\2"),
    (r"^([0-9.,' ]+)-$", r"-\1"),
    (r"^([-+]) ", r"\1"),
    (r"^\*{3,}$", ""),
)


@dataclass(frozen=True)
class Numbers:
    """The values as written, NaN where missing, and which of them had a percent sign."""

    values: Array
    percent: Mask


def from_percent(values: Array) -> Array:
    """Divide by 100, so that 2.96 gives the very number that 0.0296 does."""
    decimals = values / 100
    ordinary = np.abs(decimals) < 9
    decimals[ordinary] = decimals[ordinary].round(15)
    return decimals


def _pattern(mark: str) -> str:
    """A whole number in the dialect of ``mark``, with or without separators of thousands."""
    group = "[, '\u2019]" if mark == "." else "[. '\u2019]"
    whole = f"[0-9]+|[1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}})+"
    if mark == ".":
        whole += "|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"  # lakhs and crores
    return f"^[-+]?(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+]?[0-9]{{1,3}})?$"


def _mask(flags: pa.Array) -> Mask:
    return flags.to_numpy(zero_copy_only=False)


def _matches(cells: pa.Array, pattern: str) -> Mask:
    return _mask(pc.match_substring_regex(cells, pattern))


def missing_cells(cells: pa.Array) -> Mask:
    """Which cells are empty, or say so."""
    return _mask(pc.is_in(pc.ascii_lower(cells), pa.array(sorted(MISSING_WORDS), cells.type)))


def _undecorated(cells: pa.Array) -> pa.Array:
    """Without currencies, and with a leading hyphen for every kind of minus. Plain cells are passed over."""
    decorated = pc.match_substring_regex(cells, r"[^-+0-9.,eE%]|-$")
    rewritten = cells.filter(decorated)
    for pattern, replacement in REWRITES:
        rewritten = pc.replace_substring_regex(rewritten, pattern, replacement)
    return pc.replace_with_mask(cells, decorated, rewritten)


def numeric_cells(cells: pa.Array) -> Mask:
    """Which cells are numbers in either dialect."""
    bare = pc.ascii_rtrim(_undecorated(cells), "% ")
    return _matches(bare, f"{_pattern('.')}|{_pattern(',')}")


def parse_numbers(
    cells: pa.Array, mark: str | None, separator: str, place: Callable[[int], str], notes: Notes
) -> Numbers:
    """Read every cell as a number or as missing. ``place`` names the cell at a position."""
    if (mark == "." or (mark is None and separator in (",", ""))) and (simple := _simple(cells)) is not None:
        if mark is None and separator:
            notes.inferred.append("The decimal mark is a point.")
        return Numbers(simple + 0.0, np.zeros(len(cells), bool))
    plain = _undecorated(cells)
    missing = missing_cells(plain)
    percent = _mask(pc.ends_with(plain, "%"))
    bare = pc.ascii_rtrim(plain, "% ")
    valid = {candidate: _matches(bare, _pattern(candidate)) for candidate in MARKS}
    mark = mark or _infer_mark(bare, valid, separator, place, notes)
    if len(faults := np.flatnonzero(~valid[mark] & ~missing)):
        at = int(faults[0])
        others = f" ({len(faults) - 1} more cells are not numbers either)" if len(faults) > 1 else ""
        remedy = "Correct it, or leave it empty if the value is missing."
        if valid["."][at] or valid[","][at]:
            others, remedy = f" with a decimal {MARKS[mark]}", "Write all numbers alike, or set --decimal."
        elif NUMBER_AS_DATE.fullmatch(cells[at].as_py()):
            remedy = "A spreadsheet may have turned the number into a date: take it from the original file."
        raise notes.error(f"{quoted(cells[at].as_py())} is not a number{others}. {remedy}", place(at))
    digits = pc.replace_substring_regex(bare.filter(valid[mark]), f"[^-+0-9eE{mark}]", "")
    values = np.full(len(cells), np.nan)
    values[valid[mark]] = pc.cast(pc.replace_substring(digits, ",", "."), pa.float64()).to_numpy()
    if len(faults := np.flatnonzero(np.isinf(values))):
        at = int(faults[0])
        raise notes.error(f"{quoted(cells[at].as_py())} is infinite. Correct it.", place(at))
    return Numbers(values + 0.0, percent)


def _simple(cells: pa.Array) -> Array | None:
    """The values if every cell is missing or as a program writes it, which needs no patterns."""
    missing = missing_cells(cells)
    try:
        values = pc.cast(pc.if_else(missing, None, cells), pa.float64()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        return None
    return values if (np.isfinite(values) | missing).all() else None


def _infer_mark(
    cells: pa.Array, valid: dict[str, Mask], separator: str, place: Callable[[int], str], notes: Notes
) -> str:
    """The mark under which more cells are numbers. Cells like 1,234 are numbers under both."""
    points, commas = valid["."].sum(), valid[","].sum()
    mark = "," if commas > points else "."
    marked = _matches(cells, "[.,]") & valid["."] & valid[","] if points == commas else np.zeros(0, bool)
    if marked.any():
        mark = "," if separator == ";" else "."
        as_usual = _mask(pc.match_substring(cells, mark))
        # Beside 987, 1.012 may well be a thousand and twelve, but not if commas separate the cells.
        if not as_usual[marked if separator in (",", "") else valid[mark]].all():
            at = int(marked.argmax())
            raise notes.error(
                f"the mark in {quoted(cells[at].as_py())} may set off decimals or thousands. Set --decimal "
                "to '.' or ','.",
                place(at),
            )
    if separator or mark == ",":
        notes.inferred.append(f"The decimal mark is a {MARKS[mark]}.")
    return mark
