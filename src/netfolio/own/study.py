"""The user's own datasets and strategies, with the papers' tests, tables and figures."""

from collections.abc import Callable
from dataclasses import replace

from netfolio.backtest import performance
from netfolio.backtest.market import Market
from netfolio.backtest.remarks import market_warnings
from netfolio.backtest.schedule import schedule_for
from netfolio.data.dataset import Dataset
from netfolio.data.source import DataSource
from netfolio.data.tables.asset_values import read_asset_values
from netfolio.data.tables.options import options_from
from netfolio.errors import ConfigError
from netfolio.own.settings import OwnSettings
from netfolio.questions.costs import cost_table
from netfolio.questions.entrants import entrant, paper_of
from netfolio.questions.luck import joint_test
from netfolio.study.config_items import OwnDataset, OwnStrategy
from netfolio.study.exhibits import Cell, Key, Row, Table
from netfolio.study.item_sources import from_file, from_library
from netfolio.study.measures import BASIS_POINT, measure
from netfolio.study.model import Portfolio, Sample
from netfolio.study.pictures import cost_words, trade_off_figure, wealth_figure, weights_figure
from netfolio.study.study import Contest, Study
from netfolio.study.subset import OWN

Settle = Callable[[DataSource], DataSource]
LINES = 6
LEVEL = 0.05


def _with_defaults(s: OwnSettings) -> list[OwnDataset]:
    """The datasets, with the section's keys where they have none of their own."""
    entries = list(s.datasets)
    for key in ("resample", "risk_free_units", "delisting_return"):
        value = getattr(s, key)
        if value is None:
            continue
        takers = [
            each for each in entries if not each.is_french and (each.risk_free or key != "risk_free_units")
        ]
        if not takers or (key == "resample" and len(takers) < len(entries)):
            files = "files of your own" + (" that name a risk_free rate" if key == "risk_free_units" else "")
            raise ConfigError(f"own.{key} applies only to {files}. Take it out, or set it on such a dataset.")
        entries = [
            each.model_copy(update={key: value}) if each in takers and getattr(each, key) is None else each
            for each in entries
        ]
    return entries


def _sample(entry: OwnDataset, s: OwnSettings, settle: Settle) -> tuple[Sample, list[str]]:
    """With remarks on the assets of a user's file, which is read now."""
    if entry.is_french:
        source, inputs = settle(from_library(entry, s.start, None)), None
    else:
        source, inputs = from_file(entry)
    schedule = schedule_for(
        source.periods_per_year, s.window, s.step, s.rebalance, s.expanding, source.risk_free
    )
    remarks = []
    if inputs and len(inputs.returns) > s.window:
        loss = entry.delisting_return or 0.0
        dataset = Dataset(inputs.returns, source.periods_per_year, delisting_return=loss)
        remarks = [f"{entry.label}: {sentence}" for sentence in market_warnings(Market(dataset, schedule))]
    return Sample(entry.label, source, schedule), remarks


def _planning_cost(entry: OwnDataset, s: OwnSettings) -> float:
    """Where each asset has a cost of its own, their mean."""
    if not entry.costs:
        return s.cost_bp * BASIS_POINT
    return float(read_asset_values(entry.costs, "costs", options_from(entry.costs_options)).mean())


def _entered(strategy: OwnStrategy, sample: Sample, cost: float, periods_per_year: int) -> Portfolio:
    return replace(
        entrant(strategy.use, sample, cost, periods_per_year, strategy.label), reads=strategy.reads
    )


def _contest(entry: OwnDataset, sample: Sample, s: OwnSettings) -> Contest:
    periods_per_year, cost = sample.source.periods_per_year, _planning_cost(entry, s)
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
            Cell(
                key("max_drawdown"),
                measure(performance.max_drawdown, held, contest.cost),
                unit="fraction",
                digits=2,
            ),
            Cell(key("assets_held"), measure(performance.assets_held, held), unit="count", digits=1),
            *map(p_value, ("single", "stepdown")),
        ]
        return Row([held.label], entries)

    caption = (
        "Annualised, with mean and volatility in percent. The net Sharpe ratio and the drawdown are "
        f"{cost_words(contest.cost)}. Turnover and the number of assets held are means over the trades. "
        f"Bootstrap p-values compare net Sharpe ratios with {contest.benchmark.label}, singly and allowing "
        "for the number of tests."
    )
    rows = [row(position, held) for position, held in enumerate([contest.benchmark, *contest.rivals])]
    columns = [
        "Mean",
        "Volatility",
        "Sharpe",
        "Net Sharpe",
        "Turnover",
        "Drawdown",
        "Assets",
        "p",
        "Stepdown p",
    ]
    return Table(
        number, f"Performance on {contest.sample.label}", caption, ["Strategy"], columns, rows, best=[3]
    )


def declare(s: OwnSettings, seed: int, settle: Settle) -> Study:
    samples = [(entry, *_sample(entry, s, settle)) for entry in _with_defaults(s)]
    contests = [_contest(entry, sample, s) for entry, sample, _ in samples]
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
        "Each portfolio is formed from "
        f"{f'all past rows, at least {s.window},' if s.expanding else f'the last {s.window} rows'} and "
        f"{f'trades are {s.rebalance}' if s.rebalance else f'held for {s.step}'}. The first is free; every "
        "later trade pays its cost. Returns are in excess of the risk-free rate where the dataset has one."
    )
    figures.append(trade_off_figure(contests))
    return Study(
        "own",
        "Your data and strategies",
        [introduction, *(sentence for _, _, remarks in samples for sentence in remarks)],
        tables=tables,
        figures=figures,
        contests=contests,
        role="own",
    )
