"""Is it the seed? The cells of strategies that draw at random, less the same under the next seed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from netfolio.errors import ConfigError
from netfolio.study import statistics
from netfolio.study.exhibits import Cell, Row, Table
from netfolio.study.model import Portfolio, Quantity
from netfolio.study.study import Claim, Study


def _relabelled(portfolio: Portfolio, first: Portfolio) -> Portfolio:
    if portfolio == first:
        return first
    return replace(
        portfolio, label=f"{portfolio.label}, another seed", family=f"{portfolio.family}-another-seed"
    )


def _reseeded(cell: Cell, other: Study) -> tuple[Portfolio, ...]:
    """The cell's portfolios under the next seed; none if that changes no strategy, or the data too."""
    first, second = cell.quantity, other.cells.get(cell.key, cell).quantity
    if first.portfolios == second.portfolios or [*first.all_samples()] != [*second.all_samples()]:
        return ()
    return tuple(map(_relabelled, second.portfolios, first.portfolios))


def _move(paper: str, entry: Cell | str | None, other: Study) -> Cell | None:
    if not isinstance(entry, Cell):
        return None
    reseeded = _reseeded(entry, other)
    if not reseeded:
        return None
    first = entry.quantity
    function = partial(
        statistics.moved, function=first.function, count=len(first.portfolios), pick=first.pick
    )
    portfolios = (*first.portfolios, *reseeded)
    key = entry.key._replace(table=f"{paper}:{entry.key.table}")
    return replace(
        entry, key=key, quantity=Quantity(function, portfolios, first.samples, first.cost), test=None
    )


def _table(paper: Study, table: Table, other: Study) -> Table | None:
    rows: list[Row | str] = []
    for row in table.rows:
        if isinstance(row, str):
            rows.append(row)
            continue
        entries = [_move(paper.name, entry, other) for entry in row.entries]
        if any(entries):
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


def _claims(paper: Study, other: Study) -> Iterator[Claim]:
    def again(cell: Cell) -> Cell:
        quantity = replace(cell.quantity, portfolios=_reseeded(cell, other) or cell.quantity.portfolios)
        key = cell.key._replace(table=f"{paper.name}-next-seed:{cell.key.table}")
        return replace(cell, key=key, quantity=quantity, test=cell.test and again(cell.test))

    for claim in paper.claims:
        if any(_reseeded(cell, other) for check in claim.checks for cell in check.cells):
            where = f"{paper.title}, under the next seed"
            yield replace(claim, where=where, beside=()).with_cells(again)


def declare(papers: Sequence[Study], reseeded: Callable[[str], Study]) -> Study:
    """``reseeded`` gives a paper under the next seed."""
    pairs = [(paper, reseeded(paper.name)) for paper in papers]
    tables = [_table(paper, table, other) for paper, other in pairs for table in paper.tables]
    if not any(tables):
        raise ConfigError(
            "questions.ask has seeds, but no strategy here draws at random. Add kirby2012 to papers, or "
            "umve to the strategies."
        )
    return Study(
        "seeds",
        "Is it the seed?",
        [
            "A search that tries parameters at random ends on slightly different ones under another seed, "
            "and sometimes on another peak of nearly the same height. The portfolio then trades "
            "differently.",
            "The claims are judged here again under one other seed, to set beside their verdicts on the "
            "paper's page. The tables show how far that seed moves each number. It is one draw of the noise, "
            "not a bound on it.",
        ],
        tables=list(filter(None, tables)),
        claims=[claim for paper, other in pairs for claim in _claims(paper, other)],
        role="question",
    )
