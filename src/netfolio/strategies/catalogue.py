"""The five papers' strategies under the names that users type. Nothing numerical is imported."""

import ast
import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import product
from pathlib import Path
from typing import Any

from netfolio.errors import ConfigError
from netfolio.recipe import Recipe, call

PAPERS = {
    "kourtis2012": "Kourtis, Dotsis and Markellos (2012)",
    "kourtis2015": "Kourtis (2015)",
    "olivares2018": "Olivares-Nadal and DeMiguel (2018)",
    "kirby2012": "Kirby and Ostdiek (2012)",
    "ledoit2024": "Ledoit and Wolf (2024)",
}
STABLE_PREFIXES = {"stable-": 1, "stable2-": 2}
ASSUMED_COST = "assumed_cost"
MOMENTUM_OPTIONS = ("momentum_window", "momentum_skip", "top_share")
ROLLING_OPTIONS = ("penalties", "evaluation_periods", "refit_periods")
WORDS = {"true": True, "false": False, "none": None}


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def _are_sizes(values: Any) -> bool:
    return isinstance(values, list | tuple) and bool(values) and all(_is_number(v) and v >= 0 for v in values)


# What each option must be. Those that are not here are checked by the strategy that takes them.
RULES: list[tuple[str, Callable[[Any], bool], tuple[str, ...]]] = [
    (
        "a positive number",
        lambda v: _is_number(v) and v > 0,
        ("risk_aversion", "variance_weight", "effort", "top_share"),
    ),
    ("a number of 0 or more", lambda v: _is_number(v) and v >= 0, ("exponent", "penalty")),
    ("a decimal from 0 to below 1", lambda v: _is_number(v) and 0 <= v < 1, (ASSUMED_COST,)),
    ("a list of numbers of 0 or more", _are_sizes, ("turnovers", "penalties")),
    ("true or false", lambda v: isinstance(v, bool), ("pseudo_inverse", "shrinkage", "partial")),
    ("variance or sharpe", lambda v: v in ("variance", "sharpe"), ("criterion",)),
    (
        "a whole number of 2 or more",
        lambda v: type(v) is int and v >= 2,
        ("folds", "grid_points", "static_window", "evaluation_periods"),
    ),
    (
        "a whole number",
        lambda v: type(v) is int and v >= 0,
        ("initialisation", "momentum_window", "momentum_skip", "refit_periods"),
    ),
]


@dataclass(frozen=True)
class Entry:
    """A strategy at its paper's settings. ``label`` is its name there; users may change ``settings``.

    One that ``remembers`` must be shown the earlier dates before it can decide on the last.
    """

    recipe: Recipe
    summary: str
    paper: str
    label: str
    settings: tuple[str, ...] = ()
    uses_cost: bool = False
    remembers: bool = False

    @property
    def options(self) -> tuple[str, ...]:
        """``assumed_cost`` is the flat cost to plan with, where that is not the one charged."""
        return (*self.settings, ASSUMED_COST) if self.uses_cost else self.settings


Entries = Iterator[tuple[str, Entry]]


