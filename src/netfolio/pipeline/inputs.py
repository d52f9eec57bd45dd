"""From what a dataset needs to the files that answer it."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from netfolio.config.model import Config
from netfolio.data.download import offline_by_environment
from netfolio.data.french.library import load
from netfolio.data.french.locate import Locator
from netfolio.data.french.reader import describe_french
from netfolio.data.french.stand_ins import has_stand_in
from netfolio.data.needs import FrenchFile, IfCrsp, IndexFile, Located, Need, StockPanel, UserFile
from netfolio.data.stocks.choose_source import StockSource, find_stock_sources
from netfolio.data.stocks.settings import StockSettings
from netfolio.errors import DataError
from netfolio.pipeline.registry import Registry
from netfolio.pipeline.tasks import panel
from netfolio.study.model import Sample, Source
from netfolio.values import parts, substituted

FIRST = 10_000  # the priority of jobs on which the longest ones wait
WITHOUT_CRSP = "Add one as docs/stock-data.md says, leave out what needs it"


class Inputs:
    """Downloads happen here, before any job, since a cached file is named by the bytes of its inputs."""

    def __init__(self, config: Config, registry: Registry, dry_run: bool) -> None:
        self.config, self.registry, self.dry_run = config, registry, dry_run
        self.offline = config.offline or offline_by_environment()
        self.locator = Locator(
            data_dirs=config.data_dirs,
            vintage=config.vintage,
            download_dir=config.download_dir,
            french_url=config.french_url,
            archive_url=config.archive_url,
            sp500_url=config.sp500_url,
            offline=self.offline,
            refresh=config.refresh,
            dry_run=dry_run,
        )
        self._stocks: dict[Any, StockSource] = {}

    def find_stocks(self, samples: Iterable[Sample]) -> None:
        """For all samples at once, so that there is one search, one download or one login."""
        config, sources = self.config, [sample.source for sample in samples]
        if config.stocks.source in ("bars", "public", "simulated"):
            sources = list(map(self._chosen, sources))
        frequencies = {need.frequency for need in parts(sources) if isinstance(need, StockPanel)}
        if self._stocks and frequencies <= self._stocks.keys():
            return
        if frequencies and config.stocks.source == "public":
            self._refuse_stand_in("a CRSP export", "stocks.source: public is a stand-in for one. Change it")
        self._stocks |= find_stock_sources(
            StockSettings(**vars(config.stocks)),
            [Path(folder).expanduser() for folder in config.data_dirs],
            frequencies,
            config.seed,
            self.offline,
            download_dir=config.download_dir,
            archive_url=config.archive_url,
            dry_run=self.dry_run,
        )

    def resolved(self, source: Source) -> tuple[Source, list[str]]:
        """The source with a file in the place of each need, and those files."""
        source = self._chosen(source)
        found = {need: self._find(need) for need in parts(source) if isinstance(need, Need)}
        paths = [each.path if isinstance(each, Located) else str(each) for each in found.values()]
        filled = substituted(source, lambda part: found[part] if isinstance(part, Need) else part)
        return filled, list(filter(None, paths))

    def span(self, sample: Sample) -> tuple[tuple[str, str] | None, bool]:
        """The first and last month that the sample can have, if they are known, and whether it is daily."""
        files = [need for need in parts(sample.source) if isinstance(need, FrenchFile)]
        stated = [(need.start, need.end) for need in files] or [
            (part.keywords["start"], part.keywords["end"])
            for part in parts(sample.source)
            if isinstance(part, partial) and isinstance(part.keywords.get("panel"), StockPanel)
        ]
        start, end = stated[0] if stated else ("", None)
        if files and end is None and (found := self.locator.locate(files[0])).path and not found.pending:
            end = describe_french(Path(found.path), files[0].weighting).last[:7]
        return (start, end) if end else None, any(need.name.endswith("_daily") for need in files)

    def is_original(self, sample: Sample) -> bool:
        """As far as can be told before the dataset is built."""
        source = sample.source.then if isinstance(sample.source, IfCrsp) else sample.source
        needs = [need for need in parts(source) if isinstance(need, Need)]
        stocks = [self._stocks.get(need.frequency) for need in needs if isinstance(need, StockPanel)]
        files = (self.locator.locate(need) for need in needs if isinstance(need, FrenchFile | IndexFile))
        return all(each and each.is_crsp for each in stocks) and not any(
            f.is_stand_in or f.why for f in files
        )

    def _chosen(self, source: Source) -> Source:
        if not isinstance(source, IfCrsp):
            return source
        if "monthly" in self._stocks and self._stocks["monthly"].is_crsp:
            return source.then
        self._refuse_stand_in("a monthly CRSP export", WITHOUT_CRSP)
        return source.otherwise

    def _find(self, need: Need) -> Any:
        if isinstance(need, UserFile):
            return need.path
        if isinstance(need, StockPanel):
            return self._panel(self._stocks[need.frequency], need)
        if (found := self.locator.locate(need)).is_stand_in:
            self._refuse_stand_in(found.name, f"{found.why} Add it as docs/data.md says".lstrip())
        if isinstance(need, FrenchFile) and (found.why if found.path else not has_stand_in(need.name)):
            load(
                found, need.start, need.end, need.weighting
            )  # which names the dates or the file that it lacks
        return found

    def _panel(self, source: StockSource, need: StockPanel) -> Path:
        if not source.is_crsp:
            self._refuse_stand_in(f"a {need.frequency} CRSP export", WITHOUT_CRSP)
        task, title = partial(panel.run, source=source), f"cleaning single stocks ({source.kind})"
        return Path(
            self.registry.cached(
                "panel",
                task,
                words=[source.kind],
                title=title,
                inputs=source.files,
                priority=2 * FIRST,
                threads=2,
            )
        )

    def _refuse_stand_in(self, what: str, remedy: str) -> None:
        if not self.config.stand_ins:
            folders = ", ".join(self.config.data_dirs) or "data_dirs"
            raise DataError(
                f"stand_ins is false, and {what} is not in {folders}. {remedy}, or set stand_ins: true."
            )
