"""netfolio's own LaTeX, as MathML for a browser or as it is for pdflatex. Users' text never comes here."""

from functools import cache

from markupsafe import Markup, escape

from netfolio.report import latex


@cache
def mathml(formula: str, display: str = "block") -> Markup:
    from latex2mathml.converter import convert

    # Browsers ignore the attribute that would make a digit bold.
    formula = formula.replace(r"\mathbf{1}", "{\N{MATHEMATICAL BOLD DIGIT ONE}}")
    # HTML needs no namespace, and a page that names no address can be seen to need no network.
    return Markup(
        convert(formula, display=display).replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")
    )


def inline_html(text: str) -> Markup:
    """Text with LaTeX between dollar signs."""
    pieces = enumerate(text.split("$"))
    return Markup().join(mathml(piece, "inline") if place % 2 else escape(piece) for place, piece in pieces)


def inline_tex(text: str) -> Markup:
    pieces = enumerate(text.split("$"))
    return Markup("$".join(piece if place % 2 else latex.escape(piece) for place, piece in pieces))
