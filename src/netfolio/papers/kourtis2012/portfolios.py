"""The paper's datasets and strategies."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from netfolio.paper import BASIS_POINT, Contest, Portfolio, Sample, Schedule
from netfolio.papers.kourtis2012.settings import Settings
from netfolio.strategies import classic
from netfolio.strategies.constrained import min_variance_long
from netfolio.strategies.definition import Named
from netfolio.strategies.inverse_shrinkage import Targets, best_last_return, least_variance_mix
from netfolio.strategies.tu_zhou import tu_zhou
from netfolio.study import samples
from netfolio.study.config_items import PaperDataset
from netfolio.study.item_sources import for_paper, is_stocks
from netfolio.study.subset import OWN, Choice

PANELS = {"A": "Benchmarks", "B": "Shrinking the inverse", "C": OWN}
SUBHEADS = {"ICVAR_I": "Tuned on variance", "ICRET_I": "Tuned on return", "ICVAR_I_cons": "No short sales"}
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
        ("ICVAR", "shrunk-inverse", "held-out variance", least_variance_mix),
        ("ICRET", "shrunk-inverse-momentum", "the last return", best_last_return),
    ]
    for (label, name, criterion, mix), (targets, (suffix, words)) in product(criteria, TOWARDS.items()):
        summary = f"Inverse covariance shrunk to {words}, tuned on {criterion}"
        yield Named(f"{label}_{targets}", name + suffix, summary, partial(mix, targets=targets))
    for label, name, criterion, mix in criteria:
        summary = f"Inverse covariance shrunk to the identity, tuned on {criterion}, no short sales"
        yield Named(f"{label}_I_cons", f"{name}-long", summary, partial(mix, targets="I", long_only=True))


def named(s: Settings) -> list[Named]:
    return [*benchmarks(s), *shrunk_inverses()]


def _sample(s: Settings, entry: PaperDataset, seed: int) -> Sample:
    schedule = Schedule(s.window, excess=True)
    if is_stocks(entry, "100SP"):
        return Sample(
            "100SP", samples.random_stocks(s.stocks_start, s.stocks_end, s.stock_count, seed), schedule
        )
    countries = (s.countries_start, s.end if "end" in s.changes() else s.countries_end)
    source = for_paper(entry, s, dates=countries if entry.path in ("8Int", "16Int") else None)
    return Sample(entry.label, source, schedule)


class Design:
    """The samples and portfolios under one set of settings."""

    def __init__(self, s: Settings, seed: int) -> None:
        self.settings, self.seed = s, seed
        self.samples = [_sample(s, entry, seed) for entry in s.datasets]
        self.rules = {each.label: each.rule for each in named(s)}
        self.choice = Choice("kourtis2012", s.strategies, self.rules, benchmarks=["1/N", "GMV"])
        self.panels = {
            "A": [each.label for each in benchmarks(s)],
            "B": [each.label for each in shrunk_inverses()],
        }
        self.panels |= {"C": list(self.choice.own)} if self.choice.own else {}
        self.panel_of = {label: panel for panel, labels in self.panels.items() for label in labels}

    def portfolio(self, sample: Sample, label: str) -> Portfolio:
        own = label in self.choice.own
        return self.choice.portfolio(label, sample) if own else Portfolio(label, sample, self.rules[label])

    def contest(self, sample: Sample) -> Contest:
        groups = {
            PANELS[panel]: [self.portfolio(sample, label) for label in members if label != "1/N"]
            for panel, members in self.panels.items()
        }
        return Contest(
            self.portfolio(sample, "1/N"), groups, self.settings.cost_bp * BASIS_POINT, [PANELS["A"], OWN]
        )
