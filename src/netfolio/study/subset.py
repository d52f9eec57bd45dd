"""A paper cut down to the strategies that the config lists."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from netfolio.errors import ConfigError, suggestion
from netfolio.study.config_items import PaperStrategy
from netfolio.study.evidence import Claim
from netfolio.study.exhibits import Cell, Figure, Key, Row, Subhead, Table
from netfolio.study.model import Portfolio, Sample
from netfolio.study.study import Contest, Study

OWN = "Your own"


class Choice:
    """``labels`` are the paper's, and the ``benchmarks`` among them always stay."""

    def __init__(
        self, paper: str, entries: Sequence[PaperStrategy], labels: Iterable[str], benchmarks: Sequence[str]
    ) -> None:
        known = list(dict.fromkeys([*benchmarks, *labels]))
        self.own = {entry.label: entry for entry in entries if entry.is_own}
        for entry in entries:
            if entry.is_own and entry.label in known:
                raise ConfigError(
                    f"{paper}.strategies: the paper has a {entry.label} of its own. Give yours another name."
                )
            if not entry.is_own and (entry.use not in ("all", *known) or list(entry.stated) != ["use"]):
                raise ConfigError(
                    f"{paper}.strategies: {entry.use!r} must be a bare label of the paper, or your own "
                    f"file.py:function.{suggestion(entry.use, set(known) - {entry.use})} The labels are "
                    f"{', '.join(known)} and all."
                )
        listed = {*benchmarks, *(entry.use for entry in entries)}
        self.dropped = set() if "all" in listed else set(known) - listed

    def portfolio(self, label: str, sample: Sample) -> Portfolio:
        """Of a user's own strategy: a job of its own, so that editing it reruns no other."""
        return Portfolio(label, sample, self.own[label].rule, family=label, reads=self.own[label].reads)

    def applied(self, study: Study, spared: Callable[[Key], bool] = lambda _: False) -> Study:
        """Without the rows, comparisons and panels of the other strategies. Formulas need none, and stay."""

        def keeps(cell: Cell) -> bool:
            return not cell.quantity.portfolios or cell.key.strategy not in self.dropped or spared(cell.key)

        def cut(claim: Claim) -> Claim:
            return claim.only(lambda check: all(map(keeps, check.cells)))

        if not self.dropped:
            return study
        measured = {p for cell in study.cells.values() for p in cell.quantity.portfolios[:1]}
        needed = {p for cell in study.cells.values() if keeps(cell) for p in cell.quantity.portfolios}
        tables = [self._table(table, keeps) for table in study.tables]
        figures = [_figure_without(figure, measured - needed) for figure in study.figures]
        contests = [_contest_without(contest, measured - needed) for contest in study.contests]
        return replace(
            study,
            tables=[table for table in tables if table.rows],
            figures=[figure for figure in figures if figure.panels],
            claims=list(map(cut, study.claims)),
            probes=list(map(cut, study.probes)),
            contests=[contest for contest in contests if contest.groups],
            extra_cells=list(filter(keeps, study.extra_cells)),
        )

    def _table(self, table: Table, keeps: Callable[[Cell], bool]) -> Table:
        rows: list[Row | str] = []
        for row in table.rows:
            if isinstance(row, str) or (not row.cells and row.labels[0] not in self.dropped):
                rows.append(row)
            elif any(map(keeps, row.cells)):
                entries = [None if isinstance(e, Cell) and not keeps(e) else e for e in row.entries]
                rows.append(replace(row, entries=entries))
        return replace(table, rows=_without_empty_headings(rows))


def _without_empty_headings(rows: Sequence[Row | str]) -> list[Row | str]:
    kept: list[Row | str] = []
    for row in reversed(rows):
        after = kept[-1] if kept else ""
        over_subhead = isinstance(after, Subhead) and not isinstance(row, Subhead)
        if isinstance(row, Row) or isinstance(after, Row) or over_subhead:
            kept.append(row)
    return kept[::-1]


def _figure_without(figure: Figure, gone: set[Portfolio]) -> Figure:
    kept = [
        panel for panel in figure.panels if all(gone.isdisjoint(q.portfolios) for q in panel.quantities())
    ]
    return replace(figure, panels=kept)


def _contest_without(contest: Contest, gone: set[Portfolio]) -> Contest:
    groups = {name: [p for p in members if p not in gone] for name, members in contest.groups.items()}
    return replace(contest, groups={name: members for name, members in groups.items() if members})
