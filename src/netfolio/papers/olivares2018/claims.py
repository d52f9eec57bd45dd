"""What the paper claims, where, and how strongly."""

from collections.abc import Sequence
from itertools import product

from netfolio.paper import (
    Check,
    Claim,
)
from netfolio.papers.olivares2018.portfolios import STRATEGIES, Design
from netfolio.papers.olivares2018.tables import NORMS, cell, proposition_cells
from netfolio.study.evidence import Relation

SOLVER_PRECISION = 1e-4


def _checks(
    d: Design,
    metric: str,
    panels: str,
    relation: Relation,
    other: str,
    labels: Sequence[str] = (),
    but: str = "",
) -> list[Check]:
    """Each strategy in ``panels`` against itself in the ``other`` panel."""
    return [
        Check(
            f"{x.label}, {label}, Panel {panel}",
            cell(d, metric, x, panel, label),
            relation,
            cell(d, metric, x, other, label),
        )
        for x, panel, label in product(d.samples, panels, labels or STRATEGIES)
        if x.label != but
    ]


def all_claims(d: Design) -> list[Claim]:
    forms = [each for p in NORMS for each in proposition_cells(d, d.samples[0], p) if d.cost]
    gaps = [
        Check(f"{c.key.setting}, {c.key.metric}", c, "<", SOLVER_PRECISION)
        for c in forms
        if c.key.metric.startswith("gap")
    ]
    means = [
        Check(
            f"{x.label}, MINVAR{ban}",
            cell(d, "net_sharpe", x, "A", f"MINVAR{ban}"),
            ">",
            cell(d, "net_sharpe", x, "A", f"MEANVAR{ban}"),
        )
        for x, ban in product(d.samples, ("", "_cons"))
    ]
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
            _checks(d, "net_sharpe", "CD", ">", "A"),
            where="abstract, section 1",
        ),
        Claim(
            "The calibrated portfolios beat those that use the nominal cost.",
            _checks(d, "net_sharpe", "CD", ">", "B"),
            where="abstract, section 1",
        ),
        Claim(
            "With a calibrated proportional penalty, minimum variance beats the benchmark in every dataset "
            "but 6FF.",
            _checks(d, "net_sharpe", "C", ">", "A", ["MINVAR"], but="6FF"),
            needs="all",
            where="section 3.2",
        ),
        Claim(
            "With a calibrated quadratic penalty, minimum variance beats the benchmark in every dataset "
            "but 6FF.",
            _checks(d, "net_sharpe", "D", ">", "A", ["MINVAR"], but="6FF"),
            needs="all",
            where="section 3.2",
        ),
        Claim(
            "For minimum variance, the quadratic penalty beats the proportional in every dataset but 10Ind.",
            _checks(d, "net_sharpe", "D", ">", "C", ["MINVAR"], but="10Ind"),
            needs="all",
            where="section 3.2",
        ),
        Claim("Ignoring costs, minimum variance generally beats mean-variance.", means, where="section 3.2"),
        Claim(
            "Taking costs into account cuts turnover.",
            _checks(d, "turnover", "BCD", "<", "A"),
            where="section 3.2",
        ),
        Claim(
            "The calibrated portfolios have higher net means than those that ignore costs.",
            _checks(d, "mean", "CD", ">", "A"),
            where="footnote 6",
        ),
        Claim("The calibrated portfolios strike an optimal trade-off.", where="abstract"),
    ]
