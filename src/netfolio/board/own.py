"""The user's own datasets and strategies, with the papers' tests, tables and figures."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from netfolio.backtest import performance
from netfolio.backtest.market import Market
from netfolio.backtest.remarks import market_warnings
from netfolio.backtest.schedule import schedule_for
from netfolio.board import entrants
from netfolio.board.settings import OwnSettings
from netfolio.board.study import Competition
from netfolio.data.dataset import Dataset
from netfolio.data.source import DataSource
from netfolio.data.tables.asset_values import read_asset_values
from netfolio.data.tables.options import options_from
from netfolio.errors import CombinationError, ConfigError
from netfolio.study.config_items import OwnDataset, OwnStrategy
from netfolio.study.exhibits import Cell, Figure, Key, Row, Table
from netfolio.study.item_sources import from_file, from_library
from netfolio.study.measures import BASIS_POINT, measure
from netfolio.study.model import Portfolio, Sample
from netfolio.study.pictures import cost_words, trade_off_figure, wealth_figure, weights_figure
from netfolio.study.standings import Bootstrap
from netfolio.study.study import Contest, Study
from netfolio.study.subset import OWN

Settle = Callable[[DataSource], DataSource]
LINES = 6


def _with_defaults(settings: OwnSettings) -> list[OwnDataset]:
    """The datasets, with the section's keys where they have none of their own."""
    entries = list(settings.datasets)
    for key in ("resample", "risk_free_units", "delisting_return"):
        value = getattr(settings, key)
        if value is None:
            continue
        takers = [entry for entry in entries if not entry.is_french]
        files = "files of your own"
        if key == "risk_free_units":
            takers = [entry for entry in takers if entry.risk_free]
            files += " that name a risk_free rate"
        if not takers or (key == "resample" and len(takers) < len(entries)):
            raise ConfigError(f"own.{key} applies only to {files}. Take it out, or set it on such a dataset.")
        for at, entry in enumerate(entries):
            if entry in takers and getattr(entry, key) is None:
                entries[at] = entry.model_copy(update={key: value})
    return entries


def sample_of(
    item: OwnDataset, settle: Settle, *, start: str, end: str, first: str | None = None, **timing: Any
) -> tuple[Sample, list[str]]:
    """With remarks on the assets of a user's file, which is read now. ``timing`` is for `schedule_for`."""
    last = None if end == "newest" else end
    if item.is_french:
        source, inputs = settle(from_library(item, start, last)), None
    else:
        source, inputs = from_file(item, end=last)
    warm_up = timing.pop("warm_up", 0)
    schedule = schedule_for(source.periods_per_year, excess=source.risk_free, **timing)
    schedule = replace(schedule, first=first, strict_first=first is not None, warm_up=warm_up)
    remarks = []
    if inputs and len(inputs.returns) > schedule.window:
        loss = item.delisting_return or 0.0
        dataset = Dataset(inputs.returns, source.periods_per_year, delisting_return=loss)
        try:
            remarks = [f"{item.label}: {sentence}" for sentence in market_warnings(Market(dataset, schedule))]
        except CombinationError as error:
            raise CombinationError(f"{item.label}: {error}") from None
    return Sample(item.label, source, schedule), remarks


def _planning_cost(entry: OwnDataset, settings: OwnSettings) -> float:
    """Where each asset has a cost of its own, their mean."""
    if not entry.costs:
        return settings.cost_bp * BASIS_POINT
    return float(read_asset_values(entry.costs, "costs", options_from(entry.costs_options)).mean())


def _performance_table(number: str, contest: Contest, competition: Competition) -> Table:
    def row(position: int, held: Portfolio) -> Row:
        def key(metric: str) -> Key:
            return Key(number, "", contest.sample.label, held.label, "", metric)

        def p_value(name: str) -> Cell | None:
            column = "p_value" if name == "p_single" else name
            return competition.p_value(key(name), column, competition.board.cost_bp) if position else None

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
            *map(p_value, ("p_single", "p_stepdown")),
        ]
        return Row([held.label], entries)

    caption = (
        "Annualised, with mean and volatility in percent. The net Sharpe ratio and the drawdown are "
        f"{cost_words(contest.cost)}. Turnover and the number of assets held are means over the trades. "
        f"Bootstrap p-values compare net Sharpe ratios with {contest.benchmark.label}, singly and allowing "
        "for the number of tests."
    )
    rows = [row(position, held) for position, held in enumerate(contest.entrants)]
    columns = ["Mean", "Volatility", "Sharpe", "Net Sharpe", "Turnover", "Drawdown", "Assets"]
    columns += ["p", "Stepdown p"]
    return Table(
        number, f"Performance on {contest.sample.label}", caption, ["Strategy"], columns, rows, best=[3]
    )


def _figures(contest: Contest, suffix: str) -> list[Figure]:
    """Of a few strategies, the user's first. The board's own figures show all."""
    shown = sorted(contest.rivals, key=lambda rival: rival not in contest.groups.get(OWN, ()))
    figures = [
        wealth_figure([contest.benchmark, *shown[: LINES - 1]], contest.cost, suffix),
        weights_figure(shown[:2], suffix),
    ]
    for at, figure in enumerate(figures):
        count = len({portfolio for quantity in figure.quantities() for portfolio in quantity.portfolios})
        if count < len(contest.entrants):
            caption = f"{figure.caption} It shows {count} of the {len(contest.entrants)} strategies."
            figures[at] = replace(figure, caption=caption)
    return figures


def declare(
    settings: OwnSettings, seed: int, settle: Settle, swept: bool = False, longest_window: int = 0
) -> Study:
    """In a sweep over windows, all wait for the ``longest_window``, so that they share one test period."""
    listed = entrants.expanded(settings.strategies)
    named = (item for item in listed if settings.benchmark in (item.use, item.label))
    benchmark = next(named, OwnStrategy(use=settings.benchmark))
    rivals = [item for item in listed if item != benchmark]
    if not rivals:
        raise ConfigError(
            f"own.strategies has nothing to set against the benchmark {settings.benchmark}. Add a strategy."
        )
    timing = settings.model_dump(include={"start", "end", "window", "step", "rebalance", "expanding"})
    warm_up = 0 if settings.test_start else longest_window
    contests, remarks = [], []
    for item in _with_defaults(settings):
        sample, sentences = sample_of(item, settle, first=settings.test_start, warm_up=warm_up, **timing)
        cost = _planning_cost(item, settings)
        contests.append(
            entrants.contest(sample, benchmark, rivals, cost=cost, seed=seed, own_costs=bool(item.costs))
        )
        remarks += sentences
    competition = Competition(
        contests=contests,
        items=[benchmark, *rivals],
        cost_bp=settings.cost_bp,
        costs_bp=settings.costs_bp,
        split=settings.split,
        bootstrap=Bootstrap(settings.block, settings.draws, seed),
    )
    tables, figures = [], []
    for index, contest in enumerate(contests, 1):
        tables.append(_performance_table(f"performance-{index}", contest, competition))
        tables.append(competition.cost_table(f"costs-{index}", contest))
        figures += _figures(contest, f"-{index}")
    return competition.study(
        "own",
        "Your data and strategies",
        swept=swept,
        introduction=remarks,
        tables=tables,
        figures=[*figures, trade_off_figure(contests)],
        role="own",
    )
