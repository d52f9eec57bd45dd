"""The paper's datasets and policies."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

from netfolio.backtest.accounts import CostTiming
from netfolio.data.stocks.datasets import yearly_draw
from netfolio.paper import BASIS_POINT, Contest, Portfolio, Sample, Schedule, derive_seed
from netfolio.papers.olivares2018.settings import Settings
from netfolio.strategies.classic import equal_weight
from netfolio.strategies.data_driven import CostType, calibrated, ignoring_costs, nominal_costs, random_limit
from netfolio.strategies.definition import Named
from netfolio.strategies.window import Strategy
from netfolio.study import samples
from netfolio.study.config_items import PaperDataset
from netfolio.study.item_sources import for_paper, is_stocks
from netfolio.study.subset import OWN, Choice

# Each strategy's name for users, and what it seeks.
STRATEGIES = {
    "MINVAR": ("min-variance", "Least variance"),
    "MINVAR_cons": ("min-variance-long", "Least variance, no short sales"),
    "MEANVAR": ("mean-variance", "Best utility"),
    "MEANVAR_cons": ("mean-variance-long", "Best utility, no short sales"),
}


class Penalty(NamedTuple):
    """``setting`` is its name among the published numbers, and ``suffix`` in the names that users type."""

    setting: str
    heading: str
    family: str
    suffix: str
    cost_types: tuple[CostType, ...] = ()


PANELS = {
    "A": Penalty("none", "Ignoring costs", "plain", ""),
    "B": Penalty("nominal", "Nominal costs", "nominal", "-costs"),
    "C": Penalty(
        "cv_proportional",
        "Calibrated proportional penalty",
        "calibrated",
        "-cv-proportional",
        ("proportional",),
    ),
    "D": Penalty(
        "cv_quadratic", "Calibrated quadratic penalty", "calibrated", "-cv-quadratic", ("quadratic",)
    ),
    "E": Penalty("cv_either", "Calibrated type of penalty", "either", "-cv", ("proportional", "quadratic")),
}


def _rule(s: Settings, panel: str, label: str) -> Strategy:
    gamma = s.risk_aversion if label.startswith("MEANVAR") else None
    long_only, cost = label.endswith("_cons"), s.cost_bp * BASIS_POINT
    if panel == "A":
        return partial(ignoring_costs, risk_aversion=gamma, long_only=long_only)
    if panel == "B":
        weight = s.risk_aversion / 2 if s.scaled_variance else 1.0
        return partial(
            nominal_costs, cost=cost, risk_aversion=gamma, long_only=long_only, variance_weight=weight
        )
    policy = partial(calibrated, cost=cost, risk_aversion=gamma, long_only=long_only)
    kinds = PANELS[panel].cost_types
    return partial(policy, cost_types=kinds, turnovers=s.turnovers, folds=s.folds, criterion=s.criterion)


def named(s: Settings) -> Iterator[Named]:
    """Minimum variance that ignores costs is offered to users as the Kourtis papers have it."""
    for (label, (name, goal)), (panel, penalty) in product(STRATEGIES.items(), PANELS.items()):
        least_variance = label.startswith("MINVAR")
        yield Named(
            label=f"{label}, {'footnote 4' if panel == 'E' else f'Panel {panel}'}",
            name="" if least_variance and panel == "A" else name + penalty.suffix,
            summary=f"{goal}, {penalty.heading.lower()}",
            rule=_rule(s, panel, label),
            without=("risk_aversion", "mean") if least_variance else ("variance_weight",),
        )


def _sample(s: Settings, entry: PaperDataset, seed: int) -> Sample:
    timing: CostTiming = "after-trade" if s.cost_month == "opens" else "at-trade"
    if is_stocks(entry, "CRSP"):
        draw = partial(yearly_draw, count=s.stock_count, window=s.window, seed=seed)
        source = samples.monthly_stocks(
            draw, s.stocks_start, s.stocks_end, risk_free=False, rules=samples.EVERY_SECURITY
        )
        return Sample("CRSP", source, Schedule(s.window, restart=s.free_restart), timing)
    source = for_paper(entry, s, risk_free=False)
    return Sample(entry.label, source, Schedule(s.window), timing)


class Design:
    """The samples and portfolios under one set of settings."""

    def __init__(self, s: Settings, seed: int) -> None:
        self.settings, self.seed, self.cost = s, seed, s.cost_bp * BASIS_POINT
        self.samples = [_sample(s, entry, seed) for entry in s.datasets]
        self.choice = Choice("olivares2018", s.strategies, STRATEGIES, benchmarks=[])
        self.panels = "ABCDE" if s.choose_cost_type else "ABCD"
        self._portfolios = {
            (x, panel, label): Portfolio(
                f"{label} ({panel})", x, _rule(s, panel, label), PANELS[panel].family
            )
            for x, panel, label in product(self.samples, self.panels, STRATEGIES)
        }

    def portfolio(self, sample: Sample, panel: str, label: str) -> Portfolio:
        """A user's own strategy is in no panel."""
        return self._portfolios[sample, panel, label] if panel else self.choice.portfolio(label, sample)

    def lottery(self, sample: Sample, panel: str, label: str) -> Portfolio:
        """The policy of Panel C or D, with its turnover limit drawn at random each month."""
        rule = partial(
            random_limit,
            cost_type=PANELS[panel].cost_types[0],
            seed=derive_seed(self.seed, sample.label, panel, label),
            long_only=label.endswith("_cons"),
            risk_aversion=self.settings.risk_aversion if label.startswith("MEANVAR") else None,
            turnovers=self.settings.turnovers,
        )
        return Portfolio(f"{label} ({panel}), random limit", sample, rule, "random")

    def contest(self, sample: Sample) -> Contest:
        groups = {
            PANELS[panel].heading: [self.portfolio(sample, panel, label) for label in STRATEGIES]
            for panel in self.panels
        }
        groups |= (
            {OWN: [self.portfolio(sample, "", label) for label in self.choice.own]} if self.choice.own else {}
        )
        baselines = [*(PANELS[panel].heading for panel in "AB"), OWN]
        return Contest(Portfolio("1/N", sample, equal_weight), groups, self.cost, baselines)
