"""Portfolios from the strategy names that users type."""

from netfolio.catalogue import STABLE_PREFIXES, TITLES, entry_for, rule_for
from netfolio.recipe import parse_spec
from netfolio.strategies.definition import remembers
from netfolio.study.model import Portfolio, Sample
from netfolio.study.subset import OWN


def paper_of(spec: str) -> str:
    entry = entry_for(parse_spec(spec)[0])
    if entry is None:
        return OWN
    return TITLES["kourtis2015" if spec.startswith(tuple(STABLE_PREFIXES)) else entry.paper]


def entrant(spec: str, sample: Sample, cost: float, periods_per_year: int, label: str = "") -> Portfolio:
    """A user's function, and each slow search, is a job of its own, so that editing one reruns no other."""
    name, options = parse_spec(spec)
    rule = rule_for(name, cost, periods_per_year, sample.schedule.window, sample.schedule.step, **options)
    entry = entry_for(name)
    if entry is None or remembers(rule):
        family = label or spec
    else:
        family = f"{entry.paper}-{'costs' if entry.uses_cost else 'plain'}"
    return Portfolio(label or spec, sample, rule, family)
