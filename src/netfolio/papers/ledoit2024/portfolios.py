"""The paper's dataset and portfolios."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import product

from netfolio.data.stocks.datasets import largest_stocks
from netfolio.errors import ConfigError
from netfolio.paper import BASIS_POINT, Contest, Portfolio, Sample, Schedule
from netfolio.papers.ledoit2024.settings import Settings
from netfolio.strategies.classic import equal_weight
from netfolio.strategies.definition import Named
from netfolio.strategies.penalised import Penalised, RollingPenalty, top_momentum
from netfolio.strategies.window import Strategy
from netfolio.study import samples
from netfolio.study.config_items import PaperDataset
from netfolio.study.item_sources import for_paper, is_stocks
from netfolio.study.subset import OWN, Choice

# Each formulation's table in the appendix.
FORMULATIONS = {"GMV": "B.1", "GMV-130-30": "B.2", "Marko": "B.3", "Marko-130-30": "B.4"}


def _rule(s: Settings, formulation: str, estimator: str, penalty: float | None) -> Strategy:
    """A penalty of None is the rolling one."""
    rule = Penalised(
        estimator="nl" if estimator == "NL" else "dcc-nl",
        markowitz=formulation.startswith("Marko"),
        penalty=s.penalty if penalty is None else penalty,
        max_gross=s.max_gross if formulation.endswith("130-30") else None,
        units=s.penalty_units,
        max_weight=s.max_weight,
        industry_band=s.industry_band,
        beta_range=s.beta_range,
        momentum_window=s.momentum_window,
        momentum_skip=s.momentum_skip,
        top_share=s.top_share,
    )
    if estimator == "NL":
        rule = replace(rule, static_window=s.static_window)
    else:
        rule = replace(rule, forecast=s.forecast)
    if penalty is not None:
        return rule
    return RollingPenalty(
        rule, penalties=_penalties(s), evaluation_periods=s.evaluation_months, refit_periods=s.refit_months
    )


def _penalties(s: Settings) -> tuple[float, ...]:
    return tuple(sorted({0.0, s.penalty, *s.penalties}))


def _top_momentum(s: Settings) -> Strategy:
    return partial(
        top_momentum, momentum_window=s.momentum_window, momentum_skip=s.momentum_skip, top_share=s.top_share
    )


def named(s: Settings) -> Iterator[Named]:
    yield Named("EW-TQ", "top-momentum", "Equal weights on the top fifth by momentum", _top_momentum(s))
    for estimator, formulation in product(s.estimators, FORMULATIONS):
        if estimator == "NL":
            prefix, covariance, idle = "qis", "QIS", ["forecast"]
        else:
            prefix, covariance, idle = "dcc", "DCC-NL", ["static_window"]
        if formulation.startswith("Marko"):
            name, summary = f"{prefix}-markowitz", f"Least variance at top momentum, {covariance} covariance"
        else:
            name, summary = f"{prefix}-min-variance", f"Least variance, {covariance} covariance"
            idle += ["momentum_window", "momentum_skip", "top_share"]
        if formulation.endswith("130-30"):
            name, summary = f"{name}-130-30", f"{summary}, 130-30"
        for place, suffix, words, penalty in (
            ("lambda 0", "", "", 0.0),
            (f"lambda {s.penalty:g}", "-costs", ", costs penalised", s.penalty),
            ("Remark 4.2", "-rolling", ", the penalty that lately did best", None),
        ):
            rule = _rule(s, formulation, estimator, penalty)
            without = (*idle, "penalty") if penalty == 0 else tuple(idle)
            yield Named(f"{estimator} {formulation}, {place}", name + suffix, summary + words, rule, without)


def _sample(s: Settings, entry: PaperDataset) -> Sample:
    schedule = Schedule(s.history, step=s.holding_days, first=s.first_day)
    if not is_stocks(entry, "CRSP"):
        source = for_paper(entry, s, daily=True, flat_cost=s.cost_bp * BASIS_POINT)
        if not entry.is_french and "first_day" not in s.changes():
            schedule = replace(schedule, first=None)
        return Sample(entry.label, source, schedule, timing="spread")
    draw = partial(
        largest_stocks,
        first=s.first_day,
        history=s.history,
        step=s.holding_days,
        size=s.size,
        stand_in_size=s.stand_in_size,
        size_days=s.size_days,
        stand_in_size_days=s.stand_in_size_days,
        max_missing=s.max_missing,
        max_correlation=s.max_correlation,
        days_before_merger=s.days_before_merger,
        min_bars=s.min_bars,
        bar_days=s.bar_days,
        spread_intercept=s.spread_intercept,
        spread_slope=s.spread_slope,
        spread_share=s.spread_share,
    )
    return Sample("CRSP", samples.largest_stocks(s.start, s.end, draw), schedule, timing="spread")


class Design:
    """One sample and its portfolios. ``suffix`` tells its exhibits from those of another."""

    def __init__(self, s: Settings, entry: PaperDataset) -> None:
        self.choice = Choice("ledoit2024", s.strategies, s.estimators, benchmarks=["EW", "EW-TQ"])
        estimators = tuple(name for name in s.estimators if name not in self.choice.dropped)
        if not estimators:
            raise ConfigError("ledoit2024.strategies needs NL, DCC-NL or all beside your own. Add one.")
        self.settings = s.model_copy(update={"estimators": estimators})
        self.sample, self.penalties = _sample(s, entry), _penalties(s)
        self.is_free = entry.path != "CRSP" and not (entry.costs or s.cost_bp)
        self.suffix = "" if self.sample.label == "CRSP" else f"-on-{self.sample.label}"
        self.portfolio = cache(self._portfolio)

    def benchmark(self, formulation: str) -> Portfolio:
        if formulation.startswith("GMV"):
            return Portfolio("EW", self.sample, equal_weight)
        return Portfolio("EW-TQ", self.sample, _top_momentum(self.settings))

    def _portfolio(self, formulation: str, estimator: str, penalty: float | None) -> Portfolio:
        label = f"{estimator} {formulation}, {'rolling λ' if penalty is None else f'λ = {penalty:g}'}"
        family = f"{estimator} rolling" if penalty is None else estimator
        return Portfolio(label, self.sample, _rule(self.settings, formulation, estimator, penalty), family)

    def contest(self) -> Contest:
        groups: dict[str, list[Portfolio]] = {
            name: [
                self.portfolio(each, name, penalty) for each, penalty in product(FORMULATIONS, self.penalties)
            ]
            for name in self.settings.estimators
        }
        if self.choice.own:
            groups[OWN] = [self.choice.portfolio(label, self.sample) for label in self.choice.own]
        return Contest(self.benchmark("GMV"), groups, cost=None, baselines=[OWN])
