"""The files in the data folders, by their names in French's library."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from netfolio.data.formats.archives import read_bytes
from netfolio.data.french.notices import Notices
from netfolio.data.french.reader import FrenchSummary, describe_french
from netfolio.data.french.sp500 import OtherTableError, describe_index, is_named_like_index
from netfolio.data.needs import COUNTRIES, INDEX, FrenchFile, IndexFile, last_month
from netfolio.errors import DataError

SUFFIXES = {".csv", ".txt", ".zip", ".dat", ".tsv", ".gz", ""}


@dataclass(frozen=True)
class Copy:
    """A file with its vintage and its first and last months. ``origin`` is as in `Located`."""

    path: Path
    vintage: str
    first: str
    last: str
    origin: str = ""
    pending: bool = False

    @classmethod
    def of(cls, path: Path, summary: FrenchSummary, origin: str = "") -> "Copy":
        return cls(path, summary.vintage, summary.first[:7], summary.last[:7], origin)

    def covers(self, need: FrenchFile | IndexFile) -> bool:
        return self.first <= (need.start or self.first) and self.last >= last_month(need.start, need.end)


def covering(copies: Iterable[Copy | None], need: FrenchFile | IndexFile) -> list[Copy]:
    """Those that cover the need, oldest first."""
    return sorted((copy for copy in copies if copy and copy.covers(need)), key=lambda copy: copy.vintage)


def library_name(path: Path) -> str:
    """A file's name in French's library, whatever its case, extension or a browser's ``(1)``."""
    name = re.sub(r"(\.(csv|txt|zip|tsv|gz))+$", "", path.name.lower())
    return re.sub(r"(_csv|_txt)?( ?\(\d+\))?$", "", name)


class Folders:
    """Describes a file when it is first asked for."""

    def __init__(self, roots: Iterable[str], downloads: Path, notices: Notices) -> None:
        self._roots, self._downloads, self._notices = roots, downloads, notices
        self._described: dict[tuple[str, str], list[Copy]] = {}

    @cached_property
    def _files(self) -> list[Path]:
        return list(_walk(self._roots, self._downloads))

    def french(self, need: FrenchFile, suffix: str = "") -> list[Copy]:
        """Every copy of the file, whatever its dates."""
        name = need.name.lower() + suffix
        if (name, need.weighting) not in self._described:
            paths = [p for p in self._files if p.suffix.lower() in SUFFIXES and library_name(p) == name]
            copies = [Copy.of(path, describe_french(path, need.weighting)) for path in paths]
            self._described[name, need.weighting] = copies
        return self._described[name, need.weighting]

    @property
    def vintages(self) -> set[str]:
        """Those of French's files that were looked at."""
        return {copy.vintage for copies in self._described.values() for copy in copies}

    @cached_property
    def indices(self) -> list[Copy]:
        """Every copy of the S&P 500. Another table of its name is mentioned only if there is none."""
        copies, faults = [], []
        for path in sorted(filter(is_named_like_index, self._files), key=library_name):
            try:
                copies.append(Copy.of(path, describe_index(read_bytes(path), str(path))))
            except DataError as error:
                faults.append(error)
        for fault in faults:
            if not (copies and isinstance(fault, OtherTableError)):
                self._notices.say(f"Not used as the {INDEX}: {fault}")
        return copies


def _walk(roots: Iterable[str], downloads: Path) -> Iterator[Path]:
    """Every file below ``roots`` but outside ``downloads``, and every folder of French's countries."""
    seen = {downloads.resolve()}
    for root in roots:
        for folder, folders, files in os.walk(Path(root).expanduser(), followlinks=True):
            if Path(folder).resolve() in seen:
                folders.clear()
                continue
            seen.add(Path(folder).resolve())
            folders.sort()
            if library_name(Path(folder)).startswith(COUNTRIES.lower()) and any(
                name.lower().endswith(".dat") for name in files
            ):
                yield Path(folder)
            yield from (Path(folder, name) for name in sorted(files))
