"""A board's tables. Their rows are in the order of the ranking, which no declaration could know."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from netfolio.report.board.results import SET_LEVEL, Results
from netfolio.report.document import CellView, Line, TableView
from netfolio.report.names import board_tables
from netfolio.report.tables import ENDED, ENDED_WORDS, STAR_LEVELS, number, stand_in_words
from netfolio.study.board import TABLE, setting_of_cost
from netfolio.study.exhibits import Key
from netfolio.study.standings import RISK_AVERSION

STARS = "Stars mark a difference from {}, either way, at 10%, 5% and 1% after the stepdown."
ALL_HISTORY = "All history: it tunes on every earlier return, where the others see only the window."
Column = tuple[str, Callable[[str], CellView]]


class BoardTable(NamedTuple):
    """With the rows of the standings that it shows, for its CSV."""

    view: TableView
    rows: pd.DataFrame


def cell_of(
    row: Mapping[Any, Any], column: str, digits: int, *, stars: bool = False, scale: float = 1
) -> CellView:
    if row["ruined"] and column in ("net_sharpe", "difference"):
        return CellView(ENDED, hint=ENDED_WORDS)
    if pd.isna(row[column]):
        return (
            CellView("n/a", hint="It has no weights here, or bears no risk.")
            if column == "net_sharpe"
            else CellView()
        )
    marks = "".join("*" for level in STAR_LEVELS if stars and row["p_stepdown"] <= level)
    subject = Key(
        TABLE, row["period"], row["dataset"], row["strategy"], setting_of_cost(row["cost_bp"]), column
    )
    return CellView(
        number(scale * row[column], digits, signed=column == "difference"), marks, subject=subject
    )


def _column(heading: str, rows: pd.DataFrame, column: str, digits: int, **options: Any) -> Column:
    by_strategy = {row["strategy"]: row for row in rows.reset_index().to_dict("records")}
    return heading, lambda strategy: cell_of(by_strategy[strategy], column, digits, **options)


def _view(
    results: Results, stem: str, name: str, caption: str, columns: Sequence[Column], **layout: Any
) -> TableView:
    lines = [
        Line([results.label(strategy)], [cell(strategy) for _, cell in columns])
        for strategy in results.ranking
    ]
    notes = [stand_in_words(results.stand_ins)]
    if any(entry.text == ENDED for line in lines for entry in line.entries):
        notes.append(f"Ruined: {ENDED_WORDS}")
    if results.board.all_history:
        notes.append(ALL_HISTORY)
    headings = [heading for heading, _ in columns]
    return TableView(
        name,
        caption,
        ["Strategy"],
        headings,
        lines,
        stem=stem,
        bare=True,
        sortable=True,
        footnotes=list(filter(None, notes)),
        **layout,
    )


def _ranking(results: Results, stem: str, period: str) -> BoardTable:
    parts = {dataset: results.rows(dataset, period) for dataset in results.board.standings}
    columns = [
        _column(results.dataset_words(name), rows, "net_sharpe", 2, stars=True)
        for name, rows in parts.items()
    ]
    caption = (
        f"Annualised, {results.cost_words}. {STARS.format(results.benchmark)} Strategies are in the order of "
        "the last column over the whole test period."
    )
    name = f"Net Sharpe ratios {results.period_words(period)}"
    return BoardTable(_view(results, stem, name, caption, columns), pd.concat(parts.values()))


def _scope(results: Results) -> str:
    datasets = results.board.datasets
    return f"means over {len(datasets)} datasets" if len(datasets) > 1 else f"on {datasets[0]}"


def _periods(results: Results, stem: str) -> BoardTable:
    parts = {period: results.rows(period=period) for period in results.periods}
    columns = []
    for rows in parts.values():
        columns += [_column("Lead", rows, "difference", 2, stars=True), _column("S.e.", rows, "se", 2)]
    caption = (
        f"The annualised net Sharpe ratio less that of {results.benchmark}, with its standard error, "
        f"{results.cost_words}, {_scope(results)}. The periods are slices of one backtest. "
        f"{STARS.format(results.benchmark)}"
    )
    groups = [(results.period_words(period).capitalize(), 2) for period in parts]
    return BoardTable(
        _view(results, stem, "Did it last?", caption, columns, groups=groups), pd.concat(parts.values())
    )


def _costs(results: Results, stem: str) -> BoardTable:
    parts = {cost_bp: results.rows(cost_bp=cost_bp) for cost_bp in results.costs_bp}
    free = parts[results.costs_bp[0]]
    columns = [
        _column("Turnover", free, "turnover", 3),
        *(_column(f"{cost_bp:g}", rows, "net_sharpe", 2, stars=True) for cost_bp, rows in parts.items()),
        _column("Break-even, bp", free, "break_even_bp", 0),
    ]
    caption = (
        f"Annualised, {_scope(results)}. Turnover is a month's. The break-even cost is the lowest at which "
        f"{results.benchmark} does as well. {STARS.format(results.benchmark)}"
    )
    groups = [("", 1), ("Net Sharpe ratio at a cost in bp", len(parts)), ("", 1)]
    view = _view(results, stem, "What costs take away", caption, columns, groups=groups)
    return BoardTable(view, pd.concat(parts.values()))


def _tests(results: Results, stem: str, dataset: str) -> BoardTable:
    rows = results.rows(dataset)
    columns = [
        _column("Sharpe", rows, "net_sharpe", 3),
        _column("Lead", rows, "difference", 3, stars=True),
        _column("S.e.", rows, "se", 3),
        _column("p", rows, "p_value", 3),
        _column("Stepdown", rows, "p_stepdown", 3),
        ("May be best", lambda strategy: CellView("yes" if rows.loc[strategy, "p_set"] > SET_LEVEL else "")),
        _column("CER", rows, "cer", 1, scale=100),
        _column("Alpha", rows, "alpha", 1, scale=100),
        _column("Turnover", rows, "turnover", 3),
    ]
    caption = (
        f"{results.cost_words.capitalize()}, {results.period_words('all')}. The lead is the annualised net "
        f"Sharpe ratio less that of {results.benchmark}, with its standard error, its own p-value, and one "
        f"that allows for all the strategies. Those that may be best are in the {1 - SET_LEVEL:.0%} model "
        f"confidence set. The certainty equivalent (CER), at a risk aversion of {RISK_AVERSION:g}, and the "
        "alpha against French's market are in percent a year. Turnover is a month's."
    )
    name = f"Tests on {dataset}" if dataset in results.board.datasets else "Tests of the means over datasets"
    return BoardTable(_view(results, stem, name, caption, columns), rows)


def tables_of(results: Results) -> Iterator[BoardTable]:
    """One for each stem that `board_tables` names."""
    for stem, (kind, subject) in board_tables(results.name, results.board).items():
        if kind == "ranking":
            yield _ranking(results, stem, subject)
        elif kind == "tests":
            yield _tests(results, stem, subject)
        else:
            yield (_periods if kind == "periods" else _costs)(results, stem)
