"""What the paper claims, where, and how strongly."""

from collections.abc import Sequence
from itertools import product

from netfolio.paper import (
    Check,
    Claim,
)
from netfolio.papers.kourtis2015.portfolios import Design
from netfolio.papers.kourtis2015.tables import cell
from netfolio.study.evidence import Relation

RECENT = ("NC", "3F", "VT", "ICV", "ICR")


def _checks(
    d: Design, metric: str, panels: str, relation: Relation, other: str = "", labels: Sequence[str] = ()
) -> list[Check]:
    """Each strategy in ``panels`` against itself in the ``other`` panel, or else against 1/N."""
    if metric == "net_sharpe" and not d.cost:
        return []
    return [
        Check(
            f"{x.label}, {label}, Panel {panel}",
            cell(d, x, panel, label, metric),
            relation,
            cell(d, x, other, label if other else "1/N", metric),
        )
        for x, panel, label in product(d.samples, panels, labels or d.labels)
    ]


def all_claims(d: Design) -> list[Claim]:
    return [
        Claim(
            "Before costs, NC, 3F, VT, ICV and ICR beat 1/N in most cases.",
            _checks(d, "sharpe", "A", ">", labels=RECENT),
            where="abstract, section 3.10.2",
        ),
        Claim(
            "After costs, most of the original strategies trail 1/N.",
            _checks(d, "net_sharpe", "A", "<"),
            where="abstract, section 6",
        ),
        Claim(
            "The stable strategies trade no more than 1/N.",
            _checks(d, "turnover", "BC", "<="),
            needs="all",
            where="abstract",
            exact=True,
        ),
        Claim(
            "After costs, the stable strategies beat 1/N in most cases.",
            _checks(d, "net_sharpe", "BC", ">"),
            where="abstract, section 6",
        ),
        Claim(
            "Stabilising raises the net Sharpe ratio of all strategies in all datasets.",
            _checks(d, "net_sharpe", "BC", ">", "A"),
            needs="all",
            where="section 5.4",
        ),
        Claim(
            "Stabilising cuts the turnover of all strategies in all datasets.",
            _checks(d, "turnover", "BC", "<", "A"),
            needs="all",
            where="section 5.4",
        ),
        Claim(
            "In most cases, stabilising raises the Sharpe ratio even before costs.",
            _checks(d, "sharpe", "BC", ">", "A"),
            where="section 5.4",
        ),
        Claim("Stabilising raises the mean return.", _checks(d, "mean", "BC", ">", "A"), where="section 5.4"),
        Claim(
            "After costs, the second criterion does better than the first.",
            _checks(d, "net_sharpe", "C", ">", "B"),
            where="section 5.4",
        ),
        Claim(
            "After costs, most stable strategies beat 1/N in every dataset.",
            _checks(d, "net_sharpe", "BC", ">"),
            needs="most-in-each",
            where="section 5.4",
        ),
    ]
