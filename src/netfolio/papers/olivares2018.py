"""Olivares-Nadal and DeMiguel (2018): transaction costs as a defence against estimation error."""

from itertools import product
from typing import Any, Literal, get_args

from netfolio.backtest.schedule import Schedule
from netfolio.recipe import Recipe, call, derive_seed
from netfolio.study import samples
from netfolio.study.exhibits import Cell, Figure, Key, Panel, Row, Table, settings_text
from netfolio.study.measures import BASIS_POINT, EQUAL_WEIGHT, STARS, measure, tested
from netfolio.study.model import Portfolio, Quantity, Sample
from netfolio.study.pictures import standard_figures, through_time
from netfolio.study.settings import (
    BasisPoints,
    Count,
    Draws,
    Listed,
    Month,
    NonNegative,
    Positive,
    Section,
    WindowLength,
    reading,
    setting,
)
from netfolio.study.study import Check, Claim, Contest, Gap, Note, Study

Dataset = Literal["10Ind", "48Ind", "6FF", "25FF", "CRSP"]
STRATEGIES = ("MINVAR", "MINVAR_cons", "MEANVAR", "MEANVAR_cons")
# Each panel's penalty, as the published numbers name it, and in words.
PANELS = {
    "A": ("none", "Ignoring costs"),
    "B": ("nominal", "Nominal costs"),
    "C": ("cv_proportional", "Calibrated proportional penalty"),
    "D": ("cv_quadratic", "Calibrated quadratic penalty"),
    "E": ("cv_either", "Calibrated type of penalty"),
}
COST_TYPES = {"C": ("proportional",), "D": ("quadratic",), "E": ("proportional", "quadratic")}
# Each metric's table, title, function and options.
METRICS: dict[str, tuple[str, str, str, dict[str, Any]]] = {
    "net_sharpe": ("1", "Sharpe ratio", "sharpe", {"per": "month"}),
    "turnover": ("2", "Turnover", "turnover", {}),
    "mean": ("3", "Mean", "mean", {"per": "month"}),
    "variance": ("4", "Variance", "variance", {"per": "month"}),
    "var_1pct": ("5", "Value at risk at 1%", "value_at_risk", {"level": 0.01}),
    "kurtosis": ("6", "Kurtosis", "kurtosis", {}),
}


class Settings(Section):
    datasets: Listed[Dataset] = setting(get_args(Dataset), "The datasets to run.", min_length=1)
    start: Month = setting("1969-07", "The first month of French's portfolios; the paper states 1963-07.")
    end: Month = setting("2013-12", "Their last month.")
    stocks_start: Month = setting("1968-04", "The first month of CRSP.")
    stocks_end: Month = setting("2005-04", "The last month of CRSP.")
    stock_count: Count = setting(25, "The number of stocks drawn each April.", ge=2)
    window: WindowLength = setting(120, "The months in each estimation window.")
    cost_bp: BasisPoints = setting(50, "The cost of each unit traded.")
    turnovers: Listed[NonNegative] = setting(
        (0.0, 0.005, 0.01, 0.025, 0.05, 0.1),
        "The monthly turnovers that cross-validation chooses among.",
        min_length=1,
    )
    folds: Count = setting(10, "The folds of the cross-validation.", ge=2)
    criterion: Literal["variance", "sharpe"] = setting("variance", "What cross-validation judges by.")
    choose_cost_type: bool = setting(
        False, "Add Panel E, which also chooses the type of penalty (footnote 4)."
    )
    block: Count = setting(5, "The bootstrap's block length.")
    draws: Draws = setting(1000, "Bootstrap draws for each p-value.")
    risk_aversion: Positive = reading(5.0, "Of the mean-variance portfolios; the paper does not state it.")
    scaled_variance: bool = reading(
        True,
        "Panel B's MINVAR weighs the variance by half the risk aversion, as problem (1) does, not by one.",
    )


def _sample(s: Settings, name: str, seed: int) -> Sample:
    source = (
        samples.monthly_stocks(
            "yearly_draw",
            s.stocks_start,
            s.stocks_end,
            False,
            count=s.stock_count,
            window=s.window,
            seed=seed,
        )
        if name == "CRSP"
        else samples.french(name, s.start, s.end, risk_free=False)
    )
    return Sample(name, source, Schedule(s.window))


def _rule(s: Settings, panel: str, label: str) -> Recipe:
    goal: dict[str, Any] = {
        "risk_aversion": s.risk_aversion if label.startswith("MEANVAR") else None,
        "long_only": label.endswith("_cons"),
    }
    if panel == "A":
        return call("strategies.data_driven:ignoring_costs", **goal)
    goal["cost"] = s.cost_bp * BASIS_POINT
    if panel == "B":
        return call(
            "strategies.data_driven:nominal_costs",
            variance_weight=s.risk_aversion / 2 if s.scaled_variance else 1.0,
            **goal,
        )
    calibration: dict[str, Any] = {"turnovers": s.turnovers, "folds": s.folds, "criterion": s.criterion}
    return call("strategies.data_driven:calibrated", cost_types=COST_TYPES[panel], **calibration, **goal)


