"""Tables 1 to 3, which follow from formulas and need no data."""

from collections.abc import Callable
from functools import partial
from itertools import product

from netfolio.estimators.estimation_risk import (
    mean_variance_cost,
    min_variance_cost,
    required_observations,
    variance_increase,
)
from netfolio.paper import Cell, Key, Quantity, Row, Table, settings_text
from netfolio.papers.kourtis2012.settings import Settings


def variance_table(s: Settings) -> Table:
    rows = [Row([str(n)], [_variance_cell(n, t) for t in s.analytic_lengths]) for n in s.analytic_assets]
    caption = (
        "The expected rise in the variance of the sample minimum-variance portfolio, in percent (eq. 10)."
    )
    columns = [f"T = {t}" for t in s.analytic_lengths]
    return Table("1", "Estimation error and variance", caption, stub=["N"], columns=columns, rows=rows)


def _variance_cell(n: int, t: int) -> Cell | None:
    key = Key("1", "", "", "GMV", settings_text(N=n, T=t), "variance_increase")
    return (
        Cell(key, Quantity(partial(variance_increase, n=n, t=t)), unit="pct", digits=2) if t > n + 1 else None
    )


def _for_each_investor(
    s: Settings, key: Key, formula: Callable[..., float], unit: str, digits: int
) -> list[Cell]:
    return [
        Cell(
            key._replace(setting=settings_text(key.setting, mu_pct=mu, gamma=gamma)),
            Quantity(partial(formula, mean=mu / 1200, risk_aversion=gamma)),
            unit=unit,
            digits=digits,
            misprint=True,
        )
        for mu, gamma in product(s.analytic_means_pct, s.analytic_risk_aversions)
    ]


def _investor_columns(s: Settings) -> list[str]:
    return [f"γ = {gamma:g}" for gamma in s.analytic_risk_aversions] * len(s.analytic_means_pct)


def cost_table(s: Settings) -> Table:
    rows: list[Row | str] = []
    for index, sharpe in enumerate(s.analytic_sharpe_ratios):
        panel = chr(ord("A") + index)
        rows.append(f"Panel {panel}. Best Sharpe ratio {sharpe:g}")
        for n, t in product(s.analytic_assets, s.cost_lengths):
            if t > n + 4:
                key = Key("2", panel, "", "GMV", settings_text(N=n, T=t, sr=sharpe), "opportunity_cost")
                cells = _for_each_investor(
                    s, key, partial(min_variance_cost, n=n, t=t, sharpe=sharpe), "pct", 2
                )
                cost = Quantity(partial(mean_variance_cost, n=n, t=t, sharpe=sharpe))
                cells.append(Cell(key._replace(strategy="MEAN"), cost, unit="pct", digits=2))
                rows.append(Row([str(n), str(t)], cells))
    groups = [(f"GMV, μ = {mu:g}%", len(s.analytic_risk_aversions)) for mu in s.analytic_means_pct]
    return Table(
        "2",
        "The opportunity cost of estimation error",
        "Expected utility lost, in percent of the best attainable, by sample minimum variance (eq. 13) "
        "and by sample mean-variance (eq. 12). All assets have the annual mean μ.",
        stub=["N", "T"],
        columns=[*_investor_columns(s), "MEAN"],
        rows=rows,
        groups=[*groups, ("", 1)],
    )


def length_table(s: Settings) -> Table:
    rows: list[Row | str] = []
    for sharpe in s.analytic_sharpe_ratios:
        rows.append(f"Best Sharpe ratio {sharpe:g}")
        for n in s.analytic_assets:
            key = Key("3", "", "", "MEAN", settings_text(N=n, sr=sharpe), "required_observations")
            months = partial(required_observations, n=n, sharpe=sharpe)
            rows.append(Row([str(n)], _for_each_investor(s, key, months, "count", 0)))
    return Table(
        "3",
        "The sample that mean-variance needs",
        "The fewest months on which sample mean-variance costs less than sample minimum variance.",
        stub=["N"],
        columns=_investor_columns(s),
        rows=rows,
        groups=[(f"μ = {mu:g}%", len(s.analytic_risk_aversions)) for mu in s.analytic_means_pct],
    )
