"""What the paper claims, where, and how strongly."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product

from netfolio.paper import Cell, Check, Claim, Key, settings_text
from netfolio.papers.ledoit2024.portfolios import FORMULATIONS, Design
from netfolio.papers.ledoit2024.tables import BENCHMARK, Side, cell, penalty_test, with_and_without
from netfolio.study import statistics


def _main(design: Design, formulation: str, side: Side, metric: str = "net_sharpe") -> Cell:
    return cell(design, "4.1" if formulation.startswith("GMV") else "4.2", metric, formulation, side)


def _above(design: Design, pairs: Sequence[tuple[Side, Side]], metric: str = "net_sharpe") -> list[Check]:
    """In each formulation, the first of each pair against the second. Empty without costs or an estimator."""
    needed = {name for pair in pairs for name, _ in pair if name}
    if design.is_free or not needed.issubset(design.settings.estimators):
        return []
    checks = []
    for formulation, pair in product(FORMULATIONS, pairs):
        left, right = (_main(design, formulation, side, metric) for side in pair)
        label = f"{left.quantity.portfolios[0].label} against {right.quantity.portfolios[0].label}"
        checks.append(Check(label, left, ">", right))
    return checks


def _gain(design: Design, formulation: str, name: str) -> Cell:
    key = Key("gains", "", design.sample.label, name, settings_text(portfolio=formulation), "sharpe_gap")
    gap = with_and_without(design, formulation, name, statistics.sharpe_gap)
    return Cell(key, gap, unit="annual", digits=2)


def _less_trade(design: Design) -> list[Check]:
    checks = []
    steps = product(FORMULATIONS.items(), design.settings.estimators, pairwise(design.penalties))
    for (formulation, table), name, (low, high) in () if design.is_free else steps:
        left, right = (cell(design, table, "turnover", formulation, (name, x)) for x in (high, low))
        checks.append(Check(f"{name} {formulation}, λ = {high:g} against {low:g}", left, "<", right))
    return checks


def _significant(design: Design) -> list[Check]:
    """Of the two formulations for which the paper finds it."""
    checks = _above(design, [(("DCC-NL", design.settings.penalty), ("DCC-NL", 0.0))])
    pairs = zip(checks, ("GMV", "GMV-130-30"), strict=False)
    return [replace(check, tested_by=penalty_test(design, name, "DCC-NL")) for check, name in pairs]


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
            free, limited = _main(design, goal, side), _main(design, f"{goal}-130-30", side)
            unconstrained.append(Check(f"{goal}, λ = {side[1]:g}", free, ">", limited))
    return [
        Claim(
            "Allowing for each stock's costs when choosing the portfolio often raises the net Sharpe ratio.",
            _above(design, [((name, penalty), (name, 0.0)) for name in estimators]),
            where="abstract, section 5",
            note="The abstract goes on to single out strategies that trade much, which is the next claim. "
            "The paper chose its λ after seeing the results, and took one value for all portfolios to limit "
            "cherry-picking.",
            main=True,
        ),
        Claim(
            "The penalty helps in particular the strategies that trade much: DCC-NL gains more than NL.",
            gains,
            where="abstract, sections 4.5.1 and 5",
        ),
        Claim(
            "Without the penalty, DCC-NL typically trades more than NL.",
            _above(design, [(("DCC-NL", 0.0), ("NL", 0.0))], "turnover"),
            where="section 5",
        ),
        Claim(
            "DCC-NL is the more accurate estimator: without the penalty, NL has the higher volatility.",
            _above(design, [(("NL", 0.0), ("DCC-NL", 0.0))], "volatility"),
            where="sections 4.5.1 and 5",
            note="Accuracy is read here as the volatility of the tables, which is after costs. Footnote 15 "
            "would judge it on GMV alone and before costs, a number that the paper does not print.",
        ),
        Claim("Each rise in λ lowers turnover.", _less_trade(design), needs="all", where="section 4.4"),
        Claim(
            "In all four formulations, the winner is DCC-NL with the penalty (λ = 7.5 in the paper).",
            _above(design, [(best, other) for other in rest]),
            needs="all",
            where="section 4.5.1",
            note="The paper adds that it more than doubles the equal-weighted benchmark's Sharpe ratio, or "
            "raises it by at least 75% under the 130-30 limit. Only the order is judged.",
        ),
        Claim(
            "The penalty consistently raises the Sharpe ratio of DCC-NL.",
            _above(design, [(best, ("DCC-NL", 0.0))]),
            needs="all",
            where="section 4.5.1",
        ),
        Claim(
            "The penalty raises DCC-NL's Sharpe ratio significantly, at 5%, for GMV and GMV-130-30.",
            _significant(design),
            needs="all",
            where="Remark 4.1",
            significant_at=0.05,
            note="The paper itself finds it insignificant at 5% for the two Markowitz portfolios, though "
            "significant at 10% for the unconstrained one.",
        ),
        Claim(
            "In every formulation, DCC-NL without the penalty beats NL with it.",
            _above(design, [(("DCC-NL", 0.0), ("NL", penalty))]),
            needs="all",
            where="section 4.5.1",
        ),
        Claim(
            "With DCC-NL, both unconstrained portfolios beat their 130-30 counterparts.",
            unconstrained,
            needs="all",
            where="section 4.5.1",
        ),
        Claim("Costs that differ by stock are more realistic than one rate for all.", where="abstract"),
    ]
