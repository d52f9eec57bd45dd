"""What the paper claims, where, and how strongly."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from netfolio.paper import (
    Check,
    Claim,
)
from netfolio.papers.kirby2012.portfolios import Design, Variant
from netfolio.papers.kirby2012.tables import BENCHMARKS, cell
from netfolio.study.evidence import Relation


def _cases(d: Design, long_only: bool) -> Iterator[tuple[str, Variant, float]]:
    """Each portfolio at the cost that it was tuned for or, if that is not charged, the nearest."""
    variants = (
        d.variants(True, True) * d.settings.long_only if long_only else d.variants(False) + d.variants(True)
    )
    for name, variant in product(d.names, variants):
        yield (
            name,
            variant,
            min(d.settings.costs_bp, key=lambda cost_bp: abs(cost_bp - variant.tuning_cost_bp)),
        )


def _check(
    d: Design, case: tuple[str, Variant, float], metric: str, relation: Relation, other: Variant | str
) -> Check:
    name, variant, cost_bp = case
    left, right = (
        cell(d, name, each, metric, None if metric == "turnover" else cost_bp) for each in (variant, other)
    )
    return Check(
        f"{name}, {d.portfolio(name, variant).label}, against {d.portfolio(name, other).label}",
        left,
        relation,
        right,
    )


def _above_benchmarks(d: Design, metric: str, long_only: bool = False) -> list[Check]:
    if not long_only and not any(d.settings.costs_bp):
        return []
    return [
        _check(d, case, metric, ">", other) for case, other in product(_cases(d, long_only), ("1/N", "SP500"))
    ]


def all_claims(d: Design) -> list[Claim]:
    banned = [
        _check(d, case, "net_sharpe", "<=", replace(case[1], long_only=False)) for case in _cases(d, True)
    ]
    partly = [
        _check(d, case, "turnover", "<", replace(case[1], partial=False))
        for case in _cases(d, False)
        if case[1].partial
    ]
    tests = [
        Check(title, cell(d, "30MomVol", d.focus, f"p_sharpe_vs_{short}", d.cost_bp), "<", 0.01)
        for title, short in BENCHMARKS.values()
        if "30MomVol" in d.names
    ]
    return [
        Claim(
            "The UMVE portfolios have higher Sharpe ratios than 1/N and the S&P 500, at high and low costs.",
            _above_benchmarks(d, "net_sharpe"),
            needs="all",
            where="abstract, section 4",
        ),
        Claim(
            "The UMVE portfolios have higher certainty equivalents than 1/N and the S&P 500, at high and "
            "low costs.",
            _above_benchmarks(d, "cer"),
            needs="all",
            where="abstract, section 4",
        ),
        Claim(
            "Without short sales, they still have higher Sharpe ratios than both.",
            _above_benchmarks(d, "net_sharpe", True),
            needs="all",
            where="section 4",
        ),
        Claim(
            "Without short sales, they still have higher certainty equivalents than both.",
            _above_benchmarks(d, "cer", True),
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
