"""The papers' strategies at their own settings, and common rivals, under the names that users type."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path
from typing import Any, Literal

from netfolio.errors import ConfigError, suggestion
from netfolio.options import Cost, check
from netfolio.papers import PAPERS
from netfolio.recipe import Recipe, parse_spec, without_lists
from netfolio.strategies.definition import Named, held_market, option_types, reads_cost, with_options
from netfolio.strategies.estimates import NAMED, estimator_for
from netfolio.strategies.fitted import fitted_weights
from netfolio.strategies.rivals import RIVALS
from netfolio.strategies.stable import stabilised
from netfolio.strategies.window import Strategy

RIVAL = "rivals"  # in the place of a paper's name
TITLES = {name: paper.prose.TITLE for name, paper in PAPERS.items()} | {RIVAL: "Common rivals"}
STABLE_PREFIXES: dict[str, Literal[1, 2]] = {"stable-": 1, "stable2-": 2}
ASSUMED_COST = "assumed_cost"


@dataclass(frozen=True, kw_only=True)
class Catalogued(Named):
    paper: str

    @property
    def uses_cost(self) -> bool:
        return reads_cost(self.rule)

    @property
    def types(self) -> dict[str, Any]:
        """Of its options. ``assumed_cost`` is the flat cost to plan with, if not the one charged."""
        own = {name: kind for name, kind in option_types(self.rule).items() if name not in self.without}
        return own | {ASSUMED_COST: Cost} if self.uses_cost else own

    @property
    def options(self) -> tuple[str, ...]:
        return tuple(self.types)


# Kourtis (2015) has the simplest strategies, so it comes first.
CATALOGUE = {
    each.name: Catalogued(**vars(each), paper=name)
    for name, paper in ({"kourtis2015": PAPERS["kourtis2015"]} | PAPERS).items()
    for each in paper.named(paper.Settings())
    if each.name
} | {rival.name: Catalogued(**vars(rival), paper=RIVAL) for rival in RIVALS}

# Keys of references.bib, by patterns of names. A paper's strategy has that paper as a source too.
SOURCES = {
    "demiguel2009naive": ("equal-weight", "min-variance-floor", "equal-min-variance"),
    "markowitz1952": ("tangency", "min-variance", "target-mean*", "mean-variance*", "*-markowitz*"),
    "jagannathan2003": ("min-variance-long*",),
    "ledoit2003": ("ledoit-wolf-factor",),
    "ledoit2004": ("ledoit-wolf",),
    "engle2019": ("dcc-*",),
    "ledoit2022": ("qis-*", "dcc-*"),
    "demiguel2009norms": ("norm-constrained",),
    "tu2011": ("tu-zhou*",),
    "kan2007": ("kan-zhou", "tu-zhou*"),
    "kirby2012timing": ("volatility-timing",),
    "french": ("market",),
    "maillard2010": ("risk-parity",),
    "lopezdeprado2016": ("hrp",),
    "jorion1986": ("bayes-stein",),
}
ESTIMATOR_SOURCES = {
    "ledoit-wolf": ("ledoit2004",),
    "ledoit-wolf-factor": ("ledoit2003",),
    "qis": ("ledoit2022",),
    "dcc-nl": ("engle2019", "ledoit2022"),
    "bayes-stein": ("jorion1986",),
}


# These read as weighting by inverse variance or inverse return, which they are not.
FORMER_NAMES = {
    former + suffix: name + suffix
    for former, name in (
        ("inverse-variance", "shrunk-inverse"),
        ("inverse-return", "shrunk-inverse-momentum"),
    )
    for suffix in ("", "-identity", "-factor", "-long")
}


def _split_stable(spec: str) -> tuple[Literal[1, 2] | None, str]:
    """The criterion of stability that ``spec`` asks for, if any, and the strategy that it applies to."""
    for prefix, criterion in STABLE_PREFIXES.items():
        if spec.startswith(prefix) and not Path(spec.rpartition(":")[0]).is_file():
            return criterion, spec.removeprefix(prefix)
    return None, spec


def entry_for(spec: str) -> Catalogued | None:
    """The entry behind ``spec``, stable or not. A user's ``file.py:function`` has none."""
    criterion, name = _split_stable(spec)
    if criterion is not None:
        entry = entry_for(name)
        if entry is not None and entry.rule is held_market:
            raise ConfigError(f"There is no {spec}: the market is held without trades. Use market.")
        return entry
    name = FORMER_NAMES.get(name, name)
    if name in CATALOGUE:
        return CATALOGUE[name]
    module, _, function = name.rpartition(":")
    if module and function.isidentifier():
        return None
    labelled = [known for known, entry in CATALOGUE.items() if entry.label.lower() == name.lower()]
    raise ConfigError(
        f"There is no strategy called {name!r}.{suggestion(name, CATALOGUE, labelled)} "
        "`netfolio strategies` lists them all; name your own as file.py:function."
    )


