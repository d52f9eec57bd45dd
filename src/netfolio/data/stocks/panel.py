"""Builds the stock panel, one Parquet file, from any source."""

import shutil
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from netfolio.data.dataset import Source
from netfolio.data.stocks.bars import clean_bars
from netfolio.data.stocks.crsp import clean_crsp, omissions
from netfolio.data.stocks.history import History
from netfolio.data.stocks.source import StockSource
from netfolio.data.stocks.staging import Staged
from netfolio.data.stocks.stored import write_panel
from netfolio.data.stocks.tables import Table, recognise
from netfolio.errors import DataError
from netfolio.files import atomic, sha256

SIMULATED = (
    "Simulated stocks stand in for CRSP. They follow a factor model with GARCH volatility, "
    "so their results say nothing about real markets."
)
BARS = (
    "Daily bars from another source stand in for CRSP. They have no delisting returns, and such files "
    "usually hold survivors only, which inflates mean returns."
)
# What a source yields: its histories, and a header that is complete once they have all been read.
Opened = tuple[Iterator[History], dict[str, Any]]


@contextmanager
def _scratch(path: Path) -> Iterator[Path]:
    """A folder on the output's disk, as /tmp may be memory. Its fixed name clears what a killed run left."""
    folder = path.with_name(f".{path.name}.scratch")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _table(path: Path) -> Table:
    if table := recognise(path):
        return table
    raise DataError(f"{path} no longer has the columns of stock data. Restore it, or remove it.")


def _checksums(source: StockSource) -> list[Source]:
    return [Source(path.name, sha256=sha256(path)) for path in map(Path, source.files)]


def _simulated(source: StockSource, scratch: Path, counts: Counter[str]) -> Opened:
    from netfolio.data.stocks.simulator import simulate

    settings = source.settings
    firms = simulate(settings.simulated_stocks, settings.simulated_start, settings.simulated_end, source.seed)
    name = f"Simulated market of {settings.simulated_stocks} stocks, seed {source.seed}"
    return (firm.history() for firm in firms), {"sources": [Source(name)], "stand_in": SIMULATED}


def _bars(source: StockSource, scratch: Path, counts: Counter[str]) -> Opened:
    tables = [_table(Path(name)) for name in source.files]
    staged = Staged([table for table in tables if table.layout == "bars"], scratch)
    sectors = next((table for table in tables if table.layout == "sectors"), None)
    notes = [
        f"{table.path.name} has no adjusted close, so its returns omit dividends and may include splits."
        for table in staged.tables
        if "adjusted" not in table.columns
    ]
    header = {"sources": _checksums(source), "stand_in": BARS, "notes": notes}
    return clean_bars(staged, sectors, source.settings, counts), header | {
        "by_volume": "size" not in staged.columns
    }


def _crsp(source: StockSource, scratch: Path, counts: Counter[str]) -> Opened:
    if source.kind == "wrds":
        from netfolio.data.stocks.wrds import download

        paths = [scratch / "wrds.csv.gz"]
        sources = [download(source, paths[0])]
    else:
        paths, sources = [Path(name) for name in source.files], _checksums(source)
    staged = Staged([_table(path) for path in paths], scratch)
    stand_in = SIMULATED if "simulated" in staged.columns else ""
    return clean_crsp(staged, source, counts), {
        "sources": sources,
        "stand_in": stand_in,
        "notes": omissions(staged),
    }


def build_panel(source: StockSource, path: Path) -> None:
    """Clean ``source`` into ``path``. The header holds the provenance and what each rule removed."""
    counts: Counter[str] = Counter()
    open_source = {"simulated": _simulated, "bars": _bars, "crsp": _crsp, "wrds": _crsp}[source.kind]
    with atomic(path) as partial, _scratch(path) as scratch:
        histories, found = open_source(source, scratch, counts)
        header = {
            "kind": source.kind,
            "frequency": source.frequency,
            "by_volume": False,
            "notes": [],
            **found,
        }
        header |= {"sources": [asdict(each) for each in found["sources"]], "cleaning": counts}
        if not write_panel(partial, histories, header):
            removed = "; ".join(f"{count:,} {rule}" for rule, count in counts.items() if count)
            raise DataError(
                f"No stock is left of {', '.join(source.files) or source.kind} after cleaning ({removed}). "
                "Check the data, and the rules under `stocks` in the config."
            )
