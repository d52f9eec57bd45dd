"""The table in which a reader chooses a board's dataset, period and cost."""

from itertools import product

from netfolio.report.board.results import Results
from netfolio.report.board.tables import STARS, cell_of
from netfolio.report.document import Explorer
from netfolio.report.tables import stand_in_words
from netfolio.report.trace.standings import StandingTraces
from netfolio.study.board import setting_of_cost
from netfolio.study.standings import POOLED, RISK_AVERSION

# The heading, decimals and scale of each column of the standings.
COLUMNS = {
    "net_sharpe": ("Net Sharpe", 3, 1),
    "difference": ("Lead", 3, 1),
    "se": ("Error", 3, 1),
    "p_value": ("p", 3, 1),
    "p_stepdown": ("Stepdown", 3, 1),
    "cer": ("CER, %", 1, 100),
    "alpha": ("Alpha, %", 1, 100),
    "turnover": ("Turnover", 3, 1),
    "break_even_bp": ("Break-even, bp", 0, 1),
}


def _texts(row: dict) -> list[str]:
    cells = (
        cell_of(row, column, digits, stars=column == "difference", scale=scale)
        for column, (_, digits, scale) in COLUMNS.items()
    )
    return [cell.text + cell.stars for cell in cells]


def explorer(results: Results, traces: StandingTraces) -> Explorer:
    board = results.board
    datasets = list(dict.fromkeys([board.headline, *board.datasets]))
    periods = list(dict.fromkeys(results.frame["period"]))
    costs: list[float | None] = [None, *results.costs_bp] if board.cost_bp is None else [*results.costs_bp]
    positions = {strategy: at for at, strategy in enumerate(results.ranking)}
    views = {}
    for choice in product(*map(enumerate, (datasets, periods, costs))):
        (_, dataset), (_, period), (_, cost_bp) = choice
        rows = results.unranked(dataset, period, cost_bp).sort_values(
            "net_sharpe", ascending=False, kind="stable"
        )
        if len(rows):
            views[" ".join(str(at) for at, _ in choice)] = {
                "rows": [
                    [positions[row["strategy"]], *_texts(row)]
                    for row in rows.reset_index().to_dict("records")
                ],
                "note": stand_in_words([label for label in results.stand_ins if dataset in (label, POOLED)]),
                "trace": traces.view(dataset, period, setting_of_cost(cost_bp)),
            }
    menus = {
        "Dataset": [results.dataset_words(dataset) for dataset in datasets],
        "Period": [results.period_words(period).capitalize() for period in periods],
        "Cost": ["Each dataset's own" if cost_bp is None else f"{cost_bp:g} bp" for cost_bp in costs],
    }
    footnote = (
        "The lead is the annualised net Sharpe ratio less "
        f"that of {results.benchmark}, with its standard error, its own p-value, and the stepdown's, which "
        f"allows for all the strategies. {STARS.format(results.benchmark)} The certainty equivalent (CER), "
        f"at a risk aversion of {RISK_AVERSION:g}, and alpha are a year's, and turnover is a month's."
    )
    return Explorer(
        name="Choose the dataset, period and cost",
        caption="Select a heading to sort, or a number to trace it.",
        footnote=footnote,
        anchor="explorer",
        file=f"{results.name}.csv",
        menus=menus,
        first={"Dataset": 0, "Period": 0, "Cost": costs.index(board.cost_bp)},
        stub="Strategy",
        labels=[results.label(strategy) for strategy in positions],
        columns=[heading for heading, _, _ in COLUMNS.values()],
        views=views,
        label_traces=[traces.strategy(strategy) for strategy in positions],
        column_traces=[traces.column(column) for column in COLUMNS],
    )
