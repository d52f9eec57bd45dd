"""A paper cut down to the strategies that the config lists."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from netfolio.errors import ConfigError, suggestion
from netfolio.study.config_items import PaperStrategy
from netfolio.study.evidence import Claim
from netfolio.study.exhibits import Cell, Key, Row, Table
from netfolio.study.model import Portfolio, Sample
from netfolio.study.study import Study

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

        def claim(old: Claim) -> Claim:
            return replace(old, checks=[check for check in old.checks if all(map(keeps, check.cells))])

        if not self.dropped:
            return study
        cells = study.cells.values()
        gone = {p for cell in cells for p in cell.quantity.portfolios[:1]} - {
            p for cell in cells if keeps(cell) for p in cell.quantity.portfolios
        }
        figures = [
            replace(
                figure,
                panels=[
                    panel
                    for panel in figure.panels
                    if not any(gone & set(q.portfolios) for q in panel.quantities())
                ],
            )
            for figure in study.figures
        ]
        contests = [
            replace(
                contest,
                groups={
                    name: kept
                    for name, members in contest.groups.items()
                    if (kept := [p for p in members if p not in gone])
                },
            )
            for contest in study.contests
        ]
        return replace(
            study,
            tables=[table for old in study.tables if (table := self._table(old, keeps)).rows],
            figures=[figure for figure in figures if figure.panels],
            claims=list(map(claim, study.claims)),
            probes=list(map(claim, study.probes)),
            contests=[contest for contest in contests if contest.groups],
            extra_cells=list(filter(keeps, study.extra_cells)),
        )

    def _table(self, table: Table, keeps: Callable[[Cell], bool]) -> Table:
        def rows() -> Iterator[Row | str]:
            for row in table.rows:
                if isinstance(row, str):
                    yield row
                elif not (cells := [each for each in row.entries if isinstance(each, Cell)]):
                    yield from [row] * (row.labels[0] not in self.dropped)
                elif any(map(keeps, cells)):
                    yield replace(
                        row,
                        entries=[None if isinstance(e, Cell) and not keeps(e) else e for e in row.entries],
                    )

        # A panel's heading stays only if a row follows it.
        return replace(
            table,
            rows=[
                row
                for row, after in pairwise([*rows(), ""])
                if not (isinstance(row, str) and isinstance(after, str))
            ],
        )
