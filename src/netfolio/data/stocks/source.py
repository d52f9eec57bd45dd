"""The choice among the sources of the stock panel. Whatever must be downloaded is downloaded here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from netfolio.data.stocks import public
from netfolio.data.stocks.discovery import Place, bar_tables, crsp_tables, incomplete, left_out, named, search
from netfolio.data.stocks.downloads import listed, say
from netfolio.data.stocks.layouts import CRSP_LAYOUTS
from netfolio.data.stocks.settings import StockSettings, check_months, is_local, wrds_months
from netfolio.data.stocks.tables import Frequency, Table
from netfolio.errors import ConfigError, DataError

Kind = Literal["crsp", "wrds", "bars", "public", "simulated"]

DOWNLOAD_DIR = "data/downloads"
ARCHIVE_URL = "https://raw.githubusercontent.com"
CRSP_RULES = ("share_codes", "exchanges", "missing_delisting_return", "missing_delisting_return_nasdaq")
SETTINGS_READ = {
    "crsp": CRSP_RULES,
    "wrds": (*CRSP_RULES, "wrds_layout", "wrds_start", "wrds_end"),
    "bars": ("min_", "max_"),
    "public": ("min_", "max_"),
    "simulated": ("simulated_",),
}


@dataclass(frozen=True)
class StockSource:
    """All that determines a panel. Settings that its kind does not read are at their defaults.

    ``notes`` name what was passed over on the way, and go into the panel's provenance.
    """

    kind: Kind
    files: tuple[str, ...] = ()
    frequency: Frequency = "daily"
    settings: StockSettings = field(default_factory=StockSettings)
    seed: int = 0
    notes: tuple[str, ...] = ()

    @property
    def is_crsp(self) -> bool:
        """Whether the stocks are CRSP's, from an export or from WRDS. All else is a stand-in."""
        return self.kind in ("crsp", "wrds")


def _source(
    kind: Kind,
    settings: StockSettings,
    paths: Iterable[Path] = (),
    *,
    frequency: Frequency = "daily",
    seed: int = 0,
    notes: Iterable[str] = (),
) -> StockSource:
    read = {name: value for name, value in vars(settings).items() if name.startswith(SETTINGS_READ[kind])}
    return StockSource(kind, tuple(map(str, paths)), frequency, StockSettings(**read), seed, tuple(notes))


def _from_wrds(
    settings: StockSettings, frequencies: Sequence[Frequency], folder: Path, offline: bool, dry_run: bool
) -> dict[Frequency, StockSource]:
    paths = {}
    for frequency in frequencies:
        start, end = wrds_months(settings, frequency)
        check_months("wrds", start, end)
        table = f"{frequency[0]}sf{'_v2' if settings.wrds_layout == 'ciz' else ''}"
        paths[frequency] = folder / f"{table}-{start}-{end}.csv.gz"
    if wanted := {frequency: path for frequency, path in paths.items() if not path.exists()}:
        if offline and not is_local(settings.wrds_host):
            raise ConfigError(
                f"stocks.source is wrds, but an offline run may not contact {settings.wrds_host}. "
                "Turn off `offline` and NETFOLIO_OFFLINE, or choose another source."
            )
        if not settings.wrds_user:
            raise ConfigError("stocks.source is wrds, so set stocks.wrds_user to your WRDS user name.")
        if dry_run:
            say(f"A real run would log in to {settings.wrds_host} for {' and '.join(wanted)} CRSP.")
        else:
            from netfolio.data.stocks.wrds import download

            download(settings, wanted)
    return {each: _source("wrds", settings, [path], frequency=each) for each, path in paths.items()}


def _unused(tables: Iterable[Table], why: str) -> list[str]:
    names = [table.path.name for table in tables]
    return [f"CRSP files not used, {why}: {listed(names)}."] if names else []


