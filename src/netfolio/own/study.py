"""The user's own datasets and strategies, with the papers' tests, tables and figures."""

from dataclasses import replace

from netfolio.backtest import performance
from netfolio.backtest.schedule import Schedule
from netfolio.errors import ConfigError
from netfolio.own.settings import OwnSettings
from netfolio.questions.costs import cost_table
from netfolio.questions.entrants import entrant, paper_of
from netfolio.questions.luck import joint_test
from netfolio.study.entries import OwnDataset, OwnStrategy, from_file, from_library
from netfolio.study.exhibits import Cell, Key, Row, Table
from netfolio.study.measures import BASIS_POINT, measure
from netfolio.study.model import Portfolio, Sample
from netfolio.study.pictures import cost_words, trade_off_figure, wealth_figure, weights_figure
from netfolio.study.study import Contest, Study
from netfolio.study.subset import OWN

LINES = 6
LEVEL = 0.05


def _sample(entry: OwnDataset, s: OwnSettings) -> tuple[Sample, int, float]:
    """The sample, its periods a year and its mean cost."""
    data = from_library(entry, s.start, None) if entry.is_french else from_file(entry)
    schedule = Schedule(s.window, s.step, excess=entry.is_french or bool(entry.risk_free))
    cost = s.cost_bp * BASIS_POINT if data.cost is None else data.cost
    return Sample(entry.label, data.source, schedule, rows=data.rows), data.periods_per_year, cost


def _entered(strategy: OwnStrategy, sample: Sample, cost: float, periods_per_year: int) -> Portfolio:
    return replace(
        entrant(strategy.use, sample, cost, periods_per_year, strategy.label), reads=strategy.reads
    )


def _contest(entry: OwnDataset, s: OwnSettings) -> Contest:
    sample, periods_per_year, cost = _sample(entry, s)
    benchmark = next(
        (each for each in s.strategies if s.benchmark in (each.use, each.label)), OwnStrategy(use=s.benchmark)
    )
    groups: dict[str, list[Portfolio]] = {}
    for each in (each for each in s.strategies if each != benchmark):
        groups.setdefault(paper_of(each.use), []).append(_entered(each, sample, cost, periods_per_year))
    if not groups:
        raise ConfigError(
            f"own.strategies has nothing to set against the benchmark {s.benchmark}. Add a strategy."
        )
    return Contest(_entered(benchmark, sample, cost, periods_per_year), groups, None if entry.costs else cost)


def _performance_table(number: str, contest: Contest, s: OwnSettings, seed: int) -> Table:
    def row(position: int, held: Portfolio) -> Row:
        def key(metric: str) -> Key:
            return Key(number, "", contest.sample.label, held.label, "", metric)

        def p_value(name: str) -> Cell | None:
            test = joint_test(contest, f"{name}_{position}", s.block, s.draws, seed, LEVEL)
            return Cell(key(f"p_{name}"), test, unit="probability", digits=3) if position else None

        entries = [
            Cell(key("mean"), measure(performance.mean, held), unit="annual_pct", digits=2),
            Cell(key("volatility"), measure(performance.volatility, held), unit="annual_pct", digits=2),
            Cell(key("sharpe"), measure(performance.sharpe, held), unit="annual", digits=2),
            Cell(key("net_sharpe"), measure(performance.sharpe, held, contest.cost), unit="annual", digits=2),
            Cell(key("turnover"), measure(performance.turnover, held), unit="fraction", digits=3),
            *map(p_value, ("single", "stepdown")),
        ]
        return Row([held.label], entries)

    caption = (
        "Annualised, with mean and volatility in percent. The net Sharpe ratio is "
        f"{cost_words(contest.cost)}, and turnover is that of one trade. Bootstrap p-values compare net "
        f"Sharpe ratios with {contest.benchmark.label}, singly and allowing for the number of tests."
    )
    rows = [row(position, held) for position, held in enumerate([contest.benchmark, *contest.rivals])]
    columns = ["Mean", "Volatility", "Sharpe", "Net Sharpe", "Turnover", "p", "Stepdown p"]
    return Table(
        number, f"Performance on {contest.sample.label}", caption, ["Strategy"], columns, rows, best=[3]
    )


def declare(s: OwnSettings, seed: int) -> Study:
    contests = [_contest(entry, s) for entry in s.datasets]
    tables, figures = [], []
    for index, contest in enumerate(contests, 1):
        tables += [
            _performance_table(f"performance-{index}", contest, s, seed),
            cost_table(f"costs-{index}", contest, s.costs_bp),
        ]
        shown = sorted(contest.rivals, key=lambda rival: rival not in contest.groups.get(OWN, ()))
        figures += [
            wealth_figure([contest.benchmark, *shown[: LINES - 1]], contest.cost, f"-{index}"),
            weights_figure(shown[:2], f"-{index}"),
        ]
    introduction = (
        f"Each portfolio is formed from the last {s.window} rows and held for {s.step}. The first is free; "
        "every later trade pays its cost. Returns are in excess of the risk-free rate where the dataset has "
        "one."
    )
    figures.append(trade_off_figure(contests))
    return Study(
        "own",
        "Your data and strategies",
        [introduction],
        tables=tables,
        figures=figures,
        contests=contests,
        role="own",
    )
