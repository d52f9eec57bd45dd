"""The paper's tables."""

from dataclasses import replace
from functools import partial

from netfolio.backtest import performance
from netfolio.paper import STARS, Cell, Key, Row, Sample, Table, derive_seed, measure, settings_text, tested
from netfolio.papers.kourtis2015.portfolios import NAIVE, Criterion, Design, originals
from netfolio.papers.kourtis2015.settings import DATASETS
from netfolio.study.measures import Measure, dataset_table, strategy_table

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


def cell(d: Design, sample: Sample, panel: str, label: str, metric: str) -> Cell:
    """A cell of Tables 3 to 7. The row of 1/N is in no panel."""
    criterion, net = PANELS[panel][0] if panel else None, metric == "net_sharpe"
    words = settings_text(
        criterion=criterion, cost_bp=d.settings.cost_bp if net or label.endswith("_tcs") else None
    )
    key = Key(TABLE_OF.get(sample.label, "other"), panel, sample.label, label, words, metric)
    quantity = measure(METRICS[metric][1], d.portfolio(sample, label, criterion), d.cost if net else 0.0)
    estimate = Cell(key, quantity, unit="monthly" if metric == "turnover" else "annual", digits=4)
    if label == "1/N" or "sharpe" not in metric:
        return estimate
    naive, seed = d.portfolio(sample, "1/N"), derive_seed(d.seed, sample.label)
    return tested(
        estimate, naive, method="circular", block=d.settings.block, draws=d.settings.draws, seed=seed
    )


def _performance_table(d: Design, sample: Sample) -> Table:
    rows: list[Row | str] = [Row(["1/N"], [cell(d, sample, "", "1/N", metric) for metric in METRICS])]
    for panel, (_, heading) in PANELS.items():
        rows.append(f"Panel {panel}. {heading}")
        rows += [
            Row([label], [cell(d, sample, panel, label, metric) for metric in METRICS]) for label in d.rows
        ]
    caption = (
        f"Annualised, of {d.settings.frequency} excess returns out of sample; turnover is a month's. The net "
        f"Sharpe ratio is after costs of {d.settings.cost_bp:g} bp. Sharpe ratios are tested against 1/N. {STARS}"
    )
    title, columns = f"Performance on {sample.label}", [heading for heading, _ in METRICS.values()]
    number = TABLE_OF.get(sample.label, f"on-{sample.label}")
    return Table(number, title, caption, stub=["Strategy"], columns=columns, rows=rows)


def _constraint_table(d: Design) -> Table:
    rows: list[Row | str] = []
    for panel, metric, heading in (("A", "net_sharpe", "Net Sharpe ratio"), ("B", "turnover", "Turnover")):
        rows.append(f"Panel {panel}. {heading}")
        for label in ("1/N", "MV", "MVC", "MV_tcs", "MVC_tcs"):
            cells = [cell(d, sample, "", label, metric).at(table="8", panel=panel) for sample in d.samples]
            rows.append(Row([label], cells))
    caption = (
        f"The _tcs portfolios must reach their target mean after costs of {d.settings.cost_bp:g} bp. {STARS}"
    )
    return Table(
        "8",
        "Costs inside the constraint",
        caption,
        stub=["Strategy"],
        columns=[x.label for x in d.samples],
        rows=rows,
    )


def all_tables(d: Design) -> list[Table]:
    return [
        strategy_table("1", [NAIVE, *originals(d.settings)]),
        dataset_table("2", d.samples),
        *(_performance_table(d, sample) for sample in d.samples),
        *[_constraint_table(d)] * (not d.choice.dropped >= {"MV_tcs", "MVC_tcs"}),
    ]


def prose_cells(d: Design) -> list[Cell]:
    """The number that the paper gives in its text."""
    found = [cell(d, sample, "C", "ICR", "sharpe") for sample in d.samples if sample.label == "3FF"]
    return [replace(each.at(table="text", panel=""), test=None) for each in found]
