"""What the paper claims, where, and how strongly."""

from collections.abc import Sequence
from itertools import product

from netfolio.paper import Check, Claim
from netfolio.papers.kourtis2015.portfolios import Design
from netfolio.papers.kourtis2015.tables import cell
from netfolio.study.evidence import Relation

RECENT = ("NC", "3F", "VT", "ICV", "ICR")


def _checks(
    design: Design, metric: str, panels: str, relation: Relation, other: str = "", labels: Sequence[str] = ()
) -> list[Check]:
    """Each strategy in ``panels`` against itself in the ``other`` panel, or else against 1/N."""
    if metric == "net_sharpe" and not design.cost:
        return []
    checks = []
    for sample, panel, label in product(design.samples, panels, labels or design.labels):
        left = cell(design, sample, panel, label, metric)
        right = cell(design, sample, other, label if other else "1/N", metric)
        checks.append(Check(f"{sample.label}, {label}, Panel {panel}", left, relation, right))
    return checks


def all_claims(design: Design) -> list[Claim]:
    return [
        Claim(
            "Before costs, NC, 3F, VT, ICV and ICR beat 1/N in most cases.",
            _checks(design, "sharpe", "A", ">", labels=RECENT),
            where="abstract, section 3.10.2",
        ),
        Claim(
            "After costs, most of the original strategies trail 1/N.",
            _checks(design, "net_sharpe", "A", "<"),
            where="abstract, section 6",
        ),
        Claim(
            "The stable strategies trade no more than 1/N.",
            _checks(design, "turnover", "BC", "<="),
            needs="all",
            where="abstract",
            exact=True,
        ),
        Claim(
            "After costs, the stable strategies beat 1/N in most cases.",
            _checks(design, "net_sharpe", "BC", ">"),
            where="abstract, section 6",
        ),
        Claim(
            "Stabilising raises the net Sharpe ratio of all strategies in all datasets.",
            _checks(design, "net_sharpe", "BC", ">", "A"),
            needs="all",
            where="section 5.4",
        ),
        Claim(
            "Stabilising cuts the turnover of all strategies in all datasets.",
            _checks(design, "turnover", "BC", "<", "A"),
            needs="all",
            where="section 5.4",
        ),
        Claim(
            "In most cases, stabilising raises the Sharpe ratio even before costs.",
            _checks(design, "sharpe", "BC", ">", "A"),
            where="section 5.4",
        ),
        Claim(
            "Stabilising raises the mean return.",
            _checks(design, "mean", "BC", ">", "A"),
            where="section 5.4",
        ),
        Claim(
            "After costs, the second criterion does better than the first.",
            _checks(design, "net_sharpe", "C", ">", "B"),
            where="section 5.4",
        ),
        Claim(
            "After costs, most stable strategies beat 1/N in every dataset.",
            _checks(design, "net_sharpe", "BC", ">"),
            needs="most-in-each",
            where="section 5.4",
        ),
    ]
