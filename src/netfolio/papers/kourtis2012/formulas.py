"""Tables 1 to 3, which follow from formulas and need no data."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

from netfolio.estimators import estimation_risk
from netfolio.paper import Cell, Key, Quantity, Row, Table, derive_seed, settings_text
from netfolio.papers.kourtis2012.settings import Settings
from netfolio.study.propositions import DRAWS, simulated_min_variance

SIMULATED = ((10, 60), (10, 120), (25, 60))  # assets and months
MOMENTS = {"mean": "Mean, % a month", "variance": "Rise in variance, %", "cost": "Utility lost, %"}
SIDES = {"formula": "pct", "simulated": "pct", "gap": "standard errors"}


def variance_table(settings: Settings) -> Table:
    sizes = settings.analytic_assets
    rows = [Row([str(t)], [_variance_cell(n, t) for n in sizes]) for t in settings.analytic_lengths]
    caption = (
        "The expected rise in the variance of the sample minimum-variance portfolio, in percent (eq. 10)."
    )
    columns = [f"N = {n}" for n in sizes]
    return Table("1", "Estimation error and variance", caption, stub=["T"], columns=columns, rows=rows)


def _variance_cell(n: int, t: int) -> Cell | None:
    if t <= n + 1:
        return None
    key = Key("1", "", "", "GMV", settings_text(N=n, T=t), "variance_increase")
    return Cell(key, Quantity(partial(estimation_risk.variance_increase, n=n, t=t)), unit="pct", digits=2)


def _for_each_investor(
    settings: Settings, key: Key, formula: Callable[..., float], **style: Any
) -> list[Cell]:
    cells = []
    for mu, gamma in product(settings.analytic_means_pct, settings.analytic_risk_aversions):
        place = key._replace(setting=settings_text(key.setting, mu_pct=mu, gamma=gamma))
        quantity = Quantity(partial(formula, mean=mu / 1200, risk_aversion=gamma))
        cells.append(Cell(place, quantity, misprint=True, **style))
    return cells


def _investor_headings(settings: Settings, prefix: str = "") -> tuple[list[str], list[tuple[str, int]]]:
    """The columns and groups over the cells of `_for_each_investor`."""
    means, aversions = settings.analytic_means_pct, settings.analytic_risk_aversions
    columns = [f"γ = {gamma:g}" for _, gamma in product(means, aversions)]
    return columns, [(f"{prefix}μ = {mu:g}%", len(aversions)) for mu in means]


def cost_table(settings: Settings) -> Table:
    rows: list[Row | str] = []
    for index, sharpe in enumerate(settings.analytic_sharpe_ratios):
        panel = chr(ord("A") + index)
        rows.append(f"Panel {panel}. Best Sharpe ratio {sharpe:g}")
        for n, t in product(settings.analytic_assets, settings.cost_lengths):
            if t > n + 4:
                key = Key("2", panel, "", "GMV", settings_text(N=n, T=t, sr=sharpe), "opportunity_cost")
                formula = partial(estimation_risk.min_variance_cost, n=n, t=t, sharpe=sharpe)
                cells = _for_each_investor(settings, key, formula, unit="pct", digits=2)
                cost = Quantity(partial(estimation_risk.mean_variance_cost, n=n, t=t, sharpe=sharpe))
                cells.append(Cell(key._replace(strategy="MEAN"), cost, unit="pct", digits=2))
                rows.append(Row([str(n), str(t)], cells))
    columns, groups = _investor_headings(settings, prefix="GMV, ")
    return Table(
        "2",
        "The opportunity cost of estimation error",
        "Expected utility lost, in percent of the best attainable, by sample minimum variance (eq. 13) "
        "and by sample mean-variance (eq. 12). All assets have the annual mean μ.",
        stub=["N", "T"],
        columns=[*columns, "MEAN"],
        rows=rows,
        groups=[*groups, ("", 1)],
    )


def length_table(settings: Settings) -> Table:
    rows = []
    for n in settings.analytic_assets:
        cells = []
        for sharpe in settings.analytic_sharpe_ratios:
            key = Key("3", "", "", "MEAN", settings_text(N=n, sr=sharpe), "required_observations")
            months = partial(estimation_risk.required_observations, n=n, sharpe=sharpe)
            cells += _for_each_investor(settings, key, months, unit="count", digits=0)
        rows.append(Row([str(n)], cells))
    columns, groups = [], []
    for sharpe in settings.analytic_sharpe_ratios:
        aversions, means = _investor_headings(settings, prefix=f"SR = {sharpe:g}, ")
        columns += aversions
        groups += means
    title = "The sample that mean-variance needs"
    caption = (
        "The fewest months on which sample mean-variance costs less than sample minimum variance. SR is the "
        "best Sharpe ratio."
    )
    return Table("3", title, caption, stub=["N"], columns=columns, rows=rows, groups=groups)


def proposition_table(settings: Settings, seed: int) -> Table:
    rows = []
    for n, t in SIMULATED:
        simulate = partial(
            simulated_min_variance,
            n=n,
            t=t,
            risk_aversion=settings.risk_aversion,
            seed=derive_seed(seed, "propositions", n, t),
        )
        cells = []
        for name, (kind, unit) in product(MOMENTS, SIDES.items()):
            key = Key("propositions", "", "", "GMV", settings_text(N=n, T=t, of=name), kind)
            cells.append(Cell(key, Quantity(simulate, pick=f"{name}_{kind}"), unit=unit, digits=2))
        rows.append(Row([str(n), str(t)], cells))
    return Table(
        "propositions",
        "Propositions 1 and 2 against a simulation",
        f"Our table, not the paper's. Sample minimum variance on {DRAWS:,} samples of normal returns, from "
        "assets with unequal means and risks. The gap is in standard errors of the simulation.",
        stub=["N", "T"],
        columns=["Formula", "Simulated", "Gap"] * len(MOMENTS),
        rows=rows,
        groups=[(heading, len(SIDES)) for heading in MOMENTS.values()],
    )
