"""Portfolios from the strategy names that users type."""

from netfolio.recipe import digest
from netfolio.strategies.catalogue import PAPERS, STABLE_PREFIXES, entry_for, parse_spec, recipe_for
from netfolio.study.model import Portfolio, Sample

OWN = "Your own"


def paper_of(spec: str) -> str:
    entry = entry_for(parse_spec(spec)[0])
    if entry is None:
        return OWN
    return PAPERS["kourtis2015" if spec.startswith(tuple(STABLE_PREFIXES)) else entry.paper]


def entrant(spec: str, sample: Sample, cost: float, periods_per_year: int, label: str = "") -> Portfolio:
    """A user's function, and each slow search, is a job of its own, so that editing one reruns no other."""
    name, options = parse_spec(spec)
    rule = recipe_for(name, cost, periods_per_year, sample.schedule.window, sample.schedule.step, **options)
    entry = entry_for(name)
    if entry is None or entry.paper == "kirby2012":
        family = f"single-{digest(rule)[:6]}"
    else:
        family = f"{entry.paper}-{'costs' if entry.uses_cost else 'plain'}"
    return Portfolio(label or spec, sample, rule, family)
