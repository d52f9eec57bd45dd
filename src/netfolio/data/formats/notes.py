"""What a reader has to tell the user about one file."""

import re
from dataclasses import dataclass, field

from netfolio.errors import DataError

# The options that say how a file is written, whatever it holds.
FILE_OPTIONS = (
    *("date_order", "decimal", "separator", "encoding", "sheet", "layout"),
    *("date_column", "asset_column", "value_column", "units"),
)
ADVICE = re.compile(rf"--({'|'.join(FILE_OPTIONS).replace('_', '-')})\b")
TURNED = {"row": "column", "column": "row"}


@dataclass
class Notes:
    """The sentences gathered while ``origin`` is read.

    The options of a file with a ``role``, such as holdings, start with that word. A table whose dates run
    across is ``turned``, so that its rows are the file's columns.
    """

    origin: str
    inferred: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    role: str = ""
    turned: bool = False

    def infer(self, sentence: str) -> None:
        self.inferred.append(sentence)

    def warn(self, sentence: str) -> None:
        self.warnings.append(sentence)

    def error(self, message: str, place: str = "") -> DataError:
        """An error that starts with the file and the place in it."""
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
