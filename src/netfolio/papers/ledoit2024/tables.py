"""The paper's tables and figures."""

from functools import partial
from itertools import product

from netfolio.backtest import performance
from netfolio.paper import Cell, Figure, Key, Panel, Point, Quantity, Row, Table, measure, settings_text
from netfolio.papers.ledoit2024.portfolios import FORMULATIONS, Design
from netfolio.study import statistics
from netfolio.study.measures import Measure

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


def cell(
    d: Design, table: str, metric: str, formulation: str, estimator: str = "", penalty: float | None = None
) -> Cell:
    """No estimator means the benchmark; it may be a user's label. A penalty of None is the rolling one."""
    _, function, unit = METRICS[metric]
    if estimator in d.choice.own:
        held, estimator = d.choice.portfolio(estimator, d.sample), ""
    else:
        held = d.portfolio(formulation, estimator, penalty) if estimator else d.benchmark(formulation)
    words = settings_text(
        portfolio=formulation, **{"lambda": "rolling" if estimator and penalty is None else penalty}
    )
    key = Key(table, "", d.sample.label, estimator or held.label, words, metric)
    return Cell(key, measure(function, held, cost=None), unit=unit, digits=2)


def _cost_table(d: Design) -> Table:
    cells = [
        Cell(
            Key("3.1", "", d.sample.label, "", f"quantile={level}", "trading_cost"),
            Quantity(partial(statistics.cost_quantile, level=level), samples=(d.sample,)),
            unit="bp",
            digits=1,
        )
        for level in QUANTILES.values()
    ]
    caption = "Quantiles across the assets of the universe, averaged over the trading dates."
    return Table(
        "3.1", "Trading costs", caption, stub=[""], columns=[*QUANTILES], rows=[Row(["Cost, bp"], cells)]
    )


def _main_table(d: Design, number: str, goal: str, title: str) -> Table:
    pairs = list(product(d.settings.estimators, (0.0, d.settings.penalty)))
    rows: list[Row | str] = []
    for formulation in (goal, f"{goal}-130-30"):
        rows.append(formulation)
        for metric, (heading, *_) in METRICS.items():
            cells = [cell(d, number, metric, formulation, *pair) for pair in pairs]
            cells += [cell(d, number, metric, formulation, label) for label in d.choice.own]
            rows.append(Row([heading], [cell(d, number, metric, formulation), *cells]))
    columns = [d.benchmark(goal).label, *(f"λ = {penalty:g}" for _, penalty in pairs), *d.choice.own]
    groups = [("", 1), *((name, 2) for name in d.settings.estimators), *[("", 1)] * len(d.choice.own)]
    return Table(number, title, UNITS, stub=[""], columns=columns, rows=rows, groups=groups)


def _test(d: Design, formulation: str, estimator: str) -> Cell:
    words = settings_text(portfolio=formulation, **{"lambda": d.settings.penalty}, vs_lambda=0)
    pair = tuple(d.portfolio(formulation, estimator, penalty) for penalty in (d.settings.penalty, 0.0))
    quantity = Quantity(partial(statistics.p_value, method="prewhitened"), pair, cost=None)
    return Cell(
        Key("text", "", d.sample.label, estimator, words, "p_sharpe"), quantity, unit="probability", digits=3
    )


def _test_table(d: Design) -> Table:
    return Table(
        "tests",
        "Does the penalty change the Sharpe ratio?",
        f"Two-sided p-values of λ = {d.settings.penalty:g} against λ = 0, with prewhitened HAC errors. The paper "
        "gives DCC-NL's in its prose.",
        stub=["Estimator"],
        columns=[*FORMULATIONS],
        rows=[Row([name], [_test(d, each, name) for each in FORMULATIONS]) for name in d.settings.estimators],
    )


def _penalty_table(d: Design, formulation: str) -> Table:
    number, penalties = FORMULATIONS[formulation], [*d.penalties, *[None] * d.settings.rolling_penalty]
    rows: list[Row | str] = []
    for name in d.settings.estimators:
        rows.append(name)
        for metric, (heading, *_) in METRICS.items():
            rows.append(
                Row([heading], [cell(d, number, metric, formulation, name, each) for each in penalties])
            )
    columns = ["Rolling" if penalty is None else f"{penalty:g}" for penalty in penalties]
    title, groups = f"{formulation} at each penalty", [("Penalty λ", len(columns))]
    return Table(number, title, UNITS, stub=[""], columns=columns, rows=rows, groups=groups)


def all_tables(d: Design) -> list[Table]:
    return [
        _cost_table(d),
        _main_table(d, "4.1", "GMV", "Minimum-variance portfolios"),
        _main_table(d, "4.2", "Marko", "Markowitz portfolios with momentum"),
        _test_table(d),
        *(_penalty_table(d, formulation) for formulation in FORMULATIONS),
    ]


def _distance_panel(d: Design, formulation: str, name: str) -> Panel:
    references = {"From λ = 0": d.portfolio(formulation, name, 0.0), "From equal weights": d.benchmark("GMV")}
    points = [
        Point(line, penalty, Quantity(performance.distance, (d.portfolio(formulation, name, penalty), other)))
        for (line, other), penalty in product(references.items(), d.penalties)
    ]
    return Panel(f"{name} {formulation}", "lines", points, x_label="Penalty λ", y_label="Distance")


def distance_figure(d: Design, number: str, goal: str) -> Figure:
    panels = [_distance_panel(d, *pair) for pair in product((goal, f"{goal}-130-30"), d.settings.estimators)]
    caption = (
        "The sum of absolute differences between two portfolios' weights, averaged over the trading dates "
        "(eq. 4.2)."
    )
    title = f"Where the penalty takes the {goal} portfolios"
    return Figure(number, title, caption, panels, columns=len(d.settings.estimators))
