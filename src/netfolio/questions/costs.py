"""Which wins, and at what cost? All strategies on the same datasets, dates and accounts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from netfolio.backtest.performance import sharpe, turnover
from netfolio.backtest.schedule import Schedule
from netfolio.catalogue import CATALOGUE, RIVAL, STABLE_PREFIXES
from netfolio.questions.entrants import entrant, paper_of
from netfolio.questions.luck import joint_test
from netfolio.questions.settings import QuestionSettings
from netfolio.study import samples, series, statistics
from netfolio.study.exhibits import Cell, Figure, Key, Panel, Row, Table, settings_text
from netfolio.study.measures import BASIS_POINT, measure
from netfolio.study.model import Portfolio, Quantity, Sample
from netfolio.study.study import Check, Claim, Contest, Note, Study

LIMIT_BP = 1000


def every_strategy() -> list[str]:
    """The papers' strategies without the variants that they only mention, plus the stable strategies."""
    names = [name for name, entry in CATALOGUE.items() if entry.paper != RIVAL]
    plain = [name for name in names if name != "equal-weight" and not name.endswith(("-rolling", "-cv"))]
    stabilised = [
        name for name in plain if CATALOGUE[name].paper == "kourtis2015" and not CATALOGUE[name].uses_cost
    ]
    return plain + [
        prefix + name
        for prefix in STABLE_PREFIXES
        for name in (*stabilised, "shrunk-inverse", "shrunk-inverse-momentum")
    ]


def net_sharpe(table: str, portfolio: Portfolio, cost_bp: float) -> Cell:
    key = Key(
        table, "", portfolio.sample.label, portfolio.label, settings_text(cost_bp=cost_bp), "net_sharpe"
    )
    return Cell(key, measure(sharpe, portfolio, cost_bp * BASIS_POINT), unit="annual", digits=2)


def cost_table(number: str, contest: Contest, costs_bp: Sequence[float]) -> Table:
    def row(portfolio: Portfolio) -> Row:
        key = Key(number, "", contest.sample.label, portfolio.label, "", "turnover")
        even = Quantity(
            partial(statistics.break_even_cost, limit=LIMIT_BP * BASIS_POINT), (portfolio, contest.benchmark)
        )
        entries = [
            Cell(key, measure(partial(turnover, per="month"), portfolio), unit="monthly", digits=3),
            *(net_sharpe(number, portfolio, cost_bp) for cost_bp in costs_bp),
            None
            if portfolio == contest.benchmark
            else Cell(key._replace(metric="break_even_cost"), even, unit="bp", digits=0),
        ]
        return Row([portfolio.label], entries)

    rows: list[Row | str] = [row(contest.benchmark)]
    for group, members in contest.groups.items():
        if len(contest.groups) > 1:
            rows.append(group)
        rows += map(row, members)
    caption = (
        "Annualised Sharpe ratios after each flat cost, the highest in bold. Turnover is a month's. The "
        f"break-even cost is the lowest at which {contest.benchmark.label} does as well: 0 if it does so "
        f"before costs, and ∞ if that takes more than {LIMIT_BP:,} bp."
    )
    columns = ["Turnover", *(f"{cost_bp:g}" for cost_bp in costs_bp), "Break-even, bp"]
    groups = [("", 1), ("Net Sharpe ratio at a cost in bp", len(costs_bp)), ("", 1)]
    title = f"Sharpe ratio against cost on {contest.sample.label}"
    return Table(
        number, title, caption, ["Strategy"], columns, rows, groups, best=range(1, len(costs_bp) + 1)
    )


def _panel(contest: Contest, costs_bp: Sequence[float]) -> Panel:
    members = {"": [contest.benchmark], **contest.groups}
    lines = partial(
        series.best_against_cost,
        labels=[portfolio.label for group in members.values() for portfolio in group],
        groups=[name for name, group in members.items() for _ in group],
        costs_bp=sorted(costs_bp),
    )
    data = Quantity(lines, (contest.benchmark, *contest.rivals), cost=contest.cost)
    return Panel(contest.sample.label, "lines", data, "Cost, bp", "Net Sharpe ratio")


def _claim(contests: Sequence[Contest], cost_bp: float) -> Claim:
    checks = [
        Check(
            f"{c.sample.label}, {rival.label}",
            net_sharpe(f"on-{c.sample.label}", rival, cost_bp),
            ">",
            net_sharpe(f"on-{c.sample.label}", c.benchmark, cost_bp),
        )
        for c in contests
        for rival in c.rivals
    ]
    return Claim(f"At a cost of {cost_bp:g} bp, most strategies beat 1/N.", checks)


def _stepdown(contest: Contest, cost_bp: float, s: QuestionSettings, seed: int) -> Iterator[Cell]:
    charged = replace(contest, cost=cost_bp * BASIS_POINT)
    for position, rival in enumerate(contest.rivals, 1):
        key = net_sharpe(f"on-{contest.sample.label}", rival, cost_bp).key._replace(metric="p_stepdown")
        test = joint_test(charged, f"stepdown_{position}", s.block, s.draws, seed, s.level)
        yield Cell(key, test, unit="probability", digits=3)


def declare(s: QuestionSettings, seed: int) -> Study:
    cost, contests = s.assumed_cost_bp * BASIS_POINT, []
    for name in s.datasets:
        sample = Sample(
            name,
            samples.french(name, s.start, None if s.end == "newest" else s.end),
            Schedule(s.window, first=s.test_start, excess=True, stop_at_ruin=True),
        )
        groups: dict[str, list[Portfolio]] = {}
        for spec in (spec for spec in s.strategies or every_strategy() if spec != "equal-weight"):
            groups.setdefault(paper_of(spec), []).append(entrant(spec, sample, cost, 12))
        contests.append(Contest(entrant("equal-weight", sample, cost, 12), groups, cost))

    caption = (
        f"Each paper's best strategy at {s.assumed_cost_bp:g} bp, and 1/N. The best is picked with "
        "hindsight, which flatters it, and more so where a paper has many."
    )
    return Study(
        "costs",
        "Which wins, and at what cost?",
        [
            "Each paper has its own data, dates, costs and accounts, so their tables cannot be set side by "
            f"side. Here the strategies meet on value-weighted excess returns from {s.test_start} to "
            f"{s.end}, with a window of {s.window} months.",
            f"Those that look at costs plan for {s.assumed_cost_bp:g} bp. Their weights are then charged "
            "each cost in turn.",
        ],
        tables=[cost_table(f"on-{contest.sample.label}", contest, s.costs_bp) for contest in contests],
        figures=[
            Figure(
                "lines", "Net Sharpe ratio against cost", caption, [_panel(c, s.costs_bp) for c in contests]
            )
        ],
        role="question",
        names_winners=True,
        claims=[_claim(contests, cost_bp) for cost_bp in sorted({min(s.costs_bp), max(s.costs_bp)})],
        extra_cells=[
            cell for c in contests for cost_bp in s.costs_bp for cell in _stepdown(c, cost_bp, s, seed)
        ],
        notes=[
            Note(
                "Some play away from home",
                "Ledoit and Wolf's portfolios were designed for daily returns of a thousand stocks, and "
                "Kirby and Ostdiek's for equal-weighted portfolios. UMVE tunes on all history, where the "
                "others see only the window.",
            )
        ],
    )
