"""What a reader has to tell the user about one file."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from netfolio.errors import DataError
from netfolio.prose import listed

# The options that say how a file is written, whatever it holds.
FILE_OPTIONS = (
    *("date_order", "decimal", "separator", "encoding", "sheet", "layout"),
    *("date_column", "asset_column", "value_column", "drop", "units"),
)
ADVICE = re.compile(rf"--({'|'.join(FILE_OPTIONS).replace('_', '-')})\b")
MOST_NAMED = 40
TURNED = {"row": "column", "column": "row"}


@dataclass
class Notes:
    """The sentences gathered while ``origin`` is read.

    The options of a file with a ``role``, such as holdings, start with that word. A table whose dates run
    across is ``turned``, so that its rows are the file's columns. A workbook may count ``days_from_1904``.
    """

    origin: str
    inferred: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    role: str = ""
    turned: bool = False
    days_from_1904: bool = False

    def infer(self, sentence: str) -> None:
        self.inferred.append(sentence)

    def warn(self, sentence: str) -> None:
        self.warnings.append(sentence)

    def name_unused(self, columns: Collection[object], warn: bool = False) -> None:
        if columns:
            say = self.warn if warn else self.infer
            say(f"These columns were left out: {listed(columns, MOST_NAMED)}.")

    def ask(self, doubt: str, remedy: str, settled: object) -> None:
        """Refuse what is in doubt or, if an option has ``settled`` it, warn of it."""
        if not settled:
            raise self.error(f"{doubt} {remedy}")
        self.warn(doubt[0].upper() + doubt[1:])

    def error(self, message: str, place: str = "") -> DataError:
        """An error that starts with the file and the place in it."""
        if not message.isascii() and any("--encoding" in warning for warning in self.warnings):
            message += " If a name is garbled, set --encoding: the file is not UTF-8."
        return DataError(self.origin + self.worded(f", {place}: {message}" if place else f": {message}"))

    def worded(self, sentence: str) -> str:
        if self.turned:
            sentence = re.sub(r"\b(row|column)(?= [0-9'])", lambda word: TURNED[word[1]], sentence)
        return ADVICE.sub(rf"--{self.role}-\1", sentence) if self.role else sentence

    def sentences(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """What was inferred, and the warnings, as the user is to read them."""
        inferred = tuple(dict.fromkeys(map(self.worded, self.inferred)))
        return inferred, tuple(dict.fromkeys(map(self.worded, self.warnings)))

    def adopt(self, other: "Notes", opening: str = "") -> None:
        """Take over the sentences on another file. Its warnings get an ``opening``."""
        self.inferred += [text for text in map(other.worded, other.inferred) if text not in self.inferred]
        self.warnings += [opening + other.worded(text) for text in other.warnings]