def sources_of(spec: str) -> tuple[str, ...]:
    """The keys in `netfolio.references` of the works behind ``spec``, which may have options.

    The rule's origin comes first, then the paper whose version of it runs, any estimator named in its
    options, and Kourtis (2015) if it is made stable. A user's own function has no source.
    """
    name, options = parse_spec(spec)
    entry = entry_for(name)
    keys = []
    if entry is not None:
        for key, patterns in SOURCES.items():
            if any(fnmatchcase(entry.name, pattern) for pattern in patterns):
                keys.append(key)
        if entry.paper != RIVAL:
            keys.append(entry.paper)
        for part in NAMED:
            keys += ESTIMATOR_SOURCES.get(str(options.get(part)).lower().replace("_", "-"), ())
    if _split_stable(name)[0] is not None:
        keys.append("kourtis2015")
    return tuple(dict.fromkeys(keys))


def rule_for(
    spec: str,
    cost: float,
    periods_per_year: int = 12,
    window: int | None = None,
    step: int = 1,
    **options: Any,
) -> Strategy:
    """The strategy of a name or a ``file.py:function``, after any ``stable-`` or ``stable2-``.

    The flat ``cost``, in decimals, enters only where the strategy looks at it, so that the others'
    weights serve every cost. Settings counted in rows follow the frequency, the ``window`` and the
    ``step`` between trades, unless ``options`` give them.
    """
    entry = entry_for(spec)
    criterion, name = _split_stable(spec)
    if criterion is not None:
        inner = rule_for(name, cost, periods_per_year, window, step, **options)
        return partial(stabilised, strategy=inner, criterion=criterion)
    if entry is None:
        return Recipe(name, fitting=fitted_weights).using(**options)
    for option, value in options.items():
        if option not in entry.options:
            known = f"Its options are {', '.join(entry.options)}." if entry.options else "It takes none."
            raise ConfigError(f"{name} has no option {option!r}.{suggestion(option, entry.options)} {known}")
        check(f"The option {option} of {name}", entry.types[option], value)
    if entry.rule is held_market:
        return held_market
    options |= {part: estimator_for(part, options[part]) for part in NAMED if part in options}
    if "-long" in name and (options.get("min_weight") or 0) < 0:
        raise ConfigError(f"{name} sells nothing short, so its min_weight cannot be negative.")
    rows = _row_defaults(periods_per_year, window, step)
    settings = {option: value for option, value in rows.items() if option in entry.options} | options
    if entry.uses_cost:
        settings["cost"] = settings.pop(ASSUMED_COST, cost)
    return with_options(entry.rule, **without_lists(settings))


def _row_defaults(periods_per_year: int, window: int | None, step: int) -> dict[str, int]:
    """The papers' spans of time in rows of this data, shortened where the window cannot hold them."""
    rows = window or 30 * periods_per_year
    year, trades_a_year = min(periods_per_year, rows), periods_per_year / step
    return {
        "initialisation": max(min(10 * periods_per_year, rows // 2), 1),
        "momentum_window": year,
        "momentum_skip": round(year / 12),
        # The accuracy of a covariance matrix depends on the number of rows, whatever time they span.
        "static_window": min(630, window or 630),
        "evaluation_periods": max(round(5 * trades_a_year), 2),
        "refit_periods": max(round(trades_a_year), 1),
    }
