"""Did it last? For the leaderboard and a user's own study, the periods are slices of one backtest."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from netfolio.study.board import Board
from netfolio.study.exhibits import Cell, Key, Row, Table
from netfolio.study.standings import pick
from netfolio.study.study import Note, Study


def _table(study: Study, board: Board) -> Table:
    def cell(dataset: str, strategy: str, period: str) -> Cell:
        def picked(column: str, metric: str, unit: str, digits: int) -> Cell:
            key = Key(study.name, "", dataset, strategy, f"period={period}", metric)
            quantity = replace(board.standings[dataset], pick=pick(column, period, board.cost_bp, strategy))
            return Cell(key, quantity, unit=unit, digits=digits)

        test = picked("p_stepdown", "p_stepdown", "probability", 3)
        return replace(picked("difference", "sharpe_gap", "annual", 2), test=test)

    places = list(product(board.standings, ("before", "since")))
    rows = [
        Row([strategy], [cell(dataset, strategy, period) for dataset, period in places])
        for strategy in list(board.groups)[1:]
    ]
    caption = (
        f"Annualised net Sharpe ratio less that of {board.benchmark}, before {board.split} and since. Stars "
        "mark stepdown p-values below 10%, 5% and 1%."
    )
    columns = ["Before", "Since"] * len(board.standings)
    groups = [(dataset, 2) for dataset in board.standings]
    return Table(f"of-{study.name}", study.title, caption, ["Strategy"], columns, rows, groups)


def with_boards(lasted: Study, subjects: Sequence[Study]) -> Study:
    """The question, with a table for each subject that is a board and has a ``split``."""
    tables, notes = list(lasted.tables), list(lasted.notes)
    for study in subjects:
        if study.board and study.board.split:
            tables.append(_table(study, study.board))
        elif study.board:
            notes.append(
                Note(f"{study.title} is left out", f"Set {study.name}.split to the month that divides it.")
            )
    return replace(lasted, tables=tables, notes=notes)
