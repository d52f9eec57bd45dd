"""The leaderboard, whose rules were fixed before any result was seen: docs/leaderboard.md."""

from dataclasses import replace

from netfolio.board.entrants import STANDARD, contest, expanded
from netfolio.board.own import Settle, sample_of
from netfolio.board.settings import LeaderboardSettings
from netfolio.board.study import Competition
from netfolio.data.french.datasets import WithBills
from netfolio.data.source import DataSource
from netfolio.errors import ConfigError
from netfolio.study.config_items import OwnDataset, OwnStrategy
from netfolio.study.measures import BASIS_POINT
from netfolio.study.model import Sample
from netfolio.study.standings import Bootstrap
from netfolio.study.study import Note, Study

BENCHMARK = OwnStrategy(use="equal-weight")
# The first month of history. Before 1969-07 some of the 48 industries lack returns.
HISTORY, LATER_HISTORY = "1946-01", {"48Ind": "1969-07", "8Int": "1977-01", "16Int": "1977-01"}
# Of the dates, labels and numbers of each dataset in vintage 202412, however its file was saved.
PINNED = {
    "6FF": "4b319c0711bd79ce",
    "10Ind": "0a0ffe8c819d6f75",
    "25FF": "be504f1451215bb2",
    "48Ind": "c4f43e232ad3af96",
}
AWAY = Note(
    "Some play away from home",
    "Ledoit and Wolf's portfolios were designed for daily returns of a thousand stocks, and Kirby and "
    "Ostdiek's for equal-weighted portfolios. A low rank here refutes neither paper.",
)


def _sample(item: OwnDataset, settings: LeaderboardSettings, settle: Settle) -> Sample:
    def in_its_vintage(source: DataSource) -> DataSource:
        return settle(replace(source, vintage=settings.vintage) if isinstance(source, WithBills) else source)

    sample, _ = sample_of(
        item,
        in_its_vintage,
        start=LATER_HISTORY.get(item.path, HISTORY),
        end=settings.end,
        window=settings.window,
        first=settings.test_start,
    )
    if sample.source.periods_per_year != 12 or item.costs:
        raise ConfigError(
            f"leaderboard: {item.label} must be monthly, and without costs of its own. Set resample: "
            "monthly, or run it under own."
        )
    return sample


def _departures(settings: LeaderboardSettings, entered: list[OwnStrategy]) -> list[str]:
    """Further entrants change no rule."""
    changed = [key for key in settings.changes() if key != "strategies"]
    if not {item.use for item in entered}.issuperset(STANDARD):
        changed.append("strategies")
    return changed


def declare(settings: LeaderboardSettings, seed: int, settle: Settle, swept: bool = False) -> Study:
    rivals = [item for item in expanded(settings.strategies) if item != BENCHMARK]
    if not rivals:
        raise ConfigError("leaderboard.strategies has nothing to set against equal-weight. Add a strategy.")
    cost = settings.cost_bp * BASIS_POINT
    samples = [_sample(item, settings, settle) for item in settings.datasets]
    competition = Competition(
        contests=[contest(sample, BENCHMARK, rivals, cost=cost, seed=seed) for sample in samples],
        items=[BENCHMARK, *rivals],
        cost_bp=settings.cost_bp,
        costs_bp=settings.costs_bp,
        split=settings.split,
        bootstrap=Bootstrap(seed=seed),
    )
    departures = _departures(settings, rivals) + (["seed"] if seed else [])
    return competition.study(
        "leaderboard",
        "Leaderboard",
        swept=swept,
        introduction=[],
        role="leaderboard",
        board=replace(competition.board, departures=departures, pinned=PINNED),
        tables=[competition.cost_table(f"on-{own.sample.label}", own) for own in competition.contests],
        notes=[AWAY] if any(item.use.startswith(("umve", "qis-", "dcc-")) for item in rivals) else [],
    )
