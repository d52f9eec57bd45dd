"""Grouping that keeps the order in which things come."""

from collections.abc import Iterable
from typing import TypeVar

Name = TypeVar("Name")
Member = TypeVar("Member")


def grouped(pairs: Iterable[tuple[Name, Member]]) -> dict[Name, list[Member]]:
    """The members under each name.

    >>> grouped([("b", 1), ("a", 2), ("b", 3)])
    {'b': [1, 3], 'a': [2]}
    """
    groups: dict[Name, list[Member]] = {}
    for name, member in pairs:
        groups.setdefault(name, []).append(member)
    return groups
