"""Finding each input: in the data folders, else by download, else as a stand-in."""

import os
from collections.abc import Sequence
from pathlib import Path

from netfolio.data.download import PATIENCE, Fetcher, Patience
from netfolio.data.french import remotes
from netfolio.data.french.copies import Copy, Folders, covering
from netfolio.data.french.downloads import Store
from netfolio.data.french.notices import Notices
from netfolio.data.french.remotes import LAST_LEGACY, Remote
from netfolio.data.needs import COUNTRIES, INDEX, FrenchFile, IndexFile, Located, lacks_dividends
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
        self._store = Store(
            Path(os.path.normpath(Path(download_dir).expanduser())),
            None if offline else Fetcher(patience, (french_url, archive_url, sp500_url)),
            self._notices,
            refresh=refresh,
            dry_run=dry_run,
        )
        self._folders = Folders(data_dirs, self._store.folder, self._notices)
        self._located: dict[FrenchFile | IndexFile, Located] = {}
        self._used: set[str] = set()
        self._tried: list[Remote] = []  # for the need in hand

    @property
    def notices(self) -> list[str]:
        """What to print once every need is located."""
        idle = self._store.refresh and not self._store.refreshed
        why = "the run is offline" if self._store.fetcher is None else "it renews only the newest files"
        return self._notices.lines + [f"refresh downloaded nothing: {why}."] * idle

    def locate(self, need: FrenchFile | IndexFile) -> Located:
        if need not in self._located:
            self._tried = []
            copy = self._french(need) if isinstance(need, FrenchFile) else self._index(need)
            sound = copy and copy.covers(need) and not lacks_dividends(str(copy.path))
            self._located[need] = Located(
                name=need.name if isinstance(need, FrenchFile) else INDEX,
                path=str(copy.path) if copy else None,
                origin=copy.origin if copy else "",
                open_end=need.end is None,
                why="" if sound else self._why(),
                pending=bool(copy and copy.pending),
            )
        return self._located[need]

    def other_vintages(self, need: FrenchFile) -> list[str]:
        """The vintages that cover the need, but for the one that this run uses.

        With no copy in the data folders, the pinned ones and the current one are downloaded.
        """
        used, current = self.locate(need).path, remotes.current(need.name, self.french_url)
        if not (local := covering(self._folders.french(need), need)):
            for remote in (*remotes.pinned(need, self.archive_url), current):
                self._store.get(remote)
        copies = covering([*local, *self._kept(need)], need)
        return sorted({c.vintage for c in copies} - {"", *(c.vintage for c in copies if str(c.path) == used)})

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

    def _kept(self, need: FrenchFile) -> list[Copy]:
        """The earlier downloads that cover the need, oldest first."""
        own = self._store.vintages(remotes.current(need.name, self.french_url))
        return covering([*own, *map(self._store.kept, remotes.pinned(need, self.archive_url))], need)

    def _first(self, need: FrenchFile, *candidates: Remote) -> Copy | None:
        """The first that can be had and covers the need."""
        for remote in candidates:
            self._tried.append(remote)
            copy = self._store.get(
                remote, spare=bool(covering(self._folders.french(need), need) or self._kept(need))
            )
            if copy and copy.covers(need):
                return copy
        return None

    def _french(self, need: FrenchFile) -> Copy | None:
        wanted, local = need.vintage or self.vintage, covering(self._folders.french(need), need)
        if wanted.isdigit():
            copy = self._stated(need, wanted, local)
        else:
            copy = (self._closest if wanted == "closest" and need.end else self._newest)(need, local)
        if copy:
            self._used.add(copy.vintage)
            self._store.remember_absences(self._tried)
            return copy
        if need.name == COUNTRIES and (lesser := covering(self._folders.french(need, "_wout_div"), need)):
            return lesser[0 if wanted == "closest" and need.end else -1]
        return self._short([*self._folders.french(need), self._store.kept(remotes.current(need.name, ""))])

    def _nearest(self, need: FrenchFile, since: str = "") -> list[Remote]:
        """What comes nearer to the authors' files than the current release does, best first."""
        pins = [pin for pin in remotes.pinned(need, self.archive_url) if pin.vintage >= since]
        if since > LAST_LEGACY or any(pin.vintage < LAST_LEGACY for pin in pins):
            return pins
        return remotes.archived(need, LAST_LEGACY, self.french_url) + pins

    def _download(self, need: FrenchFile, nearest: list[Remote]) -> Copy | None:
        current = remotes.current(need.name, self.french_url)
        return self._first(need, *nearest, current) or next(iter(self._kept(need)), None)

    def _closest(self, need: FrenchFile, local: list[Copy]) -> Copy | None:
        nearest = self._nearest(need)
        copy = local[0] if local else self._download(need, nearest)
        if copy is None or not nearest or "" < copy.vintage <= nearest[0].vintage:
            return copy
        item = f"{need.name} ({copy.vintage or 'current'}, not {nearest[0].vintage})"
        if not local:
            is_current = copy.path.parent == self._store.folder
            what = "French's current release" if is_current else "A later vintage"
            self._notices.say(f"{what} is used, for want of the one nearest to the authors': ", item, REVISED)
        elif nearest[0].sha256 and self.archive_url:
            closing = ". Without those copies, a run would download vintages nearer to the authors'."
            self._notices.say("The data folders hold only later vintages: ", item, closing)
        return copy

    def _newest(self, need: FrenchFile, local: list[Copy]) -> Copy | None:
        current = remotes.current(need.name, self.french_url)
        fresh = self._first(need, current) if self._store.refresh or not local else None
        if fresh and fresh.pending:
            return fresh
        copies = covering([*self._kept(need), fresh, *local], need)
        copy = copies[-1] if copies else self._first(need, *remotes.pinned(need, self.archive_url)[::-1])
        if copy and not fresh and not local:
            opening = "French's current release was not to be had, so the newest files are "
            self._notices.say(opening, f"{need.name} ({copy.vintage})", ".")
        return copy

    def _stated(self, need: FrenchFile, wanted: str, local: list[Copy]) -> Copy | None:
        if at_hand := [copy for copy in (*local, *self._kept(need)) if copy.vintage == wanted]:
            return at_hand[0]
        pins = [pin for pin in remotes.pinned(need, self.archive_url) if pin.vintage == wanted]
        current = [remotes.current(need.name, self.french_url)] * (wanted > LAST_LEGACY)
        copy = self._first(need, *pins, *remotes.archived(need, wanted, self.french_url), *current)
        if copy and copy.vintage in (wanted, ""):
            return copy
        if copies := covering([*local, copy], need):
            copy = next((later for later in copies if later.vintage > wanted), copies[-1])
        else:
            copy = self._download(need, self._nearest(need, since=wanted))
        if copy:
            opening = f"Vintage {wanted} was not to be had, or does not cover the sample, for "
            self._notices.say(opening, f"{need.name} ({copy.vintage or 'the current one'} is used)", ".")
        return copy

    def _short(self, copies: list[Copy | None]) -> Copy | None:
        """Reading it names the dates that it lacks; a stand-in would hide that the file was passed over."""
        copy = max(filter(None, copies), key=lambda copy: copy.last, default=None)
        if copy and copy.path.parent == self._store.folder and not self._store.refresh:
            closing = ". If it is an old download, refresh: true renews it."
            self._notices.say(
                "Does not cover a sample: ", f"{copy.path} ({copy.first} to {copy.last})", closing
            )
        return copy

    def _index(self, need: IndexFile) -> Copy | None:
        if local := covering(self._folders.indices, need):
            return local[-1]
        self._tried.append(remote := remotes.index(self.sp500_url))
        copy = self._store.get(remote)
        return copy if copy and copy.covers(need) else self._short([*self._folders.indices, copy])

    def _why(self) -> str:
        if self._store.fetcher is None:
            return "The run is offline, so nothing was downloaded."
        failures = filter(None, (self._store.failures.get(remote.url) for remote in self._tried))
        keys = [
            "sp500_url" if remote.name == INDEX else "archive_url" if remote.sha256 else "french_url"
            for remote in self._tried
            if not remote.url
        ]
        sentences = dict.fromkeys([*map(str, failures), *(f"{key} is empty." for key in keys)])
        return " ".join(sentences) or "No download covers the sample."
