"""The terms of the report and the manual. ``make docs`` writes them into docs/glossary.md."""

import re
from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from netfolio.files import write_text
from netfolio.report.document import Block, Definitions, Heading, Page


class Term(NamedTuple):
    """A page that has the regular expression ``sign``, or by default the name, is given the definition."""

    name: str
    meaning: str
    sign: str = ""

    def is_in(self, text: str) -> bool:
        return bool(re.search(rf"(?<!\w)(?:{self.sign or re.escape(self.name)})(?!\w)", text, re.IGNORECASE))


MEASURES = (
    Term("1/N", "Equal weights on all assets, restored at every trade. It is the usual benchmark."),
    Term("bp", "A basis point, 0.01%. At a cost of 50 bp, buying or selling 100 costs 0.50."),
    Term(
        "Sharpe ratio",
        "Mean return over volatility. It is of returns above the risk-free rate, and for a year, unless the "
        "exhibit says otherwise. The net Sharpe ratio is after trading costs.",
        "Sharpe",
    ),
    Term("Lead", "A strategy's net Sharpe ratio less the benchmark's."),
    Term(
        "Turnover",
        "The sum of the absolute changes in weights at a trade, from the weights as returns have moved them. "
        "Kirby and Ostdiek halve it, and state it for a year.",
        r"Turnover|Turn\.",
    ),
    Term(
        "Certainty equivalent (CER)",
        "The sure return that is worth as much as a risky one: its mean, less half the risk aversion γ times "
        "its variance.",
        "certainty.equivalents?|CER",
    ),
    Term("Vol.", "Volatility: the standard deviation of returns."),
    Term("Alpha", "The mean return that a regression on the market, or on several factors, leaves over."),
    Term(
        "SMB, HML, MOM",
        "French's factors: small less big firms, high less low book-to-market ratios, and past winners less "
        "losers.",
        "SMB|HML|MOM",
    ),
    Term("Gross exposure", "The sum of absolute weights. It is 1 without short sales, and 1.6 for 130-30."),
    Term("Break-even cost", "The lowest cost at which the benchmark does as well.", "break-even"),
    Term("Drawdown", "The fall in wealth from its highest level so far.", "drawdowns?"),
    Term("Estimation window", "The past returns from which a strategy forms its next portfolio.", "window"),
    Term(
        "Ruined",
        "Said of a portfolio that lost all its wealth in some period. Its later returns mean nothing.",
        "ruin|ruined",
    ),
    Term(
        "Fallback",
        "What a strategy did at a date when its usual solution did not exist. Each is counted.",
        "fallbacks?",
    ),
)
TESTS = (
    Term(
        "p-value",
        "The chance of a difference at least this large if there were truly none. “p 1/N” heads that of the "
        "difference from 1/N, and likewise for other benchmarks.",
        "p-values?|p 1/N",
    ),
    Term(
        "Block bootstrap",
        "A test that resamples runs of consecutive returns, so that it keeps their dependence over time.",
        "bootstrap",
    ),
    Term(
        "Stepdown",
        "Romano and Wolf's adjustment of p-values for the number of strategies tried. A lead that is "
        "significant after it is more than luck would allow.",
        "stepdown|luck",
    ),
    Term(
        "Model confidence set",
        "The strategies that the data cannot tell from the best one.",
    ),
)
REPLICATION = (
    Term(
        "Tolerance",
        "How far our number may be from the published one and still match: for example 0.05 for an annual "
        "Sharpe ratio. Each was fixed in advance.",
        "tolerances?",
    ),
    Term(
        "Match, close, differs",
        "Our number is within the tolerance, within three times it, or farther off. The last two are misses.",
        "match|missed",
    ),
    Term("Scored", "Compared with a published number, on the paper's own data and settings."),
    Term(
        "Reading", "Our choice where a paper is silent, or where its tables and text disagree.", "readings?"
    ),
    Term("As written", "With a paper's text followed even where its tables fit something else."),
    Term("By chance", "The share of numbers that would match if each were set against another strategy's."),
    Term(
        "Experiment",
        "A rerun with one thing changed, to see whether that explains a miss. It mends the numbers that then "
        "match, and breaks those that no longer do.",
        "experiments?|mends",
    ),
    Term("Misprint", "A published number that contradicts the paper's own formula.", "misprint(?:s|ed)?"),
    Term(
        "Claim", "A statement of a paper, restated as comparisons that a run can count and test.", "claims?"
    ),
    Term(
        "Confirmed",
        "The claim holds as worded, with an effect that is significant at 5% or that follows "
        "from a formula. A claim of no difference is confirmed if its effect is not significant.",
    ),
    Term("Suggestive", "The claim holds as worded, but its effect is not significant."),
    Term("Mixed", "The claim holds in enough comparisons, but its average effect points the other way."),
    Term("Not confirmed", "The claim does not hold as worded."),
    Term("Reversed", "The claim's effect is significant the other way."),
    Term(
        "Not reproduced",
        "The claim holds in print, and fails here only in numbers that we could not rebuild. That refutes "
        "nothing.",
    ),
    Term("Sweep", "A study run again under every setting of a grid."),
)
DATA = (
    Term(
        "Stand-in",
        "Simulated or other data in the place of data that the run lacks. It is marked, and never scored.",
        "stand-ins?",
    ),
    Term(
        "Vintage",
        "The month of a copy of Kenneth French's files, whose past returns get revised.",
        "vintages?",
    ),
    Term("CRSP", "The licensed database of US stocks of the Center for Research in Security Prices."),
    Term("3FF", "Three of French's factors, held as assets: the US market, SMB and HML."),
    Term(
        "6FF, 25FF, 25SBM",
        "French's 6 or 25 portfolios of US stocks, sorted by size and book-to-market ratio.",
        "6FF|25FF|25SBM",
    ),
    Term("10Ind, 30Ind, 48Ind", "French's 10, 30 or 48 portfolios of US industries.", r"\d+Ind"),
    Term("8Int, 16Int", "The stock markets of 8 or 16 countries, in dollars.", "8Int|16Int"),
    Term("50SP, 100SP", "50 or 100 stocks, drawn at random from the S&P 500.", "50SP|100SP"),
    Term("30MomVol", "30 portfolios of US stocks, sorted by momentum and volatility."),
)
GLOSSARY = {
    "Portfolios and their performance": MEASURES,
    "Tests": TESTS,
    "Replication": REPLICATION,
    "Data": DATA,
}
TERMS = [term for terms in GLOSSARY.values() for term in terms]


