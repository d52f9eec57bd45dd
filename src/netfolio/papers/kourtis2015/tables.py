"""The paper's tables."""

from dataclasses import replace
from functools import lru_cache, partial

from netfolio.backtest import performance
from netfolio.paper import STARS, Cell, Key, Quantity, Row, Sample, Table, measure, settings_text
from netfolio.papers._shared import bootstrapped, by_dataset
from netfolio.papers.kourtis2015.portfolios import NAIVE, Criterion, Design, originals
from netfolio.papers.kourtis2015.settings import DATASETS
from netfolio.study.measures import Measure, dataset_table, strategy_table
from netfolio.study.propositions import stable_form
from netfolio.study.statistics import sharpe_gap

TABLE_OF = dict(zip(DATASETS, "34567", strict=True))
PANELS: dict[str, tuple[Criterion, str]] = {
    "A": (None, "Original"),
    "B": (1, "Stable, with the turnover of 1/N"),
    "C": (2, "Stable, trading only after a better month"),
}
METRICS: dict[str, tuple[str, Measure]] = {
    "mean": ("Mean", performance.mean),
    "variance": ("Variance", performance.variance),
    "sharpe": ("Sharpe", performance.sharpe),
    "turnover": ("Turnover", partial(performance.turnover, per="month")),
    "net_sharpe": ("Net Sharpe", performance.sharpe),
}


@lru_cache(maxsize=1024)  # the claims ask for each many times
def cell(design: Design, sample: Sample, panel: str, label: str, metric: str) -> Cell:
    """A cell of Tables 3 to 7. The row of 1/N is in no panel."""
    criterion = PANELS[panel][0] if panel else None
    net = metric == "net_sharpe"
    cost_bp = design.settings.cost_bp if net or label.endswith("_tcs") else None
    words = settings_text(criterion=criterion, cost_bp=cost_bp)
    key = Key(TABLE_OF.get(sample.label, "other"), panel, sample.label, label, words, metric)
    portfolio = design.portfolio(sample, label, criterion)
    quantity = measure(METRICS[metric][1], portfolio, design.cost if net else 0.0)
    estimate = Cell(key, quantity, unit="monthly" if metric == "turnover" else "annual", digits=4)
    if label == "1/N" or "sharpe" not in metric:
        return estimate
    return bootstrapped(design, estimate, design.portfolio(sample, "1/N"), method="circular")


def _performance_table(design: Design, sample: Sample) -> Table:
    rows: list[Row | str] = [Row(["1/N"], [cell(design, sample, "", "1/N", metric) for metric in METRICS])]
    for panel, (_, heading) in PANELS.items():
        rows.append(f"Panel {panel}. {heading}")
        for label in design.rows:
            rows.append(Row([label], [cell(design, sample, panel, label, metric) for metric in METRICS]))
    caption = (
        f"Annualised, of {design.settings.frequency} excess returns out of sample; turnover is a month's. "
        f"The net Sharpe ratio is after costs of {design.settings.cost_bp:g} bp. Sharpe ratios are tested "
        f"against 1/N. {STARS}"
    )
    number = TABLE_OF.get(sample.label, f"on-{sample.label}")
    title = f"Performance on {sample.label}"
    columns = [heading for heading, _ in METRICS.values()]
    groups = [("Before costs", 3), ("Trading and its costs", 2)]
    return Table(number, title, caption, stub=["Strategy"], columns=columns, rows=rows, groups=groups)


def gain_cell(design: Design, sample: Sample, panel: str, label: str) -> Cell:
    """The net Sharpe ratio of a stable strategy, less that of its original."""
    net = cell(design, sample, panel, label, "net_sharpe")
    pair = (net.quantity.portfolios[0], design.portfolio(sample, label))
    key = net.key._replace(table="gains", metric="sharpe_gap")
    return Cell(key, Quantity(sharpe_gap, pair, cost=design.cost), unit="annual", digits=4)


def proposition_table(design: Design) -> Table:
    sample = design.samples[0]
    columns = {"trade": "Trade", "gap_weights": "Largest gap in a weight", "gap_turnover": "Gap in turnover"}
    rows = []
    for stability in (0.5, 5.0, 50.0):
        cells = []
        for name in columns:
            key = Key("proposition", "", sample.label, "", settings_text(c=stability), name)
            quantity = Quantity(partial(stable_form, stability=stability), samples=(sample,), pick=name)
            cells.append(Cell(key, quantity, unit="coefficient", digits=6))
        rows.append(Row([f"{stability:g}"], cells))
    caption = (
        f"Our table, not the paper's. Problem (14) is solved directly on the last window of {sample.label}, "
        "from equal weights to the highest mean of an asset, and is set against equations 16 and 22."
    )
    title = "Proposition 1 against a direct solution"
    return Table("proposition", title, caption, stub=["Stability c"], columns=[*columns.values()], rows=rows)


def _constraint_table(design: Design) -> Table:
    rows: list[Row | str] = []
    for panel, metric, heading in (("A", "net_sharpe", "Net Sharpe ratio"), ("B", "turnover", "Turnover")):
        rows.append(f"Panel {panel}. {heading}")
        for label in ("1/N", "MV", "MVC", "MV_tcs", "MVC_tcs"):
            cells = [cell(design, sample, "", label, metric) for sample in design.samples]
            rows.append(Row([label], [original.at(table="8", panel=panel) for original in cells]))
    cost_bp = design.settings.cost_bp
    caption = f"The _tcs portfolios must reach their target mean after costs of {cost_bp:g} bp. {STARS}"
    return by_dataset(design, "8", "Costs inside the constraint", caption=caption, rows=rows)


def all_tables(design: Design) -> list[Table]:
    tables = [strategy_table("1", [NAIVE, *originals(design.settings)]), dataset_table("2", design.samples)]
    tables += [_performance_table(design, sample) for sample in design.samples]
    if {"MV_tcs", "MVC_tcs"} - design.choice.dropped:
        tables.append(_constraint_table(design))
    return [*tables, proposition_table(design)]


def prose_cells(design: Design) -> list[Cell]:
    """The number that the paper gives in its text."""
    found = [cell(design, sample, "C", "ICR", "sharpe") for sample in design.samples if sample.label == "3FF"]
    return [replace(sharpe.at(table="text", panel=""), test=None) for sharpe in found]
