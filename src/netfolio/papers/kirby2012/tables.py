"""Tables 1 to 4, and the checks of the same kind in the paper's prose."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from netfolio.backtest import performance
from netfolio.paper import BASIS_POINT, Cell, Key, Quantity, Row, Table, measure, settings_text
from netfolio.papers.kirby2012.portfolios import Design, Variant
from netfolio.papers.kirby2012.settings import DATASETS
from netfolio.study import statistics
from netfolio.study.measures import Measure
from netfolio.study.subset import OWN

TABLE_OF = dict(zip(DATASETS, "123", strict=True))
LONG_PANEL_OF = dict(zip(DATASETS, "ABC", strict=True))
BENCHMARKS = {"SP500": "S&P 500", "1/N": "1/N", "GMV": "GMV"}
TESTS = {"p_sharpe_vs_sp500": "SP500", "p_sharpe_vs_1n": "1/N", "p_sharpe_vs_gmv": "GMV"}
MOMENTS = {"mean": "Mean", "volatility": "Vol.", "net_sharpe": "Sharpe", "cer": "CER"}


def _key(name: str, which: Variant | str, metric: str, cost_bp: float | None) -> Key:
    table = TABLE_OF.get(name, "other")
    if isinstance(which, str):
        return Key(table, "", name, which, settings_text(cost_bp=cost_bp), metric)
    words = settings_text(which.words, cost_bp=cost_bp)
    if which.long_only:
        return Key("4", LONG_PANEL_OF.get(name, ""), name, which.strategy, words, metric)
    return Key(table, "B" if which.shrinkage else "A", name, which.strategy, words, metric)


def cell(design: Design, name: str, which: Variant | str, metric: str, cost_bp: float) -> Cell:
    """On the dataset ``name``, of a variant of UMVE or a benchmark. Turnover is the same at any cost."""
    held = design.portfolio(name, which)
    if metric == "turnover":
        turnover = measure(partial(performance.turnover, per="year", half=True), held)
        return Cell(_key(name, which, metric, None), turnover, unit="annual_pct", digits=0)
    key = _key(name, which, metric, cost_bp)
    cost = cost_bp * BASIS_POINT
    if metric == "net_sharpe":
        return Cell(key, measure(performance.sharpe, held, cost), unit="annual", digits=2)
    of_total_returns: dict[str, Measure] = {
        "mean": partial(performance.mean, excess=False),
        "volatility": partial(performance.volatility, excess=False),
        "cer": partial(performance.cer, risk_aversion=design.settings.risk_aversion, excess=False),
    }
    if metric in of_total_returns:
        return Cell(key, measure(of_total_returns[metric], held, cost), unit="annual_pct", digits=2)
    long_only = isinstance(which, Variant) and which.long_only
    benchmark = design.portfolio(name, TESTS[metric], long_only)
    test = partial(statistics.p_value, method="gmm", lags=design.settings.lags)
    return Cell(key, Quantity(test, (held, benchmark), cost=cost), unit="probability", digits=3)


def _row(design: Design, name: str, which: Variant | str) -> Row:
    entries: list[Cell | None] = [cell(design, name, which, "turnover", cost_bp=0)]
    for cost_bp, metric in product(design.settings.costs_bp, (*MOMENTS, *TESTS)):
        against_itself = TESTS.get(metric) == which
        entries.append(None if against_itself else cell(design, name, which, metric, cost_bp))
    return Row([BENCHMARKS.get(which, which) if isinstance(which, str) else which.heading], entries)


def _table(design: Design, number: str, title: str, rows: list[Row | str]) -> Table:
    caption = (
        "Annualised, in percent but for the Sharpe ratio. Turnover is half the sum of absolute trades. "
        "c is the cost assumed in tuning, δ the no-trade distance, and CER the certainty equivalent at "
        f"risk aversion {design.settings.risk_aversion:g}. The p-values are one-sided, for a higher "
        "Sharpe ratio than the index, 1/N and GMV."
    )
    headings = [*MOMENTS.values(), "p S&P", "p 1/N", "p GMV"]
    groups = [("", 1), *((f"After costs of {cost:g} bp", len(headings)) for cost in design.settings.costs_bp)]
    columns = ["Turn.", *headings * len(design.settings.costs_bp)]
    return Table(number, title, caption, stub=[""], columns=columns, rows=rows, groups=groups)


def performance_tables(design: Design) -> Iterator[Table]:
    long_only: list[Row | str] = []
    for name in design.names:
        rows: list[Row | str] = [_row(design, name, benchmark) for benchmark in BENCHMARKS]
        for heading, shrinkage in (("Panel A. No shrinkage", False), ("Panel B. With shrinkage", True)):
            rows += [heading, *(_row(design, name, variant) for variant in design.variants(shrinkage))]
        if design.choice.own:
            rows += [OWN, *(_row(design, name, label) for label in design.choice.own)]
        yield _table(design, TABLE_OF.get(name, f"on-{name}"), f"UMVE portfolios on {name}", rows)
        long_only.append(f"Panel {LONG_PANEL_OF[name]}. {name}" if name in DATASETS else name)
        variants = design.variants(shrinkage=True, long_only=True)
        long_only += [_row(design, name, variant) for variant in variants]
    if design.settings.long_only:
        yield _table(design, "4", "Long-only UMVE portfolios", long_only)


def prose_design(usual: Design, name: str, **change: object) -> Design:
    """One dataset, under other settings."""
    datasets = [entry for entry in usual.settings.datasets if entry.label == name]
    return Design(usual.settings.model_copy(update={**change, "datasets": datasets}), usual.seed)


def _prose_row(usual: Design, name: str, heading: str, words: str, **change: object) -> Row:
    design = prose_design(usual, name, **change)
    cells = []
    for metric in ("turnover", *MOMENTS):
        cost_bp = None if metric == "turnover" else design.cost_bp
        place = settings_text(design.focus.words, words, cost_bp=cost_bp)
        estimate = cell(design, name, design.focus, metric, design.cost_bp)
        cells.append(estimate.at(table="text", panel="", setting=place))
    return Row([f"{name}, {heading}"], cells)


def prose_tables(design: Design) -> Iterator[Table]:
    rows = []
    if "10Ind" in design.names:
        for gamma in design.settings.prose_risk_aversions:
            words = settings_text(gamma=gamma)
            rows.append(_prose_row(design, "10Ind", f"risk aversion {gamma:g}", words, risk_aversion=gamma))
    if "25SBM" in design.names:
        for kind in design.settings.prose_weightings:
            rows.append(_prose_row(design, "25SBM", f"{kind}-weighted", f"weighting={kind}", weighting=kind))
    if rows:
        title = "Checks that the paper reports in its prose"
        caption = (
            f"The portfolio with shrinkage and {design.focus.heading}, after costs of {design.cost_bp:g} bp. "
            "Units are those of Table 1."
        )
        yield Table("prose", title, caption, stub=[""], columns=["Turnover", *MOMENTS.values()], rows=rows)
