"""What a reader is told about a strategy, and the notation that all strategies share."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from netfolio.prose import joined
from netfolio.references import cite

# Each symbol, the pattern that finds it in a formula, and its meaning.
NOTATION = (
    ("w", r"(?<![\\a-z])w(?![a-z]|_0)", "the weights to hold"),
    ("w_0", r"w_0|w_\{0,", "the weights held before the trade, as returns have moved them"),
    ("N", r"(?<![A-Z])N(?![A-Z])", "the number of assets"),
    ("T", r"(?<![A-Z])T(?![A-Z])", "the number of periods in the estimation window"),
    ("r_T", r"r_T", "the returns of its last period"),
    (r"\mu", r"\\mu(?!_[0g])", "the estimated mean returns"),
    (r"\Sigma", r"\\Sigma", "the estimated covariance matrix"),
    (r"\mathbf{1}", r"\\mathbf\{1\}", "a vector of ones"),
    (r"w_{\mathrm{min}}", r"w_\{\\mathrm\{min\}\}", "the minimum-variance portfolio"),
    (r"\mu_g", r"\\mu_g", "the mean return of the minimum-variance portfolio"),
    (r"\gamma", r"\\gamma", "the risk aversion"),
    ("c", r"(?<![\\a-z])c(?![a-z]|_3)", "the cost of each unit traded"),
    (r"\|x\|_1", r"\\\|_1", "the sum of absolute values"),
)

BUDGET = r"\mathbf{1}^\top w = 1"
ONE_OVER_N = r"\frac{\mathbf{1}}{N}"
MINIMUM = r"w_{\mathrm{min}}"
VARIANCE = r"w^\top \Sigma w"


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """A strategy, or one part of it, in words and formulas.

    ``formulas`` are lines of LaTeX. ``where`` defines their own symbols, and is the only text in which
    dollar signs enclose LaTeX. ``values`` are those of its symbols in this variant. A part that
    ``modifies`` another strategy, as a stable version does, makes no portfolio by itself.
    """

    title: str
    intuition: str
    formulas: tuple[str, ...] = ()
    where: str = ""
    source: str = ""
    values: Mapping[str, float] = field(default_factory=dict, compare=False)
    modifies: bool = False


def source(**places: str) -> str:
    """Works by their keys in ``references.bib``, each with the place in it, if any.

    >>> source(markowitz1952="", kourtis2015="eq. 4")
    'Markowitz (1952); Kourtis (2015), eq. 4'
    """
    return "; ".join(f"{cite(key)}, {place}" if place else cite(key) for key, place in places.items())


def subject_to(*constraints: str, long_only: bool = False) -> str:
    """A line of constraints. The weights always sum to one."""
    signs = [r"w \ge 0"] if long_only else []
    return r"\text{subject to} \quad " + r", \quad ".join([*constraints, BUDGET, *signs])


def in_proportion(vector: str) -> str:
    """Weights in proportion to a vector."""
    return rf"w = \frac{{{vector}}}{{\mathbf{{1}}^\top {vector}}}"


def short_sales(title: str, long_only: bool) -> str:
    return f"{title}, no short sales" if long_only else title


def with_values(where: str, values: Mapping[str, Iterable[float]]) -> str:
    """The definitions of some symbols, and then the values that each takes."""
    taken = {symbol: joined(f"{value:g}" for value in sorted(own)) for symbol, own in values.items()}
    settings = "; ".join(f"${symbol}$ = {text}" for symbol, text in taken.items())
    return f"{where} Here {settings}.".strip() if settings else where


def notation(explanations: Iterable[Explanation]) -> str:
    """A sentence that defines the shared symbols which these use, with LaTeX between dollar signs."""
    latex = [line for each in explanations for line in (*each.formulas, *each.where.split("$")[1::2])]
    text = re.sub(r"\\text\{[^}]*\}", "", " ".join(latex))
    used = [f"${symbol}$, {meaning}" for symbol, pattern, meaning in NOTATION if re.search(pattern, text)]
    return f"Notation: {'; '.join(used)}." if used else ""
