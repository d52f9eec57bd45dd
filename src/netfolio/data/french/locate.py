"""Finding each input: in the data folders, else by download, else as a stand-in."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from netfolio.data.download import PATIENCE, Fetcher, Patience
from netfolio.data.french import remotes
from netfolio.data.french.copies import Folders, covering
from netfolio.data.french.downloads import Downloads
from netfolio.data.french.names import COUNTRIES, INDEX, expected_periods
from netfolio.data.french.notices import Notices
from netfolio.data.french.remotes import LAST_LEGACY, Remote
from netfolio.data.source import FrenchFile, IndexFile, Located
from netfolio.errors import ConfigError

DATA_DIRS = ("data", "../shared/data")
REVISED = ". French revises his history, so fewer numbers may match."


class Locator:
    """Answers needs for one run, and downloads as it goes. An empty address is not used.

    A dry run requests and writes nothing. It supposes that each download would succeed.
    """

    def __init__(
        self,
        data_dirs: Sequence[str] = (),
        vintage: str = "closest",
        download_dir: str = "data/downloads",
        french_url: str = "",
        offline: bool = False,
        *,
        archive_url: str = "",
        sp500_url: str = "",
        refresh: bool = False,
        dry_run: bool = False,
        patience: Patience = PATIENCE,
    ) -> None:
        self.data_dirs, self.vintage = data_dirs, vintage
        self.french_url, self.archive_url, self.sp500_url = french_url, archive_url, sp500_url
        self._notices = Notices()
        self._downloads = Downloads(
            Path(os.path.normpath(Path(download_dir).expanduser())),
            None if offline else Fetcher(patience, (french_url, archive_url, sp500_url)),
            self._notices,
            refresh=refresh,
            dry_run=dry_run,
        )
        self._folders = Folders(data_dirs, self._downloads.folder, self._notices)
        self._located: dict[FrenchFile | IndexFile, Located] = {}
        self._used: set[str] = set()
        self._tried: list[Remote] = []  # for the need in hand

    @property
    def notices(self) -> list[str]:
        """What to print once every need is located."""
        if self._downloads.refreshed or not self._downloads.refresh:
            return self._notices.lines
        why = "the run is offline" if self._downloads.fetcher is None else "it renews only the newest files"
        return [*self._notices.lines, f"refresh downloaded nothing: {why}."]

    @property
    def failures(self) -> list[str]:
        """The downloads that failed."""
        return self._notices.failures

    def locate(self, need: FrenchFile | IndexFile) -> Located:
        """What is found says ``why`` unless it is the original, and covers the need."""
        if need not in self._located:
            self._tried = []
            if isinstance(need, FrenchFile):
                name, copy = need.name, self._french(need)
            else:
                name, copy = INDEX, self._index(need)
            sound = copy and copy.covers(need) and copy not in self._lesser(need)
            found = copy or Located(name, periods_per_year=expected_periods(name))
            self._located[need] = replace(found, name=name, why="" if sound else self._why())
        return self._located[need]

    def other_vintages(self, need: FrenchFile) -> list[str]:
        """The vintages that cover the need, but for the one that this run uses.

        With no copy in the data folders, the pinned ones and the current one are downloaded.
        """
        used, current = self.locate(need).path, remotes.current(need.name, self.french_url)
        local = covering(self._folders.french(need), need)
        if not local:
            for remote in (*remotes.pinned(need, self.archive_url), current):
                self._downloads.get(remote)
        copies = covering([*local, *self._kept(need)], need)
        return sorted({c.vintage for c in copies} - {"", *(c.vintage for c in copies if c.path == used)})

    def check_vintage(self) -> None:
        """Refuse a vintage that none of the files that were looked at has."""
        at_hand = self._used | self._folders.vintages
        # The empty vintage is that of a current release which a dry run has not seen.
        if self.vintage.isdigit() and not at_hand & {self.vintage, ""}:
            raise ConfigError(
                f"vintage: no file in {', '.join(self.data_dirs) or 'data_dirs'} is of vintage "
                f"{self.vintage}, and none could be downloaded. French's archives hold {LAST_LEGACY} and, of "
                f"a few files, each July. Choose one of {', '.join([*sorted(at_hand), 'closest', 'newest'])}."
                + "".join(f"\n  {line}" for line in self._notices.failures)
            )

    def _lesser(self, need: FrenchFile | IndexFile) -> list[Located]:
        """The copies that can only stand in for it."""
        is_countries = isinstance(need, FrenchFile) and need.name == COUNTRIES
        return self._folders.countries(dividends=False) if is_countries else []

    def _is_current(self, copy: Located) -> bool:
        return Path(copy.path).parent == self._downloads.folder

    def _kept(self, need: FrenchFile) -> list[Located]:
        """The earlier downloads that cover the need, oldest first."""
        own = self._downloads.vintages(remotes.current(need.name, self.french_url))
        return covering([*own, *map(self._downloads.kept, remotes.pinned(need, self.archive_url))], need)

    def _first(self, need: FrenchFile, *candidates: Remote) -> Located | None:
        """The first that can be had and covers the need."""
        for remote in candidates:
            self._tried.append(remote)
            copy = self._downloads.get(
                remote, spare=bool(covering(self._folders.french(need), need) or self._kept(need))
            )
            if copy and copy.covers(need):
                return copy
        return None

    def _french(self, need: FrenchFile) -> Located | None:
        wanted, local = need.vintage or self.vintage, covering(self._folders.french(need), need)
        if wanted.isdigit():
            copy = self._stated(need, wanted, local)
        else:
            copy = (self._closest if wanted == "closest" and need.end else self._newest)(need, local)
        if copy:
            self._used.add(copy.vintage)
            self._downloads.remember_absences(self._tried)
            return copy
        lesser = covering(self._lesser(need), need)
        if lesser:
            return lesser[0 if wanted == "closest" and need.end else -1]
        return self._short(
            [*self._folders.french(need), self._downloads.kept(remotes.current(need.name, ""))]
        )

    def _nearest(self, need: FrenchFile, since: str = "") -> list[Remote]:
        """What comes nearer to the authors' files than the current release does, best first."""
        pins = [pin for pin in remotes.pinned(need, self.archive_url) if pin.vintage >= since]
        if since > LAST_LEGACY or any(pin.vintage < LAST_LEGACY for pin in pins):
            return pins
        return remotes.archived(need, LAST_LEGACY, self.french_url) + pins

    def _download(self, need: FrenchFile, nearest: list[Remote]) -> Located | None:
        current = remotes.current(need.name, self.french_url)
        return self._first(need, *nearest, current) or next(iter(self._kept(need)), None)

    def _closest(self, need: FrenchFile, local: list[Located]) -> Located | None:
        nearest = self._nearest(need)
        copy = local[0] if local else self._download(need, nearest)
        if copy is None or not nearest or "" < copy.vintage <= nearest[0].vintage:
            return copy
        item = f"{need.name} ({copy.vintage or 'current'}, not {nearest[0].vintage})"
        if not local:
            is_current = self._is_current(copy)
            what = "French's current release" if is_current else "A later vintage"
            self._notices.say(f"{what} is used, for want of the one nearest to the authors': ", item, REVISED)
        elif nearest[0].sha256 and self.archive_url:
            closing = ". Without those copies, a run would download vintages nearer to the authors'."
            self._notices.say("The data folders hold only later vintages: ", item, closing)
        return copy

    def _newest(self, need: FrenchFile, local: list[Located]) -> Located | None:
        current = remotes.current(need.name, self.french_url)
        fresh = self._first(need, current) if self._downloads.refresh or not local else None
        if fresh and fresh.pending:
            return fresh
        copies = covering([*self._kept(need), fresh, *local], need)
        copy = copies[-1] if copies else self._first(need, *remotes.pinned(need, self.archive_url)[::-1])
        if copy and not fresh and not local:
            opening = "French's current release was not to be had, so the newest files are "
            self._notices.say(opening, f"{need.name} ({copy.vintage})", ".")
        return copy

    def _stated(self, need: FrenchFile, wanted: str, local: list[Located]) -> Located | None:
        for kept in (*local, *self._kept(need)):
            if kept.vintage == wanted:
                return kept
        pins = [pin for pin in remotes.pinned(need, self.archive_url) if pin.vintage == wanted]
        candidates = remotes.archived(need, wanted, self.french_url) + pins
        if wanted > LAST_LEGACY:
            candidates.append(remotes.current(need.name, self.french_url))
        copy = self._first(need, *candidates)
        if copy and copy.vintage in (wanted, ""):
            return copy
        copies = covering([*local, copy], need)
        if copies:
            copy = next((later for later in copies if later.vintage > wanted), copies[-1])
        else:
            copy = self._download(need, self._nearest(need, since=wanted))
        if copy:
            opening = f"Vintage {wanted} was not to be had, or does not cover the sample, for "
            self._notices.say(opening, f"{need.name} ({copy.vintage or 'the current one'} is used)", ".")
        return copy

    def _short(self, copies: list[Located | None]) -> Located | None:
        """Reading it names the dates that it lacks; a stand-in would hide that the file was passed over."""
        copy = max(filter(None, copies), key=lambda copy: copy.last, default=None)
        if copy and self._is_current(copy) and not self._downloads.refresh:
            closing = ". If it is an old download, refresh: true renews it."
            self._notices.say(
                "Does not cover a sample: ", f"{copy.path} ({copy.first[:7]} to {copy.last[:7]})", closing
            )
        return copy

    def _index(self, need: IndexFile) -> Located | None:
        local = covering(self._folders.indices, need)
        if local:
            return local[-1]
        remote = remotes.index(self.sp500_url)
        self._tried.append(remote)
        copy = self._downloads.get(remote)
        return copy if copy and copy.covers(need) else self._short([*self._folders.indices, copy])

    def _why(self) -> str:
        if self._downloads.fetcher is None:
            return "The run is offline, so nothing was downloaded."
        failures = filter(None, (self._downloads.failures.get(remote.url) for remote in self._tried))
        keys = [remote.config_key for remote in self._tried if not remote.url]
        sentences = dict.fromkeys([*map(str, failures), *(f"{key} is empty." for key in keys)])
        return " ".join(sentences) or "No download covers the sample."
