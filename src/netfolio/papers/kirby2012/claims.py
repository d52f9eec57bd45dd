"""What the paper claims, where, and how strongly."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from netfolio.paper import Check, Claim
from netfolio.papers.kirby2012.portfolios import Design, Variant
from netfolio.papers.kirby2012.tables import BENCHMARKS, TESTS, cell
from netfolio.study.evidence import Relation

Case = tuple[str, Variant, float]  # a dataset, a portfolio on it, and a cost in basis points


def _cases(design: Design, long_only: bool) -> Iterator[Case]:
    """Each portfolio at the cost that it was tuned for or, if that is not charged, the nearest."""
    variants = design.variants(shrinkage=False) + design.variants(shrinkage=True)
    if long_only:
        variants = design.variants(shrinkage=True, long_only=True) if design.settings.long_only else []
    for name, variant in product(design.names, variants):
        nearest = min(design.settings.costs_bp, key=lambda cost_bp: abs(cost_bp - variant.tuning_cost_bp))
        yield name, variant, nearest


def _check(design: Design, case: Case, metric: str, relation: Relation, other: Variant | str) -> Check:
    name, variant, cost_bp = case
    left, right = (cell(design, name, which, metric, cost_bp) for which in (variant, other))
    label = f"{name}, {design.portfolio(name, variant).label}, against {design.portfolio(name, other).label}"
    return Check(label, left, relation, right)


def _above_benchmarks(design: Design, metric: str, long_only: bool = False) -> list[Check]:
    if not long_only and not any(design.settings.costs_bp):
        return []
    pairs = product(_cases(design, long_only), ("1/N", "SP500"))
    return [_check(design, case, metric, ">", other) for case, other in pairs]


def all_claims(design: Design) -> list[Claim]:
    banned = [
        _check(design, case, "net_sharpe", "<=", replace(case[1], long_only=False))
        for case in _cases(design, long_only=True)
    ]
    partly = [
        _check(design, case, "turnover", "<", replace(case[1], partial=False))
        for case in _cases(design, long_only=False)
        if case[1].partial
    ]
    tests = [
        Check(BENCHMARKS[other], cell(design, "30MomVol", design.focus, metric, design.cost_bp), "<", 0.01)
        for metric, other in TESTS.items()
        if "30MomVol" in design.names
    ]
    return [
        Claim(
            "The UMVE portfolios have higher Sharpe ratios than 1/N and the S&P 500, at high and low costs.",
            _above_benchmarks(design, "net_sharpe"),
            needs="all",
            where="abstract, section 4",
        ),
        Claim(
            "The UMVE portfolios have higher certainty equivalents than 1/N and the S&P 500, at high and "
            "low costs.",
            _above_benchmarks(design, "cer"),
            needs="all",
            where="abstract, section 4",
        ),
        Claim(
            "Without short sales, they still have higher Sharpe ratios than both.",
            _above_benchmarks(design, "net_sharpe", long_only=True),
            needs="all",
            where="section 4",
        ),
        Claim(
            "Without short sales, they still have higher certainty equivalents than both.",
            _above_benchmarks(design, "cer", long_only=True),
            needs="all",
            where="section 4",
        ),
        Claim(
            "In no instance does the ban on short sales raise the Sharpe ratio.",
            banned,
            needs="all",
            where="section 3.7",
        ),
        Claim("Partial adjustment cuts turnover.", partly, where="section 1"),
        Claim(
            "On 30MomVol, UMVE beats all three benchmarks at the 1% level.",
            tests,
            needs="all",
            where="section 4",
            exact=True,
        ),
        Claim("The weights are well behaved, and turnover is reasonable.", where="abstract"),
    ]