def _from_exports(
    settings: StockSettings, places: Sequence[Place], frequency: Frequency
) -> StockSource | None:
    """An export that cannot be used is an error, unless it only lacks columns and another one serves."""
    faults = [fault for place in places for fault in place.faults]
    partial = [table for place in places for table in place.of("lacking")]
    usable: tuple[Frequency, ...] = ("monthly", "daily") if frequency == "monthly" else ("daily",)
    for held in () if faults else usable:
        for place in places:
            if found := crsp_tables(place, held):
                others = (table for each in places for table in each.exports(held) if table not in found)
                notes = _unused(partial, "for want of a column")
                notes += _unused(others, "as they have the other layout or lie in a later data folder")
                return _source("crsp", settings, (t.path for t in found), frequency=held, notes=notes)
    if faults := faults + [incomplete(table) for table in partial]:
        more = f" {len(faults) - 1} more such files were found." if len(faults) > 1 else ""
        raise DataError(
            f"{faults[0]}{more} To do without it, set stocks.source to bars, public or simulated."
        )
    return None


def _from_places(
    settings: StockSettings, places: Sequence[Place], frequency: Frequency, seed: int, searched: str
) -> StockSource:
    notes = []
    if settings.source in ("auto", "crsp"):
        if source := _from_exports(settings, places, frequency):
            return source
        monthly = (table for place in places for table in place.of(*CRSP_LAYOUTS))
        notes = _unused(monthly, "as they are monthly and daily returns are needed")
    if settings.source in ("auto", "bars"):
        for place in places:
            if found := bar_tables(place):
                return _source("bars", settings, (t.path for t in found), notes=notes + left_out(place))
    if settings.source in ("crsp", "bars") or (settings.files and places and not notes):
        wanted = {"crsp": f"CRSP export with {frequency} returns", "bars": "daily bars"}
        raise DataError(
            f"Found no {wanted.get(settings.source, 'stock data')} in {searched}. "
            + "".join(f"{note} " for note in notes)
            + "Add the data (docs/stock-data.md lists the columns), or change stocks.source and stocks.files."
        )
    check_months("simulated", settings.simulated_start, settings.simulated_end)
    return _source("simulated", settings, seed=seed, notes=notes)


def find_stock_sources(
    settings: StockSettings,
    data_dirs: Sequence[Path],
    frequencies: Iterable[Frequency],
    seed: int,
    offline: bool,
    *,
    download_dir: str | Path = DOWNLOAD_DIR,
    archive_url: str = ARCHIVE_URL,
    dry_run: bool = False,
) -> dict[Frequency, StockSource]:
    """The best source of returns at each frequency, after one search, one download or one login.

    The files of one source come from one of ``data_dirs``, or from ``download_dir``. A ``dry_run`` neither
    requests nor writes anything, so a source may then name files that do not exist yet.
    """
    wanted, downloads = sorted(set(frequencies), reverse=True), Path(download_dir).expanduser()
    if settings.tickers and settings.source != "public":
        raise ConfigError(
            "stocks.tickers chooses what to download. Set stocks.source to public, or empty it."
        )
    if settings.files and settings.source in ("public", "wrds"):
        raise ConfigError(f"stocks.source is {settings.source}, which reads no stocks.files. Change either.")
    if not wanted:
        return {}
    if settings.source == "wrds":
        return _from_wrds(settings, wanted, downloads / "wrds", offline, dry_run)
    if settings.source == "public":
        paths, notes = public.obtain(
            settings.tickers, downloads / "stocks", archive_url, offline=offline, dry_run=dry_run
        )
        return dict.fromkeys(wanted, _source("public", settings, paths, notes=notes))
    places = []
    if settings.source != "simulated":
        places = [named(settings.files)] if settings.files else [search(folder) for folder in data_dirs]
    searched = ", ".join(map(str, settings.files or data_dirs)) or "no folder"
    return {frequency: _from_places(settings, places, frequency, seed, searched) for frequency in wanted}


def find_stock_source(
    settings: StockSettings,
    data_dirs: Sequence[Path],
    frequency: Frequency,
    seed: int,
    offline: bool,
    *,
    download_dir: str | Path = DOWNLOAD_DIR,
    archive_url: str = ARCHIVE_URL,
    dry_run: bool = False,
) -> StockSource:
    """`find_stock_sources` for one frequency."""
    return find_stock_sources(
        settings,
        data_dirs,
        [frequency],
        seed,
        offline,
        download_dir=download_dir,
        archive_url=archive_url,
        dry_run=dry_run,
    )[frequency]
