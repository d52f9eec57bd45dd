"""From the strategies that a config lists to the portfolios of a contest."""

from collections.abc import Sequence

from netfolio.catalogue import CATALOGUE, STABLE_PREFIXES, TITLES, entry_for, rule_for
from netfolio.errors import ConfigError
from netfolio.recipe import parse_spec
from netfolio.strategies.definition import remembers
from netfolio.study.config_items import OwnStrategy
from netfolio.study.model import Portfolio, Sample
from netfolio.study.study import Contest
from netfolio.study.subset import OWN

# Chosen from what each paper recommends, and the benchmarks that it leans on, before any result was seen.
STANDARD = (
    *("market", "risk-parity", "hrp", "bayes-stein", "kan-zhou", "min-variance-floor", "equal-min-variance"),
    *("ledoit-wolf-factor", "min-variance-long", "shrunk-inverse", "shrunk-inverse-momentum"),
    *("tangency", "min-variance", "ledoit-wolf", "norm-constrained", "tu-zhou", "volatility-timing"),
    *("stable-shrunk-inverse-momentum", "stable2-shrunk-inverse-momentum"),
    *("stable2-norm-constrained", "stable2-tu-zhou"),
    *("min-variance-costs", "min-variance-cv-proportional", "min-variance-cv-quadratic"),
    *("mean-variance-cv-proportional", "mean-variance-cv-quadratic"),
    "umve",
    *("qis-min-variance-costs", "dcc-min-variance-costs", "dcc-markowitz-costs"),
)
LISTS = {"standard": STANDARD, "catalogue": tuple(CATALOGUE)}


def expanded(items: Sequence[OwnStrategy]) -> list[OwnStrategy]:
    """With the names that ``standard`` and ``catalogue`` stand for, and each strategy once."""
    found: dict[str, OwnStrategy] = {}
    for item in items:
        members = [OwnStrategy(use=name) for name in LISTS[item.use]] if item.use in LISTS else [item]
        for member in members:
            if found.setdefault(member.label, member) != member:
                raise ConfigError(f"Two strategies are called {member.label}. Give yours another name.")
    return list(found.values())


def group_of(spec: str) -> str:
    """Whose it is. A user's function is the user's, also when it is made stable."""
    entry = entry_for(parse_spec(spec)[0])
    if entry is None:
        return OWN
    return TITLES["kourtis2015" if spec.startswith(tuple(STABLE_PREFIXES)) else entry.paper]


def summary_of(spec: str) -> str:
    """What it does, in a sentence or two. Of a user's function, only whether it is made stable."""
    entry = entry_for(parse_spec(spec)[0])
    sentences = [f"{entry.summary}."] if entry else []
    if spec.startswith(tuple(STABLE_PREFIXES)):
        when = ", and only after a month in which it beat the holdings" if spec.startswith("stable2-") else ""
        sentences.append(f"Made stable: it trades no more than 1/N does{when}.")
    return " ".join(sentences)


def entrant(item: OwnStrategy, sample: Sample, cost: float, seed: int, apart: bool = False) -> Portfolio:
    """Quick strategies share a job. One that is slow, a user's or ``apart`` has its own."""
    name, options = parse_spec(item.use)
    entry, schedule = entry_for(name), sample.schedule
    if entry is not None and "seed" in entry.options:
        options.setdefault("seed", seed)
    rule = rule_for(name, cost, sample.source.periods_per_year, schedule.window, schedule.step, **options)
    if entry is None or apart or remembers(rule):
        family = item.label
    else:
        family = f"{entry.paper}-{'costs' if entry.uses_cost else 'plain'}"
    return Portfolio(item.label, sample, rule, family, item.reads)


def contest(
    sample: Sample,
    benchmark: OwnStrategy,
    rivals: Sequence[OwnStrategy],
    *,
    cost: float,
    seed: int,
    own_costs: bool = False,
) -> Contest:
    """Strategies plan with ``cost``. They are charged that too, unless the dataset has its ``own_costs``."""
    beside_standard = {item.use for item in rivals}.issuperset(STANDARD)
    groups: dict[str, list[Portfolio]] = {}
    for item in rivals:
        apart = beside_standard and item.label not in STANDARD
        groups.setdefault(group_of(item.use), []).append(entrant(item, sample, cost, seed, apart))
    return Contest(entrant(benchmark, sample, cost, seed), groups, None if own_costs else cost)