def _proposition_table(s: Settings, sample: Sample) -> Table:
    columns = {
        "trade": ("Trade", 4),
        "radius": ("δ", 5),
        "regression_penalty": ("κ'", 4),
        "prior_scale": ("α", 4),
        "gap_robust": ("Robust", 6),
        "gap_regression": ("Regression", 6),
        "gap_bayesian": ("Bayesian", 6),
    }

    def cell(p: float, name: str) -> Cell:
        forms = call(
            "study.statistics:equivalent_forms",
            p=p,
            cost=s.cost_bp * BASIS_POINT,
            risk_aversion=s.risk_aversion,
        )
        key = Key("proposition", "", sample.label, "MEANVAR", settings_text(p=p), name)
        return Cell(key, Quantity(forms, samples=(sample,), pick=name), "coefficient", columns[name][1])

    return Table(
        "proposition",
        "Proposition 1: four problems, one portfolio",
        f"The problem with a p-norm cost is solved on the last window of {sample.label}, starting from "
        "equal weights. Its robust, regression and Bayesian forms are then solved at the mapped parameters.",
        ["p"],
        [heading for heading, _ in columns.values()],
        [Row([f"{p:g}"], [cell(p, name) for name in columns]) for p in (1.0, 1.5, 2.0)],
        [("", 1), ("Mapped parameters", 3), ("Largest gap in a weight", 3)],
    )


def declare(s: Settings, seed: int) -> Study:
    data = [_sample(s, name, seed) for name in s.datasets]
    panels, cost = "ABCDE" if s.choose_cost_type else "ABCD", s.cost_bp * BASIS_POINT

    def portfolio(sample: Sample, panel: str, label: str) -> Portfolio:
        family = {"A": "plain", "B": "nominal", "E": "either"}.get(panel, "calibrated")
        return Portfolio(f"{label} ({panel})", sample, _rule(s, panel, label), family)

    def cell(metric: str, sample: Sample, panel: str, label: str) -> Cell:
        number, _, function, options = METRICS[metric]
        net = metric != "turnover"
        words = settings_text(penalty=PANELS[panel][0], cost_bp=s.cost_bp if net else None)
        quantity = measure(function, portfolio(sample, panel, label), cost if net else 0.0, **options)
        estimate = Cell(Key(number, panel, sample.label, label, words, metric), quantity, "monthly", 4)
        if metric != "net_sharpe" or (panel, label) == ("A", "MINVAR"):
            return estimate
        benchmark, shared = portfolio(sample, "A", "MINVAR"), derive_seed(seed, sample.label)
        return tested(estimate, benchmark, method="circular", block=s.block, draws=s.draws, seed=shared)

    def table(metric: str) -> Table:
        rows: list[Row | str] = []
        for panel in panels:
            rows.append(f"Panel {panel}. {PANELS[panel][1]}")
            for label in STRATEGIES:
                cells = [cell(metric, sample, panel, label) for sample in data]
                rows.append(Row([label], cells))
                if cells[0].test:
                    rows.append(Row([""], [each.test for each in cells], minor=True))
        caption = {
            "turnover": "The mean sum of absolute trades a month.",
            "net_sharpe": (
                f"Of monthly total returns after costs of {s.cost_bp:g} bp. In brackets, the bootstrap "
                f"p-value of the difference from MINVAR in Panel A. {STARS}"
            ),
        }.get(metric, f"Of monthly total returns after costs of {s.cost_bp:g} bp.")
        return Table(*METRICS[metric][:2], caption, ["Strategy"], s.datasets, rows)

    def gain(panel: str, end: str) -> Cell:
        pairs = tuple(portfolio(x, each, "MINVAR") for x in data if x.label != "6FF" for each in (panel, "A"))
        key = Key(
            "text",
            "",
            "ex6FF",
            "MINVAR",
            settings_text(penalty=PANELS[panel][0], cost_bp=s.cost_bp),
            f"net_sharpe_gain_{end}",
        )
        return Cell(key, Quantity(call("study.statistics:gain_range"), pairs, cost=cost, pick=end), "pct", 0)

    def claim(
        text: str, metric: str, panel: str, relation: Literal["<", ">"], other: str, labels: tuple[str, ...]
    ) -> Claim:
        pairs = product(data, labels)
        return Claim(
            text,
            [
                Check(f"{x.label}, {k}", cell(metric, x, panel, k), relation, cell(metric, x, other, k))
                for x, k in pairs
            ],
        )

    pictured = next((sample for sample in data if sample.label == "48Ind"), data[0])
    returns = [
        Panel(
            title,
            "lines",
            through_time("returns", [portfolio(pictured, k, label) for k in "ABC"], cost),
            y_label="Monthly return",
            linear_within=1.0 if label == "MEANVAR" else None,
        )
        for label, title in (("MEANVAR", "With short sales"), ("MEANVAR_cons", "Without short sales"))
    ]
    contests = [
        Contest(
            Portfolio("1/N", x, EQUAL_WEIGHT),
            {PANELS[panel][1]: [portfolio(x, panel, label) for label in STRATEGIES] for panel in panels},
            cost,
            [PANELS[panel][1] for panel in "AB"],
        )
        for x in data
    ]
    return Study(
        "olivares2018",
        "Olivares-Nadal and DeMiguel (2018)",
        [
            "A portfolio problem with trading costs is also a robust problem, a regularised regression and "
            "a Bayesian problem. If costs guard against estimation error, should the penalty be the cost "
            "that is really paid?",
            "The paper treats the penalty as a parameter. Each month, cross-validation picks how much to "
            "trade under a proportional or a quadratic penalty. These policies are compared with ignoring "
            "costs, and with charging their nominal value.",
        ],
        "A. V. Olivares-Nadal and V. DeMiguel, Technical Note: A Robust Perspective on Transaction Costs in "
        "Portfolio Optimization. Operations Research 66(3), 733-739. Manuscript with its online companion.",
        [*map(table, METRICS), *([_proposition_table(s, data[0])] if cost else [])],
        [
            Figure(
                "1",
                "Returns of the mean-variance portfolios",
                f"On {pictured.label}, after costs. Letters are the panels of Table 1. The upper scale is "
                "logarithmic beyond a gain or loss of all wealth.",
                returns,
            ),
            *standard_figures(contests, ["MINVAR (A)", "MINVAR (B)", "MINVAR (C)"]),
        ],
        [
            claim(
                "A calibrated proportional penalty beats ignoring costs.",
                "net_sharpe",
                "C",
                ">",
                "A",
                STRATEGIES,
            ),
            claim(
                "A calibrated quadratic penalty beats ignoring costs.",
                "net_sharpe",
                "D",
                ">",
                "A",
                STRATEGIES,
            ),
            claim(
                "For minimum variance, calibrating the penalty beats the nominal cost.",
                "net_sharpe",
                "C",
                ">",
                "B",
                STRATEGIES[:2],
            ),
            claim(
                "The calibrated portfolios trade less than those that ignore costs.",
                "turnover",
                "C",
                "<",
                "A",
                STRATEGIES,
            ),
        ],
        NOTES,
        GAPS,
        contests,
        [gain(panel, end) for panel in "CD" for end in ("min", "max") if s.datasets != ("6FF",)],
    )


