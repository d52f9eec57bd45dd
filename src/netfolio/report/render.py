"""Pages to HTML and LaTeX."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from netfolio import __version__
from netfolio.report import latex, mathematics
from netfolio.report.document import Page, TableView

MARKS = {"match": "✓", "close": "≈", "differs": "✗", "stand-in": "○", "misprint": "!"}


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
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["mathml"] = mathematics.mathml
    environment.filters["with_math"] = mathematics.inline_tex if tex else mathematics.inline_html
    return environment


def html(page: Page, menu: Mapping[str, str] | None = None, run: str = "") -> str:
    """With no ``menu`` of pages, the page stands alone and links to no other file."""
    return _environment(False).get_template("page.html").render(page=page, menu=menu, run=run)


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
