"""What the paper claims, where, and how strongly."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product

from netfolio.paper import Cell, Check, Claim, settings_text
from netfolio.papers.kirby2012.diagnostics import fit_cell
from netfolio.papers.kirby2012.portfolios import Design, Variant
from netfolio.papers.kirby2012.tables import BENCHMARKS, TESTS, cell, prose_design
from netfolio.study.evidence import Relation

Case = tuple[str, Variant, float]  # a dataset, a portfolio on it, and a cost in basis points
TUNED_COST = "Each portfolio is charged the cost that it was tuned for."
ONE_SIDED = "The count uses the paper's own one-sided test; the effect's test is two-sided, and so stricter."
FOCUS = "It is of the portfolio that the paper examines: shrunk, tuned for the high cost and charged it."


def _cases(design: Design, long_only: bool = False, every_cost: bool = False) -> Iterator[Case]:
    """Each portfolio at the cost that it was tuned for or, if that is not charged, the nearest."""
    variants = design.variants(shrinkage=False) + design.variants(shrinkage=True)
    if long_only:
        variants = design.variants(shrinkage=True, long_only=True) if design.settings.long_only else []
    charged = design.settings.costs_bp
    for name, variant in product(design.names, variants):
        nearest = min(charged, key=lambda cost_bp: abs(cost_bp - variant.tuning_cost_bp))
        yield from ((name, variant, cost_bp) for cost_bp in (charged if every_cost else [nearest]))


def _focus(design: Design, names: Iterable[str], long_only: bool = False) -> list[Case]:
    if long_only and not design.settings.long_only:
        return []
    variant = replace(design.focus, long_only=long_only)
    return [(name, variant, design.cost_bp) for name in names if name in design.names]


def _check(design: Design, case: Case, metric: str, relation: Relation, other: Variant | str) -> Check:
    name, variant, cost_bp = case
    left, right = (cell(design, name, which, metric, cost_bp) for which in (variant, other))
    label = f"{name}, {design.portfolio(name, variant).label}, against {design.portfolio(name, other).label}"
    if metric != "turnover":
        label += f" at {cost_bp:g} bp"
    return Check(label, left, relation, right, BENCHMARKS[other] if isinstance(other, str) else "")


def _above_benchmarks(design: Design, text: str, metric: str, long_only: bool = False) -> Claim:
    def checks(others: Sequence[str], every_cost: bool = False) -> list[Check]:
        if not long_only and not any(design.settings.costs_bp):
            return []
        pairs = product(_cases(design, long_only, every_cost), others)
        return [_check(design, case, metric, ">", other) for case, other in pairs]

    named = ("1/N", "SP500")
    beside = [Claim("At either cost, whichever it was tuned for", checks(named, every_cost=True), "all")]
    if not long_only:
        beside.append(Claim("Against GMV, the paper's third benchmark", checks(["GMV"]), "all"))
    where = "section 4" if long_only else "abstract, section 4"
    note = f"{TUNED_COST} The paper says substantially; only the sign is judged."
    return Claim(text, checks(named), needs="all", where=where, note=note, beside=beside)


def _against_long_only_gmv(design: Design, name: str, check: Check) -> Check:
    """Table 4 tests against a GMV that bears the same ban, and does not print its Sharpe ratio."""
    gmv = check.cells[1]
    quantity = replace(gmv.quantity, portfolios=(design.portfolio(name, "GMV", True),))
    return replace(
        check,
        label=check.label.replace("against GMV", "against long-only GMV"),
        right=replace(gmv.at(table="prose", strategy="GMV_long"), quantity=quantity),
        benchmark="long-only GMV",
    )


def _significantly(design: Design, cases: Iterable[Case], others: Iterable[str] = BENCHMARKS) -> list[Check]:
    """With the paper's own one-sided tests."""
    test_of = {other: metric for metric, other in TESTS.items()}
    checks = []
    for case, other in product(cases, others):
        name, variant, cost_bp = case
        check = _check(design, case, "net_sharpe", ">", other)
        if other == "GMV" and variant.long_only:
            check = _against_long_only_gmv(design, name, check)
        checks.append(replace(check, tested_by=cell(design, name, variant, test_of[other], cost_bp)))
    return checks