NOTES = [
    Note(
        "The sample starts later than stated",
        "The paper gives July 1963. Its tables are reproduced, on all four French datasets, by a sample "
        "that starts in July 1969, when the last of the 48 industries begins. The setting start restores "
        "the stated date.",
    ),
    Note(
        "Returns are total, not excess",
        "So the Sharpe ratios here are higher than those of the other papers.",
    ),
    Note("Risk aversion is not stated", "One value, the setting risk_aversion, serves all datasets."),
    Note(
        "Cross-validation",
        "The folds are contiguous. Each trades from today's holdings to a portfolio estimated without it, "
        "and the cost of that trade is taken off each of its returns. Every policy starts from the "
        "portfolio that ignores costs.",
    ),
    Note(
        "Stocks are redrawn at a cost",
        "Each April the stocks that leave are sold and the new ones bought. No small trade can do that, so "
        "the calibrated policies start again from the portfolio that ignores costs, and pay for the whole "
        "change.",
    ),
    Note(
        "The printed stars seem reversed",
        "The largest differences carry one star in the paper, and its test may be one-sided. Published "
        "stars are shown as printed; the replicated ones follow the usual scale, with their p-values.",
    ),
]
GAPS = [
    Gap(
        "Leverage without limit",
        "With short sales and many assets, the mean-variance portfolios hold many times their wealth, and "
        "some lose all of it. Drifted weights are divided by what is left, so a small revision of one "
        "return changes all that follows. These numbers also move widely from one vintage of the data to "
        "another.",
        {"strategy": "MEANVAR", "dataset": "25FF|48Ind"},
    ),
    Gap(
        "Drifting short positions",
        "A portfolio of many assets that hardly trades lets its short positions grow for decades. Its risk "
        "then depends on the first weights and on a few late months, and it too changes with the vintage.",
        {"strategy": "MINVAR", "dataset": "48Ind"},
    ),
    Gap(
        "Long-only solutions",
        "These solves agree with cvxpy, and the same code reproduces the long-only portfolios of Kourtis, "
        "Dotsis and Markellos. On 48Ind the published variance is well above that of the exact solution, "
        "which suggests a solver that stopped early; that cannot be confirmed.",
        {"strategy": ".*_cons"},
    ),
    Gap(
        "Near the tolerance",
        "Variances are printed to two significant digits, and a tail quantile or a cross-validated choice "
        "turns on a few months, which later vintages revise.",
        {"dataset": "6FF|10Ind"},
    ),
]
