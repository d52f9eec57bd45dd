"""The files in the data folders, by their names in French's library."""

import os
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from pathlib import Path

from netfolio.data.formats.archives import read_bytes
from netfolio.data.french.dividends import WITHOUT_DIVIDENDS, lacks_dividends
from netfolio.data.french.names import COUNTRIES, INDEX, library_name
from netfolio.data.french.notices import Notices
from netfolio.data.french.reader import FrenchSummary, describe_french
from netfolio.data.french.sp500 import OtherTableError, describe_index, is_named_like_index
from netfolio.data.source import FrenchFile, IndexFile, Located
from netfolio.errors import DataError

SUFFIXES = {".csv", ".txt", ".zip", ".dat", ".tsv", ".gz", ""}


def described(path: Path, summary: FrenchSummary, origin: str = "") -> Located:
    return Located(path.name, str(path), origin, **vars(summary))


def covering(copies: Iterable[Located | None], need: FrenchFile | IndexFile) -> list[Located]:
    """Those that cover the need, oldest first."""
    return sorted((copy for copy in copies if copy and copy.covers(need)), key=lambda copy: copy.vintage)


class Folders:
    """Describes a file when it is first asked for."""

    def __init__(self, roots: Iterable[str], downloads: Path, notices: Notices) -> None:
        self._roots, self._downloads, self._notices = roots, downloads, notices
        self._described: dict[tuple[str, str], list[Located]] = {}
        self._lacks_dividends = cache(lacks_dividends)

    @cached_property
    def _files(self) -> list[Path]:
        return list(_walk(self._roots, self._downloads))

    def french(self, need: FrenchFile) -> list[Located]:
        """Every copy of the file, whatever its dates."""
        if need.name == COUNTRIES:
            return self.countries(dividends=True)
        return self._named(need.name.lower(), need.weighting)

    def countries(self, dividends: bool) -> list[Located]:
        """The copies of one edition, under the name of either."""
        names = (COUNTRIES.lower(), COUNTRIES.lower() + WITHOUT_DIVIDENDS)
        copies = (copy for name in names for copy in self._named(name, "value"))
        return [copy for copy in copies if self._lacks_dividends(Path(copy.path)) != dividends]

    def _named(self, name: str, weighting: str) -> list[Located]:
        if (name, weighting) not in self._described:
            paths = [p for p in self._files if p.suffix.lower() in SUFFIXES and library_name(p) == name]
            self._described[name, weighting] = [described(p, describe_french(p, weighting)) for p in paths]
        return self._described[name, weighting]

    @property
    def vintages(self) -> set[str]:
        """Those of French's files that were looked at."""
        return {copy.vintage for copies in self._described.values() for copy in copies}

    @cached_property
    def indices(self) -> list[Located]:
        """Every copy of the S&P 500. Another table of its name is mentioned only if there is none."""
        copies, faults = [], []
        for path in sorted(filter(is_named_like_index, self._files), key=library_name):
            try:
                copies.append(described(path, describe_index(read_bytes(path), str(path))))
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
