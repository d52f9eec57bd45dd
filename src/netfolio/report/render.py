"""Pages to HTML and LaTeX."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from netfolio import __version__, references
from netfolio.report import latex, mathematics
from netfolio.report.document import Page, TableView
from netfolio.report.names import PDF
from netfolio.report.tables import view_csv

MARKS = {"match": "✓", "close": "≈", "differs": "✗", "stand-in": "○", "misprint": "!"}
MARK_WORDS = {
    "misprint": "misprint: the published number contradicts the paper's formula, which ours follows"
}


@cache
def _environment(tex: bool) -> Environment:
    """Both escape every value unless it is marked safe."""
    syntax: dict[str, Any] = {"autoescape": True}
    if tex:
        syntax = {
            "block_start_string": "<%",
            "block_end_string": "%>",
            "variable_start_string": "<<",
            "variable_end_string": ">>",
            "comment_start_string": "<#",
            "comment_end_string": "#>",
            "finalize": lambda value: value if isinstance(value, Markup) else latex.escape(value),
        }
    environment = Environment(
        loader=PackageLoader("netfolio.report"),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **syntax,
    )
    environment.globals |= {"marks": latex.MARKS if tex else MARKS, "version": __version__, "latex": latex}
    environment.globals |= {
        "mark_words": MARK_WORDS,
        "pdf": PDF,
        "citation": references.in_full(references.NETFOLIO),
        "bibtex": references.bibtex([references.NETFOLIO]),
    }
    environment.filters["as_file"] = _as_file
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["mathml"] = mathematics.mathml
    environment.filters["with_math"] = mathematics.inline_tex if tex else mathematics.inline_html
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return environment


def _as_file(table: TableView, kind: str) -> str:
    """The address of a download that is part of its page, for a table that has no files of its own."""
    text = view_csv(table) if kind == "csv" else table_tex(table)
    return f"data:text/plain;charset=utf-8,{quote(text, safe=',:/()')}"


def _anchored(page: Page) -> Page:
    """A table without files is known by the words of its name."""
    blocks = list(page.blocks)
    seen = Counter[str]()
    for at, block in enumerate(blocks):
        if isinstance(block, TableView) and not block.stem and not block.anchor:
            anchor = "-".join(["table", *re.findall(r"[a-z0-9]+", block.name.lower())[:8]])
            seen[anchor] += 1
            blocks[at] = replace(block, anchor=anchor if seen[anchor] == 1 else f"{anchor}--{seen[anchor]}")
    return replace(page, blocks=blocks)


def html(page: Page, menu: Mapping[str, str] | None = None, run: str = "") -> str:
    """With no ``menu`` of pages, the page stands alone and links to no other file."""
    return _environment(False).get_template("page.html").render(page=_anchored(page), menu=menu, run=run)


def table_tex(table: TableView) -> str:
    return _environment(True).get_template("table.tex").render(table=table)


def tabular_tex(table: TableView) -> str:
    """Without a float, a caption or notes."""
    text = _environment(True).get_template("tabular.tex").render(grid=latex.Grid(table), lines=table.lines)
    return f"% Needs the packages booktabs and dcolumn.\n{text}"


def chapter_tex(**parts: Any) -> str:
    return _environment(True).get_template("chapter.tex").render(**parts)


def report_tex(pages: Sequence[Page], run: str) -> str:
    return _environment(True).get_template("report.tex").render(pages=pages, run=run)
