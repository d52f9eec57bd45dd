"""Work written down as a value: a function, a `functools.partial` of one, or a dataclass of options."""

import hashlib
import pickle
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from functools import cache, cached_property, partial
from pathlib import PurePath
from types import FunctionType, NoneType
from typing import Any

from netfolio.errors import ConfigError

# Named once, since a plan describes about a million values.
PLAIN, NAMED = (str, int, float, NoneType, PurePath), (FunctionType, type)
BUILT_IN = frozenset((str, int, float, bool, NoneType))
ORDERED, UNORDERED, KEYWORDED = (tuple, list), (set, frozenset), (partial, dict)
Known = dict[int, tuple[Any, str]]  # each value is kept, so that no other can take its identity


class Keyed:
    """A frozen dataclass that is known by the digest of its fields, and equals any other with the same."""

    @cached_property
    def key(self) -> str:
        return digest(_members(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Keyed) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)


@cache
def _field_names(kind: type) -> tuple[str, ...] | None:
    """Those that tell one instance of a dataclass from another. None for any other type."""
    return (
        tuple(each.name for each in fields(kind) if each.init and each.compare)
        if is_dataclass(kind)
        else None
    )


def _members(value: Any) -> Mapping[Any, Any]:
    if isinstance(value, partial):
        return {"": value.func, **dict(enumerate(value.args)), **dict(sorted(value.keywords.items()))}
    kind: Any = type(value)
    names = _field_names(kind)
    if names is not None:
        return {name: getattr(value, name) for name in names}
    if isinstance(value, ORDERED):
        return dict(enumerate(value))
    return value if type(value) is dict else {}


def parts(value: Any) -> Iterator[Any]:
    """The value, and all that is nested in it."""
    yield value
    for member in _members(value).values():
        if type(member) in BUILT_IN:
            yield member
        else:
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
    return _describe(value, {})


def _describe(value: Any, known: Known) -> str:
    """``known`` has the text of each part so far, by identity: a study's claims name each cell many times."""
    if isinstance(value, Keyed):
        return value.key
    if id(value) not in known:
        known[id(value)] = value, _text(value, known)
    return known[id(value)][1]


def _texts(values: Iterable[Any], known: Known) -> list[str]:
    return [repr(value) if type(value) in BUILT_IN else _describe(value, known) for value in values]


def _text(value: Any, known: Known) -> str:
    if isinstance(value, ORDERED):
        return f"({', '.join(_texts(value, known))})"
    if isinstance(value, PLAIN):
        return repr(value)
    if isinstance(value, UNORDERED):
        return f"{{{', '.join(sorted(_texts(value, known)))}}}"
    if isinstance(value, NAMED) and _has_its_name(value):
        return f"{value.__module__}.{value.__qualname__}"
    if isinstance(value, KEYWORDED) or is_dataclass(value):
        members = _members(value)
        pairs = map("{}={}".format, members, _texts(members.values(), known))
        return f"{_describe(type(value), known)}({', '.join(pairs)})"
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
