"""From what a dataset needs to the files that answer it."""

from collections.abc import Iterable
from functools import cache, partial
from pathlib import Path

from netfolio.config.model import Config
from netfolio.data.download import offline_by_environment
from netfolio.data.french.datasets import FrenchData
from netfolio.data.french.loading import load
from netfolio.data.french.locate import Locator
from netfolio.data.french.stand_ins import has_stand_in
from netfolio.data.source import (
    DataSource,
    FrenchFile,
    IndexFile,
    Located,
    Need,
    StockFrequency,
    StockPanel,
    UserFile,
)
from netfolio.data.stocks.choose_source import StockSource, find_stock_sources, keys_read
from netfolio.data.stocks.draws import StockDraw
from netfolio.data.stocks.settings import StockSettings
from netfolio.errors import DataError
from netfolio.pipeline.registry import Registry
from netfolio.pipeline.tasks import panel
from netfolio.study.model import Sample

FIRST = 10_000  # the priority of jobs on which the longest ones wait
FURTHER_DRAWS = 9
WITHOUT_CRSP = "Add one as docs/stock-data.md says, leave out what needs it"


class InputFinder:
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
        self._stocks: dict[StockFrequency, StockSource] = {}
        self._any_unpublished = False
        self._lacking: dict[str, None] = {}
        self.left_out: list[str] = []
        self.settled = cache(self._settled)

    def find_stocks(self, samples: Iterable[Sample]) -> None:
        """For all samples at once, so that there is one search, one download or one login."""
        config = self.config
        draws = [sample.source for sample in samples if isinstance(sample.source, StockDraw)]
        if config.stocks.source in ("bars", "public", "simulated"):
            draws = [draw for draw in draws if not draw.without_crsp]
        self._any_unpublished |= any(draw.is_unpublished for draw in draws)
        frequencies = {draw.panel.frequency for draw in draws}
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

    def _settled(self, source: DataSource) -> DataSource:
        """The dataset that this run can have for it."""
        if isinstance(source, StockDraw) and source.without_crsp and not self._has_crsp(source.panel):
            self._refuse_stand_in(f"a {source.panel.frequency} CRSP export", WITHOUT_CRSP)
            return source.without_crsp
        return source.settled(self.find)

    def last_month(self, source: DataSource) -> str | None:
        """The last that the dataset can have, if that is known."""
        if source.end is None and isinstance(source, FrenchData):
            found = self.locator.locate(source.main_file)
            return None if found.pending else found.last[:7] or None
        return source.end

    def is_original(self, sample: Sample) -> bool:
        """As far as can be told before the dataset is built."""
        try:
            needs = sample.source.settled(self.find).needs().values()
        except DataError:
            return False
        if isinstance(sample.source, StockDraw) and (
            sample.source.is_unpublished or self.config.stocks.members
        ):
            return False
        if not all(self._has_crsp(need) for need in needs if isinstance(need, StockPanel)):
            return False
        return not any(
            self.locator.locate(need).why for need in needs if isinstance(need, FrenchFile | IndexFile)
        )

    def further_draws(self, draw: StockDraw) -> int:
        """How many others to set beside a draw that stands for a paper's unpublished one."""
        if self.config.stocks.draws is not None:
            return self.config.stocks.draws
        return FURTHER_DRAWS if self._has_crsp(draw.panel) and self.config.experiments != "none" else 0

    def find(self, need: Need) -> Located:
        """Raises if nothing can answer the need, or only a stand-in that the config forbids."""
        if isinstance(need, UserFile):
            return Located(need.path, need.path)
        if isinstance(need, StockPanel):
            return Located("panel", self._panel(need))
        found = self.locator.locate(need)
        too_short = bool(found.path) and not found.covers(need)
        if found.why and not too_short:
            self._lacking[f"{found.name} could not be had. {found.why}"] = None
            self._refuse_stand_in(found.name, f"{found.why} Add it as docs/data.md says")
        if isinstance(need, FrenchFile) and (too_short or not (found.path or has_stand_in(need.name))):
            load(found, need.start, need.end, need.weighting)  # which names what it lacks
        return found

    def lacking(self) -> list[str]:
        """What was needed, or was to be renewed, and could not be downloaded."""
        renewals = self.locator.failures if self.config.refresh else []
        if self.config.refresh and self.offline:
            renewals = ["Nothing could be refreshed, since the run is offline."]
        return [*self._lacking, *self.left_out, *renewals]

    def stock_keys(self) -> set[str]:
        """The keys of the config's ``stocks`` that the run's sources read."""
        prefixes = [prefix for source in self._stocks.values() for prefix in keys_read(source.kind)]
        read = {key for key in vars(self.config.stocks) if key.startswith(tuple(prefixes))}
        return read if self._any_unpublished else read - {"draws"}

    def _has_crsp(self, need: StockPanel) -> bool:
        return need.frequency in self._stocks and self._stocks[need.frequency].is_crsp

    def _panel(self, need: StockPanel) -> str:
        source = self._stocks[need.frequency].under(need.rules)
        if not source.is_crsp:
            self._refuse_stand_in(f"a {need.frequency} CRSP export", WITHOUT_CRSP)
        return self.registry.cached(
            "panel",
            partial(panel.run, source=source),
            words=[source.kind],
            title=f"cleaning single stocks ({source.kind})",
            inputs=[*source.files, *filter(None, [source.members])],
            priority=2 * FIRST,
            threads=2,
            movable=True,
        )

    def _refuse_stand_in(self, what: str, remedy: str) -> None:
        if not self.config.stand_ins:
            folders = ", ".join(self.config.data_dirs) or "data_dirs"
            raise DataError(
                f"stand_ins is false, and {what} is not in {folders}. {remedy}, or set stand_ins: true."
            )
