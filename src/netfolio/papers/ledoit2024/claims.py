"""What the paper claims, as comparisons of its cells."""

from collections.abc import Iterator
from itertools import pairwise, product
from typing import Literal

from netfolio.paper import Check, Claim
from netfolio.papers.ledoit2024.portfolios import FORMULATIONS, Design
from netfolio.papers.ledoit2024.tables import cell


def _check(
    d: Design,
    metric: str,
    formulation: str,
    left: tuple[str, float],
    relation: Literal["<", ">"],
    right: tuple[str, float],
) -> Check:
    """Each side is an estimator and a penalty."""
    first, second = (cell(d, FORMULATIONS[formulation], metric, formulation, *side) for side in (left, right))
    return Check(f"{left[0]} {formulation}, λ = {left[1]:g}", first, relation, second)


def all_claims(d: Design) -> Iterator[Claim]:
    s = d.s
    steps = product(FORMULATIONS, s.estimators, pairwise(d.penalties))
    checks = [_check(d, "turnover", f, (name, high), "<", (name, low)) for f, name, (low, high) in steps]
    yield Claim("Turnover falls as the penalty rises.", checks, needs="all")
    if len(s.estimators) == 2:
        cases = product(FORMULATIONS, (0.0, s.penalty))
        checks = [
            _check(d, "volatility", f, ("DCC-NL", penalty), "<", ("NL", penalty)) for f, penalty in cases
        ]
        yield Claim("DCC-NL has a lower volatility than NL.", checks)
    if "DCC-NL" in s.estimators:
        checks = [
            _check(d, "net_sharpe", f, ("DCC-NL", s.penalty), ">", ("DCC-NL", 0.0)) for f in FORMULATIONS
        ]
        yield Claim("The penalty raises the Sharpe ratio of DCC-NL.", checks)
