"""What the paper claims, where, and how strongly."""

from itertools import product

from netfolio.paper import Check, Claim
from netfolio.papers.olivares2018.portfolios import STRATEGIES, Design
from netfolio.papers.olivares2018.tables import NORMS, cell, proposition_cells
from netfolio.study.evidence import Relation

SOLVER_PRECISION = 1e-4


def _checks(
    design: Design, metric: str, panels: str, relation: Relation, other: str, only: str = "", but: str = ""
) -> list[Check]:
    """Each strategy, or ``only`` one, in ``panels`` against itself in the ``other`` panel."""
    checks = []
    for sample, panel, label in product(design.samples, panels, [only] if only else STRATEGIES):
        if sample.label != but:
            left, right = (cell(design, metric, sample, side, label) for side in (panel, other))
            checks.append(Check(f"{sample.label}, {label}, Panel {panel}", left, relation, right))
    return checks


def all_claims(design: Design) -> list[Claim]:
    gaps = [
        Check(f"{form.key.setting}, {form.key.metric}", form, "<", SOLVER_PRECISION)
        for p in NORMS
        for form in proposition_cells(design, design.samples[0], p)
        if design.cost and form.key.metric.startswith("gap")
    ]
    means = []
    for sample, ban in product(design.samples, ("", "_cons")):
        left, right = (cell(design, "net_sharpe", sample, "A", goal + ban) for goal in ("MINVAR", "MEANVAR"))
        means.append(Check(f"{sample.label}, MINVAR{ban}", left, ">", right))
    return [
        Claim(
            "The problem with costs has the same solution as a robust, a regression and a Bayesian problem.",
            gaps,
            needs="all",
            where="abstract, Proposition 1",
            exact=True,
        ),
        Claim(
            "The calibrated portfolios beat those that ignore costs.",
            _checks(design, "net_sharpe", "CD", ">", "A"),
            where="abstract, section 1",
        ),
        Claim(
            "The calibrated portfolios beat those that use the nominal cost.",
            _checks(design, "net_sharpe", "CD", ">", "B"),
            where="abstract, section 1",
        ),
        Claim(
            "With a calibrated proportional penalty, minimum variance beats the benchmark in every dataset "
            "but 6FF.",
            _checks(design, "net_sharpe", "C", ">", "A", only="MINVAR", but="6FF"),
            needs="all",
            where="section 3.2",
        ),
        Claim(
            "With a calibrated quadratic penalty, minimum variance beats the benchmark in every dataset "
            "but 6FF.",
            _checks(design, "net_sharpe", "D", ">", "A", only="MINVAR", but="6FF"),
            needs="all",
            where="section 3.2",
        ),
        Claim(
            "For minimum variance, the quadratic penalty beats the proportional in every dataset but 10Ind.",
            _checks(design, "net_sharpe", "D", ">", "C", only="MINVAR", but="10Ind"),
            needs="all",
            where="section 3.2",
        ),
        Claim("Ignoring costs, minimum variance generally beats mean-variance.", means, where="section 3.2"),
        Claim(
            "Taking costs into account cuts turnover.",
            _checks(design, "turnover", "BCD", "<", "A"),
            where="section 3.2",
        ),
        Claim(
            "The calibrated portfolios have higher net means than those that ignore costs.",
            _checks(design, "mean", "CD", ">", "A"),
            where="footnote 6",
        ),
        Claim("The calibrated portfolios strike an optimal trade-off.", where="abstract"),
    ]
