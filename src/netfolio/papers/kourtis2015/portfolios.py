"""The paper's datasets and strategies."""

from dataclasses import replace
from functools import cache, partial
from typing import Literal

from netfolio.backtest.accounts import CostTiming
from netfolio.paper import BASIS_POINT, Contest, Portfolio, Sample, Schedule
from netfolio.papers.kourtis2015.settings import Settings
from netfolio.strategies import classic
from netfolio.strategies.constrained import target_mean, target_mean_after_costs
from netfolio.strategies.definition import Named
from netfolio.strategies.inverse_shrinkage import best_last_return, least_variance_mix
from netfolio.strategies.riskless import target_mean_with_cash
from netfolio.strategies.stable import stabilised
from netfolio.strategies.tu_zhou import tu_zhou
from netfolio.strategies.window import Strategy
from netfolio.study import samples
from netfolio.study.config_items import PaperDataset
from netfolio.study.item_sources import for_paper, is_stocks
from netfolio.study.subset import Choice

DAYS_A_MONTH = 21
NAIVE = Named("1/N", "equal-weight", "Equal weights", classic.equal_weight)
Criterion = Literal[1, 2] | None
GROUPS: dict[str, Criterion] = {"Original": None, "Stable (1)": 1, "Stable (2)": 2}


def originals(s: Settings) -> list[Named]:
    """The strategies that the paper makes stable."""
    long_only = partial(target_mean, long_only=True, unreachable=s.unreachable_target)
    shrunk = partial(classic.ledoit_wolf, target="identity")
    bounded = partial(classic.norm_constrained, search=s.norm_search)
    three_funds = partial(tu_zhou, risk_aversion=s.risk_aversion, fully_invested=True)
    timing = partial(classic.volatility_timing, exponent=s.timing_exponent)
    by_variance, by_return = (
        partial(least_variance_mix, targets="IF"),
        partial(best_last_return, targets="IF"),
    )
    return [
        Named("TP", "tangency", "Sample tangency portfolio", classic.flagged_tangency),
        Named("MIN", "min-variance", "Sample minimum variance", classic.min_variance),
        Named("MV", "target-mean", "Least variance at the higher of the means of 1/N and MIN", target_mean),
        Named("MVC", "target-mean-long", "Least variance at a target mean, no short sales", long_only),
        Named("LW", "ledoit-wolf", "Minimum variance, covariance shrunk to the identity", shrunk),
        Named("NC", "norm-constrained", "Minimum variance with a bound on the 2-norm", bounded),
        Named("3F", "tu-zhou", "Tu and Zhou's mix of 1/N and the three-fund rule", three_funds),
        Named(
            "VT", "volatility-timing", "Volatility timing: weights in proportion to inverse variances", timing
        ),
        Named(
            "ICV",
            "",
            "Inverse covariance shrunk to the identity and one factor, tuned on held-out variance",
            by_variance,
        ),
        Named("ICR", "", "The same, tuned on the last return", by_return),
    ]


def _with_cash(s: Settings) -> dict[str, Strategy]:
    """Footnote 3."""
    return {
        "TP": partial(classic.mean_variance_with_cash, risk_aversion=s.risk_aversion),
        "MV": target_mean_with_cash,
        "MVC": partial(target_mean_with_cash, long_only=True),
        "3F": partial(tu_zhou, risk_aversion=s.risk_aversion),
    }


def named(s: Settings) -> list[Named]:
    net = partial(target_mean_after_costs, cost=s.cost_bp * BASIS_POINT)
    summary = "Least variance at a target mean after costs"
    return [
        NAIVE,
        *originals(s),
        Named("MV_tcs", "target-mean-costs", summary, net),
        Named(
            "MVC_tcs", "target-mean-long-costs", f"{summary}, no short sales", partial(net, long_only=True)
        ),
    ]


def _sample(s: Settings, entry: PaperDataset, seed: int) -> Sample:
    daily = s.frequency == "daily"
    schedule = Schedule(s.window * (DAYS_A_MONTH if daily else 1), excess=True)
    timing: CostTiming = "after-trade" if s.cost_month == "opens" else "at-trade"
    if is_stocks(entry, "50SP"):
        return Sample(
            "50SP", samples.random_stocks(s.stocks_start, s.stocks_end, s.stock_count, seed), schedule, timing
        )
    dates = (s.countries_start, s.countries_end) if entry.path in ("8Int", "16Int") else None
    source = for_paper(entry, s, dates=dates, daily=daily, total_market=s.total_market)
    return Sample(entry.label, source, schedule, timing)


class Design:
    """The samples and portfolios under one set of settings."""

    def __init__(self, s: Settings, seed: int) -> None:
        self.settings, self.seed, self.cost = s, seed, s.cost_bp * BASIS_POINT
        self.samples = [_sample(s, entry, seed) for entry in s.datasets]
        self.rules = {each.label: each.rule for each in named(s)}
        if s.riskless:
            self.rules |= _with_cash(s)
        self.choice = Choice("kourtis2015", s.strategies, self.rules, benchmarks=["1/N"])
        self.labels = [each.label for each in originals(s)]
        self.rows = [*self.labels, *self.choice.own]
        self.portfolio = cache(self._portfolio)

    def _portfolio(self, sample: Sample, label: str, criterion: Criterion = None) -> Portfolio:
        own = label in self.choice.own
        plain = self.choice.portfolio(label, sample) if own else Portfolio(label, sample, self.rules[label])
        if criterion is None:
            return plain
        stable = partial(stabilised, strategy=plain.rule, criterion=criterion)
        if self.settings.riskless and label in _with_cash(self.settings):
            stable = partial(stable, holds_cash=True)
        return replace(plain, label=f"Stable {label} ({criterion})", rule=stable)

    def contest(self, sample: Sample) -> Contest:
        groups = {
            name: [self.portfolio(sample, label, criterion) for label in self.rows]
            for name, criterion in GROUPS.items()
        }
        return Contest(self.portfolio(sample, "1/N"), groups, self.cost, baselines=["Original"])
