"""What the paper claims, where, and how strongly."""

from collections.abc import Sequence
from itertools import product

from netfolio.paper import (
    Cell,
    Check,
    Claim,
    Key,
    Quantity,
    settings_text,
)
from netfolio.papers.ledoit2024.portfolios import FORMULATIONS, Design
from netfolio.papers.ledoit2024.tables import cell
from netfolio.study import statistics

Side = tuple[str, float | None]  # an estimator and a penalty; with no estimator, the benchmark


def _sharpe(d: Design, formulation: str, side: Side) -> Cell:
    return cell(d, "4.1" if formulation.startswith("GMV") else "4.2", "net_sharpe", formulation, *side)


def _above(d: Design, pairs: Sequence[tuple[Side, Side]]) -> list[Check]:
    """In each formulation, the first of each pair against the second. Empty without costs or an estimator."""
    if d.is_free or not {name for pair in pairs for name, _ in pair} <= {"", *d.settings.estimators}:
        return []
    cells = [(_sharpe(d, f, left), _sharpe(d, f, right)) for f, (left, right) in product(FORMULATIONS, pairs)]
    return [
        Check(" against ".join(each.quantity.portfolios[0].label for each in pair), pair[0], ">", pair[1])
        for pair in cells
    ]


def _gain(d: Design, formulation: str, name: str) -> Cell:
    pair = tuple(d.portfolio(formulation, name, penalty) for penalty in (d.settings.penalty, 0.0))
    key = Key("gains", "", d.sample.label, name, settings_text(portfolio=formulation), "sharpe_gap")
    return Cell(key, Quantity(statistics.sharpe_gap, pair, cost=None), unit="annual", digits=2)


def all_claims(d: Design) -> list[Claim]:
    penalty, both = d.settings.penalty, len(d.settings.estimators) == 2
    best: Side = ("DCC-NL", penalty)
    rest: list[Side] = [("", None), ("NL", 0.0), ("NL", penalty), ("DCC-NL", 0.0)]
    gains = [
        Check(f, _gain(d, f, "DCC-NL"), ">", _gain(d, f, "NL"))
        for f in FORMULATIONS
        if both and not d.is_free
    ]
    unconstrained = [
        Check(
            f"{goal}, λ = {each:g}",
            _sharpe(d, goal, ("DCC-NL", each)),
            ">",
            _sharpe(d, f"{goal}-130-30", ("DCC-NL", each)),
        )
        for goal, each in product(("GMV", "Marko"), (0.0, penalty))
        if "DCC-NL" in d.settings.estimators
    ]
    return [
        Claim(
            "Penalising costs often raises the net Sharpe ratio.",
            _above(d, [((name, penalty), (name, 0.0)) for name in d.settings.estimators]),
            where="abstract",
        ),
        Claim(
            "The gain from the penalty is larger for DCC-NL, which trades more, than for NL.",
            gains,
            where="abstract, section 4.5.1",
        ),
        Claim(
            "In all four formulations, the winner is DCC-NL with the penalty (λ = 7.5 in the paper).",
            _above(d, [(best, other) for other in rest]),
            needs="all",
            where="section 4.5.1",
        ),
        Claim(
            "The penalty consistently raises the Sharpe ratio of DCC-NL.",
            _above(d, [(best, ("DCC-NL", 0.0))]),
            needs="all",
            where="section 4.5.1",
        ),
        Claim(
            "DCC-NL without the penalty beats NL with it.",
            _above(d, [(("DCC-NL", 0.0), ("NL", penalty))]),
            where="section 4.5.1",
        ),
        Claim(
            "With DCC-NL, both unconstrained portfolios beat their 130-30 counterparts.",
            unconstrained,
            needs="all",
            where="section 4.5.1",
        ),
    ]
