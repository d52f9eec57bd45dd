"""What the LaTeX templates need: escaping, and tables cut to the page."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, pairwise, zip_longest
from typing import NamedTuple

from netfolio.report.document import Line, TableView

GREEK = "α alpha β beta γ gamma δ delta κ kappa λ lambda μ mu ρ rho σ sigma τ tau φ phi ψ psi"
SYMBOLS = f"{GREEK} ≥ geq ≤ leq ∞ infty ≈ approx × times † dagger ‡ ddagger".split()
REPLACEMENTS = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*<>`"},  # no optional argument, and no ligature
    **{sign: f"\\ensuremath{{\\{name}}}" for sign, name in zip(SYMBOLS[::2], SYMBOLS[1::2], strict=True)},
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
FLAGS = {"†": r"\dagger ", "‡": r"\ddagger "}
NUMBER = re.compile(r"[+−]?\d+(\.\d+)?")
MOST_BESIDE = 6
LINES_A_PAGE = 46
PROSE_CHARACTERS = 45


def escape(text: object) -> str:
    """Any text as text. A character that the fonts lack is written as its code point."""

    def one(character: str) -> str:
        if character in REPLACEMENTS or SETTABLE.match(character):
            return REPLACEMENTS.get(character, character)
        return " " if character.isspace() else f"{{[}}U+{ord(character):04X}{{]}}"

    return re.sub(r"([-,])(?=\1)", r"\1{}", "".join(map(one, unicodedata.normalize("NFC", str(text)))))


def beside(table: TableView) -> bool:
    """Whether published numbers get columns of their own, or rows."""
    return table.compared and len(table.columns) <= MOST_BESIDE


class Value(NamedTuple):
    """A number with the marks that follow it."""

    text: str = ""
    marks: str = ""
    verdict: str = ""
    minor: bool = False
    best: bool = False

    @property
    def digits(self) -> tuple[int, int]:
        """The room that it needs before and after the point, in digits."""
        whole, _, decimals = self.text.partition(".")
        before = len(whole) if whole[0].isdigit() else len(whole) + 1  # a sign is wider than a digit
        after = len(decimals) + len(self.marks) + (2 if self.verdict else 0)
        extra = int(self.minor) + int(self.best)  # on each side, for a bracket and for bold type
        return before + extra, after + extra

    def source(self, aligned: bool) -> str:
        marks = "".join(FLAGS.get(mark, mark) for mark in self.marks) + MARKS.get(self.verdict, "")
        if aligned and NUMBER.fullmatch(self.text):
            return self._on_the_point(marks)
        text = escape(f"({self.text})" if self.minor and self.text else self.text)
        if marks:
            text += f"$^{{{marks}}}$"
        if self.best:
            text = f"\\textbf{{{text}}}"
        side = "c" if self.text.isalpha() else "r"  # a word stands under the digits, not under their stars
        return _spanning(text, 1, side) if aligned and text else text

    def _on_the_point(self, marks: str) -> str:
        parts = self.text.replace("−", "-").split(".")
        text = ".".join(f"\\mathbf{{{part}}}" if self.best else part for part in parts)
        if self.minor:
            text = f"({text})"
        if not marks:
            return text
        # Without a point, the marks would count as digits before it.
        return f"{text}^{{{marks}}}" if len(parts) > 1 else f"{text}\\rlap{{$^{{{marks}}}$}}"


def _spanning(text: str, span: int, side: str = "c") -> str:
    return f"\\multicolumn{{{span}}}{{{side}}}{{{text}}}"


class Grid:
    """A table as source that a person can edit: a line a row, with numbers aligned on the point."""

    def __init__(self, table: TableView) -> None:
        self.table = table
        self.wide = 2 if beside(table) else 1
        rows = [values for line in table.lines for _, values in self._rows(line)]
        places = range(self.wide * len(table.columns))
        self.columns = [[row[at] for row in rows if at < len(row) and row[at].text] for at in places]
        self.numbers = [[v for v in column if NUMBER.fullmatch(v.text)] for column in self.columns]
        self.aligned = [2 * len(self.numbers[at]) > len(self.columns[at]) for at in places]

    def _rows(self, line: Line) -> Iterator[tuple[list[str], list[Value]]]:
        here = [Value(e.text, e.stars + e.flags, e.our_mark, line.minor, e.best) for e in line.entries]
        printed = [
            Value(e.published, e.published_stars, e.verdict if e.verdict == "misprint" else "", line.minor)
            for e in line.entries
        ]
        labels = [escape(getattr(label, "text", label)) for label in line.labels]
        if self.wide == 2:
            yield labels, list(chain(*zip(here, printed, strict=True)))
            return
        yield labels, here
        if any(value.text for value in printed):
            yield [*[""] * (len(labels) - 1), r"\quad\emph{paper}"], printed

    def preamble(self) -> str:
        kinds = ["l"] * max(len(self.table.stub), 1)
        if self.table.prose:
            share = 0.46 if self.table.columns else 0.66
            kinds[-1] = rf">{{\raggedright\arraybackslash}}p{{{share}\linewidth}}"
        for numbers, aligned in zip(self.numbers, self.aligned, strict=True):
            room = ".".join(str(max(side)) for side in zip(*(value.digits for value in numbers), strict=True))
            kinds.append(f"D{{.}}{{.}}{{{room}}}" if aligned else "r")
        return " ".join(kinds)

    def head(self) -> Iterator[str]:
        table = self.table
        blank = [""] * len(table.stub)
        if table.groups:
            yield _line([*blank, *(_spanning(escape(text), span * self.wide) for text, span in table.groups)])
            starts = accumulate((span * self.wide for _, span in table.groups), initial=len(blank) + 1)
            spans = zip(table.groups, pairwise(starts), strict=True)
            yield " ".join(
                f"\\cmidrule(lr){{{first}-{end - 1}}}" for (text, _), (first, end) in spans if text
            )
        sides = ["c" if aligned or self.wide == 2 else "r" for aligned in self.aligned[:: self.wide]]
        headings = [_spanning(escape(text), self.wide, sides[at]) for at, text in enumerate(table.columns)]
        yield _line([*map(escape, table.stub), *headings])
        if self.wide == 2:
            pair = [_spanning(r"\emph{here}", 1), _spanning(r"\emph{paper}", 1)]
            yield _line(blank + pair * len(table.columns))

    def body(self, lines: Sequence[Line]) -> Iterator[str]:
        rows = [
            [[*labels, *map(Value.source, values, self.aligned)] for labels, values in self._rows(line)]
            for line in lines
        ]
        widths = [min(max(map(len, column)), 28) for column in zip_longest(*chain(*rows), fillvalue="")]
        span = len(self.table.stub) + len(self.columns)
        for line, own in zip(lines, rows, strict=True):
            if line.heading:
                if line is not lines[0]:
                    yield r"\addlinespace"
                face = "textit" if line.minor else "textbf"
                yield _line([_spanning(f"\\{face}{{{escape(line.heading)}}}", span, "l")])
            else:
                yield from (_line(list(map(str.ljust, cells, widths))) for cells in own)


def _line(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _height(line: Line, table: TableView) -> float:
    if line.heading:
        return 1.5
    wrapped = str(getattr(line.labels[-1], "text", line.labels[-1])) if table.prose else ""
    return max(1 + len(wrapped) // PROSE_CHARACTERS, 2 if table.compared and not beside(table) else 1)


def pieces(table: TableView) -> list[Sequence[Line]]:
    """The lines in runs that each fit a page. None ends on a heading or just before its p-values."""
    runs: list[list[Line]] = [[]]
    used = 0.0
    for line in table.lines:
        room_after = 3 if line.heading else 0
        if used + _height(line, table) + room_after > LINES_A_PAGE and not line.minor:
            runs.append([])
            used = 0
        runs[-1].append(line)
        used += _height(line, table)
    return list(runs)