def _in_prose(usual: Design, name: str, words: str, **change: object) -> list[Check]:
    """The portfolio of section 3.9 against the benchmarks on its own data."""

    def placed(found: Cell) -> Cell:
        return found.at(table="prose", panel="", setting=settings_text(found.key.setting, words))

    design = prose_design(usual, name, **change)
    return list(Claim("", _significantly(design, _focus(design, [name]))).with_cells(placed).checks)


def _superiority(design: Design) -> list[Claim]:
    both = "than 1/N and the S&P 500, at high and low costs."
    banned = "Without short sales, the UMVE portfolios still have higher"
    on_sorts = [case for case in _cases(design) if case[0] == "30MomVol"]
    elsewhere = [
        Check(
            f"{variant.heading}, against {other}",
            cell(design, name, variant, "net_sharpe", cost_bp),
            ">",
            cell(design, other, variant, "net_sharpe", cost_bp),
            other,
        )
        for (name, variant, cost_bp), other in product(on_sorts, design.names)
        if other != name
    ]
    sharpe = _above_benchmarks(design, f"The UMVE portfolios have higher Sharpe ratios {both}", "net_sharpe")
    return [
        replace(sharpe, main=True),
        _above_benchmarks(design, f"The UMVE portfolios have higher certainty equivalents {both}", "cer"),
        _above_benchmarks(design, f"{banned} Sharpe ratios {both}", "net_sharpe", long_only=True),
        _above_benchmarks(design, f"{banned} certainty equivalents {both}", "cer", long_only=True),
        Claim(
            "At the high cost, UMVE beats all three benchmarks at the 5% level on 10Ind and 25SBM.",
            _significantly(design, _focus(design, ["10Ind", "25SBM"])),
            needs="all",
            where="sections 1, 3.4 and 3.5",
            significant_at=0.05,
            note=f"{FOCUS} {ONE_SIDED} On 25SBM, the paper itself finds no significant lead over GMV at the "
            "low cost, nor for most of the unshrunk portfolios.",
            beside=[
                Claim(
                    "On 10Ind at the 1% level, as section 3.4 says of this portfolio",
                    _significantly(design, _focus(design, ["10Ind"])),
                    needs="all",
                    significant_at=0.01,
                )
            ],
        ),
        Claim(
            "On 30MomVol, UMVE beats all three benchmarks at the 1% level.",
            _significantly(design, on_sorts),
            needs="all",
            where="section 4",
            significant_at=0.01,
            note=f"{TUNED_COST} {ONE_SIDED}",
        ),
        Claim("UMVE does particularly well on 30MomVol.", elsewhere, where="section 4", note=TUNED_COST),
    ]


def _long_only(design: Design) -> list[Claim]:
    banned = _significantly(design, _focus(design, design.names, long_only=True), ["1/N", "SP500"])
    return [
        Claim(
            "Without short sales, UMVE keeps a significant lead over 1/N and the S&P 500, except on 25SBM.",
            [check for check in banned if check.left.key.dataset != "25SBM"],
            needs="all",
            where="sections 1 and 3.7",
            significant_at=0.05,
            note=f"{FOCUS} {ONE_SIDED} The introduction makes no exception, but section 3.7 does. The level "
            "is 5%: section 3.7 says 1% of 10Ind, where Table 4 has 0.012 against 1/N.",
            beside=[Claim("With 25SBM too", banned, "all", significant_at=0.05)],
        ),
        Claim(
            "Without short sales, UMVE beats long-only GMV at the 10% level on 10Ind.",
            _significantly(design, _focus(design, ["10Ind"], long_only=True), ["GMV"]),
            needs="all",
            where="section 3.7",
            significant_at=0.1,
            note=f"{FOCUS} {ONE_SIDED} Table 4 has 0.097, so a small difference decides this claim.",
        ),
        Claim(
            "Without short sales, UMVE beats all three benchmarks at the 1% level on 30MomVol.",
            _significantly(design, _focus(design, ["30MomVol"], long_only=True)),
            needs="all",
            where="sections 1 and 3.7",
            significant_at=0.01,
            note=f"{FOCUS} {ONE_SIDED}",
        ),
    ]


