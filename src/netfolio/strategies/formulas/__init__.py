"""Each strategy's formula, intuition and source, for the report and for ``netfolio strategies``.

An explanation is found from the rule itself, so it follows the options with which that runs. No strategy
imports this package: rewording it reruns no backtest.
"""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass
from functools import partial
from typing import Any

from netfolio.recipe import Recipe
from netfolio.strategies import (
    classic,
    constrained,
    data_driven,
    inverse_shrinkage,
    penalised,
    riskless,
    rivals,
    stable,
    tu_zhou,
)
from netfolio.strategies.formulas import costs, kourtis, others
from netfolio.strategies.formulas.estimates import replaced_parts
from netfolio.strategies.formulas.explanation import Explanation, notation, with_values
from netfolio.strategies.recent import on_last
from netfolio.strategies.umve.strategy import Umve

__all__ = ["Explanation", "explain", "notation", "with_values"]


def _shorter_window(rows: int, **_: Any) -> Iterator[Explanation]:
    intuition = f"Its estimates use only the last {rows} periods."
    yield Explanation(title="A rolling window", intuition=intuition, modifies=True)


EXPLAINERS: dict[Any, Callable[..., Iterator[Explanation]]] = {
    classic.equal_weight: kourtis.equal_weight,
    classic.min_variance: kourtis.min_variance,
    classic.tangency: kourtis.tangency,
    classic.flagged_tangency: kourtis.tangency,
    classic.mean_variance_with_cash: kourtis.mean_variance_with_cash,
    classic.volatility_timing: kourtis.volatility_timing,
    classic.ledoit_wolf: kourtis.ledoit_wolf,
    classic.norm_constrained: kourtis.norm_constrained,
    constrained.min_variance_long: kourtis.min_variance_long,
    constrained.target_mean: kourtis.target_mean,
    constrained.target_mean_after_costs: kourtis.target_mean_after_costs,
    riskless.target_mean_with_cash: kourtis.target_mean_with_cash,
    tu_zhou.tu_zhou: kourtis.tu_zhou,
    inverse_shrinkage.least_variance_mix: kourtis.least_variance_mix,
    inverse_shrinkage.best_last_return: kourtis.best_last_return,
    stable.stabilised: kourtis.stabilised,
    on_last: _shorter_window,
    data_driven.ignoring_costs: costs.ignoring_costs,
    data_driven.nominal_costs: costs.nominal_costs,
    data_driven.calibrated: costs.calibrated,
    data_driven.random_limit: costs.random_limit,
    Umve: costs.umve,
    penalised.top_momentum: costs.top_momentum,
    penalised.Penalised: costs.penalised,
    penalised.RollingPenalty: costs.rolling_penalty,
    rivals.held_market: others.held_market,
    rivals.risk_parity: others.risk_parity,
    rivals.hierarchical_risk_parity: others.hierarchical_risk_parity,
    rivals.bayes_stein: others.bayes_stein,
    rivals.kan_zhou: others.kan_zhou,
    rivals.min_variance_floor: others.min_variance_floor,
    rivals.equal_min_variance: others.equal_min_variance,
}


def _opened(rule: Any) -> tuple[Any, dict[str, Any]]:
    """The function or class behind a rule, and the options that it is given."""
    if isinstance(rule, Recipe):
        is_ours = rule.module.startswith("netfolio.")
        return _opened(rule.bind()) if is_ours else (rule, {})
    if isinstance(rule, partial):
        return rule.func, rule.keywords
    if is_dataclass(rule):
        return type(rule), {each.name: getattr(rule, each.name) for each in fields(rule) if each.init}
    return (rule if inspect.isfunction(rule) else type(rule)), {}


def _of_user(code: Any) -> Explanation:
    """A file that a config names is not run for this."""
    if isinstance(code, Recipe):
        return Explanation(title="Your own rule", intuition=f"It is defined in {code.target}.")
    summary = " ".join((inspect.getdoc(code) or "").partition("\n\n")[0].split())
    return Explanation(
        title="A rule from outside netfolio", intuition=summary or f"It is defined in {code.__name__}."
    )


def explain(rule: Any) -> list[Explanation]:
    """The parts of a rule: first the one that makes a portfolio, then those that modify it.

    >>> [part.title for part in explain(partial(stable.stabilised, strategy=classic.tangency))]
    ['Tangency portfolio', 'Stable version (1)']
    """
    code, options = _opened(rule)
    if isinstance(code, Recipe) or code not in EXPLAINERS:
        return [_of_user(code)]
    defaults = {name: parameter.default for name, parameter in inspect.signature(code).parameters.items()}
    options = defaults | options
    wrapped = options.get("strategy", options.get("base"))
    inner = [] if wrapped is None else explain(wrapped)
    return [*inner, *EXPLAINERS[code](**options), *replaced_parts(options)]
