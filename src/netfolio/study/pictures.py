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
    """The growth of one unit, above the percentage by which it stands below its peak.

    Parameters
    ----------
    shown : sequence of Portfolio
        All on one sample. Each is a line.
    cost : float or None
        The cost of each unit traded, in decimals: 0.005 is 50 bp. None charges each asset's own costs.
    suffix : str
        Added to the figure's number, which must be unique within a study.

    Returns
    -------
    Figure

    Examples
    --------
    >>> from netfolio.paper import *
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", "2008-12"), Schedule(120))
    >>> naive, rival = Portfolio("1/N", sample, equal_weight), Portfolio("MIN", sample, min_variance)
    >>> wealth_figure([naive, rival], cost=0.005).caption
    'Total returns on 10Ind, after costs of 50 bp.'
    """
    wealth = through_time(series.wealth, shown, cost)
    panels = [
        Panel("Growth of one unit", "lines", wealth, y_label="Wealth (log scale)", log="y"),
        Panel("Drawdown", "lines", through_time(series.drawdown, shown, cost), y_label="% below the peak"),
    ]
    caption = f"Total returns on {shown[0].sample.label}, {cost_words(cost)}."
    return Figure(f"wealth{suffix}", "Wealth and drawdowns", caption, panels)


def weights_figure(shown: Sequence[Portfolio], suffix: str = "") -> Figure:
    """Heat maps of the weights after each trade, in percent, of at most the 25 largest positions.

    Parameters
    ----------
    shown : sequence of Portfolio
        All on one sample. Each is a panel.
    suffix : str
        Added to the figure's number, which must be unique within a study.

    Returns
    -------
    Figure

    Examples
    --------
    >>> from netfolio.paper import *
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", "2008-12"), Schedule(120))
    >>> naive, rival = Portfolio("1/N", sample, equal_weight), Portfolio("MIN", sample, min_variance)
    >>> [panel.title for panel in weights_figure([naive, rival]).panels]
    ['1/N', 'MIN']
    """
    panels = [
        Panel(p.label, "heatmap", measure(series.largest_weights, p), y_label="Weight, %") for p in shown
    ]
    dataset = shown[0].sample.label
    caption = f"Weights after each trade on {dataset}. Of many assets, the largest positions are shown."
    return Figure(f"weights{suffix}", "Weights through time", caption, panels)


def _trade_off(contest: Contest) -> Panel:
    monthly_turnover = partial(turnover, per="month")
    points = [
        Point(group, measure(monthly_turnover, p), measure(sharpe, p, contest.cost), p.label)
        for group, members in {contest.benchmark.label: [contest.benchmark], **contest.groups}.items()
        for p in members
    ]
    return Panel(contest.sample.label, "points", points, "Turnover a month", "Sharpe ratio", log="x")


def trade_off_figure(contests: Sequence[Contest]) -> Figure:
    """Each strategy's annualised Sharpe ratio after costs, against its turnover a month.

    Parameters
    ----------
    contests : sequence of Contest
        Each is a panel. The caption gives the cost of the first.

    Returns
    -------
    Figure

    Examples
    --------
    >>> from netfolio.paper import *
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", "2008-12"), Schedule(120))
    >>> naive, rival = Portfolio("1/N", sample, equal_weight), Portfolio("MIN", sample, min_variance)
    >>> figure = trade_off_figure([Contest(naive, {"Optimised": [rival]}, cost=0.005)])
    >>> [point.series for point in figure.panels[0].data]
    ['1/N', 'Optimised']
    """
    caption = (
        "A mark is a strategy, and the best is named. Turnover under 0.001 is drawn at the left edge. "
        f"Sharpe ratios are annualised, {cost_words(contests[0].cost)}."
    )
    panels = [_trade_off(contest) for contest in contests]
    return Figure("turnover", "Turnover against net Sharpe ratio", caption, panels, min(len(panels), 3))


def standard_figures(
    contests: Sequence[Contest], labels: Sequence[str], prefer: str = "10Ind"
) -> list[Figure]:
    """The figures of wealth, of turnover against Sharpe ratio, and of weights.

    Parameters
    ----------
    contests : sequence of Contest
        All are in the figure of turnover.
    labels : sequence of str
        The strategies to follow through time; the first three if none of these is there. Weights are
        shown for the first and the last.
    prefer : str
        The dataset on which to follow them; the first contest's if it is not there.

    Returns
    -------
    list of Figure
        Empty if there is no contest.

    Examples
    --------
    >>> from netfolio.paper import *
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", "2008-12"), Schedule(120))
    >>> naive, rival = Portfolio("1/N", sample, equal_weight), Portfolio("MIN", sample, min_variance)
    >>> contest = Contest(naive, {"Optimised": [rival]}, cost=0.005)
    >>> [figure.number for figure in standard_figures([contest], ["MIN"])]
    ['wealth', 'turnover', 'weights']
    """
    if not contests:
        return []
    contest = next((contest for contest in contests if contest.sample.label == prefer), contests[0])
    shown = [portfolio for portfolio in contest.rivals if portfolio.label in labels] or contest.rivals[:3]
    ends = [shown[0], shown[-1]] if len(shown) > 1 else shown
    wealth = wealth_figure([contest.benchmark, *shown], contest.cost)
    return [wealth, trade_off_figure(contests), weights_figure(ends)]


class RecordFigures:
    """The same figures, of records that are in memory."""

    def __init__(self, title: str, records: Mapping[str, Performance]) -> None:
        self.records = records
        self.cost = next(iter(records.values())).cost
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
        contest = Contest(self.shown[0], {rival.label: [rival] for rival in self.shown[1:]}, self.cost)
        weights = (weights_figure([portfolio], f"-{at}") for at, portfolio in enumerate(self.shown))
        return [self.wealth(), trade_off_figure([contest]), *weights]
