"""Which wins, and at what cost? All strategies on the same datasets, dates and accounts."""

from collections.abc import Iterator, Sequence
from functools import partial

from netfolio.backtest.schedule import Schedule
from netfolio.board.entrants import contest
from netfolio.board.standard import AWAY, BENCHMARK
from netfolio.board.study import Competition, net_sharpe
from netfolio.catalogue import CATALOGUE, RIVAL, STABLE_PREFIXES
from netfolio.questions.settings import QuestionSettings
from netfolio.study import samples, series
from netfolio.study.config_items import OwnStrategy
from netfolio.study.exhibits import Cell, Figure, Panel
from netfolio.study.measures import BASIS_POINT
from netfolio.study.model import Quantity, Sample
from netfolio.study.standings import Bootstrap
from netfolio.study.study import Claim, Contest, Study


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


def _stepdown(competition: Competition, contest: Contest) -> Iterator[Cell]:
    for cost_bp in competition.costs_bp:
        for rival in contest.rivals:
            key = net_sharpe(f"on-{contest.sample.label}", rival, cost_bp).key
            yield competition.p_value(key._replace(metric="p_stepdown"), "p_stepdown", cost_bp)


def declare(settings: QuestionSettings, seed: int) -> Study:
    schedule = Schedule(settings.window, first=settings.test_start, excess=True, stop_at_ruin=True)
    end = None if settings.end == "newest" else settings.end
    listed = [OwnStrategy(use=spec, name=spec) for spec in settings.strategies or every_strategy()]
    rivals = [item for item in listed if item.use != BENCHMARK.use]
    cost = settings.assumed_cost_bp * BASIS_POINT
    datasets = [
        Sample(name, samples.french(name, settings.start, end), schedule) for name in settings.datasets
    ]
    contests = [contest(sample, BENCHMARK, rivals, cost=cost, seed=seed) for sample in datasets]
    competition = Competition(
        contests=contests,
        items=[BENCHMARK, *rivals],
        cost_bp=settings.assumed_cost_bp,
        costs_bp=settings.costs_bp,
        split=None,
        bootstrap=Bootstrap(settings.block, settings.draws, seed),
    )
    caption = (
        f"Each paper's best strategy at {settings.assumed_cost_bp:g} bp, and 1/N. The best is picked with "
        "hindsight, which flatters it, and more so where a paper has many."
    )
    claims = [
        Claim(
            f"At a cost of {cost_bp:g} bp, most strategies beat 1/N.",
            list(competition.checks("on-{}", cost_bp)),
        )
        for cost_bp in sorted({min(settings.costs_bp), max(settings.costs_bp)})
    ]
    panels = [_panel(own, settings.costs_bp) for own in contests]
    return competition.study(
        "costs",
        "Which wins, and at what cost?",
        introduction=[],
        tables=[competition.cost_table(f"on-{own.sample.label}", own) for own in contests],
        figures=[Figure("lines", "Net Sharpe ratio against cost", caption, panels)],
        role="question",
        names_winners=True,
        claims=claims,
        extra_cells=[cell for own in contests for cell in _stepdown(competition, own)],
        notes=[AWAY],
    )
