"""The one study: entrants against a benchmark, on each dataset, in each period and at each cost."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from netfolio.backtest.performance import sharpe, turnover
from netfolio.board.entrants import group_of, summary_of
from netfolio.catalogue import sources_of
from netfolio.errors import ConfigError
from netfolio.strategies.umve.strategy import Umve
from netfolio.study.board import Board
from netfolio.study.config_items import OwnStrategy
from netfolio.study.exhibits import Cell, Key, Row, Table, settings_text
from netfolio.study.measures import BASIS_POINT, measure
from netfolio.study.model import Portfolio, Quantity
from netfolio.study.standings import HIGHEST_COST, POOLED, Bootstrap, break_even_cost, pick, standings
from netfolio.study.study import Check, Claim, Contest, Study
from netfolio.study.subset import OWN
from netfolio.values import derive_seed, parts


def net_sharpe(table: str, portfolio: Portfolio, cost_bp: float | None) -> Cell:
    setting = settings_text(cost_bp=cost_bp)
    key = Key(table, "", portfolio.sample.label, portfolio.label, setting, "net_sharpe")
    cost = None if cost_bp is None else cost_bp * BASIS_POINT
    return Cell(key, measure(sharpe, portfolio, cost), unit="annual", digits=2)


@dataclass(frozen=True, kw_only=True)
class Competition:
    """``items`` are the strategies as the config lists them. They plan with ``cost_bp``, the headline."""

    contests: Sequence[Contest]
    items: Sequence[OwnStrategy]
    cost_bp: float
    costs_bp: Sequence[float]
    split: str | None
    bootstrap: Bootstrap

    def __post_init__(self) -> None:
        if any(contest.sample.label == POOLED for contest in self.contests):
            raise ConfigError(f"A dataset cannot be called {POOLED}, as their mean is. Give it another name.")

    @cached_property
    def board(self) -> Board:
        first = self.contests[0]
        labels = tuple(portfolio.label for portfolio in first.entrants)
        headline = None if any(contest.cost is None for contest in self.contests) else self.cost_bp
        rules = partial(
            standings,
            labels=labels,
            costs_bp=tuple(dict.fromkeys([headline, *self.costs_bp])),
            flat_bp=self.cost_bp,
            split=self.split,
        )
        fields = {contest.sample.label: contest.entrants for contest in self.contests}
        if len(fields) > 1:
            fields[POOLED] = [portfolio for contest in self.contests for portfolio in contest.entrants]
        quantities = {}
        for label, field in fields.items():
            bootstrap = replace(self.bootstrap, seed=derive_seed(self.bootstrap.seed, "luck", label))
            quantities[label] = Quantity(partial(rules, bootstrap=bootstrap), tuple(field))
        specs = {item.label: item.use for item in self.items}
        return Board(
            standings=quantities,
            cost_bp=headline,
            planning_bp=self.cost_bp,
            split=self.split,
            bootstrap=self.bootstrap,
            groups={label: group_of(specs[label]) for label in labels},
            summaries={label: summary_of(specs[label]) for label in labels},
            sources={label: sources_of(specs[label]) for label in labels},
            all_history=[p.label for p in first.entrants if any(isinstance(x, Umve) for x in parts(p.rule))],
        )

    def p_value(self, key: Key, column: str, cost_bp: float | None) -> Cell:
        """The ``p_value`` or ``p_stepdown`` of the key's strategy on its dataset, over the whole period."""
        picked = pick(column, "all", cost_bp, key.strategy)
        return Cell(
            key, replace(self.board.standings[key.dataset], pick=picked), unit="probability", digits=3
        )

    def cost_table(self, number: str, contest: Contest) -> Table:
        rows: list[Row | str] = [self._cost_row(number, contest, contest.benchmark)]
        for group, members in contest.groups.items():
            if len(contest.groups) > 1:
                rows.append(group)
            rows += [self._cost_row(number, contest, member) for member in members]
        caption = (
            "Annualised Sharpe ratios after each flat cost, the highest in bold. Turnover is a month's. The "
            f"break-even cost is the lowest at which {contest.benchmark.label} does as well: 0 if it does so "
            f"before costs, and ∞ if that takes more than {HIGHEST_COST / BASIS_POINT:,.0f} bp."
        )
        return Table(
            number,
            f"Sharpe ratio against cost on {contest.sample.label}",
            caption,
            stub=["Strategy"],
            columns=["Turnover", *(f"{cost_bp:g}" for cost_bp in self.costs_bp), "Break-even, bp"],
            rows=rows,
            groups=[("", 1), ("Net Sharpe ratio at a cost in bp", len(self.costs_bp)), ("", 1)],
            best=range(1, len(self.costs_bp) + 1),
        )

    def _cost_row(self, number: str, contest: Contest, portfolio: Portfolio) -> Row:
        key = Key(number, "", contest.sample.label, portfolio.label, "", "turnover")
        traded = Cell(key, measure(turnover, portfolio), unit="monthly", digits=3)
        even = None
        if portfolio != contest.benchmark:
            quantity = Quantity(break_even_cost, (portfolio, contest.benchmark))
            even = Cell(key._replace(metric="break_even_cost"), quantity, unit="bp", digits=0)
        ratios = [net_sharpe(number, portfolio, cost_bp) for cost_bp in self.costs_bp]
        return Row([portfolio.label], [traded, *ratios, even])

    def checks(self, table: str, cost_bp: float | None, only: str = "") -> Iterator[Check]:
        """That each rival, or ``only`` one, is ahead of the benchmark on each dataset."""
        for contest in self.contests:
            charged = self.cost_bp if cost_bp is None and contest.cost is not None else cost_bp
            cell = partial(net_sharpe, table.replace("{}", contest.sample.label), cost_bp=charged)
            for rival in contest.rivals:
                if only in ("", rival.label):
                    yield Check(
                        f"{contest.sample.label}, {rival.label}", cell(rival), ">", cell(contest.benchmark)
                    )

    def swept_claims(self) -> list[Claim]:
        """What a sweep follows: the field as a whole, and the user's strategies, or all if they are few."""
        board = self.board
        rivals = list(board.groups)[1:]
        followed = rivals if len(rivals) <= 8 else [label for label in rivals if board.groups[label] == OWN]
        texts = {"": f"Most strategies beat {board.benchmark} after costs."}
        texts |= {label: f"{label} beats {board.benchmark} after costs." for label in followed}
        return [Claim(text, list(self.checks("swept", board.cost_bp, only))) for only, text in texts.items()]

    def study(self, name: str, title: str, *, swept: bool = False, **fields: Any) -> Study:
        """``fields`` are those of `Study`. In a sweep it has claims, which the sweep's page follows."""
        if swept:
            fields["claims"] = self.swept_claims()
        fields.setdefault("board", self.board)
        return Study(name, title, contests=self.contests, **fields)
