"""Is it the seed? The cells of strategies that draw at random, less the same under the next seed."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from netfolio.errors import ConfigError
from netfolio.study import statistics
from netfolio.study.exhibits import Cell, Row, Table
from netfolio.study.model import Portfolio, Quantity
from netfolio.study.study import Study


def _relabelled(portfolio: Portfolio, first: Portfolio) -> Portfolio:
    if portfolio == first:
        return first
    return replace(
        portfolio, label=f"{portfolio.label}, another seed", family=f"{portfolio.family}-another-seed"
    )


def _move(paper: str, entry: Cell | str | None, other: Study) -> Cell | None:
    """None where the seed changes no strategy, or changes the data too."""
    if not isinstance(entry, Cell) or entry.key not in other.cells:
        return None
    first, second = entry.quantity, other.cells[entry.key].quantity
    if first.portfolios == second.portfolios or [*first.all_samples()] != [*second.all_samples()]:
        return None
    function = partial(
        statistics.moved, function=first.function, count=len(first.portfolios), pick=first.pick
    )
    portfolios = (*first.portfolios, *map(_relabelled, second.portfolios, first.portfolios))
    key = entry.key._replace(table=f"{paper}:{entry.key.table}")
    return replace(
        entry, key=key, quantity=Quantity(function, portfolios, first.samples, first.cost), test=None
    )


def _table(paper: Study, table: Table, other: Study) -> Table | None:
    rows: list[Row | str] = []
    for row in table.rows:
        if isinstance(row, str):
            rows.append(row)
        elif any(entries := [_move(paper.name, entry, other) for entry in row.entries]):
            rows.append(replace(row, entries=entries))
    if all(isinstance(row, str) for row in rows):
        return None
    return replace(
        table,
        number=f"{paper.name}-{table.number}",
        title=f"{paper.title}, {table.name}",
        caption=(
            "Each number under the next seed, less that under this run's, in the units of the paper's table."
        ),
        rows=rows,
        best=(),
    )


def declare(papers: Sequence[Study], reseeded: Callable[[str], Study]) -> Study:
    """``reseeded`` gives a paper under the next seed."""
    pairs = [(paper, reseeded(paper.name)) for paper in papers]
    tables = [_table(paper, table, other) for paper, other in pairs for table in paper.tables]
    if not any(tables):
        raise ConfigError(
            "questions.ask has seeds, but no strategy here draws at random. Add kirby2012 to papers."
        )
    return Study(
        "seeds",
        "Is it the seed?",
        [
            "A search that tries parameters at random ends on slightly different ones under another seed, "
            "and sometimes on another peak of nearly the same height. The portfolio then trades "
            "differently.",
            "These tables show how far one other seed moves each number. A gap from the paper that is no "
            "larger says little. One seed is one draw of that noise, not a bound on it.",
        ],
        tables=list(filter(None, tables)),
        role="question",
    )
