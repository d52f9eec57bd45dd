"""The paper's tables, and its figure."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from netfolio.backtest import performance
from netfolio.paper import (
    STARS,
    Cell,
    Figure,
    Key,
    Panel,
    Quantity,
    Row,
    Sample,
    Table,
    derive_seed,
    measure,
    settings_text,
    tested,
)
from netfolio.papers.olivares2018.portfolios import PANELS, STRATEGIES, Design
from netfolio.papers.olivares2018.settings import DATASETS
from netfolio.study import series, statistics
from netfolio.study.measures import Measure
from netfolio.study.pictures import through_time
from netfolio.study.subset import OWN

# Each metric's table, title and function.
METRICS: dict[str, tuple[str, str, Measure]] = {
    "net_sharpe": ("1", "Sharpe ratio", partial(performance.sharpe, per="month")),
    "turnover": ("2", "Turnover", performance.turnover),
    "mean": ("3", "Mean", partial(performance.mean, per="month")),
    "variance": ("4", "Variance", partial(performance.variance, per="month")),
    "var_1pct": ("5", "Value at risk at 1%", partial(performance.value_at_risk, level=0.01)),
    "kurtosis": ("6", "Kurtosis", performance.kurtosis),
}
NORMS = (1.0, 1.5, 2.0)
# The heading and digits of each column of Proposition 1.
FORMS = {
    "trade": ("Trade", 4),
    "radius": ("δ", 5),
    "regression_penalty": ("κ'", 4),
    "prior_scale": ("α", 4),
    "gap_robust": ("Robust", 6),
    "gap_regression": ("Regression", 6),
    "gap_bayesian": ("Bayesian", 6),
}


def cell(d: Design, metric: str, sample: Sample, panel: str, label: str) -> Cell:
    (number, _, function), net = METRICS[metric], metric != "turnover"
    words = settings_text(
        penalty=PANELS[panel].setting if panel else None, cost_bp=d.settings.cost_bp if net else None
    )
    quantity = measure(function, d.portfolio(sample, panel, label), d.cost if net else 0.0)
    estimate = Cell(
        Key(number, panel, sample.label, label, words, metric), quantity, unit="monthly", digits=4
    )
    if metric != "net_sharpe" or (panel, label) == ("A", "MINVAR"):
        return estimate
    benchmark, seed = d.portfolio(sample, "A", "MINVAR"), derive_seed(d.seed, sample.label)
    return tested(
        estimate, benchmark, method="circular", block=d.settings.block, draws=d.settings.draws, seed=seed
    )


def _table(d: Design, metric: str) -> Table:
    rows: list[Row | str] = []
    for panel in [*d.panels, *[""] * bool(d.choice.own)]:
        rows.append(f"Panel {panel}. {PANELS[panel].heading}" if panel else OWN)
        for label in STRATEGIES if panel else d.choice.own:
            cells = [cell(d, metric, sample, panel, label) for sample in d.samples]
            rows.append(Row([label], cells))
            if cells[0].test:
                rows.append(Row([""], [each.test for each in cells], minor=True))
    caption = f"Of monthly total returns after costs of {d.settings.cost_bp:g} bp."
    if metric == "turnover":
        caption = "The mean sum of absolute trades a month."
    elif metric == "net_sharpe":
        caption += f" In brackets, the bootstrap p-value of the difference from MINVAR in Panel A. {STARS}"
    return Table(
        *METRICS[metric][:2], caption, stub=["Strategy"], columns=[x.label for x in d.samples], rows=rows
    )


def proposition_cells(d: Design, sample: Sample, p: float) -> list[Cell]:
    forms = partial(statistics.equivalent_forms, p=p, cost=d.cost, risk_aversion=d.settings.risk_aversion)
    return [
        Cell(
            Key("proposition", "", sample.label, "MEANVAR", settings_text(p=p), name),
            Quantity(forms, samples=(sample,), pick=name),
            unit="coefficient",
            digits=digits,
        )
        for name, (_, digits) in FORMS.items()
    ]


def _proposition_table(d: Design, sample: Sample) -> Table:
    return Table(
        "proposition",
        "Proposition 1: four problems, one portfolio",
        f"The problem with a p-norm cost is solved on the last window of {sample.label}, starting from "
        "equal weights. Its robust, regression and Bayesian forms are then solved at the mapped parameters.",
        stub=["p"],
        columns=[heading for heading, _ in FORMS.values()],
        rows=[Row([f"{p:g}"], proposition_cells(d, sample, p)) for p in NORMS],
        groups=[("", 1), ("Mapped parameters", 3), ("Largest gap in a weight", 3)],
    )


def all_tables(d: Design) -> list[Table]:
    return [
        *(_table(d, metric) for metric in METRICS),
        *([_proposition_table(d, d.samples[0])] if d.cost else []),
    ]


def prose_cells(d: Design) -> Iterator[Cell]:
    """The gains that the paper gives in its text."""
    others = [sample for sample in d.samples if sample.label in DATASETS and sample.label != "6FF"]
    for panel, end in product("CD" if others else "", ("min", "max")):
        pairs = tuple(d.portfolio(x, each, "MINVAR") for x in others for each in (panel, "A"))
        words = settings_text(penalty=PANELS[panel].setting, cost_bp=d.settings.cost_bp)
        key = Key("text", "", "ex6FF", "MINVAR", words, f"net_sharpe_gain_{end}")
        yield Cell(key, Quantity(statistics.gain_range, pairs, cost=d.cost, pick=end), unit="pct", digits=0)


def returns_figure(d: Design) -> Figure:
    sample = next((sample for sample in d.samples if sample.label == "48Ind"), d.samples[0])
    panels = [
        Panel(
            title,
            "lines",
            through_time(series.returns, [d.portfolio(sample, panel, label) for panel in "ABC"], d.cost),
            y_label="Monthly return",
            linear_within=1.0 if label == "MEANVAR" else None,
        )
        for label, title in (("MEANVAR", "With short sales"), ("MEANVAR_cons", "Without short sales"))
    ]
    caption = (
        f"On {sample.label}, after costs. Letters are the panels of Table 1. The upper scale is "
        "logarithmic beyond a gain or loss of all wealth."
    )
    return Figure("1", "Returns of the mean-variance portfolios", caption, panels)