def _kourtis2015() -> Entries:
    def entry(recipe: Recipe, summary: str, label: str, *settings: str, uses_cost: bool = False) -> Entry:
        return Entry(recipe, summary, "kourtis2015", label, settings, uses_cost)

    yield (
        "equal-weight",
        entry(call("strategies.classic:equal_weight"), "The same weight on every asset", "1/N"),
    )
    recipe = call("strategies.classic:min_variance")
    yield "min-variance", entry(recipe, "Least sample variance", "MIN", "pseudo_inverse")
    yield "tangency", entry(call("strategies.classic:tangency"), "Highest sample Sharpe ratio", "TP")
    recipe = call("strategies.classic:volatility_timing")
    yield "volatility-timing", entry(recipe, "Weights in proportion to inverse variances", "VT", "exponent")
    recipe = call("strategies.classic:ledoit_wolf", target="identity")
    yield "ledoit-wolf", entry(recipe, "Least variance, covariance shrunk to the identity", "LW")
    recipe = call("strategies.classic:norm_constrained")
    summary = "Least variance under the 2-norm bound that last earned most"
    yield "norm-constrained", entry(recipe, summary, "NC", "grid_points")
    recipe = call("strategies.tu_zhou:tu_zhou", risk_aversion=3.0, fully_invested=True)
    summary = "A mix of 1/N and the three-fund rule, fully invested"
    yield "tu-zhou", entry(recipe, summary, "3F", "risk_aversion", "pseudo_inverse")
    for suffix, label, words in (("", "MV", ""), ("-long", "MVC", ", no short sales")):
        recipe = call("strategies.constrained:target_mean", long_only=bool(suffix))
        yield f"target-mean{suffix}", entry(recipe, f"Least variance at a target mean{words}", label)
        recipe = call("strategies.constrained:target_mean_after_costs", long_only=bool(suffix))
        summary = f"Least variance at a target mean after costs{words}"
        yield f"target-mean{suffix}-costs", entry(recipe, summary, f"{label}_tcs", uses_cost=True)


def _kourtis2012() -> Entries:
    def entry(recipe: Recipe, summary: str, label: str, *settings: str) -> Entry:
        return Entry(recipe, summary, "kourtis2012", label, settings)

    recipe = call("strategies.constrained:min_variance_long")
    yield "min-variance-long", entry(recipe, "Least sample variance, no short sales", "MV_cons")
    recipe = call("strategies.classic:ledoit_wolf", target="market")
    yield "ledoit-wolf-factor", entry(recipe, "Least variance, covariance shrunk to one factor", "LW_1f")
    for name, target, summary, label in (
        ("mean-variance-cash", "classic:mean_variance_with_cash", "Best sample utility", "MEAN"),
        ("tu-zhou-cash", "tu_zhou:tu_zhou", "A mix of 1/N and the three-fund rule", "TZ4"),
    ):
        recipe = call(f"strategies.{target}", risk_aversion=3.0, pseudo_inverse=True)
        yield name, entry(recipe, f"{summary}, the rest in cash", label, "risk_aversion", "pseudo_inverse")
    rules = (
        ("variance", "least_variance_mix", "ICVAR", "held-out variance"),
        ("return", "best_last_return", "ICRET", "last return"),
    )
    towards = (
        ("", "IF", "identity and factor"),
        ("-identity", "I", "the identity"),
        ("-factor", "F", "one factor"),
        ("-long", "I", "the identity, no short sales"),
    )
    for (name, function, label, criterion), (suffix, targets, words) in product(rules, towards):
        long_only = suffix == "-long"
        recipe = call(f"strategies.inverse_shrinkage:{function}", targets=targets, long_only=long_only)
        summary = f"Inverse covariance shrunk by {criterion} to {words}"
        yield f"inverse-{name}{suffix}", entry(recipe, summary, f"{label}_{targets}{'_cons' * long_only}")


def _olivares2018() -> Entries:
    objectives: tuple[tuple[str, str, str, dict[str, float]], ...] = (
        ("min-variance", "MINVAR", "Least variance", {}),
        ("mean-variance", "MEANVAR", "Best utility", {"risk_aversion": 5.0}),
    )
    calibrations = (
        ("-cv-proportional", "Panel C", ["proportional"], "a proportional penalty"),
        ("-cv-quadratic", "Panel D", ["quadratic"], "a quadratic penalty"),
        ("-cv", "footnote 4", ["proportional", "quadratic"], "either penalty"),
    )
    for (name, label, summary, settings), long_only in product(objectives, (False, True)):
        if long_only:
            name, label, summary = f"{name}-long", f"{label}_cons", f"{summary}, no short sales"
        if settings:  # minimum variance that ignores costs is already listed
            recipe = call("strategies.data_driven:ignoring_costs", long_only=long_only, **settings)
            yield name, Entry(recipe, summary, "olivares2018", f"{label}, Panel A", (*settings,))
        recipe = call("strategies.data_driven:nominal_costs", long_only=long_only, **settings)
        recipe = recipe if settings else recipe.using(variance_weight=2.5)
        words = f"{summary}, net of the cost charged"
        yield (
            f"{name}-costs",
            Entry(
                recipe, words, "olivares2018", f"{label}, Panel B", (*settings,) or ("variance_weight",), True
            ),
        )
        for suffix, place, kinds, penalty in calibrations:
            recipe = call(
                "strategies.data_driven:calibrated", cost_types=kinds, long_only=long_only, **settings
            )
            options = (*settings, "turnovers", "folds", "criterion")
            words = f"{summary}, {penalty} set by cross-validation"
            yield name + suffix, Entry(recipe, words, "olivares2018", f"{label}, {place}", options, True)


