"""Ledoit and Wolf (2024): Markowitz portfolios under stock-specific trading costs."""

from collections.abc import Iterator
from itertools import pairwise, product
from typing import Annotated, Any, Literal, get_args

from pydantic import Field

from netfolio.backtest.schedule import Schedule
from netfolio.recipe import call
from netfolio.study import samples
from netfolio.study.exhibits import Cell, Figure, Key, Panel, Point, Row, Table, settings_text
from netfolio.study.measures import EQUAL_WEIGHT, measure, p_value
from netfolio.study.model import Portfolio, Quantity, Sample
from netfolio.study.pictures import standard_figures
from netfolio.study.settings import Count, Listed, Month, NonNegative, Positive, Section, reading, setting
from netfolio.study.study import Check, Claim, Contest, Note, Study

Estimator = Literal["NL", "DCC-NL"]
Day = Annotated[str, Field(pattern=r"^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])$")]
FORMULATIONS = {"GMV": "B.1", "GMV-130-30": "B.2", "Marko": "B.3", "Marko-130-30": "B.4"}
# Each metric's heading, function, options and unit.
METRICS: dict[str, tuple[str, str, dict[str, Any], str]] = {
    "mean": ("Mean", "mean", {}, "annual_pct"),
    "volatility": ("Volatility", "volatility", {}, "annual_pct"),
    "net_sharpe": ("Sharpe ratio", "sharpe", {}, "annual"),
    "turnover": ("Turnover", "turnover", {"per": "month"}, "monthly"),
    "gross_exposure": ("Gross exposure", "gross_exposure", {}, "fraction"),
}
UNITS = (
    "Mean and volatility are in percent a year, of daily excess returns after each stock's own costs. "
    "Turnover is a month's."
)
UNIVERSE = ("size", "stand_in_size", "max_missing", "max_correlation", "min_bars", "bar_days", "size_days")
SPREAD = ("spread_intercept", "spread_slope", "spread_share")
MOMENTUM = ("momentum_window", "momentum_skip", "top_share")
CONSTRAINTS = ("max_weight", "industry_band", "beta_range")


class Settings(Section):
    start: Month = setting("1995-01", "The first month of the data.")
    first_day: Day = setting("2000-01-19", "The day of the first return earned.")
    end: Month = setting("2022-12", "The last month.")
    size: Count = setting(1000, "The number of stocks in the universe.", ge=2)
    stand_in_size: Count = reading(100, "The most stocks to take from data other than CRSP.", ge=2)
    history: Count = setting(1260, "The days that a stock needs, and from which DCC-NL is estimated.", ge=60)
    static_window: Count = setting(630, "The days from which NL is estimated.", ge=2)
    holding_days: Count = setting(21, "The days between trades.")
    max_missing: NonNegative = setting(0.025, "The share of a stock's history that may be missing.", lt=1)
    max_correlation: Positive = setting(
        0.95, "Of two stocks more correlated than this, the smaller is dropped.", le=1
    )
    min_bars: Count = setting(
        240, "The days with open, high, low and close that a stock needs in the last bar_days."
    )
    bar_days: Count = setting(252, "The days from which the Garman-Klass volatility is estimated.")
    size_days: Count = setting(21, "The days over which size is averaged.")
    spread_intercept: float = setting(-4.137, "The intercept of log spread on log volatility.")
    spread_slope: float = setting(0.777, "Its slope.")
    spread_share: NonNegative = setting(0.5, "The share of the spread that a trade pays.")
    estimators: Listed[Estimator] = setting(get_args(Estimator), "The covariance estimators.", min_length=1)
    penalties: Listed[NonNegative] = setting(
        (0, 2.5, 5, 7.5, 10, 15, 20, 50), "The penalties λ of Tables B.1-B.4."
    )
    penalty: Positive = setting(7.5, "The penalty of Tables 4.1 and 4.2.")
    max_gross: Positive = setting(1.6, "The gross exposure allowed to the 130-30 portfolios.", ge=1)
    max_weight: Positive | None = setting(None, "A bound on each absolute weight.")
    industry_band: NonNegative | None = setting(
        None, "How far an industry's weight may be from its share of the stocks."
    )
    beta_range: tuple[float, float] | None = setting(
        None, "Bounds on the beta against the equal-weighted portfolio."
    )
    momentum_window: Count = setting(252, "The days over which momentum is measured.")
    momentum_skip: Count = setting(21, "Of those, the most recent days to leave out.", ge=0)
    top_share: Positive = setting(
        0.2, "The share of stocks in EW-TQ, whose momentum Markowitz portfolios must reach.", le=1
    )
    rolling_penalty: bool = setting(False, "Also choose the penalty from past results (Remark 4.2).")
    evaluation_months: Count = setting(60, "The holding periods on which that choice is made.", ge=2)
    refit_months: Count = setting(12, "The holding periods between choices.")
    forecast: Literal["next", "average"] = reading(
        "next", "DCC-NL forecasts the next day, or the holding period's mean."
    )


