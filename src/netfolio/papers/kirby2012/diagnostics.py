"""Table 5, and the ranges that the paper gives in its prose."""

from dataclasses import replace
from functools import partial
from itertools import product

from netfolio.backtest import performance
from netfolio.paper import BASIS_POINT, Cell, Key, Quantity, Row, Table, settings_text
from netfolio.papers.kirby2012.portfolios import Design
from netfolio.study import statistics

LOADINGS = {"alpha": "Alpha", "beta_mkt": "Market", "beta_smb": "SMB", "beta_hml": "HML", "beta_mom": "MOM"}
FIT_UNITS = {"alpha": "annual_pct", "se_alpha": "annual_pct", "r_squared": "fraction"}
# Each tuned parameter's heading, unit, digits and factor.
PARAMETERS = {
    "phi_mean": ("Smoothing of means", "coefficient", 3, 1),
    "phi_second_moment": ("Smoothing of second moments", "coefficient", 3, 1),
    "psi": ("Risk penalty ψ", "coefficient", 1, 1),
    "delta": ("No-trade distance δ, bp a year", "annual_bp", 1, 12),
    "rho": ("Shrinkage factor ρ, %", "pct", 0, 1),
}


def fit_cell(design: Design, panel: str, name: str, metric: str) -> Cell:
    variant = replace(design.focus, long_only=panel == "B")
    factors = [design.styles[name]]
    if design.settings.market_factor == "index":
        factors.append(design.indices[name])
    fit = partial(statistics.four_factor_fit, lags=design.settings.lags)
    cost = design.cost_bp * BASIS_POINT
    quantity = Quantity(fit, (design.portfolio(name, variant),), tuple(factors), cost=cost, pick=metric)
    words = settings_text(variant.words, cost_bp=design.cost_bp)
    key = Key("5", panel, name, variant.strategy, words, metric)
    return Cell(key, quantity, unit=FIT_UNITS.get(metric, "coefficient"), digits=2)


def regression_table(design: Design) -> Table:
    rows: list[Row | str] = []
    headings = {"A": "With short sales", "B": "Long only"}
    for panel in "AB" if design.settings.long_only else "A":
        rows.append(f"Panel {panel}. {headings[panel]}")
        for name in design.names:
            estimates = [fit_cell(design, panel, name, metric) for metric in (*LOADINGS, "r_squared")]
            errors = [fit_cell(design, panel, name, f"se_{metric}") for metric in LOADINGS]
            rows += [Row([name], estimates), Row([""], [*errors, None], minor=True)]
    caption = (
        f"Excess returns of the portfolio with shrinkage and {design.focus.heading}, after costs of "
        f"{design.cost_bp:g} bp. Alpha is in percent a year. Newey-West standard errors are in brackets."
    )
    columns = [*LOADINGS.values(), "R²"]
    return Table("5", "Four-factor regressions", caption, stub=["Dataset"], columns=columns, rows=rows)


def _asset_cell(design: Design, name: str, metric: str) -> Cell:
    quantity = Quantity(statistics.asset_ranges, samples=(design.samples[name],), pick=metric)
    return Cell(Key("text", "", name, "", "", metric), quantity, unit="annual_pct", digits=1)


def _parameter_cell(design: Design, name: str, parameter: str, end: str) -> Cell:
    _, unit, digits, factor = PARAMETERS[parameter]
    metric = f"{parameter}_{end}"
    quantity = Quantity(performance.chosen_range, (design.portfolio(name, design.focus),), pick=metric)
    key = Key("text", "", name, "UMVE", design.focus.words, metric)
    return Cell(key, quantity, unit=unit, digits=digits, factor=factor)


def range_table(design: Design) -> Table:
    ends = list(product(design.names, ("min", "max")))
    rows = []
    for moment in ("mean", "volatility"):
        cells = [_asset_cell(design, name, f"asset_{moment}_{end}") for name, end in ends]
        rows.append(Row([f"Assets' {moment}, % a year"], cells))
    for parameter, (heading, *_) in PARAMETERS.items():
        rows.append(Row([heading], [_parameter_cell(design, name, parameter, end) for name, end in ends]))
    title = "Ranges of the assets and the tuned parameters"
    caption = (
        "The paper gives these in its prose. The parameters are those of the portfolio with shrinkage and "
        f"{design.focus.heading}."
    )
    columns = ["Least", "Most"] * len(design.names)
    groups = [(name, 2) for name in design.names]
    return Table("ranges", title, caption, stub=[""], columns=columns, rows=rows, groups=groups)
