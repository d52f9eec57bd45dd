"""All that a paper is written with (docs/adding-a-paper.md). These names keep working in later releases.

``Listed[T]`` is the type of a setting that lists distinct values, and ``Month`` of text such as "1963-07".
``BasisPoints`` is a cost from 0 to 1,000, ``Draws`` a number of resamples from 19 to a million, and
``WindowLength`` a number of periods from 12. ``Count`` is a whole number from 1. ``Positive`` and
``NonNegative`` are any such numbers. ``BASIS_POINT`` is 0.0001, and ``STARS`` a caption's legend of stars.

Examples
--------
>>> from netfolio.paper import *
>>> class Settings(Section):
...     start: Month = setting("1963-07", "The first month.")
...     window: WindowLength = setting(120, "Months in the window.")
...     costs_bp: Listed[BasisPoints] = setting((10, 50), "The costs.")
...     risk_aversion: Positive = reading(3, "The paper does not state it.")
...     exponent: NonNegative = setting(1, "Of the inverse variances.")
...     block: Count = setting(10, "Months in a block of the bootstrap.")
...     draws: Draws = setting(999, "Its resamples.")
>>> [cost_bp * BASIS_POINT for cost_bp in Settings(costs_bp=100).costs_bp]
[0.01]
>>> STARS
'One, two and three stars mark p-values below 10%, 5% and 1%.'
"""

from netfolio.backtest.performance import Performance, cer, mean, sharpe, turnover, variance, volatility
from netfolio.backtest.schedule import Schedule
from netfolio.options import Count, NonNegative, Positive
from netfolio.strategies.classic import equal_weight, ledoit_wolf, min_variance, tangency, volatility_timing
from netfolio.strategies.constrained import min_variance_long
from netfolio.strategies.stable import stabilised
from netfolio.strategies.window import Decision, Window
from netfolio.study.evidence import Check, Claim, Experiment, Finding, Gap, Note, Robustness
from netfolio.study.exhibits import Cell, Figure, Key, Panel, Point, Row, Table, settings_text
from netfolio.study.item_sources import own_file
from netfolio.study.measures import BASIS_POINT, STARS, measure, tested
from netfolio.study.model import Portfolio, Quantity, Sample
from netfolio.study.pictures import standard_figures, trade_off_figure, wealth_figure, weights_figure
from netfolio.study.samples import french, random_stocks
from netfolio.study.settings import BasisPoints, Draws, Listed, Month, Section, WindowLength, reading, setting
from netfolio.study.study import Contest, Study
from netfolio.values import derive_seed

__all__ = [  # noqa: RUF022 (grouped as in the guide)
    "Section", "setting", "reading", "Listed", "Month", "BasisPoints", "Draws", "WindowLength",
    "Count", "NonNegative", "Positive", "BASIS_POINT", "derive_seed",
    "Sample", "Schedule", "french", "own_file", "random_stocks",
    "Portfolio", "Window", "Decision", "equal_weight", "min_variance", "min_variance_long", "tangency",
    "ledoit_wolf", "volatility_timing", "stabilised",
    "Quantity", "Performance", "measure", "mean", "variance", "volatility", "sharpe", "cer", "turnover",
    "Key", "Cell", "Row", "Table", "settings_text", "tested", "STARS",
    "Figure", "Panel", "Point", "standard_figures", "trade_off_figure", "wealth_figure", "weights_figure",
    "Study", "Contest", "Claim", "Check", "Note", "Gap", "Experiment", "Finding", "Robustness",
]  # fmt: skip
