"""The folder of downloads. A file reaches its place only whole and readable, beside a receipt.

French's current release is at the top, and each other vintage in a folder of its own.
"""

import hashlib
import json
import sys
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from netfolio.data.download import DownloadError, Fetcher, host_of
from netfolio.data.formats.archives import ZIP_MAGIC, read_bytes
from netfolio.data.french.copies import described
from netfolio.data.french.names import INDEX, expected_periods, library_name
from netfolio.data.french.notices import Notices
from netfolio.data.french.reader import FrenchSummary, describe_content
from netfolio.data.french.remotes import Remote
from netfolio.data.french.sp500 import describe_index
from netfolio.data.source import Located
from netfolio.errors import DataError
from netfolio.files import atomic, write_text

RECEIPT_VERSION = 1
ABSENT = "absent.json"  # the addresses at which French's archives were found to have nothing
ARRIVAL = "what arrived"


class Downloads:
    """Asks for each address at most once a run. Without a ``fetcher`` it is offline."""

    def __init__(
        self, folder: Path, fetcher: Fetcher | None, notices: Notices, *, refresh: bool, dry_run: bool
    ) -> None:
        self.folder, self.fetcher, self.notices = folder, fetcher, notices
        self.refresh, self.dry_run, self.refreshed = refresh, dry_run, False
        self.failures: dict[str, DownloadError] = {}
        self._asked: set[Path] = set()
        self._copies: dict[Path, Located | None] = {}

    def kept(self, remote: Remote) -> Located | None:
        """The earlier download, if it is sound. A third party's copy is not used once those are off."""
        if remote.sha256 and not remote.url:
            return None
        path = self._path(remote)
        if path not in self._copies:
            self._copies[path] = None
            try:
                if path.exists():
                    summary = _describe(remote, read_bytes(path), "it")
                    self._copies[path] = described(path, summary, remote.origin)
            except DataError:
                self.notices.say(
                    "Damaged, and passed over until a new download replaces it: ", str(path), "."
                )
        return self._copies[path]

    def vintages(self, current: Remote) -> list[Located]:
        """Every sound download of a file from French's own site."""
        paths = sorted(self.folder.glob("[0-9]" * 6 + "/*.zip"))
        earlier = [
            replace(current, file=path.name, vintage=path.parent.name)
            for path in paths
            if library_name(path) == current.name.lower()
        ]
        return [copy for copy in map(self.kept, [*earlier, current]) if copy]

    def get(self, remote: Remote, *, spare: bool = False) -> Located | None:
        """The file, downloaded if need be. ``spare`` says that another copy is at hand."""
        kept, path = self.kept(remote), self._path(remote)
        wanted = kept is None or (self.refresh and not remote.vintage)
        if not (wanted and remote.url and self.fetcher) or path in self._asked:
            return kept
        if spare and not self.refresh and remote.url in self._absent():
            return None
        self._asked.add(path)
        self.refreshed = True
        if self.dry_run:
            self.notices.say(f"Would download from {host_of(remote.url)}: ", _label(remote), ".")
            last = f"{remote.vintage[:4]}-{remote.vintage[4:]}" if remote.vintage else "9999-12"
            self._copies[path] = kept or Located(
                path.name,
                str(path),
                remote.origin,
                vintage=remote.vintage,
                last=last,
                periods_per_year=expected_periods(remote.name),
                pending=True,
            )
        else:
            self._download(remote, self.fetcher, kept)
        return self._copies[path]

    def remember_absences(self, remotes: list[Remote]) -> None:
        """So that later runs need not ask French's archives again. Any other failure may pass."""
        failed = (self.failures.get(remote.url) for remote in remotes if _is_archived(remote))
        known = self._absent()
        new = {error.url for error in failed if error and error.absent} - known
        if new:
            record = {"format_version": RECEIPT_VERSION, "addresses": sorted(known | new)}
            with suppress(DataError):  # in a folder that is read-only, they will ask
                write_text(self.folder / ABSENT, json.dumps(record, indent=2) + "\n")

    def _absent(self) -> set[str]:
        return set(_recorded(self.folder / ABSENT, "addresses") or ())

    def _path(self, remote: Remote) -> Path:
        """Earlier releases of netfolio spelled some names with other capitals."""
        path = self.folder / remote.place
        return min((p for p in path.parent.glob("*") if p.name.lower() == path.name.lower()), default=path)

    def _download(self, remote: Remote, fetcher: Fetcher, kept: Located | None) -> None:
        path = self._path(remote)
        try:
            content = fetcher.fetch(remote.url, partial(_check, remote))
            summary = _describe(remote, content, ARRIVAL)
            if remote.vintage not in ("", summary.vintage):
                cause = f"it is of vintage {summary.vintage}, not {remote.vintage}"
                raise DownloadError(remote.url, cause, "Check the address.", status=404)
        except DownloadError as error:
            self.failures[remote.url] = error
            if not (error.absent and _is_archived(remote)):
                self.notices.failed(remote.name, error)
            return
        if kept and read_bytes(path) != content:
            self._set_aside(kept, remote, summary.vintage)
        _write(path, content, remote.url, summary.vintage)
        self._copies[path] = described(path, summary, remote.origin)
        print(f"Downloaded {remote.name} ({summary.vintage}) from {host_of(remote.url)}", file=sys.stderr)

    def _set_aside(self, kept: Located, remote: Remote, vintage: str) -> None:
        """French does not serve a release again, so the one that is replaced is kept."""
        path = Path(kept.path)
        aside = self.folder / kept.vintage / path.name
        if not aside.exists():
            _write(aside, read_bytes(path), _recorded(_receipt(path), "address") or "", kept.vintage)
        self._copies.pop(aside, None)
        self.notices.say(
            "Refreshed ",
            f"{remote.name} (from {kept.vintage} to {vintage})",
            f". Each earlier file is kept below {self.folder}, in the folder of its vintage.",
        )


def _is_archived(remote: Remote) -> bool:
    return bool(remote.vintage and not remote.sha256)


def _label(remote: Remote) -> str:
    return f"{remote.name} ({remote.vintage or 'current'})"


def _describe(remote: Remote, content: bytes, origin: str) -> FrenchSummary:
    if remote.sha256 and hashlib.sha256(content).hexdigest() != remote.sha256:
        raise DataError(f"{origin} does not have the pinned checksum.")
    return (describe_index if remote.name == INDEX else describe_content)(content, origin)


def _check(remote: Remote, content: bytes) -> None:
    if remote.file.endswith(".zip") and not remote.sha256 and not content.startswith(ZIP_MAGIC):
        raise DataError(f"{ARRIVAL} is not a zip.")
    _describe(remote, content, ARRIVAL)


def _receipt(path: Path) -> Path:
    return path.with_name(f"{path.name}.json")


def _recorded(record: Path, key: str) -> Any:
    with suppress(OSError, ValueError, LookupError, TypeError):
        return json.loads(record.read_bytes())[key]
    return None


def _write(path: Path, content: bytes, url: str, vintage: str) -> None:
    receipt = {
        "format_version": RECEIPT_VERSION,
        "address": url,
        "sha256": hashlib.sha256(content).hexdigest(),
        "vintage": vintage,
    }
    with atomic(path) as unfinished:
        unfinished.write_bytes(content)
        # Written first, so that no kill can leave a download without a receipt.
        write_text(_receipt(path), json.dumps(receipt, indent=2) + "\n")