class _Design:
    """The portfolios and cells under one set of settings. A penalty of None is the rolling one."""

    def __init__(self, s: Settings) -> None:
        self.s, self.penalties = s, sorted({0.0, s.penalty, *s.penalties})
        timing: dict[str, Any] = {"first": s.first_day, "history": s.history, "step": s.holding_days}
        source = samples.largest_stocks(s.start, s.end, **timing, **self.options(*UNIVERSE, *SPREAD))
        self.sample = Sample("CRSP", source, Schedule(s.history, s.holding_days, s.first_day), "spread")

    def options(self, *names: str) -> dict[str, Any]:
        return {name: getattr(self.s, name) for name in names}

    def benchmark(self, formulation: str) -> Portfolio:
        if formulation.startswith("GMV"):
            return Portfolio("EW", self.sample, EQUAL_WEIGHT)
        return Portfolio(
            "EW-TQ", self.sample, call("strategies.penalised:top_momentum", **self.options(*MOMENTUM))
        )

    def portfolio(self, formulation: str, estimator: str, penalty: float | None) -> Portfolio:
        s = self.s
        rule = call(
            "strategies.penalised:Penalised",
            estimator=estimator.lower(),
            penalty=s.penalty if penalty is None else penalty,
            markowitz=formulation.startswith("Marko"),
            max_gross=s.max_gross if formulation.endswith("130-30") else None,
            **self.options("static_window" if estimator == "NL" else "forecast", *MOMENTUM, *CONSTRAINTS),
        )
        if penalty is not None:
            return Portfolio(f"{estimator} {formulation}, λ = {penalty:g}", self.sample, rule, estimator)
        periods = {"evaluation_periods": s.evaluation_months, "refit_periods": s.refit_months}
        rolling = call("strategies.penalised:RollingPenalty", base=rule, penalties=self.penalties, **periods)
        return Portfolio(
            f"{estimator} {formulation}, rolling λ", self.sample, rolling, f"{estimator} rolling"
        )

    def cell(
        self, table: str, metric: str, formulation: str, estimator: str = "", penalty: float | None = None
    ) -> Cell:
        """With no estimator, the benchmark's."""
        _, function, options, unit = METRICS[metric]
        held = self.portfolio(formulation, estimator, penalty) if estimator else self.benchmark(formulation)
        words = settings_text(
            portfolio=formulation, **{"lambda": "rolling" if estimator and penalty is None else penalty}
        )
        key = Key(table, "", "CRSP", estimator or held.label, words, metric)
        return Cell(key, measure(function, held, None, **options), unit, 2)

    def test(self, formulation: str, estimator: str) -> Cell:
        words = settings_text(portfolio=formulation, **{"lambda": self.s.penalty}, vs_lambda=0)
        pair = [self.portfolio(formulation, estimator, penalty) for penalty in (self.s.penalty, 0.0)]
        quantity = p_value(pair[0], pair[1], None, method="prewhitened")
        return Cell(Key("text", "", "CRSP", estimator, words, "p_sharpe"), quantity, "probability", 3)


def _cost_table(d: _Design) -> Table:
    levels = {"Least": 0.0, "10%": 0.1, "25%": 0.25, "Median": 0.5, "75%": 0.75, "90%": 0.9, "Most": 1.0}
    cells = [
        Cell(
            Key("3.1", "", "CRSP", "", f"quantile={level}", "trading_cost"),
            Quantity(call("study.statistics:cost_quantile", level=level), samples=(d.sample,)),
            "bp",
            1,
        )
        for level in levels.values()
    ]
    caption = "Quantiles across the stocks of the universe, averaged over the trading dates."
    return Table("3.1", "Trading costs", caption, [""], [*levels], [Row(["Cost, bp"], cells)])


def _tables(d: _Design) -> Iterator[Table]:
    s = d.s
    yield _cost_table(d)
    pairs = list(product(s.estimators, (0.0, s.penalty)))
    for number, goal, title in (
        ("4.1", "GMV", "Minimum-variance portfolios"),
        ("4.2", "Marko", "Markowitz portfolios with momentum"),
    ):
        rows: list[Row | str] = []
        for formulation in (goal, f"{goal}-130-30"):
            rows.append(formulation)
            for metric, (heading, *_) in METRICS.items():
                cells = [d.cell(number, metric, formulation, *pair) for pair in pairs]
                rows.append(Row([heading], [d.cell(number, metric, formulation), *cells]))
        columns = [d.benchmark(goal).label, *(f"λ = {penalty:g}" for _, penalty in pairs)]
        yield Table(
            number, title, UNITS, [""], columns, rows, [("", 1), *((name, 2) for name in s.estimators)]
        )
    yield Table(
        "tests",
        "Does the penalty change the Sharpe ratio?",
        f"Two-sided p-values of λ = {s.penalty:g} against λ = 0, with prewhitened HAC errors. The paper "
        "gives DCC-NL's in its prose.",
        ["Estimator"],
        [*FORMULATIONS],
        [Row([name], [d.test(formulation, name) for formulation in FORMULATIONS]) for name in s.estimators],
    )
    penalties = [*d.penalties, *[None] * s.rolling_penalty]
    for formulation, number in FORMULATIONS.items():
        rows = []
        for name in s.estimators:
            rows.append(name)
            for metric, (heading, *_) in METRICS.items():
                rows.append(
                    Row(
                        [heading],
                        [d.cell(number, metric, formulation, name, penalty) for penalty in penalties],
                    )
                )
        columns = ["Rolling" if penalty is None else f"{penalty:g}" for penalty in penalties]
        yield Table(
            number,
            f"{formulation} at each penalty",
            UNITS,
            [""],
            columns,
            rows,
            [("Penalty λ", len(columns))],
        )


