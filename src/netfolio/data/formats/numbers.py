"""Numbers from text cells. The decimal mark is decided once, for the whole table."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netfolio.arrays import Array, Mask
from netfolio.data.formats.cells import CURRENCY, MINUS_SIGNS, MISSING_WORDS, NUMBER_AS_DATE, SPACES
from netfolio.data.formats.notes import Notes
from netfolio.prose import quoted

MISSING_CODES = (-99.99, -999.0, -9999.0)
LETTER_CODE = r"^\.?[A-Z]$"  # as SAS and CRSP write why a value is missing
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


class Numbers(NamedTuple):
    """The values as written, NaN where missing or ``faulty``, and which of them had a percent sign.

    ``doubtful`` is the position of a cell that leaves the decimal ``mark`` in doubt.
    """

    values: Array
    percent: Mask
    faulty: Mask
    mark: str
    doubtful: int | None = None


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


def matches(cells: pa.Array, pattern: str) -> Mask:
    return np.asarray(pc.match_substring_regex(cells, pattern))


def missing_cells(cells: pa.Array) -> Mask:
    """Which cells are empty, or say so."""
    return np.asarray(pc.is_in(pc.ascii_lower(cells), pa.array(sorted(MISSING_WORDS), cells.type)))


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
    return matches(bare, f"{_pattern('.')}|{_pattern(',')}")


def parse_numbers(
    cells: pa.Array, mark: str | None, separator: str, place: Callable[[int], str], notes: Notes
) -> Numbers:
    """Read every cell as a number or as missing. ``place`` names the cell at a position."""
    numbers = try_numbers(cells, mark, separator)
    if numbers.doubtful is not None:
        problem = f"the mark in {quoted(cells[numbers.doubtful].as_py())} may set off decimals or thousands"
        raise notes.error(f"{problem}. Set --decimal to '.' or ','.", place(numbers.doubtful))
    if mark is None and (separator or numbers.mark == ","):
        notes.infer(f"The decimal mark is a {MARKS[numbers.mark]}.")
    faults = np.flatnonzero(numbers.faulty)
    coded = matches(cells.take(faults), LETTER_CODE)
    if coded.any():
        at = int(faults[coded][0])
        first = f"{quoted(cells[at].as_py())} at {place(at)}"
        notes.warn(f"{coded.sum():,} lone letters were taken as codes for a missing value, first {first}.")
    faults = faults[~coded]
    if len(faults):
        at = int(faults[0])
        others = f" ({len(faults) - 1} more cells are not numbers either)" if len(faults) > 1 else ""
        remedy = "Correct it, or leave it empty if the value is missing."
        if not try_numbers(cells[at : at + 1], ".,".replace(numbers.mark, ""), "").faulty[0]:
            others = f" with a decimal {MARKS[numbers.mark]}"
            remedy = "Write all numbers alike, or set --decimal."
        elif NUMBER_AS_DATE.fullmatch(cells[at].as_py()):
            remedy = "A spreadsheet may have turned the number into a date: take it from the original file."
        raise notes.error(f"{quoted(cells[at].as_py())} is not a number{others}. {remedy}", place(at))
    return numbers


def try_numbers(cells: pa.Array, mark: str | None, separator: str) -> Numbers:
    """What can be read of some cells. Without a ``mark``, the one under which more are numbers."""
    none = np.zeros(len(cells), bool)
    simple = _simple(cells) if mark == "." or (mark is None and separator in (",", "")) else None
    if simple is not None:
        return Numbers(simple + 0.0, none, none, ".")
    plain = _undecorated(cells)
    bare = pc.ascii_rtrim(plain, "% ")
    valid = {candidate: matches(bare, _pattern(candidate)) for candidate in mark or MARKS}
    mark, doubtful = (mark, None) if mark else _likelier_mark(bare, valid, separator)
    digits = pc.replace_substring_regex(bare.filter(valid[mark]), f"[^-+0-9eE{mark}]", "")
    values = np.full(len(cells), np.nan)
    values[valid[mark]] = pc.cast(pc.replace_substring(digits, ",", "."), pa.float64()).to_numpy()
    faulty = ~np.isfinite(values) & ~missing_cells(plain)
    values[faulty] = np.nan
    return Numbers(values + 0.0, np.asarray(pc.ends_with(plain, "%")), faulty, mark, doubtful)


def _simple(cells: pa.Array) -> Array | None:
    """The values if every cell is missing or as a program writes it, which needs no patterns."""
    for find in (lambda: np.asarray(pc.equal(pc.binary_length(cells), 0)), lambda: missing_cells(cells)):
        with suppress(pa.ArrowInvalid):
            missing = find()
            values = pc.cast(pc.if_else(missing, None, cells), pa.float64()).to_numpy(zero_copy_only=False)
            if (np.isfinite(values) | missing).all():
                return values
    return None


def _likelier_mark(cells: pa.Array, valid: dict[str, Mask], separator: str) -> tuple[str, int | None]:
    """The mark, and a cell that leaves it in doubt. Cells like 1,234 are numbers under both."""
    points, commas = valid["."].sum(), valid[","].sum()
    marked = matches(cells, "[.,]") & valid["."] & valid[","]
    if points != commas or not marked.any():
        return "," if commas > points else ".", None
    mark = "," if separator == ";" else "."
    # Beside 987, 1.012 may well be a thousand and twelve, but not if commas separate the cells.
    as_usual = np.asarray(pc.match_substring(cells, mark))[marked if separator in (",", "") else valid[mark]]
    return mark, None if as_usual.all() else int(marked.argmax())
