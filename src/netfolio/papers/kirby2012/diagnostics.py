"""Table 5, and the ranges that the paper gives in its prose."""

from dataclasses import replace
from functools import partial
from itertools import product

from netfolio.backtest import performance
from netfolio.paper import BASIS_POINT, Cell, Key, Quantity, Row, Table, settings_text
from netfolio.papers.kirby2012.portfolios import Design
from netfolio.study import statistics

LOADINGS = {"alpha": "Alpha", "beta_mkt": "Market", "beta_smb": "SMB", "beta_hml": "HML", "beta_mom": "MOM"}
# Each tuned parameter's heading, unit, digits and factor.
PARAMETERS = {
    "phi_mean": ("Smoothing of means", "coefficient", 3, 1),
    "phi_second_moment": ("Smoothing of second moments", "coefficient", 3, 1),
    "psi": ("Effective risk aversion ψ", "coefficient", 1, 1),
    "delta": ("No-trade distance δ, bp a year", "annual_bp", 1, 12),
    "rho": ("Shrinkage ρ, %", "pct", 0, 1),
}


def _fit_cell(d: Design, panel: str, name: str, metric: str) -> Cell:
    variant = replace(d.focus, long_only=panel == "B")
    quantity = Quantity(
        partial(statistics.four_factor_fit, lags=d.settings.lags),
        portfolios=(d.portfolio(name, variant),),
        samples=(d.styles[name], *[d.indices[name]] * (d.settings.market_factor == "index")),
        cost=d.cost_bp * BASIS_POINT,
        pick=metric,
    )
    key = Key("5", panel, name, variant.strategy, settings_text(variant.words, cost_bp=d.cost_bp), metric)
    unit = "annual_pct" if "alpha" in metric else "fraction" if metric == "r_squared" else "coefficient"
    return Cell(key, quantity, unit=unit, digits=2)


def regression_table(d: Design) -> Table:
    rows: list[Row | str] = []
    for panel, heading in [("A", "With short sales"), ("B", "Long only")][: 1 + d.settings.long_only]:
        rows.append(f"Panel {panel}. {heading}")
        for name in d.names:
            rows.append(
                Row([name], [_fit_cell(d, panel, name, metric) for metric in (*LOADINGS, "r_squared")])
            )
            errors = [_fit_cell(d, panel, name, f"se_{metric}") for metric in LOADINGS]
            rows.append(Row([""], [*errors, None], minor=True))
    caption = (
        f"Excess returns of the portfolio with shrinkage and {d.focus.heading}, after costs of "
        f"{d.cost_bp:g} bp. Alpha is in percent a year. Newey-West standard errors are in brackets."
    )
    columns = [*LOADINGS.values(), "R²"]
    return Table("5", "Four-factor regressions", caption, stub=["Dataset"], columns=columns, rows=rows)


def _asset_cell(d: Design, name: str, metric: str) -> Cell:
    quantity = Quantity(statistics.asset_ranges, samples=(d.samples[name],), pick=metric)
    return Cell(Key("text", "", name, "", "", metric), quantity, unit="annual_pct", digits=1)


def _parameter_cell(d: Design, name: str, parameter: str, end: str) -> Cell:
    (_, unit, digits, factor), metric = PARAMETERS[parameter], f"{parameter}_{end}"
    quantity = Quantity(performance.chosen_range, (d.portfolio(name, d.focus),), pick=metric)
    key = Key("text", "", name, "UMVE", d.focus.words, metric)
    return Cell(key, quantity, unit=unit, digits=digits, factor=factor)


def range_table(d: Design) -> Table:
    ends = list(product(d.names, ("min", "max")))
    rows = [
        Row([f"Assets' {moment}, % a year"], [_asset_cell(d, x, f"asset_{moment}_{end}") for x, end in ends])
        for moment in ("mean", "volatility")
    ] + [
        Row([heading], [_parameter_cell(d, x, parameter, end) for x, end in ends])
        for parameter, (heading, *_) in PARAMETERS.items()
    ]
    return Table(
        "ranges",
        "Ranges of the assets and the tuned parameters",
        "The paper gives these in its prose. The parameters are those of the portfolio with shrinkage and "
        f"{d.focus.heading}.",
        stub=[""],
        columns=["Least", "Most"] * len(d.names),
        rows=rows,
        groups=[(name, 2) for name in d.names],
    )
