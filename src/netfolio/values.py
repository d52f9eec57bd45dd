"""Work written down as a value: a function, a `functools.partial` of one, or a dataclass of options."""

import hashlib
import pickle
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from functools import cache, cached_property, partial
from pathlib import PurePath
from types import FunctionType, NoneType
from typing import Any

from netfolio.errors import ConfigError

# Named once, since a plan describes about a million values.
PLAIN, NAMED = (str, int, float, NoneType, PurePath), (FunctionType, type)
ORDERED, UNORDERED, KEYWORDED = (tuple, list), (set, frozenset), (partial, dict)


class Keyed:
    """A frozen dataclass that is known by the digest of its fields, and equals any other with the same."""

    @cached_property
    def key(self) -> str:
        return digest(_members(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Keyed) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)


def _members(value: Any) -> Mapping[Any, Any]:
    if isinstance(value, partial):
        return {"": value.func, **dict(enumerate(value.args)), **dict(sorted(value.keywords.items()))}
    if is_dataclass(value) and not isinstance(value, type):
        return {each.name: getattr(value, each.name) for each in fields(value) if each.init and each.compare}
    if isinstance(value, ORDERED):
        return dict(enumerate(value))
    return value if type(value) is dict else {}


def parts(value: Any) -> Iterator[Any]:
    """The value, and all that is nested in it."""
    yield value
    for member in _members(value).values():
        yield from parts(member)


def substituted(value: Any, change: Callable[[Any], Any]) -> Any:
    """The value with ``change`` applied to it or, where that returns its argument, to what it holds."""
    changed = change(value)
    if changed is not value:
        return changed
    old = _members(value)
    new = {name: substituted(member, change) for name, member in old.items()}
    if all(new[name] is old[name] for name in old):
        return value
    if isinstance(value, partial):
        return partial(new.pop(""), *map(new.pop, range(len(value.args))), **new)
    if isinstance(value, tuple | list | dict):
        return new if isinstance(value, dict) else getattr(value, "_make", type(value))(new.values())
    return replace(value, **new)


@cache
def _has_its_name(code: Any) -> bool:
    """False for a lambda or a closure, whose name does not say what it holds."""
    found = sys.modules.get(code.__module__)
    for name in code.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is code


def describe(value: Any) -> str:
    """Text that says all about a value, and is the same in every process."""
    if isinstance(value, PLAIN):
        return repr(value)
    if isinstance(value, Keyed):
        return value.key
    if isinstance(value, ORDERED):
        return f"({', '.join(map(describe, value))})"
    if isinstance(value, UNORDERED):
        return f"{{{', '.join(sorted(map(describe, value)))}}}"
    if isinstance(value, NAMED) and _has_its_name(value):
        return f"{value.__module__}.{value.__qualname__}"
    if isinstance(value, KEYWORDED) or is_dataclass(value):
        members = ", ".join([f"{name}={describe(member)}" for name, member in _members(value).items()])
        return f"{describe(type(value))}({members})"
    try:
        return hashlib.sha256(pickle.dumps(value)).hexdigest()
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise ConfigError(
            f"{getattr(value, '__qualname__', value)} cannot be sent to a job. Define functions with def at "
            "the top level of a file, and give them their options with functools.partial."
        ) from error


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def digest(*values: object) -> str:
    """A short, stable name for some values."""
    return _hashed(describe(values))


def derive_seed(seed: int, *key: object) -> int:
    """A seed for one piece of work, whatever else runs and in whatever order.

    Parameters
    ----------
    seed : int
        The run's seed, which ``declare`` is given.
    *key
        Text or numbers that tell this piece from others, such as a dataset's label.

    Examples
    --------
    >>> from netfolio.paper import derive_seed
    >>> derive_seed(0, "10Ind") == derive_seed(0, "10Ind") != derive_seed(0, "25FF")
    True
    """
    return int(_hashed(repr((seed, *key))), 16)
