"""What the paper claims, as comparisons of its cells."""

from itertools import product
from typing import Literal

from netfolio.paper import Check, Claim
from netfolio.papers.olivares2018.portfolios import STRATEGIES, Design
from netfolio.papers.olivares2018.tables import cell


def _checks(
    d: Design, metric: str, panel: str, relation: Literal["<", ">"], other: str, only: str = ""
) -> list[Check]:
    return [
        Check(
            f"{x.label}, {label}",
            cell(d, metric, x, panel, label),
            relation,
            cell(d, metric, x, other, label),
        )
        for x, label in product(d.samples, STRATEGIES)
        if label.startswith(only)
    ]


def all_claims(d: Design) -> list[Claim]:
    return [
        Claim(
            "A calibrated proportional penalty beats ignoring costs.", _checks(d, "net_sharpe", "C", ">", "A")
        ),
        Claim(
            "A calibrated quadratic penalty beats ignoring costs.", _checks(d, "net_sharpe", "D", ">", "A")
        ),
        Claim(
            "For minimum variance, calibrating the penalty beats the nominal cost.",
            _checks(d, "net_sharpe", "C", ">", "B", only="MINVAR"),
        ),
        Claim(
            "The calibrated portfolios trade less than those that ignore costs.",
            _checks(d, "turnover", "C", "<", "A"),
        ),
    ]