def _distance_figure(d: _Design, number: str, goal: str) -> Figure:
    def panel(formulation: str, name: str) -> Panel:
        references = {
            "From λ = 0": d.portfolio(formulation, name, 0.0),
            "From equal weights": d.benchmark("GMV"),
        }
        distance = call("backtest.performance:distance")
        points = [
            Point(series, penalty, Quantity(distance, (d.portfolio(formulation, name, penalty), reference)))
            for series, reference in references.items()
            for penalty in d.penalties
        ]
        return Panel(f"{name} {formulation}", "lines", points, "Penalty λ", "Distance")

    panels = [panel(formulation, name) for formulation in (goal, f"{goal}-130-30") for name in d.s.estimators]
    caption = (
        "The sum of absolute differences between two portfolios' weights, averaged over the trading dates "
        "(eq. 4.2)."
    )
    return Figure(
        number, f"Where the penalty takes the {goal} portfolios", caption, panels, len(d.s.estimators)
    )


def _claims(d: _Design) -> Iterator[Claim]:
    s = d.s

    def cell(metric: str, formulation: str, name: str, penalty: float) -> Cell:
        return d.cell(FORMULATIONS[formulation], metric, formulation, name, penalty)

    yield Claim(
        "Turnover falls as the penalty rises.",
        [
            Check(
                f"{name} {f}, λ = {high:g}",
                cell("turnover", f, name, high),
                "<",
                cell("turnover", f, name, low),
            )
            for f, name, (low, high) in product(FORMULATIONS, s.estimators, pairwise(d.penalties))
        ],
        "all",
    )
    if len(s.estimators) == 2:
        yield Claim(
            "DCC-NL has a lower volatility than NL.",
            [
                Check(
                    f"{f}, λ = {penalty:g}",
                    cell("volatility", f, "DCC-NL", penalty),
                    "<",
                    cell("volatility", f, "NL", penalty),
                )
                for f, penalty in product(FORMULATIONS, (0.0, s.penalty))
            ],
        )
    if "DCC-NL" in s.estimators:
        yield Claim(
            "The penalty raises the Sharpe ratio of DCC-NL.",
            [
                Check(
                    f, cell("net_sharpe", f, "DCC-NL", s.penalty), ">", cell("net_sharpe", f, "DCC-NL", 0.0)
                )
                for f in FORMULATIONS
            ],
        )


def declare(s: Settings, seed: int) -> Study:
    d = _Design(s)
    groups: dict[str, list[Portfolio]] = {
        name: [d.portfolio(f, name, penalty) for f in FORMULATIONS for penalty in d.penalties]
        for name in s.estimators
    }
    contests = [Contest(d.benchmark("GMV"), groups, None)]
    followed = [d.portfolio("GMV", s.estimators[-1], penalty).label for penalty in (0.0, s.penalty)]
    return Study(
        "ledoit2024",
        "Ledoit and Wolf (2024)",
        [
            "Trading costs are usually subtracted after a portfolio has been chosen, at one rate for all "
            "stocks. What is gained by putting each stock's own cost into the optimisation?",
            "The paper infers each stock's spread from its volatility, and adds the cost of trading, times "
            "a penalty λ, to the variance. It does so for minimum-variance and momentum portfolios of the "
            "largest US stocks, with a static (NL) and a dynamic (DCC-NL) covariance matrix.",
        ],
        "O. Ledoit and M. Wolf, Markowitz Portfolios under Transaction Costs. Working Paper 420, Department "
        "of Economics, University of Zurich, September 2024.",
        [*_tables(d)],
        [
            _distance_figure(d, "4.1", "GMV"),
            _distance_figure(d, "4.2", "Marko"),
            *standard_figures(contests, followed),
        ],
        [*_claims(d)],
        NOTES,
        contests=contests,
    )


NOTES = [
    Note(
        "The units of the penalty",
        "The paper does not state them. Its turnovers are reproduced when λ weighs costs in percent against "
        "the variance of a holding period in percent squared. The first portfolio ignores the penalty.",
    ),
    Note(
        "Two slips in the prose",
        "The paper gives two counts of daily returns and two lengths of the NL window. Those that agree "
        "with its tables and dates are used.",
    ),
    Note(
        "The universe looks ahead",
        "By the paper's rule, a stock must have returns throughout the coming holding period. Strategies "
        "see no future return, but the choice of stocks does use that fact.",
    ),
]
