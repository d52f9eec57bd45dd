"""From what a dataset needs to the files that answer it."""

import os
from functools import cache, partial
from pathlib import Path
from typing import Any

from netfolio.config.model import Config
from netfolio.data.download import download
from netfolio.data.locate import Locator, lacks_dividends
from netfolio.data.needs import FrenchFile, IndexFile, Located, Need, StockPanel, UserFile
from netfolio.data.stocks.source import StockSettings, find_stock_source
from netfolio.errors import DataError
from netfolio.pipeline.book import Book
from netfolio.pipeline.tasks import panel
from netfolio.study.model import Source
from netfolio.values import parts, substituted

FIRST = 10_000  # the weight of jobs on which the longest ones wait


class Inputs:
    """Downloads happen here, before any job, since a cached file is named by the bytes of its inputs."""

    def __init__(self, config: Config, book: Book, dry_run: bool) -> None:
        self.config, self.book, self.dry_run = config, book, dry_run
        self.offline = config.offline or os.environ.get("NETFOLIO_OFFLINE", "").lower() not in (
            "",
            "0",
            "false",
        )
        folder = os.path.normpath(Path(config.download_dir).expanduser())
        self.locator = Locator(config.data_dirs, config.vintage, folder, config.french_url, self.offline)
        self._answer = cache(self._find)

    @property
    def notices(self) -> list[str]:
        return [f"Could not download {url}: {reason}." for url, reason in self.locator.refusals.items()]

    def resolved(self, source: Source) -> tuple[Source, list[str]]:
        """The source with a file in the place of each need, and those files."""
        found = {need: self._answer(need) for need in parts(source) if isinstance(need, Need)}
        paths = [each.path if isinstance(each, Located) else str(each) for each in found.values()]
        filled = substituted(source, lambda part: found[part] if isinstance(part, Need) else part)
        return filled, list(filter(None, paths))

    def _find(self, need: Need) -> Any:
        if isinstance(need, UserFile):
            return need.path
        return self._panel(need) if isinstance(need, StockPanel) else self._file(need)

    def _file(self, need: FrenchFile | IndexFile) -> Located:
        found = self.locator.french(need) if isinstance(need, FrenchFile) else self.locator.index()
        if found.path is None or lacks_dividends(found.path):
            self._refuse_stand_in(found.name, "Add it as docs/data.md says")
        elif not Path(found.path).exists() and not self.dry_run:
            download(self.locator.downloads[found.path], Path(found.path))
        return found

    def _panel(self, need: StockPanel) -> Path:
        config, folders = self.config, [Path(folder).expanduser() for folder in self.config.data_dirs]
        settings = StockSettings(**vars(config.stocks))
        source = find_stock_source(settings, folders, need.frequency, config.seed, self.offline)
        if source.kind in ("bars", "simulated"):
            remedy = "Add one as docs/stock-data.md says, leave out what needs it"
            self._refuse_stand_in(f"a {need.frequency} CRSP export", remedy)
        task, title = partial(panel.run, source=source), f"cleaning single stocks ({source.kind})"
        return Path(
            self.book.cached(
                "panel", task, words=[source.kind], title=title, inputs=source.files, weight=2 * FIRST
            )
        )

    def _refuse_stand_in(self, what: str, remedy: str) -> None:
        if not self.config.stand_ins:
            folders = ", ".join(self.config.data_dirs) or "data_dirs"
            raise DataError(
                f"stand_ins is false, and {what} is not in {folders}. {remedy}, or set stand_ins: true."
            )
