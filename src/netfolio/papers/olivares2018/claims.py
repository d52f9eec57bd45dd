"""What the paper claims, where, and how strongly."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import product

from netfolio.paper import Check, Claim
from netfolio.papers.olivares2018.portfolios import STRATEGIES, Design
from netfolio.papers.olivares2018.tables import NORMS, cell, proposition_cells
from netfolio.study.evidence import Relation

SOLVER_PRECISION = 1e-4
MEAN_VARIANCE = ("MEANVAR", "MEANVAR_cons")
# The datasets on which Table 1 stars calibrated minimum variance, with each panel's penalty.
STARRED = {"C": ("proportional", ("10Ind", "25FF")), "D": ("quadratic", ("10Ind", "48Ind", "25FF"))}


def _checks(
    design: Design,
    metric: str,
    panels: str,
    relation: Relation,
    other: str,
    labels: Iterable[str] = STRATEGIES,
) -> list[Check]:
    """Each strategy in ``panels`` against itself in the ``other`` panel."""
    checks = []
    for sample, panel, label in product(design.samples, panels, labels):
        left, right = (cell(design, metric, sample, side, label) for side in (panel, other))
        checks.append(Check(f"{sample.label}, {label}, Panel {panel}", left, relation, right))
    return checks


def _in_panel_a(design: Design, pairs: Iterable[tuple[str, str]]) -> list[Check]:
    checks = []
    for sample, pair in product(design.samples, pairs):
        left, right = (cell(design, "net_sharpe", sample, "A", label) for label in pair)
        checks.append(Check(f"{sample.label}, {' against '.join(pair)}", left, ">", right))
    return checks


def _abstract(design: Design) -> list[Claim]:
    gaps = [
        Check(f"{form.key.setting}, {form.key.metric}", form, "<", SOLVER_PRECISION)
        for p in NORMS
        for form in proposition_cells(design, design.samples[0], p)
        if design.cost and form.key.metric.startswith("gap")
    ]
    tuned = "E" if design.settings.choose_cost_type else "CD"
    like_for_like = "Each is set against the same kind of portfolio, by Sharpe ratio after costs."
    if tuned == "E":
        like_for_like += " The calibrated ones are here those of Panel E."
    samples = {sample.label: sample for sample in design.samples}
    over_benchmark = [
        replace(check, right=cell(design, "net_sharpe", samples[check.left.key.dataset], "A", "MINVAR"))
        for check in _checks(design, "net_sharpe", tuned, ">", "A")
    ]
    less_than_nominal = [
        check
        for check in _checks(design, "turnover", tuned, "<", "B", ["MEANVAR"])
        if check.left.key.dataset in ("25FF", "48Ind")
    ]
    return [
        Claim(
            "The problem with costs has the same solution as a robust, a regression and a Bayesian problem.",
            gaps,
            needs="all",
            where="abstract, Proposition 1",
            exact=True,
            note="Checked by solving all four on one window, for three norms.",
        ),
        Claim(
            "The calibrated portfolios beat those that ignore costs.",
            _checks(design, "net_sharpe", tuned, ">", "A"),
            where="abstract, section 1",
            note=like_for_like,
            beside=[Claim("All against the paper's benchmark, MINVAR of Panel A", over_benchmark)],
        ),
        Claim(
            "The calibrated portfolios beat those that use the nominal cost.",
            _checks(design, "net_sharpe", tuned, ">", "B"),
            where="abstract, section 1",
            main=True,
            note=like_for_like,
        ),
        Claim(
            "Taking costs into account cuts turnover.",
            _checks(design, "turnover", f"B{tuned}", "<", "A"),
            where="section 3.2, Table 2",
        ),
        Claim(
            "The calibrated portfolios have intermediate turnover: mostly more than with the nominal cost.",
            _checks(design, "turnover", tuned, ">", "B"),
            where="abstract, section 3.2",
            note="This is our reading. The paper says that the nominal cost leads to all or nothing: almost "
            "no trade for minimum variance, and huge trades for mean-variance with short sales on 25FF and "
            "48Ind. Those last count against the claim here, although the paper expects them.",
            beside=[Claim("In those cases, the calibrated portfolios trade less", less_than_nominal, "all")],
        ),
        Claim(
            "The calibrated portfolios have higher net means than those that ignore costs.",
            _checks(design, "mean", tuned, ">", "A"),
            where="footnote 6",
            note="The paper adds that variances generally do not fall.",
            beside=[Claim("Their variances are lower", _checks(design, "variance", tuned, "<", "A"))],
        ),
    ]


def _minimum_variance(design: Design) -> list[Claim]:
    claims = []
    for panel, (penalty, starred) in STARRED.items():
        checks = _checks(design, "net_sharpe", panel, ">", "A", ["MINVAR"])
        opening = f"With a calibrated {penalty} penalty, minimum variance beats the benchmark"
        claims += [
            Claim(
                f"{opening} in every dataset but 6FF.",
                [check for check in checks if check.left.key.dataset != "6FF"],
                needs="all",
                where="section 3.2",
                beside=[Claim("With 6FF too, read as most", checks)],
            ),
            Claim(
                f"{opening} significantly in {len(starred)} of the 5 datasets.",
                [check for check in checks if check.left.key.dataset in starred],
                needs="all",
                where="section 3.2",
                significant_at=0.1,
                note="They are those that Table 1 stars, and the level is that of its weakest star, 10%. Our "
                "test is two-sided, as its caption has it. Read in reverse, the printed stars fit a "
                "one-sided one better, which would halve our p-values.",
            ),
        ]
    quadratic = _checks(design, "net_sharpe", "D", ">", "C", ["MINVAR"])
    return [
        *claims,
        Claim(
            "For minimum variance, the quadratic penalty beats the proportional in every dataset but 10Ind.",
            [check for check in quadratic if check.left.key.dataset != "10Ind"],
            needs="all",
            where="section 3.2",
            note="The paper speaks of minimum-variance portfolios. We read that as those with short sales, "
            "which the passage is about, and of which it is true in print.",
            beside=[
                Claim(
                    "Without short sales, in every dataset",
                    _checks(design, "net_sharpe", "D", ">", "C", ["MINVAR_cons"]),
                    "all",
                )
            ],
        ),
    ]


def _traditional(design: Design) -> list[Claim]:
    return [
        Claim(
            "Of the portfolios chosen without regard to costs, minimum variance generally beats "
            "mean-variance after costs.",
            _in_panel_a(design, zip(("MINVAR", "MINVAR_cons"), MEAN_VARIANCE, strict=True)),
            where="section 3.2",
        ),
        Claim(
            "A ban on short sales helps the mean-variance portfolio that ignores costs, in every dataset.",
            _in_panel_a(design, [("MEANVAR_cons", "MEANVAR")]),
            needs="all",
            where="section 3.2",
        ),
        Claim(
            "The nominal cost generally helps the mean-variance portfolios.",
            _checks(design, "net_sharpe", "B", ">", "A", MEAN_VARIANCE),
            where="section 3.2",
        ),
    ]


def all_claims(design: Design) -> list[Claim]:
    optimal = Claim("The calibrated portfolios strike an optimal trade-off.", where="abstract")
    return [*_abstract(design), *_minimum_variance(design), *_traditional(design), optimal]
