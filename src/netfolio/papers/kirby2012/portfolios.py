"""The paper's datasets and portfolios."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import product

from netfolio.data.tables.own_file import OwnFile, Selection
from netfolio.errors import ConfigError
from netfolio.paper import BASIS_POINT, Contest, Portfolio, Sample, Schedule, settings_text
from netfolio.papers.kirby2012.settings import Settings
from netfolio.strategies.classic import equal_weight, min_variance
from netfolio.strategies.constrained import min_variance_long
from netfolio.strategies.definition import Named
from netfolio.strategies.recent import on_last
from netfolio.strategies.umve.strategy import Umve
from netfolio.strategies.window import Strategy
from netfolio.study import samples
from netfolio.study.config_items import PaperDataset
from netfolio.study.item_sources import for_paper, is_stocks
from netfolio.study.subset import OWN, Choice


@dataclass(frozen=True)
class Variant:
    """One row of a table. The default is the case that the paper looks at closely."""

    tuning_cost_bp: float
    partial: bool = True
    shrinkage: bool = True
    long_only: bool = False

    @property
    def strategy(self) -> str:
        return "UMVE_long" if self.long_only else "UMVE"

    @property
    def words(self) -> str:
        shrinkage, adjust = "yes" if self.shrinkage else "no", "partial" if self.partial else "full"
        return settings_text(shrinkage=shrinkage, tuning_cost_bp=self.tuning_cost_bp, adjust=adjust)

    @property
    def heading(self) -> str:
        return f"c = {self.tuning_cost_bp:g} bp, δ {'≥' if self.partial else '='} 0"

    @property
    def family(self) -> str:
        kind = "long-only" if self.long_only else "shrunk" if self.shrinkage else "unshrunk"
        return f"umve-{kind}-{self.tuning_cost_bp:g}bp-{'partial' if self.partial else 'full'}"

    def rule(self, s: Settings, seed: int = 0) -> Umve:
        return Umve(
            cost=self.tuning_cost_bp * BASIS_POINT,
            long_only=self.long_only,
            shrinkage=self.shrinkage,
            partial=self.partial,
            risk_aversion=s.risk_aversion,
            initialisation=s.initialisation,
            smoothing=s.smoothing,
            effort=s.effort,
            seed=seed,
        )


def named(s: Settings) -> Iterator[Named]:
    focus = Variant(max(s.tuning_costs_bp))
    for label, name, words, variant in (
        ("UMVE", "umve", "with shrinkage and a no-trade region", focus),
        ("UMVE, full adjustment", "umve-full", "trading all the way", replace(focus, partial=False)),
        ("UMVE, no shrinkage", "umve-unshrunk", "with no shrinkage", replace(focus, shrinkage=False)),
        ("UMVE_long", "umve-long", "no short sales", replace(focus, long_only=True)),
    ):
        yield Named(label, name, f"Unconditionally efficient, tuned after costs, {words}", variant.rule(s))


class Design:
    """The samples and portfolios under one set of settings."""

    def __init__(self, s: Settings, seed: int) -> None:
        self.seed = seed
        self.settings, self.focus, self.cost_bp = s, Variant(max(s.tuning_costs_bp)), max(s.costs_bp)
        self.choice = Choice(
            "kirby2012", s.strategies, ["UMVE", "UMVE_long"], benchmarks=["SP500", "1/N", "GMV"]
        )
        self.samples: dict[str, Sample] = {}
        self.indices: dict[str, Sample] = {}
        self.styles: dict[str, Sample] = {}
        for entry in s.datasets:
            self._add(entry)
        self.names = list(self.samples)
        self.portfolio = cache(self._portfolio)

    def _add(self, entry: PaperDataset) -> None:
        """A dataset, with the index and the factors over its dates."""
        s, name = self.settings, entry.label
        if is_stocks(entry, "30MomVol"):
            if s.end == "newest":
                raise ConfigError(
                    "kirby2012: 30MomVol needs a month as its end. Give one, or leave it out of datasets."
                )
            source = samples.momentum_volatility(s.start, s.end)
        else:
            source = for_paper(entry, s, weighting=s.weighting)
        start = f"{source.start}-01"[:7]
        # Stand-ins that start later keep the paper's first date if they have this much history by then.
        window = min(s.holdout, max(s.benchmark_window, s.initialisation + s.initialisation // 2))
        schedule = Schedule(window, first=samples.months_later(start, s.holdout))
        by_value = entry.is_french and (entry.weighting or s.weighting) == "value"
        self.samples[name] = Sample(f"{name}, value-weighted" if by_value else name, source, schedule)
        suffix = "" if (source.start, source.end or "newest") == (s.start, s.end) else f" for {name}"
        for group, title, series in (
            (self.indices, "S&P 500", samples.sp500(start, source.end)),
            (self.styles, "Four factors", samples.style_factors(start, source.end)),
        ):
            if isinstance(source, OwnFile):  # which may reach beyond these series; they then stop short
                series = replace(series, end=None, adjustment=Selection(end=source.end))
            group[name] = Sample(title + suffix, series, schedule)

    def variants(self, shrinkage: bool, long_only: bool = False) -> list[Variant]:
        choices = product(self.settings.tuning_costs_bp, (False, True))
        return [Variant(cost_bp, partly, shrinkage, long_only) for cost_bp, partly in choices]

    def _portfolio(self, name: str, which: Variant | str, long_only: bool = False) -> Portfolio:
        """``which`` is a variant of UMVE or a benchmark. ``long_only`` bears on GMV."""
        s, sample = self.settings, self.samples[name]
        if isinstance(which, Variant):
            kind = "Long-only UMVE" if which.long_only else "UMVE" if which.shrinkage else "Unshrunk UMVE"
            label, family = f"{kind}, {which.heading}", which.family
            if s.risk_aversion != Settings().risk_aversion:
                label += f", γ = {s.risk_aversion:g}"
                family += f"-gamma-{s.risk_aversion:g}"
            return Portfolio(label, sample, which.rule(s, self.seed), family)
        if which in self.choice.own:
            return self.choice.portfolio(which, sample)
        if which == "GMV":
            rule: Strategy = min_variance_long if long_only else min_variance
            recent = partial(on_last, strategy=rule, rows=s.benchmark_window)
            return Portfolio("Long-only GMV" if long_only else "GMV", sample, recent)
        if which == "SP500":
            return Portfolio("S&P 500", self.indices[name], equal_weight)
        return Portfolio("1/N", sample, equal_weight)

    def slow(self) -> list[Portfolio]:
        """Each takes a search of its own: all but the one that the paper examines, and its long-only twin."""
        variants = [*self.variants(False), *self.variants(True), *self.variants(True, long_only=True)]
        pairs = product(self.names, variants)
        examined = (self.focus, replace(self.focus, long_only=True))
        return [self.portfolio(name, variant) for name, variant in pairs if variant not in examined]

    def contest(self, name: str) -> Contest:
        kinds = {"No shrinkage": self.variants(False), "With shrinkage": self.variants(True)}
        kinds |= {"Long only": self.variants(True, True)} if self.settings.long_only else {}
        groups = {"GMV": [self.portfolio(name, "GMV")]}
        groups |= {kind: [self.portfolio(name, each) for each in members] for kind, members in kinds.items()}
        groups |= {OWN: [self.portfolio(name, label) for label in self.choice.own]} if self.choice.own else {}
        return Contest(
            self.portfolio(name, "1/N"), groups, self.cost_bp * BASIS_POINT, baselines=["GMV", OWN]
        )
