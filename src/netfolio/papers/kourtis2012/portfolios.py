"""The paper's datasets and strategies."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from netfolio.paper import Contest, Portfolio, Sample, Schedule
from netfolio.papers.kourtis2012.settings import Settings
from netfolio.strategies import classic
from netfolio.strategies.constrained import min_variance_long
from netfolio.strategies.definition import Named
from netfolio.strategies.inverse_shrinkage import Targets, best_last_return, least_variance_mix
from netfolio.strategies.tu_zhou import tu_zhou
from netfolio.study import samples

PANELS = {"A": "Benchmarks", "B": "Shrinking the inverse"}
TOWARDS: dict[Targets, tuple[str, str]] = {
    "I": ("-identity", "the identity"),
    "F": ("-factor", "one factor"),
    "IF": ("", "both targets"),
}


def benchmarks(s: Settings) -> list[Named]:
    """Panel A. Those without a name are offered to users as Kourtis (2015) has them."""
    mean_variance = partial(
        classic.mean_variance_with_cash, risk_aversion=s.risk_aversion, pseudo_inverse=True
    )
    four_funds = partial(tu_zhou, risk_aversion=s.risk_aversion, pseudo_inverse=True)
    to_identity = partial(classic.ledoit_wolf, target="identity")
    to_factor = partial(classic.ledoit_wolf, target="market")
    bounded = partial(classic.norm_constrained, search=s.norm_search)
    return [
        Named("MEAN", "mean-variance-cash", "Sample mean-variance, the rest in cash", mean_variance),
        Named("GMV", "", "Sample minimum variance", partial(classic.min_variance, pseudo_inverse=True)),
        Named("1/N", "", "Equal weights", classic.equal_weight),
        Named("LW_id", "", "Minimum variance, covariance shrunk to the identity", to_identity),
        Named("LW_1f", "ledoit-wolf-factor", "Minimum variance, covariance shrunk to one factor", to_factor),
        Named("MV_cons", "min-variance-long", "Minimum variance without short sales", min_variance_long),
        Named("MV_2norm", "", "Minimum variance with a bound on the 2-norm", bounded),
        Named("TZ4", "tu-zhou-cash", "A mix of 1/N and the three-fund rule, the rest in cash", four_funds),
    ]


def shrunk_inverses() -> Iterator[Named]:
    """Panel B."""
    criteria = [
        ("ICVAR", "inverse-variance", "held-out variance", least_variance_mix),
        ("ICRET", "inverse-return", "the last return", best_last_return),
    ]
    for (label, name, criterion, mix), (targets, (suffix, words)) in product(criteria, TOWARDS.items()):
        summary = f"Inverse covariance shrunk to {words}, tuned on {criterion}"
        yield Named(f"{label}_{targets}", name + suffix, summary, partial(mix, targets=targets))
    for label, name, criterion, mix in criteria:
        summary = f"Inverse covariance shrunk to the identity, tuned on {criterion}, no short sales"
        yield Named(f"{label}_I_cons", f"{name}-long", summary, partial(mix, targets="I", long_only=True))


def named(s: Settings) -> list[Named]:
    return [*benchmarks(s), *shrunk_inverses()]


def _sample(s: Settings, name: str, seed: int) -> Sample:
    if name == "100SP":
        source = samples.random_stocks(s.stocks_start, s.stocks_end, s.stock_count, seed)
    elif name == "16Int":
        source = samples.french(name, s.countries_start, s.end if "end" in s.changes() else s.countries_end)
    else:
        source = samples.french(name, s.start, s.end)
    return Sample(name, source, Schedule(s.window, excess=True))


class Design:
    """The samples and portfolios under one set of settings."""

    def __init__(self, s: Settings, seed: int) -> None:
        self.s, self.seed = s, seed
        self.samples = [_sample(s, name, seed) for name in s.datasets]
        self.panels = {"A": benchmarks(s), "B": list(shrunk_inverses())}
        self.rules = {each.label: each.rule for each in named(s)}
        self.panel_of = {each.label: panel for panel, members in self.panels.items() for each in members}

    def portfolio(self, sample: Sample, label: str) -> Portfolio:
        return Portfolio(label, sample, self.rules[label])

    def contest(self, sample: Sample) -> Contest:
        groups = {
            PANELS[panel]: [self.portfolio(sample, each.label) for each in members if each.label != "1/N"]
            for panel, members in self.panels.items()
        }
        return Contest(self.portfolio(sample, "1/N"), groups, cost=0.0, baselines=[PANELS["A"]])
