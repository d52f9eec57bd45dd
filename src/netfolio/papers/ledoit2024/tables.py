"""The paper's tables and figures."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product

from netfolio.backtest import performance
from netfolio.paper import Cell, Figure, Key, Panel, Point, Quantity, Row, Table, measure, settings_text
from netfolio.papers.ledoit2024.portfolios import FORMULATIONS, Design
from netfolio.study import statistics
from netfolio.study.measures import Measure

# An estimator, or the label of a user's strategy, and a penalty. An estimator's None is the rolling one.
Side = tuple[str, float | None]
BENCHMARK: Side = ("", None)
# Each metric's heading, function and unit.
METRICS: dict[str, tuple[str, Measure, str]] = {
    "mean": ("Mean", performance.mean, "annual_pct"),
    "volatility": ("Volatility", performance.volatility, "annual_pct"),
    "net_sharpe": ("Sharpe ratio", performance.sharpe, "annual"),
    "turnover": ("Turnover", partial(performance.turnover, per="month"), "monthly"),
    "gross_exposure": ("Gross exposure", performance.gross_exposure, "fraction"),
}
UNITS = (
    "Mean and volatility are in percent a year, of daily excess returns after each asset's costs. "
    "Turnover is a month's."
)
QUANTILES = {"Least": 0.0, "10%": 0.1, "25%": 0.25, "Median": 0.5, "75%": 0.75, "90%": 0.9, "Most": 1.0}


def cell(design: Design, table: str, metric: str, formulation: str, side: Side = BENCHMARK) -> Cell:
    label, penalty = side
    _, function, unit = METRICS[metric]
    shown: float | str | None = penalty
    if label in design.choice.own:
        held = design.choice.portfolio(label, design.sample)
    elif label:
        held = design.portfolio(formulation, label, penalty)
        shown = "rolling" if penalty is None else penalty
    else:
        held = design.benchmark(formulation)
    words = settings_text(portfolio=formulation, **{"lambda": shown})
    key = Key(table, "", design.sample.label, label or held.label, words, metric)
    return Cell(key, measure(function, held, cost=None), unit=unit, digits=2)


def _metric_rows(design: Design, table: str, formulation: str, sides: Sequence[Side]) -> Iterator[Row]:
    for metric, (heading, *_) in METRICS.items():
        yield Row([heading], [cell(design, table, metric, formulation, side) for side in sides])


def _cost_table(design: Design) -> Table:
    cells = []
    for level in QUANTILES.values():
        key = Key("3.1", "", design.sample.label, "", f"quantile={level}", "trading_cost")
        quantity = Quantity(partial(statistics.cost_quantile, level=level), samples=(design.sample,))
        cells.append(Cell(key, quantity, unit="bp", digits=1))
    caption = "Quantiles across the assets of the universe, averaged over the trading dates."
    rows = [Row(["Cost, bp"], cells)]
    return Table("3.1", "Trading costs", caption, stub=[""], columns=[*QUANTILES], rows=rows)


def _main_table(design: Design, number: str, goal: str, title: str) -> Table:
    estimators, own = design.settings.estimators, design.choice.own
    pairs = list(product(estimators, (0.0, design.settings.penalty)))
    sides = [BENCHMARK, *pairs, *((label, None) for label in own)]
    rows: list[Row | str] = []
    for formulation in (goal, f"{goal}-130-30"):
        rows += [formulation, *_metric_rows(design, number, formulation, sides)]
    columns = [design.benchmark(goal).label, *(f"λ = {penalty:g}" for _, penalty in pairs), *own]
    groups = [("", 1), *((name, 2) for name in estimators), *(("", 1) for _ in own)]
    return Table(number, title, UNITS, stub=[""], columns=columns, rows=rows, groups=groups)


def with_and_without(design: Design, formulation: str, estimator: str, function: Measure) -> Quantity:
    """A ``function`` of the portfolio with the paper's penalty and of the one with none."""
    penalties = (design.settings.penalty, 0.0)
    pair = tuple(design.portfolio(formulation, estimator, penalty) for penalty in penalties)
    return Quantity(function, pair, cost=None)


def penalty_test(design: Design, formulation: str, estimator: str) -> Cell:
    words = settings_text(portfolio=formulation, **{"lambda": design.settings.penalty}, vs_lambda=0)
    key = Key("text", "", design.sample.label, estimator, words, "p_sharpe")
    test = partial(statistics.p_value, method="prewhitened")
    return Cell(key, with_and_without(design, formulation, estimator, test), unit="probability", digits=3)


def _test_table(design: Design) -> Table:
    title = "Does the penalty change the Sharpe ratio?"
    caption = (
        f"Two-sided p-values of λ = {design.settings.penalty:g} against λ = 0, with prewhitened HAC errors. "
        "The paper gives DCC-NL's in its prose."
    )
    rows = []
    for name in design.settings.estimators:
        rows.append(Row([name], [penalty_test(design, formulation, name) for formulation in FORMULATIONS]))
    return Table("tests", title, caption, stub=["Estimator"], columns=[*FORMULATIONS], rows=rows)


def _penalty_table(design: Design, formulation: str) -> Table:
    number = FORMULATIONS[formulation]
    penalties = [*design.penalties, None] if design.settings.rolling_penalty else [*design.penalties]
    rows: list[Row | str] = []
    for name in design.settings.estimators:
        rows += [name, *_metric_rows(design, number, formulation, list(product([name], penalties)))]
    columns = ["Rolling" if penalty is None else f"{penalty:g}" for penalty in penalties]
    title = f"{formulation} at each penalty"
    groups = [("Penalty λ", len(columns))]
    return Table(number, title, UNITS, stub=[""], columns=columns, rows=rows, groups=groups)


def all_tables(design: Design) -> list[Table]:
    minimum_variance = _main_table(design, "4.1", "GMV", "Minimum-variance portfolios")
    markowitz = _main_table(design, "4.2", "Marko", "Markowitz portfolios with momentum")
    appendix = [_penalty_table(design, formulation) for formulation in FORMULATIONS]
    return [_cost_table(design), minimum_variance, markowitz, _test_table(design), *appendix]


def _distance_panel(design: Design, formulation: str, name: str) -> Panel:
    unpenalised = design.portfolio(formulation, name, 0.0)
    references = {"From λ = 0": unpenalised, "From equal weights": design.benchmark("GMV")}
    points = []
    for (line, other), penalty in product(references.items(), design.penalties):
        pair = (design.portfolio(formulation, name, penalty), other)
        points.append(Point(line, penalty, Quantity(performance.distance, pair)))
    return Panel(f"{name} {formulation}", "lines", points, x_label="Penalty λ", y_label="Distance")


def distance_figures(design: Design) -> Iterator[Figure]:
    estimators = design.settings.estimators
    caption = (
        "The sum of absolute differences between two portfolios' weights, averaged over the trading dates "
        "(eq. 4.2). The paper gives each line a chart of its own."
    )
    for number, goal in (("4.1", "GMV"), ("4.2", "Marko")):
        panels = [_distance_panel(design, *pair) for pair in product((goal, f"{goal}-130-30"), estimators)]
        title = f"Where the penalty takes the {goal} portfolios"
        yield Figure(number, title, caption, panels, columns=len(estimators))
