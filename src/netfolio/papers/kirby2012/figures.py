"""The paper's figures."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product

from netfolio.paper import BASIS_POINT, Figure, Panel, Quantity, measure
from netfolio.papers.kirby2012.portfolios import Design
from netfolio.study import series
from netfolio.study.measures import Measure

SMOOTHING = partial(
    series.chosen, scaled={"Means": ("phi_mean", 1), "Second moments": ("phi_second_moment", 1)}
)
OTHERS = partial(
    series.chosen, scaled={"ψ": ("psi", 1), "δ, bp a year": ("delta", 12 / BASIS_POINT), "ρ, %": ("rho", 100)}
)


def _lines(d: Design, name: str, title: str, function: Measure, y_label: str = "") -> Panel:
    bears = Quantity(
        partial(series.bear_markets, fall=d.settings.bear_market_fall), samples=(d.indices[name],)
    )
    data = measure(function, d.portfolio(name, d.focus))
    return Panel(f"{name}: {title}", "lines", data, y_label=y_label, shading=bears)


def _bars(d: Design, name: str, moment: str) -> Panel:
    data = Quantity(partial(series.asset_moment, moment=moment), samples=(d.samples[name],))
    return Panel(f"{name}: {moment}", "bars", data, y_label="% a year")


def all_figures(d: Design) -> Iterator[Figure]:
    names = d.names
    moments = [_bars(d, name, moment) for name, moment in product(names, ("mean", "volatility"))]
    caption = "Over the months in which portfolios are held."
    yield Figure("1", "Reward and risk of the assets", caption, moments, columns=2)
    caption = (
        f"The portfolio with shrinkage and {d.focus.heading}. Bear markets, in which the index fell by "
        f"{d.settings.bear_market_fall:.0%} or more, are shaded."
    )
    kinds = {"smoothing constants": SMOOTHING, "other parameters": OTHERS}
    tuned = [_lines(d, name, title, function) for name in names for title, function in kinds.items()]
    yield Figure("2", "The tuned parameters", caption, tuned, columns=2)
    extremes = [_lines(d, name, "extreme weights", series.weight_extremes, "%") for name in names]
    yield Figure("3", "The weights", caption, extremes)
    if "30MomVol" in names:
        momentum = _lines(
            d, "30MomVol", "by momentum, M1 lowest", partial(series.grouped_weights, part=1), "%"
        )
        by_risk = partial(series.grouped_weights, part=0)
        risk = _lines(d, "30MomVol", "by volatility (V) or size (S), 1 lowest", by_risk, "Weight, %")
        sorts = [momentum, replace(risk, kind="heatmap", shading=None)]
        yield Figure("4", "Weights by each of the two sorts", caption, sorts)
