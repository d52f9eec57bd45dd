"""Finding each input: in the data folders, else by download, else as a stand-in."""

import os
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

from netfolio.data.download import probe
from netfolio.data.french import FrenchSummary, describe_french
from netfolio.data.needs import COUNTRIES, FrenchFile, Located
from netfolio.errors import ConfigError, DataError

SUFFIXES = {".csv", ".txt", ".zip", ".dat", ".tsv", ".gz", ""}
PROBE_SECONDS = 4.0
INDEX_NAMES = re.compile(r"predictordata.*|.*msp500.*|.*sp500_?(index|returns).*")


def library_name(path: Path) -> str:
    """A file's name in French's library, whatever its case, extension or a browser's ``(1)``."""
    name = re.sub(r"(\.(csv|txt|zip|tsv|gz))+$", "", path.name.lower())
    return re.sub(r"(_csv|_txt)?( ?\(\d+\))?$", "", name)


def lacks_dividends(path: str) -> bool:
    return "wout_div" in Path(path).name.lower()


class Locator:
    """Answers needs for one run. ``downloads`` collects the files to fetch, with their addresses."""

    def __init__(
        self, data_dirs: Sequence[str], vintage: str, download_dir: str, base_url: str, offline: bool
    ) -> None:
        self.data_dirs, self.vintage, self.download_dir = data_dirs, vintage, Path(download_dir)
        self.base_url, self._reachable = base_url.rstrip("/"), not offline
        self.downloads: dict[str, str] = {}
        self.refusals: dict[str, str] = {}
        self._summaries: dict[tuple[Path, str], FrenchSummary] = {}

    @cached_property
    def _files(self) -> dict[str, list[Path]]:
        found: dict[str, list[Path]] = {}
        for path in self._walk():
            if path.suffix.lower() in SUFFIXES:
                found.setdefault(library_name(path), []).append(path)
        return found

    def _walk(self) -> Iterator[Path]:
        # Downloads are left out, or a finished download would change the next run's plan.
        seen = {self.download_dir.resolve()}
        for root in self.data_dirs:
            for folder, folders, files in os.walk(Path(root).expanduser(), followlinks=True):
                if Path(folder).resolve() in seen:
                    folders.clear()
                    continue
                seen.add(Path(folder).resolve())
                folders.sort()
                if library_name(Path(folder)).startswith(COUNTRIES.lower()) and any(
                    f.lower().endswith(".dat") for f in files
                ):
                    yield Path(folder)
                yield from (Path(folder, name) for name in sorted(files))

    def _summary(self, path: Path, need: FrenchFile) -> FrenchSummary:
        if (path, need.weighting) not in self._summaries:
            self._summaries[path, need.weighting] = describe_french(path, need.weighting)
        return self._summaries[path, need.weighting]

    def copies(self, need: FrenchFile, suffix: str = "") -> list[tuple[str, Path]]:
        """The local copies that cover the need, as (vintage, path), oldest first."""
        covering = []
        for path in self._files.get(need.name.lower() + suffix, []):
            summary = self._summary(path, need)
            if summary.first[:7] <= need.start and summary.last[:7] >= (need.end or need.start):
                covering.append((summary.vintage, path))
        return sorted(covering, key=lambda copy: copy[0])

    def french(self, need: FrenchFile) -> Located:
        path = self._choose(need, self.copies(need)) or self._download(need)
        if path is None and need.name == COUNTRIES:
            path = self._choose(need, self.copies(need, "_wout_div"))
        if path is None and (short := self._files.get(need.name.lower())):
            # Reading it names the dates that it lacks; a stand-in would hide that the file was passed over.
            path = max(short, key=lambda copy: self._summary(copy, need).last)
        return Located(need.name, None if path is None else str(path))

    def other_vintages(self, need: FrenchFile) -> list[str]:
        """The vintages at hand that cover the need, but for the one that this run uses."""
        copies = self.copies(need)
        used = self._choose(need, copies)
        return sorted(
            {vintage for vintage, _ in copies} - {vintage for vintage, path in copies if path == used}
        )

    def _choose(self, need: FrenchFile, copies: list[tuple[str, Path]]) -> Path | None:
        wanted = need.vintage or self.vintage
        later = [
            path
            for vintage, path in copies
            if wanted == "closest" or (wanted.isdigit() and vintage >= wanted)
        ]
        return later[0] if later else copies[-1][1] if copies else None

    def _download(self, need: FrenchFile) -> Path | None:
        name = f"{need.name}.zip" if need.name == COUNTRIES else f"{need.name}_CSV.zip"
        target, url = self.download_dir / name, f"{self.base_url}/ftp/{name}"
        if target.exists():
            try:
                self._summary(target, need)
                return target
            except DataError:
                target.unlink()  # only a download of ours, cut short
        if str(target) not in self.downloads and self._reachable and url not in self.refusals:
            answer = probe(url, PROBE_SECONDS)
            self._reachable = answer.reachable
            if answer.available:
                self.downloads[str(target)] = url
            else:
                self.refusals[url] = answer.reason
        return target if str(target) in self.downloads else None

    def index(self) -> Located:
        paths = [paths[0] for name, paths in sorted(self._files.items()) if INDEX_NAMES.fullmatch(name)]
        return Located("S&P 500", str(paths[-1]) if paths else None)

    def check_vintage(self) -> None:
        """Refuse a vintage that none of the files that were looked at has."""
        at_hand = sorted({summary.vintage for summary in self._summaries.values()})
        if self.vintage.isdigit() and self.vintage not in at_hand:
            raise ConfigError(
                f"vintage: no file in {', '.join(self.data_dirs)} is of vintage {self.vintage}. "
                f"Choose one of {', '.join([*at_hand, 'closest', 'newest'])}."
            )
