"""What a strategy's definition says of it.

A strategy is a function, or a dataclass that is called like one. Its keyword-only parameters are the
options that users may set, within their annotations. A parameter ``cost`` is the flat cost that it plans
with. It ``remembers`` if an attribute of that name says so.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, is_dataclass, replace
from functools import cache, partial
from typing import Any

from netfolio.arrays import Array
from netfolio.errors import StrategyError
from netfolio.options import check
from netfolio.recipe import Recipe
from netfolio.strategies.window import Strategy, Window
from netfolio.values import parts

_signature: Any = cache(inspect.signature)


@dataclass(frozen=True)
class Named:
    """A row of a paper: its ``label`` there, and the ``name`` under which users can run it, if any.

    ``without`` lists the options that would have no effect on this variant.
    """

    label: str
    name: str
    summary: str
    rule: Strategy
    without: tuple[str, ...] = ()


def held_market(window: Window, held: Array | None = None) -> Array:
    """Stands for French's market in a comparison, which takes its returns from the data."""
    raise StrategyError(
        "market is French's market portfolio, held without trades, and has no weights on these assets. "
        "Use it as a row of a comparison, or choose another strategy."
    )


def _parameters(rule: Any) -> Mapping[str, inspect.Parameter]:
    return _signature(type(rule) if is_dataclass(rule) else getattr(rule, "func", rule)).parameters


def option_types(rule: Any) -> dict[str, Any]:
    """Its options, after those of any ``base`` that it wraps."""
    parameters = _parameters(rule).values()
    own = {option.name: option.annotation for option in parameters if option.kind is option.KEYWORD_ONLY}
    return (option_types(rule.base) if hasattr(rule, "base") else {}) | own


def check_options(rule: Any) -> None:
    """Refuse a dataclass whose fields are not what their annotations say."""
    for name, parameter in _parameters(rule).items():
        if name != "base":
            check(name, parameter.annotation, getattr(rule, name))


def with_options(rule: Any, **options: Any) -> Any:
    if isinstance(rule, Recipe):
        return rule.using(**options)
    if hasattr(rule, "base"):
        passed = {name: options.pop(name) for name in options.keys() - _parameters(rule).keys()}
        options["base"] = with_options(rule.base, **passed)
    return replace(rule, **options) if is_dataclass(rule) else partial(rule, **options)  # type: ignore[type-var]


def reads_cost(rule: Strategy) -> bool:
    """Whether the weights depend on the cost. If not, one set of them serves every cost."""
    keywords = [name for part in parts(rule) if isinstance(part, partial) for name in part.keywords]
    return "cost" in keywords or any(getattr(part, "reads_cost", False) for part in parts(rule))


def remembers(rule: Strategy) -> bool:
    """Whether it must be shown the earlier dates before it can decide on the last."""
    return any(getattr(part, "remembers", False) for part in parts(rule))


def is_guest(rule: Strategy) -> bool:
    """Whether any of its code is not netfolio's own."""
    code = (part for part in parts(rule) if callable(part) and not isinstance(part, partial))
    return any(
        isinstance(part, Recipe) or not str(getattr(part, "__module__", "")).startswith("netfolio.")
        for part in code
    )


def preparations(rule: Strategy) -> list[Callable[[Window], None]]:
    """The methods that fill a window's shared results ahead of its turn, perhaps on another thread."""
    return [part.prepare_window for part in parts(rule) if hasattr(part, "prepare_window")]