def _kirby2012() -> Entries:
    options = ("risk_aversion", "shrinkage", "partial", "initialisation", "smoothing", "effort")
    variants: tuple[tuple[str, str, str, dict[str, bool]], ...] = (
        ("", "UMVE", "with shrinkage and a no-trade region", {}),
        ("-full", "UMVE, full adjustment", "trading all the way", {"partial": False}),
        ("-unshrunk", "UMVE, no shrinkage", "with no shrinkage", {"shrinkage": False}),
        ("-long", "UMVE_long", "no short sales", {"long_only": True}),
    )
    for suffix, label, words, settings in variants:
        recipe = call("strategies.umve.strategy:Umve", **settings)
        summary = f"Unconditionally efficient, tuned after costs, {words}"
        yield f"umve{suffix}", Entry(recipe, summary, "kirby2012", label, options, True)


def _ledoit2024() -> Entries:
    recipe, summary = call("strategies.penalised:top_momentum"), "Equal weights on the top fifth by momentum"
    yield "top-momentum", Entry(recipe, summary, "ledoit2024", "EW-TQ", MOMENTUM_OPTIONS)
    estimators = (("qis", "nl", "static_window"), ("dcc", "dcc-nl", "forecast"))
    goals = (
        ("min-variance", "GMV", "Least variance"),
        ("markowitz", "Marko", "Least variance at top momentum"),
    )
    for (short, estimator, own), (goal, label, summary), limit in product(estimators, goals, ("", "-130-30")):
        markowitz, name = goal == "markowitz", f"{short}-{goal}{limit}"
        recipe = call("strategies.penalised:Penalised", estimator=estimator, markowitz=markowitz)
        recipe = recipe.using(max_gross=1.6) if limit else recipe
        options = (
            own,
            "max_gross",
            "max_weight",
            "industry_band",
            "beta_range",
            *MOMENTUM_OPTIONS * markowitz,
        )
        summary += f", {'QIS' if short == 'qis' else 'DCC-NL'} covariance{', 130-30' * bool(limit)}"
        label = f"{estimator.upper()} {label}{limit}"
        yield name, Entry(recipe, summary, "ledoit2024", f"{label}, lambda 0", options)
        recipe, options, words = (
            recipe.using(penalty=7.5),
            (*options, "penalty"),
            f"{summary}, costs penalised",
        )
        yield f"{name}-costs", Entry(recipe, words, "ledoit2024", f"{label}, lambda 7.5", options, True)
        recipe, options = call("strategies.penalised:RollingPenalty", base=recipe), options + ROLLING_OPTIONS
        words = f"{summary}, the penalty that lately did best"
        yield (
            f"{name}-rolling",
            Entry(recipe, words, "ledoit2024", f"{label}, Remark 4.2", options, True, True),
        )


CATALOGUE: dict[str, Entry] = dict(
    [*_kourtis2015(), *_kourtis2012(), *_olivares2018(), *_kirby2012(), *_ledoit2024()]
)