def _alphas(design: Design) -> list[Claim]:
    positive, smaller = [], []
    for name in design.names:
        alpha = fit_cell(design, "A", name, "alpha")
        positive.append(Check(name, alpha, ">", 0.0, tested_by=fit_cell(design, "A", name, "se_alpha")))
        if design.settings.long_only:
            smaller.append(Check(name, fit_cell(design, "B", name, "alpha"), "<", alpha))
    return [
        Claim(
            "With short sales, UMVE has a significant four-factor alpha in every dataset.",
            positive,
            needs="all",
            where="section 3.8",
            significant_at=0.05,
            note=FOCUS,
        ),
        Claim(
            "The ban on short sales lowers the alpha.", smaller, needs="all", where="section 3.8", note=FOCUS
        ),
    ]


def _trading(design: Design) -> list[Claim]:
    long_only = [(case, replace(case[1], long_only=False)) for case in _cases(design, long_only=True)]
    every_cost = _cases(design, long_only=True, every_cost=True)
    partly = {
        case: _check(design, case, "turnover", "<", replace(case[1], partial=False))
        for case in _cases(design)
        if case[1].partial
    }
    return [
        Claim(
            "In no instance does the ban on short sales raise the Sharpe ratio.",
            [
                _check(design, case, "net_sharpe", "<=", replace(case[1], long_only=False))
                for case in every_cost
            ],
            needs="all",
            where="section 3.7",
        ),
        Claim(
            "The ban on short sales sharply cuts turnover.",
            [_check(design, case, "turnover", "<", free) for case, free in long_only],
            where="section 1",
            note="Only the sign is judged; the effect gives the size.",
        ),
        Claim(
            "Partial adjustment cuts turnover.",
            [
                check
                for case, check in partly.items()
                if case[1].tuning_cost_bp == design.focus.tuning_cost_bp
            ],
            where="section 1",
            note="The paper says so of the portfolios tuned for the high cost, and finds little effect at "
            "the low one.",
            beside=[Claim("At both costs", list(partly.values()))],
        ),
    ]


def _robustness(design: Design) -> list[Claim]:
    settings = design.settings
    bolder, by_value = [], []
    if "10Ind" in design.names and 5 in settings.prose_risk_aversions:
        bolder = _in_prose(design, "10Ind", "gamma=5", risk_aversion=5.0)
    if "25SBM" in design.names and "value" in settings.prose_weightings:
        by_value = _in_prose(design, "25SBM", "weighting=value", weighting="value")
    return [
        Claim(
            "At a risk aversion of 5, UMVE still beats all three benchmarks at the 1% level on 10Ind.",
            bolder,
            needs="all",
            where="section 3.9",
            significant_at=0.01,
            note=ONE_SIDED,
        ),
        Claim(
            "On value-weighted 25SBM, UMVE still beats all three benchmarks at the 5% level.",
            by_value,
            needs="all",
            where="section 3.9",
            significant_at=0.05,
            note=ONE_SIDED,
        ),
    ]


def all_claims(design: Design) -> list[Claim]:
    vague = Claim("The weights are well behaved, and turnover is reasonable.", where="abstract, section 4")
    leads = [*_superiority(design), *_long_only(design)]
    return [*leads, *_alphas(design), *_trading(design), *_robustness(design), vague]
