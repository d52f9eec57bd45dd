"""Tables 1 to 4, and the checks of the same kind in the paper's prose."""

from collections.abc import Iterator
from functools import partial

from netfolio.backtest import performance
from netfolio.paper import BASIS_POINT, Cell, Key, Quantity, Row, Table, measure, settings_text
from netfolio.papers.kirby2012.portfolios import Design, Variant
from netfolio.papers.kirby2012.settings import DATASETS
from netfolio.study import statistics
from netfolio.study.measures import Measure
from netfolio.study.subset import OWN

TABLE_OF = dict(zip(DATASETS, "123", strict=True))
LONG_PANEL_OF = dict(zip(DATASETS, "ABC", strict=True))
BENCHMARKS = {"SP500": ("S&P 500", "sp500"), "1/N": ("1/N", "1n"), "GMV": ("GMV", "gmv")}
MOMENTS = {"mean": "Mean", "volatility": "Vol.", "net_sharpe": "Sharpe", "cer": "CER"}


def cell(d: Design, name: str, which: Variant | str, metric: str, cost_bp: float | None) -> Cell:
    held, cost = d.portfolio(name, which), (cost_bp or 0) * BASIS_POINT
    long_only = isinstance(which, Variant) and which.long_only
    if isinstance(which, str):
        key = Key(TABLE_OF.get(name, "other"), "", name, which, settings_text(cost_bp=cost_bp), metric)
    else:
        place = (
            ("4", LONG_PANEL_OF.get(name, ""))
            if long_only
            else (TABLE_OF.get(name, "other"), "B" if which.shrinkage else "A")
        )
        key = Key(*place, name, which.strategy, settings_text(which.words, cost_bp=cost_bp), metric)
    if metric == "turnover":
        turnover = partial(performance.turnover, per="year", half=True)
        return Cell(key, measure(turnover, held), unit="annual_pct", digits=0)
    if metric == "net_sharpe":
        return Cell(key, measure(performance.sharpe, held, cost), unit="annual", digits=2)
    of_total_returns: dict[str, Measure] = {
        "mean": partial(performance.mean, excess=False),
        "volatility": partial(performance.volatility, excess=False),
        "cer": partial(performance.cer, risk_aversion=d.settings.risk_aversion, excess=False),
    }
    if metric in of_total_returns:
        return Cell(key, measure(of_total_returns[metric], held, cost), unit="annual_pct", digits=2)
    other = next(other for other, (_, short) in BENCHMARKS.items() if metric.endswith(short))
    test = partial(statistics.p_value, method="gmm", lags=d.settings.lags)
    return Cell(
        key,
        Quantity(test, (held, d.portfolio(name, other, long_only)), cost=cost),
        unit="probability",
        digits=3,
    )


def _row(d: Design, name: str, which: Variant | str) -> Row:
    entries: list[Cell | None] = [cell(d, name, which, "turnover", None)]
    for cost_bp in d.settings.costs_bp:
        entries += [cell(d, name, which, metric, cost_bp) for metric in MOMENTS]
        entries += [
            None if other == which else cell(d, name, which, f"p_sharpe_vs_{short}", cost_bp)
            for other, (_, short) in BENCHMARKS.items()
        ]
    return Row([BENCHMARKS.get(which, [which])[0] if isinstance(which, str) else which.heading], entries)


def _table(d: Design, number: str, title: str, rows: list[Row | str]) -> Table:
    caption = (
        "Annualised, in percent but for the Sharpe ratio. Turnover is half the sum of absolute trades. "
        "c is the cost assumed in tuning, δ the no-trade distance, and CER the certainty equivalent at "
        f"risk aversion {d.settings.risk_aversion:g}. The p-values are one-sided, for a higher Sharpe ratio "
        "than the index, 1/N and GMV."
    )
    each = [*MOMENTS.values(), "p S&P", "p 1/N", "p GMV"]
    groups = [("", 1), *((f"After costs of {cost:g} bp", len(each)) for cost in d.settings.costs_bp)]
    columns = ["Turn.", *each * len(d.settings.costs_bp)]
    return Table(number, title, caption, stub=[""], columns=columns, rows=rows, groups=groups)


def performance_tables(d: Design) -> Iterator[Table]:
    long_only: list[Row | str] = []
    for name in d.names:
        rows: list[Row | str] = [_row(d, name, benchmark) for benchmark in BENCHMARKS]
        for heading, shrinkage in (("Panel A. No shrinkage", False), ("Panel B. With shrinkage", True)):
            rows += [heading, *(_row(d, name, variant) for variant in d.variants(shrinkage))]
        rows += [OWN, *(_row(d, name, label) for label in d.choice.own)] if d.choice.own else []
        yield _table(d, TABLE_OF.get(name, f"on-{name}"), f"UMVE portfolios on {name}", rows)
        long_only.append(f"Panel {LONG_PANEL_OF[name]}. {name}" if name in DATASETS else name)
        long_only += [_row(d, name, variant) for variant in d.variants(True, True)]
    if d.settings.long_only:
        yield _table(d, "4", "Long-only UMVE portfolios", long_only)


def _prose_row(usual: Design, name: str, heading: str, words: str, **change: object) -> Row:
    datasets = [each for each in usual.settings.datasets if each.label == name]
    d, cells = Design(usual.settings.model_copy(update={**change, "datasets": datasets}), usual.seed), []
    for metric in ("turnover", *MOMENTS):
        cost_bp = None if metric == "turnover" else d.cost_bp
        place = settings_text(d.focus.words, words, cost_bp=cost_bp)
        cells.append(cell(d, name, d.focus, metric, cost_bp).at(table="text", panel="", setting=place))
    return Row([f"{name}, {heading}"], cells)


def prose_tables(d: Design) -> Iterator[Table]:
    s, rows = d.settings, []
    for gamma in s.prose_risk_aversions if "10Ind" in d.names else ():
        rows.append(
            _prose_row(
                d, "10Ind", f"risk aversion {gamma:g}", settings_text(gamma=gamma), risk_aversion=gamma
            )
        )
    for kind in s.prose_weightings if "25SBM" in d.names else ():
        rows.append(_prose_row(d, "25SBM", f"{kind}-weighted", settings_text(weighting=kind), weighting=kind))
    if rows:
        caption = (
            f"The portfolio with shrinkage and {d.focus.heading}, after costs of {d.cost_bp:g} bp. Units "
            "are those of Table 1."
        )
        title, columns = "Checks that the paper reports in its prose", ["Turnover", *MOMENTS.values()]
        yield Table("prose", title, caption, stub=[""], columns=columns, rows=rows)
