"""The paper's tables, and its figure."""

from collections.abc import Iterator
from dataclasses import replace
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
    measure,
    settings_text,
)
from netfolio.papers._shared import bootstrapped, by_dataset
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


def cell(design: Design, metric: str, sample: Sample, panel: str, label: str) -> Cell:
    number, _, function = METRICS[metric]
    net = metric != "turnover"
    penalty = PANELS[panel].setting if panel else None
    words = settings_text(penalty=penalty, cost_bp=design.settings.cost_bp if net else None)
    key = Key(number, panel, sample.label, label, words, metric)
    quantity = measure(function, design.portfolio(sample, panel, label), design.cost if net else 0.0)
    estimate = Cell(key, quantity, unit="monthly", digits=4)
    if metric != "net_sharpe" or (panel, label) == ("A", "MINVAR"):
        return estimate
    return bootstrapped(design, estimate, design.portfolio(sample, "A", "MINVAR"), method="circular")


def _table(design: Design, metric: str) -> Table:
    number, title, _ = METRICS[metric]
    panels = [*design.panels, ""] if design.choice.own else design.panels  # a user's strategy is in no panel
    rows: list[Row | str] = []
    for panel in panels:
        rows.append(f"Panel {panel}. {PANELS[panel].heading}" if panel else OWN)
        for label in STRATEGIES if panel else design.choice.own:
            cells = [cell(design, metric, sample, panel, label) for sample in design.samples]
            rows.append(Row([label], cells))
            if cells[0].test:
                rows.append(Row([""], [estimate.test for estimate in cells], minor=True))
    if metric == "turnover":
        return by_dataset(
            design, number, title, caption="The mean sum of absolute trades a month.", rows=rows
        )
    caption = f"Of monthly total returns after costs of {design.settings.cost_bp:g} bp."
    if metric == "net_sharpe":
        caption += f" In brackets, the bootstrap p-value of the difference from MINVAR in Panel A. {STARS}"
    table = by_dataset(
        design, number, title, caption=f"{caption} The best of each dataset is bold.", rows=rows
    )
    return replace(table, best=range(len(design.samples)), lowest=metric in ("variance", "kurtosis"))


def proposition_cells(design: Design, sample: Sample, p: float) -> list[Cell]:
    gamma = design.settings.risk_aversion
    forms = partial(statistics.equivalent_forms, p=p, cost=design.cost, risk_aversion=gamma)
    cells = []
    for name, (_, digits) in FORMS.items():
        key = Key("proposition", "", sample.label, "MEANVAR", settings_text(p=p), name)
        quantity = Quantity(forms, samples=(sample,), pick=name)
        cells.append(Cell(key, quantity, unit="coefficient", digits=digits))
    return cells


def _proposition_table(design: Design, sample: Sample) -> Table:
    return Table(
        "proposition",
        "Proposition 1: four problems, one portfolio",
        "Our table, not the paper's. The problem with a p-norm cost is solved on the last window of "
        f"{sample.label}, starting from equal weights. Its robust, regression and Bayesian forms are then "
        "solved at the mapped parameters.",
        stub=["p"],
        columns=[heading for heading, _ in FORMS.values()],
        rows=[Row([f"{p:g}"], proposition_cells(design, sample, p)) for p in NORMS],
        groups=[("", 1), ("Mapped parameters", 3), ("Largest gap in a weight", 3)],
    )


def all_tables(design: Design) -> list[Table]:
    tables = [_table(design, metric) for metric in METRICS]
    if design.cost:
        tables.append(_proposition_table(design, design.samples[0]))
    return tables


def prose_cells(design: Design) -> Iterator[Cell]:
    """The gains that the paper gives in its text."""
    others = [sample for sample in design.samples if sample.label in DATASETS and sample.label != "6FF"]
    if not others:
        return
    for panel, end in product("CD", ("min", "max")):
        pairs = tuple(design.portfolio(sample, side, "MINVAR") for sample in others for side in (panel, "A"))
        words = settings_text(penalty=PANELS[panel].setting, cost_bp=design.settings.cost_bp)
        key = Key("text", "", "ex6FF", "MINVAR", words, f"net_sharpe_gain_{end}")
        quantity = Quantity(statistics.gain_range, pairs, cost=design.cost, pick=end)
        yield Cell(key, quantity, unit="pct", digits=0)


def returns_figure(design: Design) -> Figure:
    sample = next((sample for sample in design.samples if sample.label == "48Ind"), design.samples[0])
    panels = []
    for label, title in (("MEANVAR", "With short sales"), ("MEANVAR_cons", "Without short sales")):
        portfolios = [design.portfolio(sample, panel, label) for panel in "ABCD"]
        lines = through_time(series.returns, portfolios, design.cost)
        linear_within = 1.0 if label == "MEANVAR" else None
        panels.append(Panel(title, "lines", lines, y_label="Monthly return", linear_within=linear_within))
    caption = (
        f"On {sample.label}, after costs. Letters are the panels of Table 1. The upper scale is "
        "logarithmic beyond a gain or loss of all wealth."
    )
    return Figure("1", "Returns of the mean-variance portfolios", caption, panels)
