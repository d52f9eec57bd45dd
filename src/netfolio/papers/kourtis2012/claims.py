"""What the paper claims, where, and how strongly."""

from itertools import product

from netfolio.paper import Cell, Check, Claim, Row
from netfolio.papers.kourtis2012.formulas import cost_table
from netfolio.papers.kourtis2012.portfolios import Design
from netfolio.papers.kourtis2012.settings import Settings
from netfolio.papers.kourtis2012.tables import Metric, cell
from netfolio.study.evidence import Relation

BY_VARIANCE = ["ICVAR_I", "ICVAR_F", "ICVAR_IF"]
BY_RETURN = ["ICRET_I", "ICRET_F", "ICRET_IF"]
NEW = BY_VARIANCE + BY_RETURN
CONSTRAINED = ["ICVAR_I_cons", "ICRET_I_cons"]


def _checks(
    design: Design, metric: Metric, labels: list[str], relation: Relation, others: list[str], but: str = ""
) -> list[Check]:
    checks = []
    for sample, label, other in product(design.samples, labels, others):
        if sample.label != but:
            left, right = cell(design, metric, sample, label), cell(design, metric, sample, other)
            checks.append(Check(f"{sample.label}, {label} against {other}", left, relation, right))
    return checks


def _formula_checks(settings: Settings) -> list[Check]:
    """In each row of Table 2, the cells of GMV against the last, that of MEAN."""
    checks = []
    for row in cost_table(settings).rows:
        if isinstance(row, Row):
            *min_variance, mean_variance = (entry for entry in row.entries if isinstance(entry, Cell))
            checks += [Check(left.key.setting, left, "<", mean_variance) for left in min_variance]
    return checks


def all_claims(design: Design) -> list[Claim]:
    benchmarks = design.panels["A"]
    rivals = [label for label in design.rules if label not in ("1/N", "ICRET_IF")]
    less_trade = []
    for label in CONSTRAINED:
        less_trade += _checks(design, "turnover", [label], "<", [label.removesuffix("_cons")])
    return [
        Claim(
            "The new strategies generally have higher Sharpe ratios than those from the literature.",
            _checks(design, "sharpe", NEW, ">", benchmarks),
            where="abstract",
        ),
        Claim(
            "The new strategies generally have lower variances than those from the literature.",
            _checks(design, "variance", NEW, "<", benchmarks),
            where="abstract",
        ),
        Claim(
            "The new strategies mostly have lower variances than 1/N.",
            _checks(design, "variance", NEW, "<", ["1/N"]),
            where="section 1",
        ),
        Claim(
            "The new strategies mostly have higher Sharpe ratios than 1/N.",
            _checks(design, "sharpe", NEW, ">", ["1/N"]),
            where="section 1",
        ),
        Claim(
            "The new strategies mostly have higher certainty equivalents than 1/N.",
            _checks(design, "cer", NEW, ">", ["1/N"]),
            where="section 1",
        ),
        Claim(
            "In theory, sample minimum variance generally loses less utility than sample mean-variance.",
            _formula_checks(design.settings),
            where="section 1, Table 2",
            exact=True,
        ),
        Claim(
            "The three ICVAR strategies have a lower variance than GMV in all cases.",
            _checks(design, "variance", BY_VARIANCE, "<", ["GMV"]),
            needs="all",
            where="section 4.2",
        ),
        Claim(
            "The three ICRET strategies have a higher Sharpe ratio than 1/N in every dataset but 16Int.",
            _checks(design, "sharpe", BY_RETURN, ">", ["1/N"], but="16Int"),
            needs="all",
            where="section 4.3",
        ),
        Claim(
            "ICRET_IF has the highest Sharpe ratio of the optimised portfolios in most datasets.",
            _checks(design, "sharpe", ["ICRET_IF"], ">", rivals),
            needs="all-in-most",
            where="section 4.3",
        ),
        Claim(
            "The three ICVAR strategies trade less than GMV.",
            _checks(design, "turnover", BY_VARIANCE, "<", ["GMV"]),
            where="section 4.4",
        ),
        Claim(
            "Without short sales, the new strategies trade less than with them.",
            less_trade,
            where="section 4.4",
        ),
        Claim(
            "Without short sales, the new strategies have higher Sharpe ratios than 1/N and MV_cons.",
            _checks(design, "sharpe", CONSTRAINED, ">", ["1/N", "MV_cons"]),
            where="section 4.4",
        ),
        Claim("The new strategies have an intuitive form.", where="abstract"),
    ]
