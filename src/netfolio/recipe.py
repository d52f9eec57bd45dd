"""Calls written down as data, so that planning a run imports none of the code that it will run."""

import hashlib
import importlib
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from types import ModuleType
from typing import Any

from netfolio.errors import ConfigError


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
        merged = dict(self.options) | {name: _frozen(value) for name, value in options.items()}
        return Recipe(self.target, tuple(sorted(merged.items())))

    def walk(self) -> Iterator["Recipe"]:
        """This recipe and those nested in it."""
        yield self
        for _, value in self.options:
            if isinstance(value, Recipe):
                yield from value.walk()

    def bind(self) -> Callable[..., Any]:
        """The function with its options filled in. A class is instantiated with them instead."""
        name = self.target.rpartition(":")[2]
        function = getattr(load_module(self.module), name, None)
        if not callable(function):
            raise ConfigError(
                f"{self.module} has no function called {name!r}. Check the name after the colon."
            )
        options = {
            key: value.bind() if isinstance(value, Recipe) else _thawed(value) for key, value in self.options
        }
        return function(**options) if isinstance(function, type) else partial(function, **options)


class _FrozenMapping(tuple[tuple[str, Any], ...]):
    """A mapping from a config, made hashable."""


def _frozen(value: Any) -> Any:
    if isinstance(value, dict):
        return _FrozenMapping((key, _frozen(item)) for key, item in value.items())
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _thawed(value: Any) -> Any:
    if isinstance(value, _FrozenMapping):
        return {key: _thawed(item) for key, item in value}
    return tuple(map(_thawed, value)) if type(value) is tuple else value


def call(target: str, /, **options: Any) -> Recipe:
    """A recipe for a function of netfolio, such as ``strategies.classic:tangency``."""
    return Recipe(f"netfolio.{target}").using(**options)


def load_module(name: str) -> ModuleType:
    """Import a module by its name, or a user's file by its path. A file is read again once it has changed."""
    is_file = name.endswith(".py")
    if is_file and not Path(name).is_file():
        raise ConfigError(f"There is no file {name}. Give its path from the folder in which you run.")
    if name.startswith("netfolio.") and not is_file:
        return importlib.import_module(name)
    try:
        return (
            _run_file(Path(name).resolve(), Path(name).read_bytes())
            if is_file
            else importlib.import_module(name)
        )
    except Exception as error:
        raise ConfigError(
            f"{name} cannot be imported: {type(error).__name__}: {error}. Mend it and run again."
        ) from error


@cache
def _run_file(path: Path, source: bytes) -> ModuleType:
    name = f"netfolio_user_{digest(str(path))}"
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    sys.path.append(str(path.parent))
    exec(compile(source, path, "exec"), vars(module))
    return module


def digest(*parts: object) -> str:
    """A short, stable name for values whose ``repr`` says all about them."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def derive_seed(seed: int, *key: object) -> int:
    """A seed for one piece of work, whatever else runs and in whatever order."""
    return int(digest(seed, *key), 16)
