"""What a page is made of. The HTML and LaTeX templates render the same blocks."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

from netfolio.study.exhibits import Key, Link


@dataclass(frozen=True)
class Heading:
    text: str
    anchor: str


@dataclass(frozen=True)
class Paragraph:
    """``kind`` is ``lead``, ``small`` or ``notice``, or empty for plain text."""

    text: str
    kind: str = ""


@dataclass(frozen=True)
class Definitions:
    """Short titled paragraphs. ``compact`` ones are for looking up."""

    pairs: Sequence[tuple[str | Link, str]]
    compact: bool = False


@dataclass(frozen=True)
class CellView:
    """A cell as text. ``flags`` are its footnote marks, and ``hint`` says in words what the marks say.

    ``subject`` says which number it is, and ``trace`` lists the parts of its page's traces that explain it.
    """

    text: str = ""
    stars: str = ""
    published: str = ""
    published_stars: str = ""
    difference: str = ""
    verdict: str = ""
    flags: str = ""
    hint: str = ""
    best: bool = False
    subject: Key | None = None
    trace: str = ""

    @property
    def our_mark(self) -> str:
        """The verdict that stands by our number. A misprint is no fault of that."""
        return "" if self.verdict == "misprint" else self.verdict

    @property
    def their_mark(self) -> str:
        """The verdict that stands by the published number, which rests on no stand-in."""
        return "" if self.verdict == "stand-in" else self.verdict


@dataclass(frozen=True)
class Line:
    """A table's row or, if it has a ``heading``, the head of a panel."""

    labels: Sequence[str | Link] = ()
    entries: Sequence[CellView] = ()
    minor: bool = False
    heading: str = ""


@dataclass(frozen=True)
class TableView:
    """One with a ``stem`` is also written under ``tables/``, where it is called ``cited``.

    A ``bare`` one is written without its float too. On a page, the reader can reorder a ``sortable`` one,
    and one with ``folded`` words shows only those until it is opened.
    """

    name: str
    caption: str
    stub: Sequence[str]
    columns: Sequence[str]
    lines: Sequence[Line]
    groups: Sequence[tuple[str, int]] = ()
    prose: bool = False
    stem: str = ""
    footnotes: Sequence[str] = ()
    cited: str = ""
    bare: bool = False
    sortable: bool = False
    folded: str = ""
    anchor: str = ""

    def plain(self) -> "TableView":
        """As the paper prints it: without the published numbers and the verdicts."""
        lines = [
            replace(
                line, entries=[CellView(e.text, e.stars, flags=e.flags, best=e.best) for e in line.entries]
            )
            for line in self.lines
        ]
        return replace(self, lines=lines, stem=f"{self.stem}-plain")

    @property
    def verdicts(self) -> set[str]:
        return {entry.verdict for line in self.lines for entry in line.entries} - {""}

    @property
    def starred(self) -> bool:
        """Whether some number needs room after it for stars or flags."""
        return any(e.stars or e.published_stars or e.flags for line in self.lines for e in line.entries)

    @property
    def traced(self) -> bool:
        return any(entry.trace for line in self.lines for entry in line.entries)

    @property
    def compared(self) -> bool:
        return any(entry.published for line in self.lines for entry in line.entries)


@dataclass(frozen=True)
class FigureView:
    """``source`` is the address of the SVG where it is not ``figures/<stem>.svg``."""

    name: str
    caption: str
    stem: str
    source: str = ""


@dataclass(frozen=True, kw_only=True)
class Explorer:
    """A table whose contents the reader chooses from ``menus``. It is in HTML only; ``file`` has it all.

    ``first`` is the option at which each menu starts. ``views`` is keyed by the positions of the chosen
    options, as in ``"0 2 1"``. A view has a ``note``, a ``trace`` and ``rows``, each of which is a position
    in ``labels`` and then a text for each column. A cell's trace is its label's, its view's and its column's.
    """

    name: str
    caption: str
    anchor: str
    file: str
    menus: Mapping[str, Sequence[str]]
    first: Mapping[str, int]
    stub: str
    labels: Sequence[str]
    columns: Sequence[str]
    views: Mapping[str, Mapping[str, Any]]
    label_traces: Sequence[str] = ()
    column_traces: Sequence[str] = ()
    footnote: str = ""
    prose: bool = False

    @property
    def data(self) -> dict[str, Any]:
        """What the page's script reads."""
        rows = [
            {"label": label, "trace": trace} for label, trace in zip_longest(self.labels, self.label_traces)
        ]
        return {"rows": rows, "columns": self.column_traces, "views": self.views}


@dataclass(frozen=True)
class ClaimView:
    """``label`` is the verdict as it is shown, and ``words`` its grounds."""

    text: str
    where: str
    verdict: str
    label: str
    words: str
    evidence: TableView | None = None
    benchmarks: TableView | None = None
    beside: Sequence[str] = ()


@dataclass(frozen=True)
class FindingView:
    title: str
    standing: str
    text: str
    evidence: str
    consequence: str = ""
    paper: Link | None = None


@dataclass(frozen=True)
class Findings:
    """``folded`` shows only the titles until they are opened."""

    findings: Sequence[FindingView]
    folded: bool = False


@dataclass(frozen=True)
class Claims:
    claims: Sequence[ClaimView]
    title: str | Link = ""


@dataclass(frozen=True)
class FormulaView:
    """A strategy, or a part of one. ``formulas`` are LaTeX, as is what ``where`` has between dollar signs."""

    title: str
    labels: str
    intuition: str
    formulas: Sequence[str]
    where: str
    source: str


@dataclass(frozen=True)
class Formulas:
    parts: Sequence[FormulaView]
    notation: str


@dataclass(frozen=True)
class Card:
    """A question with its ``answer``, or a paper with what we ``found`` and its estimates by verdict."""

    title: str | Link
    answer: str = ""
    paragraphs: Sequence[str] = ()
    found: str = ""
    shares: Mapping[str, int] = field(default_factory=dict)
    figure: FigureView | None = None
    link: Link | None = None


@dataclass(frozen=True)
class Cards:
    """``kind`` is ``answers`` or ``papers``."""

    cards: Sequence[Card]
    kind: str


Block = Heading | Paragraph | Definitions | TableView | FigureView | Claims | Findings | Formulas | Cards


@dataclass(frozen=True)
class Page:
    name: str
    title: str
    blocks: Sequence[Block | Explorer] = field(default_factory=list)
    traces: Mapping[str, Any] | None = None

    @property
    def tables(self) -> list[TableView]:
        return [block for block in self.blocks if isinstance(block, TableView)]


TextRow = Sequence[str | Link] | str


def text_table(
    name: str,
    caption: str,
    header: Sequence[str],
    rows: Sequence[TextRow],
    *,
    labels: int = 1,
    prose: bool = False,
) -> TableView:
    """The first ``labels`` columns name a row, and the rest are its entries. A bare string heads a panel."""
    lines = []
    for row in rows:
        if isinstance(row, str):
            lines.append(Line(heading=row))
        else:
            lines.append(Line(row[:labels], [CellView(str(text)) for text in row[labels:]]))
    return TableView(name, caption, header[:labels], header[labels:], lines, prose=prose)


def embedded(svg: bytes) -> str:
    """The address of a figure that is part of its page."""
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
