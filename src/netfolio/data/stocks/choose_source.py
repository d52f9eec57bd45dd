"""The choice among the sources of the stock panel. Whatever must be downloaded is downloaded here."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from netfolio.data.stocks import public
from netfolio.data.stocks.discovery import Place, bar_tables, crsp_tables, incomplete, left_out, named, search
from netfolio.data.stocks.download_folder import say
from netfolio.data.stocks.layouts import CRSP_LAYOUTS
from netfolio.data.stocks.members import NO_TICKERS, SP500, members_file
from netfolio.data.stocks.recognition import Table
from netfolio.data.stocks.settings import MONTH, Frequency, StockSettings, StockSource, is_local, wrds_months
from netfolio.errors import ConfigError, DataError
from netfolio.prose import joined

DOWNLOAD_DIR = "data/downloads"
ARCHIVE_URL = "https://raw.githubusercontent.com"
FREQUENCIES: tuple[Frequency, ...] = ("monthly", "daily")
CRSP_RULES = ("share_codes", "exchanges", "missing_delisting_return", "missing_delisting_return_nasdaq")
SETTINGS_READ = {
    "crsp": CRSP_RULES,
    "wrds": (*CRSP_RULES, "wrds_layout", "wrds_start", "wrds_end"),
    "bars": ("min_", "max_"),
    "public": ("min_", "max_"),
    "simulated": ("simulated_",),
}


def keys_read(kind: str) -> tuple[str, ...]:
    """The beginnings of the keys that have an effect on a kind of source, or on the way to it."""
    leading_to = {"crsp": ("files",), "bars": ("files",), "public": ("tickers",), "wrds": ("wrds_",)}
    return ("source", "members", "draws", *leading_to.get(kind, ()), *SETTINGS_READ[kind])


def _source(kind: Any, settings: StockSettings, paths: Iterable[Path] = (), **fields: Any) -> StockSource:
    """A source with only the settings that its kind reads, so that no other change rebuilds its panel."""
    read = {name: value for name, value in vars(settings).items() if name.startswith(SETTINGS_READ[kind])}
    return StockSource(kind, tuple(map(str, paths)), settings=StockSettings(**read), **fields)


def _check_months(name: str, start: str, end: str) -> None:
    if not (re.match(MONTH, start) and re.match(MONTH, end) and start <= end):
        raise ConfigError(
            f"stocks.{name}_start and stocks.{name}_end are {start!r} and {end!r}. "
            "Give two months in order, as YYYY-MM."
        )


def _wrds_names(settings: StockSettings, frequency: Frequency) -> list[str]:
    """The name of the download under these filters, then those of wider ones, which serve as well."""
    version = "_v2" if settings.wrds_layout == "ciz" else ""
    start, end = wrds_months(settings, frequency)
    stem = f"{frequency[0]}sf{version}-{start}-{end}"
    shares, exchanges = _filter_name("shares", settings.share_codes), _filter_name("on", settings.exchanges)
    return [f"{stem}{filters}.csv.gz" for filters in (shares + exchanges, exchanges, shares, "")]


def _filter_name(word: str, codes: Iterable[int] | None) -> str:
    return "_".join([f"-{word}", *map(str, sorted(set(codes)))]) if codes else ""


def _from_wrds(
    settings: StockSettings, frequencies: Sequence[Frequency], folder: Path, offline: bool, dry_run: bool
) -> dict[Frequency, StockSource]:
    paths = {}
    for frequency in frequencies:
        _check_months("wrds", *wrds_months(settings, frequency))
        names = [folder / name for name in _wrds_names(settings, frequency)]
        paths[frequency] = next((path for path in names if path.exists()), names[0])
    wanted = {frequency: path for frequency, path in paths.items() if not path.exists()}
    if wanted:
        if offline and not is_local(settings.wrds_host):
            raise ConfigError(
                f"stocks.source is wrds, but an offline run may not contact {settings.wrds_host}. "
                "Turn off `offline` and NETFOLIO_OFFLINE, or choose another source."
            )
        if not settings.wrds_user:
            raise ConfigError("stocks.source is wrds, so set stocks.wrds_user to your WRDS user name.")
        if dry_run:
            say(f"A real run would log in to {settings.wrds_host} for {joined(wanted)} CRSP.")
        else:
            from netfolio.data.stocks.wrds import download

            download(settings, wanted)
    return {name: _source("wrds", settings, [path], frequency=name) for name, path in paths.items()}


def _unused(tables: Iterable[Table], why: str) -> tuple[str, ...]:
    names = [table.path.name for table in tables]
    return (f"CRSP files not used, {why}: {joined(names, most=10)}.",) if names else ()


def _from_exports(settings: StockSettings, places: list[Place], frequency: Frequency) -> StockSource | None:
    """An export that cannot be used is an error, unless it only lacks columns and another one serves."""
    faults = [fault for place in places for fault in place.faults]
    partial = [table for place in places for table in place.of("lacking")]
    usable: tuple[Frequency, ...] = ("monthly", "daily") if frequency == "monthly" else ("daily",)
    for stored, place in product(usable, places):
        found = [] if faults else crsp_tables(place, stored)
        if found:
            others = (table for other in places for table in other.exports(stored) if table not in found)
            notes = _unused(partial, "for want of a column")
            notes += _unused(others, "as they have the other layout or lie in a later data folder")
            return _source("crsp", settings, (table.path for table in found), frequency=stored, notes=notes)
    faults += [incomplete(table) for table in partial]
    if faults:
        more = f" {len(faults) - 1} more such files were found." if len(faults) > 1 else ""
        raise DataError(f"{faults[0]}{more} To go without, set stocks.source to bars, public or simulated.")
    return None


def find_exports(files: Sequence[str], data_dirs: Sequence[Path]) -> dict[Frequency, StockSource]:
    """The export that a run would take at each frequency, among ``files`` or else in ``data_dirs``."""
    places = [named(files)] if files else [search(folder) for folder in data_dirs]
    found = {frequency: _from_exports(StockSettings(), places, frequency) for frequency in FREQUENCIES}
    sources = {frequency: source for frequency, source in found.items() if source}
    if not sources:
        searched = joined(map(str, files or data_dirs))
        raise DataError(f"Found no CRSP export in {searched}. docs/stock-data.md lists the columns.")
    return sources


def _from_places(
    settings: StockSettings, places: list[Place], frequency: Frequency, seed: int, searched: str
) -> StockSource:
    notes: tuple[str, ...] = ()
    if settings.source in ("auto", "crsp"):
        source = _from_exports(settings, places, frequency)
        if source:
            return source
        monthly = (table for place in places for table in place.of(*CRSP_LAYOUTS))
        notes = _unused(monthly, "as they are monthly and daily returns are needed")
    if settings.source in ("auto", "bars"):
        for place in places:
            paths = [table.path for table in bar_tables(place)]
            if paths:
                return _source("bars", settings, paths, notes=(*notes, *left_out(place)))
    if settings.source in ("crsp", "bars") or (settings.files and places and not notes):
        wanted = {"crsp": f"CRSP export with {frequency} returns", "bars": "daily bars"}
        problem = f"Found no {wanted.get(settings.source, 'stock data')} in {searched}."
        remedy = "Add the data (see docs/stock-data.md), or change stocks.source and stocks.files."
        raise DataError(" ".join([problem, *notes, remedy]))
    _check_months("simulated", settings.simulated_start, settings.simulated_end)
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
    wanted = sorted(set(frequencies), reverse=True)
    downloads = Path(download_dir).expanduser()
    if settings.tickers and settings.source != "public":
        raise ConfigError("stocks.tickers lists what to download. Set stocks.source to public, or empty it.")
    if settings.files and settings.source in ("public", "wrds"):
        raise ConfigError(f"stocks.source is {settings.source}, which reads no stocks.files. Change either.")
    if not wanted:
        return {}
    if settings.members == SP500 and settings.source in ("crsp", "wrds"):  # before any login
        raise ConfigError(NO_TICKERS)
    access: dict[str, Any] = {"archive_url": archive_url, "offline": offline, "dry_run": dry_run}
    sources = _sources(settings, data_dirs, wanted, seed=seed, downloads=downloads, **access)
    if not settings.members:
        return sources
    if any(source.kind == "simulated" for source in sources.values()):
        raise ConfigError(
            "stocks.members needs real stocks, and this run has simulated ones. Add stock data, set "
            "stocks.source to public, or empty stocks.members."
        )
    if settings.members == SP500 and any(source.is_crsp for source in sources.values()):
        raise ConfigError(NO_TICKERS)
    path = members_file(settings.members, data_dirs, downloads / "members", **access)
    return {frequency: replace(source, members=str(path)) for frequency, source in sources.items()}


def _sources(
    settings: StockSettings,
    data_dirs: Sequence[Path],
    wanted: Sequence[Frequency],
    *,
    seed: int,
    downloads: Path,
    archive_url: str,
    offline: bool,
    dry_run: bool,
) -> dict[Frequency, StockSource]:
    if settings.source == "wrds":
        return _from_wrds(settings, wanted, downloads / "wrds", offline, dry_run)
    if settings.source == "public":
        folder = downloads / "stocks"
        paths, notes = public.obtain(settings.tickers, folder, archive_url, offline=offline, dry_run=dry_run)
        return dict.fromkeys(wanted, _source("public", settings, paths, notes=tuple(notes)))
    places = []
    if settings.source != "simulated":
        places = [named(settings.files)] if settings.files else [search(folder) for folder in data_dirs]
    searched = joined(map(str, settings.files or data_dirs)) or "no folder"
    return {frequency: _from_places(settings, places, frequency, seed, searched) for frequency in wanted}
