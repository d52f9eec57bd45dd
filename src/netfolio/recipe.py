"""Code that a user names in text, as in ``my_rules.py:my_rule``. netfolio's own code never does."""

import ast
import operator
import re
from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from netfolio.errors import ConfigError
from netfolio.usercode import guest, hosted_call, load_module
from netfolio.values import derive_seed, substituted

__all__ = ["Recipe", "bound", "call", "derive_seed", "parse_spec"]
WORDS = {"true": True, "false": False, "none": None}


@dataclass(frozen=True)
class Recipe:
    """``target`` is ``module:name`` or ``file.py:name``; an option may itself be a recipe.

    If it names an estimator, ``fitting`` makes a function of that, by taking it as its first argument.
    """

    target: str
    options: tuple[tuple[str, Any], ...] = ()
    fitting: Callable[..., Any] | None = None

    @property
    def module(self) -> str:
        return self.target.rpartition(":")[0]

    def using(self, **options: Any) -> "Recipe":
        """The same call with more, or other, options."""
        return replace(self, options=tuple(sorted((dict(self.options) | without_lists(options)).items())))

    def find(self) -> Any:
        name = self.target.rpartition(":")[2]
        function = getattr(load_module(self.module), name, None)
        if not callable(function) and not hasattr(function, "fit"):
            raise ConfigError(
                f"{self.module} has no function called {name!r}. Check the name after the colon."
            )
        return function

    def bind(self) -> Callable[..., Any]:
        """The function with its options filled in. A class is instantiated with them instead."""
        function, options = self.find(), bound(dict(self.options))
        host: Any = operator.call
        if self.module.endswith(".py"):
            host = partial(hosted_call, str(guest(self.module).path))
        if isinstance(function, type):
            function, options = host(function, **options), {}
        if hasattr(function, "fit"):
            if options:
                raise ConfigError(f"{self.target} is an estimator already. Set its options where it is made.")
            if self.fitting is None:
                return function
            function = partial(self.fitting, function)
        return partial(function, **options) if host is operator.call else partial(host, function, **options)

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self.bind()(*arguments, **options)


def without_lists(value: Any) -> Any:
    """Tuples in their place, since strategies that share a window's results are told apart by hashing."""
    return substituted(value, lambda part: tuple(map(without_lists, part)) if type(part) is list else part)


def bound(value: Any) -> Any:
    """A copy that shares no state with the value, and has a function in the place of each recipe."""
    return substituted(deepcopy(value), lambda part: part.bind() if isinstance(part, Recipe) else part)


def call(target: str, /, **options: Any) -> Recipe:
    """For papers that name netfolio's functions in text, as in ``strategies.classic:tangency``."""
    return Recipe(f"netfolio.{target}").using(**options)


def _value(node: ast.expr) -> Any:
    word = ast.unparse(node).replace(" - ", "-")
    if isinstance(node, ast.Constant) or not re.fullmatch(r"[^\W\d][\w.-]*", word):
        return ast.literal_eval(node)
    return WORDS.get(word, word)


def parse_spec(text: str) -> tuple[str, dict[str, Any]]:
    """Split ``name(option=value, ...)``. Values are literals, or bare words; nothing is evaluated.

    >>> parse_spec("umve(risk_aversion=5, partial=false, smoothing=fitted)")
    ('umve', {'risk_aversion': 5, 'partial': False, 'smoothing': 'fitted'})
    """
    match = re.fullmatch(r"(.*\.py:\w+|[^(]*?)\s*(\(.*\))", text.strip(), re.DOTALL)
    if not match:
        return text.strip(), {}
    try:
        node = ast.parse(f"f{match[2]}", mode="eval").body
        if not isinstance(node, ast.Call) or not isinstance(node.func, ast.Name) or node.args:
            raise ValueError(text)
        options = {str(item.arg): _value(item.value) for item in node.keywords}
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError) as error:
        raise ConfigError(f"Write the options in {text!r} as name(option=value, option=value).") from error
    refuse_run_options(options, text)
    return match[1], options


def refuse_run_options(options: Mapping[str, Any], text: str) -> None:
    taken = options.keys() & {"spec", "cost", "periods_per_year", "window", "step"}
    if taken:
        raise ConfigError(f"{min(taken)} is set for the whole run, so take it out of {text!r}.")
