"""What the paper claims, where, and how strongly."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from netfolio.paper import Cell, Check, Claim, Row
from netfolio.papers.kourtis2012.formulas import cost_table, proposition_table
from netfolio.papers.kourtis2012.portfolios import Design
from netfolio.papers.kourtis2012.tables import METRICS, Metric, cell, net_sharpe, tested_against
from netfolio.study.evidence import Relation

BY_VARIANCE = ["ICVAR_I", "ICVAR_F", "ICVAR_IF"]
BY_RETURN = ["ICRET_I", "ICRET_F", "ICRET_IF"]
NEW = BY_VARIANCE + BY_RETURN
CONSTRAINED = ["ICVAR_I_cons", "ICRET_I_cons"]
GROSS = "(stated before costs)"
SIX = "The new strategies are the six with short sales; the other two have claims of their own."
SIMULATION_ERRORS = 4  # the gap, in standard errors, that a true formula stays within
Labels = Sequence[str]


def _checks(
    design: Design, metric: Metric, labels: Labels, relation: Relation, others: Labels
) -> list[Check]:
    """Each of ``labels`` against each of the ``others``, on every dataset."""
    checks = []
    for sample, label, other in product(design.samples, labels, others):
        left, right = cell(design, metric, sample, label), cell(design, metric, sample, other)
        checks.append(Check(f"{sample.label}, {label} against {other}", left, relation, right, other))
    return checks


def _together(checks: Sequence[Check]) -> list[Check]:
    """Counted as one group, whatever they are against."""
    return [replace(check, benchmark="") for check in checks]


def _with_tests(design: Design, metric: Metric, checks: Sequence[Check]) -> list[Check]:
    """The paper tests against one benchmark only. These are its tests, against the others too."""
    return [
        check
        if check.benchmark == METRICS[metric][3]
        else replace(check, tested_by=tested_against(design, metric, *check.cells))
        for check in checks
    ]


def _with_costs(design: Design, claim: Claim) -> Claim:
    """The claim on Sharpe ratios, with the same comparison after costs beside it."""
    charged = [
        Check(
            c.label, net_sharpe(design, c.cells[0]), c.relation, net_sharpe(design, c.cells[1]), c.benchmark
        )
        for c in claim.checks
    ]
    text = f"After costs of {design.settings.figure_cost_bp:g} bp, which the paper does not charge"
    return replace(claim, beside=[*claim.beside, Claim(text, charged, claim.needs)])


def _abstract(design: Design) -> list[Claim]:
    benchmarks = design.panels["A"]
    sharpe = Claim(
        f"The new strategies generally have higher Sharpe ratios than those from the literature {GROSS}.",
        _with_tests(design, "sharpe", _checks(design, "sharpe", NEW, ">", benchmarks)),
        where="abstract",
        note=f"{SIX} The abstract does not say that each benchmark is beaten, or significantly. Section 5 "
        "says only that several are.",
        main=True,
    )
    variance = Claim(
        "The new strategies generally have lower variances than those from the literature.",
        _with_tests(design, "variance", _checks(design, "variance", NEW, "<", benchmarks)),
        where="abstract",
        note="Three of the six are tuned for return, not for risk. Section 4.2 itself says that Ledoit and "
        "Wolf's portfolios have less variance than ICVAR_IF in half of the datasets, and section 5 says only "
        "that the variances are relatively low.",
    )
    return [_with_costs(design, sharpe), variance]


def _conclusions(design: Design) -> list[Claim]:
    """The four of the introduction."""
    first, second, third, fourth = (f"section 1, conclusion {number}" for number in range(1, 5))
    rivals = {best: [label for label in design.rules if label != best] for best in ("ICVAR_IF", "ICRET_IF")}
    own_aim = "Each of the two strategies with both targets is judged on the measure that it is tuned for."
    less_trade = []
    for label in CONSTRAINED:
        less_trade += _checks(design, "turnover", [label], "<", [label.removesuffix("_cons")])
    over_gmv = Claim(
        f"The new strategies have higher Sharpe ratios than GMV {GROSS}.",
        _checks(design, "sharpe", NEW, ">", ["GMV"]),
        where=first,
        note="The paper says by a great margin; only the sign is judged.",
    )
    over_naive = Claim(
        f"The new strategies mostly have higher Sharpe ratios than 1/N {GROSS}.",
        _checks(design, "sharpe", NEW, ">", ["1/N"]),
        where=second,
    )
    both_targets = Claim(
        f"With both targets, ICRET_IF mostly has a higher Sharpe ratio than any other strategy {GROSS}.",
        _checks(design, "sharpe", ["ICRET_IF"], ">", rivals["ICRET_IF"]),
        where=third,
        note=own_aim,
    )
    constrained = Claim(
        f"Without short sales, the new strategies have higher Sharpe ratios than 1/N and MV_cons {GROSS}.",
        _checks(design, "sharpe", CONSTRAINED, ">", ["1/N", "MV_cons"]),
        where=f"{fourth}; section 4.4",
        note="These are the versions that the paper offers for high costs.",
    )
    return [
        Claim(
            "The new strategies have lower variances than GMV.",
            _checks(design, "variance", NEW, "<", ["GMV"]),
            where=first,
            note=over_gmv.note,
        ),
        _with_costs(design, over_gmv),
        Claim(
            "The new strategies mostly have lower variances than 1/N.",
            _checks(design, "variance", NEW, "<", ["1/N"]),
            where=second,
        ),
        _with_costs(design, over_naive),
        Claim(
            f"The new strategies mostly have higher certainty equivalents than 1/N {GROSS}.",
            _checks(design, "cer", NEW, ">", ["1/N"]),
            where=second,
        ),
        Claim(
            "With both targets, ICVAR_IF mostly has a lower variance than any other strategy.",
            _checks(design, "variance", ["ICVAR_IF"], "<", rivals["ICVAR_IF"]),
            where=third,
            note=f"{own_aim} The paper says under most scenarios, and section 4.2 itself finds ICVAR_IF "
            "ahead of Ledoit and Wolf's portfolios in only half of the datasets.",
        ),
        _with_costs(design, both_targets),
        Claim(
            "The strategies that are tuned on the last return have a high turnover.",
            _together(_checks(design, "turnover", BY_RETURN, ">", ["GMV", *BY_VARIANCE])),
            where=f"{fourth}; section 4.4",
            note="High is read as above that of GMV and the ICVAR strategies.",
        ),
        Claim(
            "Without short sales, the new strategies trade much less than with them.",
            _together(less_trade),
            where=f"{fourth}; section 4.4",
            note="The paper says significantly but does not test turnover, so only the mean effect is "
            "tested.",
        ),
        _with_costs(design, constrained),
        Claim(
            "Without short sales, the new strategies have higher certainty equivalents than 1/N and MV_cons "
            f"{GROSS}.",
            _checks(design, "cer", CONSTRAINED, ">", ["1/N", "MV_cons"]),
            where=f"{fourth}; section 4.4",
        ),
    ]


def _results(design: Design) -> list[Claim]:
    lower = _checks(design, "variance", BY_VARIANCE, "<", ["GMV"])
    higher = _checks(design, "sharpe", BY_RETURN, ">", ["1/N"])
    higher = [check for check in higher if check.left.key.dataset != "16Int"]
    optimised = [label for label in design.rules if label not in ("1/N", "ICRET_IF")]
    singular = _checks(design, "sharpe", ["ICRET_I", "ICRET_IF"], ">", design.panels["A"])
    significant = Claim(
        "The three ICRET strategies have significantly higher Sharpe ratios than 1/N in every dataset but "
        f"16Int {GROSS}.",
        higher,
        needs="all",
        where="section 4.3",
        significant_at=0.05,
        note="The paper names no level; 5% is used.",
        beside=[
            Claim("Higher, whether significantly or not", higher, "all"),
            Claim(
                "For ICRET_IF alone, significantly",
                [check for check in higher if check.left.key.strategy == "ICRET_IF"],
                needs="all",
                significant_at=0.05,
            ),
        ],
    )
    by_return = Claim(
        "The ICRET strategies generally have higher Sharpe ratios than GMV, Ledoit and Wolf's two portfolios "
        f"and the ICVAR strategies {GROSS}.",
        _checks(design, "sharpe", BY_RETURN, ">", ["GMV", "LW_id", "LW_1f", *BY_VARIANCE]),
        where="section 4.3",
    )
    highest = Claim(
        f"ICRET_IF has the highest Sharpe ratio of the optimised portfolios in most datasets {GROSS}.",
        _checks(design, "sharpe", ["ICRET_IF"], ">", optimised),
        needs="all-in-most",
        where="section 4.3",
    )
    return [
        Claim(
            "The three ICVAR strategies have a lower variance than GMV in all cases.",
            lower,
            needs="all",
            where="section 4.2",
        ),
        Claim(
            "In most cases, the ICVAR strategies' variance is significantly lower than that of GMV.",
            lower,
            where="section 4.2",
            significant_at=0.05,
            note="The paper names no level; 5% is used. The count rests on our p-values, which tend to be "
            "larger than the printed ones.",
        ),
        _with_costs(design, by_return),
        _with_costs(design, significant),
        _with_costs(design, highest),
        Claim(
            f"With more assets than months, ICRET_I and ICRET_IF beat the benchmarks' Sharpe ratios {GROSS}.",
            [check for check in singular if check.left.key.dataset == "100SP"],
            needs="all",
            where="section 4.3",
        ),
        Claim(
            "The three ICVAR strategies trade less than GMV.",
            _checks(design, "turnover", BY_VARIANCE, "<", ["GMV"]),
            where="section 4.4",
        ),
    ]


def _theory(design: Design) -> list[Claim]:
    cheaper = []
    for row in cost_table(design.settings).rows:
        if isinstance(row, Row):
            *min_variance, mean_variance = (entry for entry in row.entries if isinstance(entry, Cell))
            cheaper += [Check(left.key.setting, left, "<", mean_variance) for left in min_variance]
    gaps = [c for c in proposition_table(design.settings, design.seed).cells() if c.key.metric == "gap"]
    return [
        Claim(
            "In theory, sample minimum variance generally loses less utility than sample mean-variance.",
            cheaper,
            where="section 1, Table 2",
            exact=True,
        ),
        Claim(
            "Estimation error leaves the mean of minimum variance alone, and raises its variance and its "
            "cost in utility as equations 9 and 13 say.",
            [Check(gap.key.setting, gap, "<", SIMULATION_ERRORS) for gap in gaps],
            needs="all",
            where="Propositions 1 and 2",
            exact=True,
            note=f"Checked by simulation: each formula must be within {SIMULATION_ERRORS} standard errors.",
        ),
    ]


def all_claims(design: Design) -> list[Claim]:
    intuitive = Claim("The new strategies have an intuitive form.", where="abstract, section 5")
    return [*_abstract(design), *_conclusions(design), *_results(design), *_theory(design), intuitive]
