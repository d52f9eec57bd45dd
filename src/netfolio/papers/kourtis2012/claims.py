"""What the paper claims, where, and how strongly."""

from collections.abc import Sequence
from itertools import product

from netfolio.paper import (
    Cell,
    Check,
    Claim,
)
from netfolio.papers.kourtis2012.formulas import cost_table
from netfolio.papers.kourtis2012.portfolios import Design
from netfolio.papers.kourtis2012.settings import Settings
from netfolio.papers.kourtis2012.tables import Metric, cell
from netfolio.study.evidence import Relation

BY_VARIANCE, BY_RETURN = (
    [f"{rule}_{targets}" for targets in ("I", "F", "IF")] for rule in ("ICVAR", "ICRET")
)
NEW = BY_VARIANCE + BY_RETURN
CONSTRAINED = ["ICVAR_I_cons", "ICRET_I_cons"]


def _checks(
    d: Design, metric: Metric, labels: Sequence[str], relation: Relation, others: Sequence[str], but: str = ""
) -> list[Check]:
    return [
        Check(
            f"{x.label}, {label} against {other}",
            cell(d, metric, x, label),
            relation,
            cell(d, metric, x, other),
        )
        for x, label, other in product(d.samples, labels, others)
        if x.label != but
    ]


def _formula_checks(s: Settings) -> list[Check]:
    """In each row of Table 2, the cells of GMV against the last, that of MEAN."""
    rows = [
        [each for each in row.entries if isinstance(each, Cell)]
        for row in cost_table(s).rows
        if not isinstance(row, str)
    ]
    return [Check(each.key.setting, each, "<", row[-1]) for row in rows for each in row[:-1]]


def all_claims(d: Design) -> list[Claim]:
    benchmarks = d.panels["A"]
    rivals = [label for label in d.rules if label not in ("1/N", "ICRET_IF")]
    less_trade = [
        c
        for label in CONSTRAINED
        for c in _checks(d, "turnover", [label], "<", [label.removesuffix("_cons")])
    ]
    return [
        Claim(
            "The new strategies generally have higher Sharpe ratios than those from the literature.",
            _checks(d, "sharpe", NEW, ">", benchmarks),
            where="abstract",
        ),
        Claim(
            "The new strategies generally have lower variances than those from the literature.",
            _checks(d, "variance", NEW, "<", benchmarks),
            where="abstract",
        ),
        Claim(
            "The new strategies mostly have lower variances than 1/N.",
            _checks(d, "variance", NEW, "<", ["1/N"]),
            where="section 1",
        ),
        Claim(
            "The new strategies mostly have higher Sharpe ratios than 1/N.",
            _checks(d, "sharpe", NEW, ">", ["1/N"]),
            where="section 1",
        ),
        Claim(
            "The new strategies mostly have higher certainty equivalents than 1/N.",
            _checks(d, "cer", NEW, ">", ["1/N"]),
            where="section 1",
        ),
        Claim(
            "In theory, sample minimum variance generally loses less utility than sample mean-variance.",
            _formula_checks(d.settings),
            where="section 1, Table 2",
            exact=True,
        ),
        Claim(
            "The three ICVAR strategies have a lower variance than GMV in all cases.",
            _checks(d, "variance", BY_VARIANCE, "<", ["GMV"]),
            needs="all",
            where="section 4.2",
        ),
        Claim(
            "The three ICRET strategies have a higher Sharpe ratio than 1/N in every dataset but 16Int.",
            _checks(d, "sharpe", BY_RETURN, ">", ["1/N"], but="16Int"),
            needs="all",
            where="section 4.3",
        ),
        Claim(
            "ICRET_IF has the highest Sharpe ratio of the optimised portfolios in most datasets.",
            _checks(d, "sharpe", ["ICRET_IF"], ">", rivals),
            needs="all-in-most",
            where="section 4.3",
        ),
        Claim(
            "The three ICVAR strategies trade less than GMV.",
            _checks(d, "turnover", BY_VARIANCE, "<", ["GMV"]),
            where="section 4.4",
        ),
        Claim(
            "Without short sales, the new strategies trade less than with them.",
            less_trade,
            where="section 4.4",
        ),
        Claim(
            "Without short sales, the new strategies have higher Sharpe ratios than 1/N and MV_cons.",
            _checks(d, "sharpe", CONSTRAINED, ">", ["1/N", "MV_cons"]),
            where="section 4.4",
        ),
        Claim("The new strategies have an intuitive form.", where="abstract"),
    ]
