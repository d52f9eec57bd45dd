"""Names, lists and counts as they stand in a sentence."""

from collections.abc import Iterable

LONGEST_QUOTE = 40
LONGEST_LIST = 8


def quoted(text: object) -> str:
    """A user's text as it goes into a message: short, and with control characters escaped."""
    text = str(text)
    return repr(text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "...")


def joined(items: Iterable[str], most: int | None = None) -> str:
    """The items as a list in prose. Those after the first ``most`` are only counted.

    >>> joined("A"), joined("ABC"), joined("ABCDE", most=2)
    ('A', 'A, B and C', 'A, B and 3 more')
    """
    words = list(items)
    if most is not None and len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"


def listed(names: Iterable[object], most: int = LONGEST_LIST) -> str:
    """The first few of a user's names, quoted.

    >>> listed("ABCD", most=2)
    "'A', 'B' and 2 more"
    """
    shown = [quoted(name) for name in names]
    return joined(shown, most) if len(shown) > most else ", ".join(shown)


def counted(count: int, noun: str) -> str:
    """A count with its noun.

    >>> counted(1, "cell"), counted(1200, "cell")
    ('1 cell', '1,200 cells')
    """
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
