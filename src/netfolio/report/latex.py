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
        after = len(decimals) + self.minor + len(self.marks) + 2 * bool(self.verdict)
        return len(whole) + (not whole[0].isdigit()) + self.minor + self.best, after + self.best

    def source(self, aligned: bool) -> str:
        marks = "".join(FLAGS.get(mark, mark) for mark in self.marks) + MARKS.get(self.verdict, "")
        if not (aligned and NUMBER.fullmatch(self.text)):
            text = escape(
                f"({self.text})" if self.minor and self.text else self.text
            ) + f"$^{{{marks}}}$" * bool(marks)
            text = f"\\textbf{{{text}}}" if self.best else text
            return _spanning(text, 1, "r") if aligned and text else text
        parts = self.text.replace("−", "-").split(".")
        text = ".".join(f"\\mathbf{{{part}}}" if self.best else part for part in parts)
        # Without a point, the marks would count as digits before it.
        raised = f"^{{{marks}}}" if parts[1:] else f"\\rlap{{$^{{{marks}}}$}}"
        return (f"({text})" if self.minor else text) + raised * bool(marks)


def _spanning(text: str, span: int, side: str = "c") -> str:
    return f"\\multicolumn{{{span}}}{{{side}}}{{{text}}}"


class Grid:
    """A table as source that a person can edit: a line a row, with numbers aligned on the point."""

    def __init__(self, table: TableView) -> None:
        self.table, self.wide = table, 2 if beside(table) else 1
        rows = [values for line in table.lines for _, values in self._rows(line)]
        self.columns = [
            [row[at] for row in rows if row[at:] and row[at].text]
            for at in range(self.wide * len(table.columns))
        ]
        self.aligned = [
            2 * sum(bool(NUMBER.fullmatch(v.text)) for v in column) > len(column) for column in self.columns
        ]

    def _rows(self, line: Line) -> Iterator[tuple[list[str], list[Value]]]:
        here = [Value(e.text, e.stars + e.flags, e.verdict, line.minor, e.best) for e in line.entries]
        printed = [Value(e.published, e.published_stars, minor=line.minor) for e in line.entries]
        labels = [escape(getattr(label, "text", label)) for label in line.labels]
        yield (
            labels,
            here if self.wide == 1 else [value for pair in zip(here, printed, strict=True) for value in pair],
        )
        if self.wide == 1 and any(value.text for value in printed):
            yield [*[""] * (len(labels) - 1), r"\quad\emph{paper}"], printed

    def preamble(self) -> str:
        table, kinds = self.table, []
        for column, aligned in zip(self.columns, self.aligned, strict=True):
            needs = [value.digits for value in column if NUMBER.fullmatch(value.text)]
            kinds.append(
                "D{{.}}{{.}}{{{}.{}}}".format(*map(max, zip(*needs, strict=True))) if aligned else "r"
            )
        wrapped = rf">{{\raggedright\arraybackslash}}p{{{0.46 if table.columns else 0.66}\linewidth}}"
        return " ".join([*"l" * (len(table.stub) - 1), wrapped if table.prose else "l", *kinds])

    def head(self) -> Iterator[str]:
        table, blank, start = self.table, [""] * len(self.table.stub), len(self.table.stub) + 1
        if table.groups:
            yield _line([*blank, *(_spanning(escape(text), span * self.wide) for text, span in table.groups)])
            starts = accumulate((span * self.wide for _, span in table.groups), initial=start)
            spans = zip(table.groups, pairwise(starts), strict=True)
            yield " ".join(
                f"\\cmidrule(lr){{{first}-{after - 1}}}" for (text, _), (first, after) in spans if text
            )
        sides = ["c" if aligned or self.wide == 2 else "r" for aligned in self.aligned[:: self.wide]]
        headings = (
            _spanning(escape(text), self.wide, side) for text, side in zip(table.columns, sides, strict=True)
        )
        yield _line([*map(escape, table.stub), *headings])
        if self.wide == 2:
            yield _line(
                [*blank, *[_spanning(r"\emph{here}", 1), _spanning(r"\emph{paper}", 1)] * len(table.columns)]
            )

    def body(self, lines: Sequence[Line]) -> Iterator[str]:
        rows = [
            [[*labels, *map(Value.source, values, self.aligned)] for labels, values in self._rows(line)]
            for line in lines
        ]
        widths = [min(max(map(len, column)), 28) for column in zip_longest(*chain(*rows), fillvalue="")]
        for line, own in zip(lines, rows, strict=True):
            if line.heading:
                yield from [r"\addlinespace"] * (line is not lines[0])
                yield _line(
                    [
                        _spanning(
                            f"\\textbf{{{escape(line.heading)}}}",
                            len(self.table.stub) + len(self.columns),
                            "l",
                        )
                    ]
                )
            else:
                yield from (_line(list(map(str.ljust, cells, widths))) for cells in own)


def _line(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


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