def _texts(value: Any) -> Iterator[str]:
    """All the text in some blocks, but for the tables' numbers and a script's data."""
    if isinstance(value, str):
        yield value
    elif is_dataclass(value):
        yield from _texts([getattr(value, each.name) for each in fields(value) if each.name != "entries"])
    elif isinstance(value, list | tuple):
        for member in value:
            yield from _texts(member)


def glossary_blocks() -> list[Block]:
    pairs = [(term.name, term.meaning) for term in TERMS]
    return [Heading("Glossary", "glossary"), Definitions(pairs, compact=True)]


def with_terms(page: Page) -> Page:
    """The page, and then the definitions of the terms that it uses."""
    text = " ".join(dict.fromkeys(_texts(page.blocks)))
    pairs = [(term.name, term.meaning) for term in TERMS if term.is_in(text)]
    if not pairs:
        return page
    terms: list[Block] = [Heading("Terms on this page", "terms"), Definitions(pairs, compact=True)]
    return replace(page, blocks=[*page.blocks, *terms])


def markdown() -> str:
    lines = [
        "# Glossary",
        "",
        "<!-- `make docs` writes this page from src/netfolio/report/glossary.py. -->",
        "The report defines these terms in the same words. `netfolio strategies NAME` explains a strategy.",
    ]
    for heading, terms in GLOSSARY.items():
        lines += ["", f"## {heading}", "", "| Term | Meaning |", "|---|---|"]
        lines += [f"| {term.name} | {term.meaning} |" for term in terms]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    write_text(Path("docs/glossary.md"), markdown())
