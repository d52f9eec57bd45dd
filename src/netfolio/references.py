"""The works behind the strategies, tests and data, by their keys in ``references.bib``."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from netfolio import __version__
from netfolio.prose import joined

SHARPE_TEST = "ledoit2008"
STEPDOWN = "romano2005"
CONFIDENCE_SET = "hansen2011"
TESTS = (SHARPE_TEST, STEPDOWN, CONFIDENCE_SET)
FRENCH = "french"
NETFOLIO = "netfolio"

ACCENTS = {"'": "\N{COMBINING ACUTE ACCENT}", '"': "\N{COMBINING DIAERESIS}"}
# It has the authors and the year of one of the five papers.
JOURNALS = {"kirby2012timing": "JFQA"}


@cache
def entries() -> dict[str, str]:
    """Each BibTeX entry by its key."""
    text = Path(__file__).with_suffix(".bib").read_text(encoding="utf-8").replace("VERSION", __version__)
    return {entry[entry.index("{") + 1 : entry.index(",")]: entry for entry in text.strip().split("\n\n")}


def bibtex(keys: Iterable[str]) -> str:
    """The text of a ``.bib`` file that holds each of these works once, in the order of their keys."""
    return "\n".join(entries()[key] + "\n" for key in sorted(set(keys)))


def _fields(key: str) -> dict[str, str]:
    return dict(re.findall(r"^  (\w+) = \{(.*)\},$", entries()[key], re.MULTILINE))


def in_full(key: str) -> str:
    """A reference in plain text to a work that has a note, and no journal."""
    fields = _fields(key)
    return f"{cite(key)}. {_plain(fields['title'])}. {fields['note']}."


def cite(key: str) -> str:
    """A citation in plain text, such as "Jorion (1986)"."""
    fields = _fields(key)
    surnames = [_plain(author.partition(",")[0]) for author in fields["author"].split(" and ")]
    date = f"{fields['year']}, {JOURNALS[key]}" if key in JOURNALS else fields["year"]
    return f"{joined(surnames)} ({date})"


def _plain(name: str) -> str:
    accented = re.sub(r"\\(.)(\w)", lambda match: match[2] + ACCENTS[match[1]], name)
    return unicodedata.normalize("NFC", re.sub("[{}]", "", accented))
