"""What a reader has to tell the user about one file."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from netfolio.errors import DataError

LONGEST_QUOTE = 40
LONGEST_LIST = 8


@dataclass
class Notes:
    """The sentences gathered while ``origin`` is read."""

    origin: str
    inferred: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def error(self, message: str, place: str = "") -> DataError:
        """An error that starts with the file and the place in it."""
        return DataError(f"{self.origin}, {place}: {message}" if place else f"{self.origin}: {message}")


def quoted(text: object) -> str:
    """A user's text as it goes into a message: short, and with control characters escaped."""
    text = str(text)
    return repr(text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "...")


def listed(names: Iterable[object]) -> str:
    """The first few of some names, quoted.

    >>> listed("ABCDEFGHIJ")
    "'A', 'B', 'C', 'D', 'E', 'F', 'G', 'H' and 2 more"
    """
    names = list(names)
    shown = ", ".join(map(quoted, names[:LONGEST_LIST]))
    return shown if len(names) <= LONGEST_LIST else f"{shown} and {len(names) - LONGEST_LIST} more"
