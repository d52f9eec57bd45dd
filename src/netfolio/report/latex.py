"""What the LaTeX templates need: escaping, and tables cut to the page."""

import re
import unicodedata
from collections.abc import Sequence

from netfolio.report.document import Line, TableView

GREEK = "α alpha β beta γ gamma δ delta κ kappa λ lambda μ mu ρ rho σ sigma τ tau φ phi ψ psi"
SYMBOLS = f"{GREEK} ≥ geq ≤ leq ∞ infty ≈ approx × times † dagger ‡ ddagger".split()
REPLACEMENTS = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*<>`,"},  # no optional argument, and no ligature
    **{
        character: f"\\ensuremath{{\\{name}}}"
        for character, name in zip(SYMBOLS[::2], SYMBOLS[1::2], strict=True)
    },
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "−": r"\ensuremath{-}",
    "²": r"\textsuperscript{2}",
    "°": r"\textdegree{}",
}
# What pdflatex can set in its usual fonts.
SETTABLE = re.compile(r"[ -~£§©®À-öø-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-ž–—‘’“”…€]")
MARKS = {
    "match": r"\checkmark",
    "close": r"\approx",
    "differs": r"\times",
    "stand-in": r"\circ",
    "misprint": "!",
}
MOST_BESIDE = 7
LINES_A_PAGE = 50
PROSE_CHARACTERS = 45


def escape(text: object) -> str:
    """Any text as text. A character that the fonts lack is written as its code point."""

    def one(character: str) -> str:
        if character in REPLACEMENTS or SETTABLE.match(character):
            return REPLACEMENTS.get(character, character)
        return " " if character.isspace() else f"{{[}}U+{ord(character):04X}{{]}}"

    return re.sub(r"-(?=-)", "-{}", "".join(map(one, unicodedata.normalize("NFC", str(text)))))


def beside(table: TableView) -> bool:
    """Whether published numbers get columns of their own, or rows."""
    return table.compared and len(table.columns) <= MOST_BESIDE


def room(table: TableView, column: int, published: bool) -> float:
    """The width in ems that the column keeps after its numbers for marks, so that digits line up."""
    entries = [line.entries[column] for line in table.lines if line.entries]
    own = [0.42 * len(entry.stars + entry.flags) + 0.7 * bool(entry.verdict) for entry in entries]
    printed = [0.42 * len(entry.published_stars) for entry in entries]
    return round(max([0.0, *((printed if published else own) if beside(table) else own + printed)]), 2)


def _height(line: Line, table: TableView) -> float:
    if line.heading:
        return 1.5
    wrapped = (
        1 + len(str(getattr(line.labels[-1], "text", line.labels[-1]))) // PROSE_CHARACTERS
        if table.prose
        else 1
    )
    return max(wrapped, 2 if table.compared and not beside(table) else 1)


def pieces(table: TableView) -> list[Sequence[Line]]:
    """The lines in runs that each fit a page. None ends on a heading or just before its p-values."""
    runs: list[list[Line]] = [[]]
    used = 0.0
    for line in table.lines:
        if used + _height(line, table) + 3 * bool(line.heading) > LINES_A_PAGE and not line.minor:
            runs.append([])
            used = 0
        runs[-1].append(line)
        used += _height(line, table)
    return list(runs)
