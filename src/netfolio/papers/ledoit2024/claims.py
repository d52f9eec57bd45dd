"""What the paper claims, where, and how strongly."""

from collections.abc import Sequence
from itertools import product

from netfolio.paper import Cell, Check, Claim, Key, settings_text
from netfolio.papers.ledoit2024.portfolios import FORMULATIONS, Design
from netfolio.papers.ledoit2024.tables import BENCHMARK, Side, cell, with_and_without
from netfolio.study import statistics


def _sharpe(design: Design, formulation: str, side: Side) -> Cell:
    return cell(design, "4.1" if formulation.startswith("GMV") else "4.2", "net_sharpe", formulation, side)


def _above(design: Design, pairs: Sequence[tuple[Side, Side]]) -> list[Check]:
    """In each formulation, the first of each pair against the second. Empty without costs or an estimator."""
    needed = {name for pair in pairs for name, _ in pair if name}
    if design.is_free or not needed.issubset(design.settings.estimators):
        return []
    checks = []
    for formulation, pair in product(FORMULATIONS, pairs):
        left, right = (_sharpe(design, formulation, side) for side in pair)
        label = f"{left.quantity.portfolios[0].label} against {right.quantity.portfolios[0].label}"
        checks.append(Check(label, left, ">", right))
    return checks


def _gain(design: Design, formulation: str, name: str) -> Cell:
    key = Key("gains", "", design.sample.label, name, settings_text(portfolio=formulation), "sharpe_gap")
    gap = with_and_without(design, formulation, name, statistics.sharpe_gap)
    return Cell(key, gap, unit="annual", digits=2)


def all_claims(design: Design) -> list[Claim]:
    penalty, estimators = design.settings.penalty, design.settings.estimators
    best: Side = ("DCC-NL", penalty)
    rest: list[Side] = [BENCHMARK, ("NL", 0.0), ("NL", penalty), ("DCC-NL", 0.0)]
    gains = [
        Check(formulation, _gain(design, formulation, "DCC-NL"), ">", _gain(design, formulation, "NL"))
        for formulation in FORMULATIONS
        if len(estimators) == 2 and not design.is_free
    ]
    unconstrained = []
    if "DCC-NL" in estimators:
        for goal, side in product(("GMV", "Marko"), (("DCC-NL", 0.0), best)):
            free, limited = _sharpe(design, goal, side), _sharpe(design, f"{goal}-130-30", side)
            unconstrained.append(Check(f"{goal}, λ = {side[1]:g}", free, ">", limited))
    return [
        Claim(
            "Penalising costs often raises the net Sharpe ratio.",
            _above(design, [((name, penalty), (name, 0.0)) for name in estimators]),
            where="abstract",
        ),
        Claim(
            "The gain from the penalty is larger for DCC-NL, which trades more, than for NL.",
            gains,
            where="abstract, section 4.5.1",
        ),
        Claim(
            "In all four formulations, the winner is DCC-NL with the penalty (λ = 7.5 in the paper).",
            _above(design, [(best, other) for other in rest]),
            needs="all",
            where="section 4.5.1",
        ),
        Claim(
            "The penalty consistently raises the Sharpe ratio of DCC-NL.",
            _above(design, [(best, ("DCC-NL", 0.0))]),
            needs="all",
            where="section 4.5.1",
        ),
        Claim(
            "DCC-NL without the penalty beats NL with it.",
            _above(design, [(("DCC-NL", 0.0), ("NL", penalty))]),
            where="section 4.5.1",
        ),
        Claim(
            "With DCC-NL, both unconstrained portfolios beat their 130-30 counterparts.",
            unconstrained,
            needs="all",
            where="section 4.5.1",
        ),
    ]
