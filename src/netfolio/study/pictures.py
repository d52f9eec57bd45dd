"""The figures that every study gets: wealth, drawdowns, turnover against Sharpe ratio, and weights."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from netfolio.backtest.performance import Performance, sharpe, turnover
from netfolio.backtest.schedule import Schedule
from netfolio.data.source import DataSource
from netfolio.strategies.classic import equal_weight
from netfolio.study import series
from netfolio.study.exhibits import Figure, Panel, Point
from netfolio.study.measures import BASIS_POINT, measure
from netfolio.study.model import Portfolio, Quantity, Sample
from netfolio.study.study import Contest


def cost_words(cost: float | None) -> str:
    if cost is None:
        return "after each asset's own costs"
    return f"after costs of {cost / BASIS_POINT:g} bp" if cost else "before costs"


def through_time(
    function: Callable[..., Any], portfolios: Sequence[Portfolio], cost: float | None
) -> Quantity:
    """A function of `netfolio.study.series`, with a line for each portfolio."""
    labels = tuple(portfolio.label for portfolio in portfolios)
    return Quantity(partial(function, labels=labels), tuple(portfolios), cost=cost)


def wealth_figure(shown: Sequence[Portfolio], cost: float | None, suffix: str = "") -> Figure:
    panels = [
        Panel(
            "Growth of one unit",
            "lines",
            through_time(series.wealth, shown, cost),
            y_label="Wealth (log scale)",
            log="y",
        ),
        Panel("Drawdown", "lines", through_time(series.drawdown, shown, cost), y_label="% below the peak"),
    ]
    caption = f"Total returns on {shown[0].sample.label}, {cost_words(cost)}."
    return Figure(f"wealth{suffix}", "Wealth and drawdowns", caption, panels)


def weights_figure(shown: Sequence[Portfolio], suffix: str = "") -> Figure:
    panels = [
        Panel(p.label, "heatmap", measure(series.largest_weights, p), y_label="Weight, %") for p in shown
    ]
    caption = (
        f"Weights after each trade on {shown[0].sample.label}. Of many assets, the largest positions are "
        "shown."
    )
    return Figure(f"weights{suffix}", "Weights through time", caption, panels)


def trade_off_figure(contests: Sequence[Contest]) -> Figure:
    def panel(contest: Contest) -> Panel:
        points = [
            Point(
                group, measure(partial(turnover, per="month"), p), measure(sharpe, p, contest.cost), p.label
            )
            for group, members in {contest.benchmark.label: [contest.benchmark], **contest.groups}.items()
            for p in members
        ]
        return Panel(contest.sample.label, "points", points, "Turnover a month", "Sharpe ratio", log="x")

    caption = (
        "A mark is a strategy, and the best is named. Turnover under 0.001 is drawn at the left edge. "
        f"Sharpe ratios are annualised, {cost_words(contests[0].cost)}."
    )
    panels = [panel(contest) for contest in contests]
    return Figure("turnover", "Turnover against net Sharpe ratio", caption, panels, min(len(panels), 3))


def standard_figures(
    contests: Sequence[Contest], labels: Sequence[str], prefer: str = "10Ind"
) -> list[Figure]:
    """``labels`` name the strategies to follow through time, on the dataset ``prefer`` if it is there."""
    if not contests:
        return []
    contest = next((contest for contest in contests if contest.sample.label == prefer), contests[0])
    shown = [portfolio for portfolio in contest.rivals if portfolio.label in labels] or contest.rivals[:3]
    wealth = wealth_figure([contest.benchmark, *shown], contest.cost)
    return [wealth, trade_off_figure(contests), weights_figure([shown[0], shown[-1]] if shown[1:] else shown)]


class RecordFigures:
    """The same figures, of records that are in memory."""

    def __init__(self, title: str, records: Mapping[str, Performance]) -> None:
        self.records, self.cost = records, next(iter(records.values())).cost
        # The figures need only the labels of these declarations.
        self.shown = [
            Portfolio(label, Sample(title, DataSource(start="", end=None), Schedule(0)), equal_weight)
            for label in records
        ]

    def evaluate(self, quantity: Quantity) -> Any:
        return quantity.function(*(self.records[portfolio.label] for portfolio in quantity.portfolios))

    def wealth(self) -> Figure:
        return wealth_figure(self.shown, self.cost)

    def weights(self) -> Figure:
        return weights_figure(self.shown)

    def all(self) -> list[Figure]:
        contest = Contest(self.shown[0], {each.label: [each] for each in self.shown[1:]}, self.cost)
        weights = (weights_figure([each], f"-{at}") for at, each in enumerate(self.shown))
        return [self.wealth(), trade_off_figure([contest]), *weights]
