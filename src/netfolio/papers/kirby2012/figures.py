"""The paper's figures."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from netfolio.paper import BASIS_POINT, Figure, Panel, Quantity, measure
from netfolio.papers.kirby2012.portfolios import Design
from netfolio.study import series
from netfolio.study.measures import Measure

Lines = dict[str, tuple[str, float]]  # each line's parameter and factor
SMOOTHING: Lines = {"Means": ("phi_mean", 1), "Second moments": ("phi_second_moment", 1)}
OTHERS: Lines = {
    "Penalty ψ": ("psi", 1),
    "No-trade δ": ("delta", 12 / BASIS_POINT),
    "Shrinkage ρ": ("rho", 100),
}


def _lines(design: Design, name: str, title: str, function: Measure, y_label: str = "") -> Panel:
    bear_markets = partial(series.bear_markets, fall=design.settings.bear_market_fall)
    bears = Quantity(bear_markets, samples=(design.indices[name],))
    data = measure(function, design.portfolio(name, design.focus))
    return Panel(f"{name}: {title}", "lines", data, y_label=y_label, shading=bears)


def _bars(design: Design, name: str, moment: str) -> Panel:
    data = Quantity(partial(series.asset_moment, moment=moment), samples=(design.samples[name],))
    return Panel(f"{name}: {moment}", "bars", data, y_label="% a year")


def all_figures(design: Design) -> Iterator[Figure]:
    names = design.names
    moments = [_bars(design, name, moment) for name, moment in product(names, ("mean", "volatility"))]
    caption = "Over the months in which portfolios are held."
    yield Figure("1", "Reward and risk of the assets", caption, moments, columns=2)
    caption = (
        f"The portfolio with shrinkage and {design.focus.heading}. Bear markets, in which the index fell by "
        f"{design.settings.bear_market_fall:.0%} or more, are shaded."
    )
    kinds = {"smoothing constants": SMOOTHING, "other parameters": OTHERS}
    tuned = [
        _lines(design, name, title, partial(series.chosen, scaled=lines))
        for name, (title, lines) in product(names, kinds.items())
    ]
    symbols = (
        "ψ is the risk penalty in the weights, δ the no-trade distance in basis points a year, and ρ the "
        "shrinkage factor in percent. The paper draws each row as one chart with two scales."
    )
    yield Figure("2", "The tuned parameters", f"{caption} {symbols}", tuned, columns=2)
    extremes = [_lines(design, name, "extreme weights", series.weight_extremes, "%") for name in names]
    yield Figure("3", "The weights", caption, extremes)
    if "30MomVol" in names:
        by_momentum = partial(series.grouped_weights, part=1)
        momentum = _lines(design, "30MomVol", "by momentum, M1 lowest", by_momentum, "%")
        by_risk = partial(series.grouped_weights, part=0)
        risk = _lines(design, "30MomVol", "by volatility (V) or size (S), 1 lowest", by_risk, "%")
        yield Figure("4", "Weights by each of the two sorts", caption, [momentum, risk])
