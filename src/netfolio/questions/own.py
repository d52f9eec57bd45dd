"""The user's own datasets and strategies, with the papers' tests, tables and figures."""

from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from netfolio.backtest.schedule import Schedule
from netfolio.data.needs import UserFile
from netfolio.data.tables.options import ReadOptions
from netfolio.errors import ConfigError, DataError
from netfolio.questions.costs import cost_table
from netfolio.questions.entrants import OWN, entrant, paper_of
from netfolio.questions.luck import joint_test
from netfolio.recipe import call
from netfolio.study import samples
from netfolio.study.exhibits import Cell, Key, Row, Table
from netfolio.study.measures import BASIS_POINT, measure
from netfolio.study.model import Portfolio, Sample
from netfolio.study.pictures import cost_words, trade_off_figure, wealth_figure, weights_figure
from netfolio.study.settings import BasisPoints, Count, Draws, Listed, Month, Section, section_of, setting
from netfolio.study.study import Contest, Study

LINES = 6
LEVEL = 0.05
ReadSection: Any = section_of(ReadOptions)


class OwnDataset(ReadSection):
    path: str = setting(..., "The file, or one of 6FF, 10Ind, 25FF, 30Ind and 48Ind.", min_length=1)
    name: str = setting("", "Its name in the report; by default the file's.")
    risk_free: str | None = setting(None, "The column that holds the risk-free rate.")
    costs: str | None = setting(None, "A file with a cost for each asset, charged in place of cost_bp.")
    simulated: bool = setting(False, "Label the data as simulated wherever it shows.")

    @property
    def label(self) -> str:
        return self.name or Path(self.path).stem


class OwnStrategy(Section):
    use: str = setting(
        ..., "A name from `netfolio strategies`, or file.py:function, with any (option=value)."
    )
    name: str = setting("", "Its name in the report.")

    @property
    def label(self) -> str:
        return self.name or self.use.rpartition(".py:")[2]


def _short(section: Any, key: str) -> BeforeValidator:
    """A bare text stands for the one key that is required."""
    return BeforeValidator(lambda value: {key: value} if isinstance(value, str) else value, str | section)


class OwnSettings(Section):
    datasets: Listed[Annotated[OwnDataset, _short(OwnDataset, "path")]] = setting(
        (), "Your files; see docs/your-own.md."
    )
    strategies: Listed[Annotated[OwnStrategy, _short(OwnStrategy, "use")]] = setting(
        ("min-variance", "ledoit-wolf", "stable-ledoit-wolf"),
        "Names from `netfolio strategies`, or file.py:function.",
        min_length=1,
    )
    benchmark: str = setting("equal-weight", "The strategy that the others are tested against.")
    window: Count = setting(60, "The rows in each estimation window.", ge=2)
    step: Count = setting(1, "The rows between trades.")
    cost_bp: BasisPoints = setting(50, "The cost of each unit traded.")
    costs_bp: Listed[BasisPoints] = setting(
        (0, 10, 25, 50, 100), "The costs in the table of break-even costs.", min_length=1
    )
    start: Month = setting(
        "1969-07", "The first month of French's datasets, if their own start is not given."
    )
    block: Count = setting(5, "The bootstrap's block length.")
    draws: Draws = setting(4999, "Bootstrap draws.")

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        for kind, labels in (
            ("datasets", [d.label for d in self.datasets]),
            ("strategies", [s.label for s in self.strategies]),
        ):
            if repeated := [label for label in labels if labels.count(label) > 1]:
                raise ValueError(f"two {kind} are called {repeated[0]}; give one a name")
        return self


def _sample(entry: OwnDataset, s: OwnSettings) -> tuple[Sample, int, float]:
    """The sample, its periods a year and its mean cost. Files are read now, so that faults show at once."""
    cost = s.cost_bp * BASIS_POINT
    if entry.path in samples.FRENCH_FILES:
        source = samples.french(entry.path, entry.start or s.start, entry.end, entry.weighting)
        return Sample(entry.label, source, Schedule(s.window, s.step, excess=True)), 12, cost
    from netfolio.api.reading import read_inputs

    options = ReadOptions(**{option.name: getattr(entry, option.name) for option in fields(ReadOptions)})
    path, costs = (name and str(Path(name).expanduser()) for name in (entry.path, entry.costs))
    try:
        inputs = read_inputs(str(path), options, entry.risk_free, costs)
    except DataError as error:
        raise DataError(
            f"{error} (In a config, an option such as --date-order is the dataset's key date_order.)"
        ) from error
    files = {"path": UserFile(str(path)), "costs": costs and UserFile(costs)}
    source = call(
        "api.reading:own_dataset",
        options=options,
        risk_free=entry.risk_free,
        simulated=entry.simulated,
        **files,
    )
    sample = Sample(entry.label, source, Schedule(s.window, s.step, excess=bool(entry.risk_free)))
    return sample, inputs.periods_per_year, cost if inputs.costs is None else float(inputs.costs.mean())


def _contest(entry: OwnDataset, s: OwnSettings) -> Contest:
    sample, periods_per_year, cost = _sample(entry, s)
    benchmark = next(
        (each for each in s.strategies if s.benchmark in (each.use, each.label)), OwnStrategy(use=s.benchmark)
    )
    groups: dict[str, list[Portfolio]] = {}
    for each in (each for each in s.strategies if each != benchmark):
        groups.setdefault(paper_of(each.use), []).append(
            entrant(each.use, sample, cost, periods_per_year, each.label)
        )
    if not groups:
        raise ConfigError(
            f"own.strategies has nothing to set against the benchmark {s.benchmark}. Add a strategy."
        )
    return Contest(
        entrant(benchmark.use, sample, cost, periods_per_year, benchmark.label),
        groups,
        None if entry.costs else cost,
    )


def _performance_table(number: str, contest: Contest, s: OwnSettings, seed: int) -> Table:
    def row(position: int, held: Portfolio) -> Row:
        def key(metric: str) -> Key:
            return Key(number, "", contest.sample.label, held.label, "", metric)

        def p_value(name: str) -> Cell | None:
            test = joint_test(contest, f"{name}_{position}", s.block, s.draws, seed, LEVEL)
            return Cell(key(f"p_{name}"), test, "probability", 3) if position else None

        entries = [
            *(Cell(key(metric), measure(metric, held), "annual_pct", 2) for metric in ("mean", "volatility")),
            Cell(key("sharpe"), measure("sharpe", held), "annual", 2),
            Cell(key("net_sharpe"), measure("sharpe", held, contest.cost), "annual", 2),
            Cell(key("turnover"), measure("turnover", held), "fraction", 3),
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
        "own", "Your data and strategies", [introduction], tables=tables, figures=figures, contests=contests
    )
