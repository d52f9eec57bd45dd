"""Code that a user names in text, as in ``my_rules.py:my_rule``. netfolio's own code never does."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from typing import Any

from netfolio.errors import ConfigError
from netfolio.usercode import load_module
from netfolio.values import derive_seed, substituted

__all__ = ["Recipe", "bound", "call", "derive_seed"]


@dataclass(frozen=True)
class Recipe:
    """``target`` is ``module:name`` or ``file.py:name``; an option may itself be a recipe."""

    target: str
    options: tuple[tuple[str, Any], ...] = ()

    @property
    def module(self) -> str:
        return self.target.rpartition(":")[0]

    def using(self, **options: Any) -> "Recipe":
        """The same call with more, or other, options."""
        return Recipe(self.target, tuple(sorted((dict(self.options) | without_lists(options)).items())))

    def find(self) -> Callable[..., Any]:
        name = self.target.rpartition(":")[2]
        if not callable(function := getattr(load_module(self.module), name, None)):
            raise ConfigError(
                f"{self.module} has no function called {name!r}. Check the name after the colon."
            )
        return function

    def bind(self) -> Callable[..., Any]:
        """The function with its options filled in. A class is instantiated with them instead."""
        function, options = self.find(), bound(dict(self.options))
        return function(**options) if isinstance(function, type) else partial(function, **options)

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