def parse_spec(text: str) -> tuple[str, dict[str, Any]]:
    """Split ``name(option=value, ...)``. Values are literals, or bare words; nothing is evaluated.

    >>> parse_spec("umve(risk_aversion=5, partial=false, smoothing=fitted)")
    ('umve', {'risk_aversion': 5, 'partial': False, 'smoothing': 'fitted'})
    """
    if not (match := re.fullmatch(r"(.*\.py:\w+|[^(]*?)\s*(\(.*\))", text.strip(), re.DOTALL)):
        return text.strip(), {}
    try:
        node = ast.parse(f"f{match[2]}", mode="eval").body
        if not isinstance(node, ast.Call) or not isinstance(node.func, ast.Name) or node.args:
            raise ValueError(text)
        options = {
            str(item.arg): WORDS.get(item.value.id, item.value.id)
            if isinstance(item.value, ast.Name)
            else ast.literal_eval(item.value)
            for item in node.keywords
        }
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError) as error:
        raise ConfigError(f"Write the options in {text!r} as name(option=value, option=value).") from error
    if taken := options.keys() & {"spec", "cost", "periods_per_year", "window", "step"}:
        raise ConfigError(f"{min(taken)} is set for the whole run, so take it out of {text!r}.")
    return match[1], options


def _split_stable(spec: str) -> tuple[int | None, str]:
    """The criterion of stability that ``spec`` asks for, if any, and the strategy that it applies to."""
    for prefix, criterion in STABLE_PREFIXES.items():
        if spec.startswith(prefix) and not Path(spec.rpartition(":")[0]).is_file():
            return criterion, spec.removeprefix(prefix)
    return None, spec


def entry_for(spec: str) -> Entry | None:
    """The entry behind ``spec``, stable or not. A user's ``file.py:function`` has none."""
    criterion, name = _split_stable(spec)
    if criterion is not None:
        return entry_for(name)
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


def recipe_for(
    spec: str,
    cost: float,
    periods_per_year: int = 12,
    window: int | None = None,
    step: int = 1,
    **options: Any,
) -> Recipe:
    """The recipe for a catalogue name or a ``file.py:function``, after any ``stable-`` or ``stable2-``.

    The flat ``cost``, in decimals, enters only where the strategy looks at it, so that the others'
    weights serve every cost. Settings counted in rows follow the frequency, the ``window`` and the
    ``step`` between trades, unless ``options`` give them.
    """
    criterion, name = _split_stable(spec)
    if criterion is not None:
        inner = recipe_for(name, cost, periods_per_year, window, step, **options)
        return call("strategies.stable:stabilised", strategy=inner, criterion=criterion)
    if (entry := entry_for(name)) is None:
        return Recipe(name).using(**options)
    for option, value in options.items():
        if option not in entry.options:
            known = f"Its options are {', '.join(entry.options)}." if entry.options else "It takes none."
            raise ConfigError(f"{name} has no option {option!r}.{suggestion(option, entry.options)} {known}")
        for rule, holds, covered in RULES:
            if option in covered and not holds(value):
                raise ConfigError(f"The option {option} of {name} must be {rule}, not {value!r}.")
    rows = _row_defaults(periods_per_year, window, step)
    settings = {option: value for option, value in rows.items() if option in entry.options} | options
    if entry.uses_cost:
        settings["cost"] = settings.pop(ASSUMED_COST, cost)
    if (base := dict(entry.recipe.options).get("base")) is not None:
        rolling = {option: settings.pop(option) for option in ROLLING_OPTIONS if option in settings}
        return entry.recipe.using(base=base.using(**settings), **rolling)
    return entry.recipe.using(**settings)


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


def suggestion(word: str, known: Iterable[str], certain: Iterable[str] = ()) -> str:
    """A question that names the nearest of ``known``, after a space; or nothing if none is near."""
    nearest = list(certain) or get_close_matches(word.lower(), list(known))
    return f" Did you mean {' or '.join(nearest)}?" if nearest else ""
