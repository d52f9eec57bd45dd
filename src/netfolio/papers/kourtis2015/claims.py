"""What the paper claims, as comparisons of its cells."""

from itertools import product
from typing import Literal

from netfolio.paper import Check, Claim
from netfolio.papers.kourtis2015.portfolios import Design
from netfolio.papers.kourtis2015.tables import cell


def _checks(d: Design, panel: str, relation: Literal["<", ">"], other: str = "") -> list[Check]:
    """Each strategy's net Sharpe ratio against its own in the ``other`` panel, or else that of 1/N."""
    return [
        Check(
            f"{x.label}, {label}",
            cell(d, x, panel, label, "net_sharpe"),
            relation,
            cell(d, x, other, label if other else "1/N", "net_sharpe"),
        )
        for x, label in product(d.samples, d.labels)
    ]


def all_claims(d: Design) -> list[Claim]:
    return [
        Claim("After costs, the original strategies trail 1/N.", _checks(d, "A", "<")),
        Claim("After costs, the stable strategies (criterion 1) beat 1/N.", _checks(d, "B", ">")),
        Claim("After costs, the stable strategies (criterion 2) beat 1/N.", _checks(d, "C", ">")),
        Claim("Stabilising a strategy (criterion 1) raises its net Sharpe ratio.", _checks(d, "B", ">", "A")),
    ]
