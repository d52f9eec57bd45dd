"""Builds the stock panel, one Parquet file, from any source."""

import gzip
import hashlib
import shutil
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from netfolio.data.dataset import InputFile
from netfolio.data.stocks import public
from netfolio.data.stocks.bars import clean_bars
from netfolio.data.stocks.ciz import read_exits
from netfolio.data.stocks.crsp import clean_crsp, omissions, rules_in_words
from netfolio.data.stocks.history import History
from netfolio.data.stocks.layouts import BAR_LAYOUTS, CRSP_LAYOUTS, MEMBERSHIP, plain_names
from netfolio.data.stocks.members import with_members
from netfolio.data.stocks.panel_file import cleaning_words, write_panel
from netfolio.data.stocks.recognition import Table, reading, recognise
from netfolio.data.stocks.settings import StockSource, wrds_months
from netfolio.data.stocks.staging import Staged
from netfolio.errors import DataError
from netfolio.files import atomic, sha256
from netfolio.prose import joined

SIMULATED = (
    "Simulated stocks stand in for CRSP. They follow a factor model with GARCH volatility, "
    "so their results say nothing about real markets."
)
BARS = (
    "Daily bars from another source stand in for CRSP. They have no delisting returns, and such files "
    "usually hold survivors only, which inflates mean returns."
)
MEMBERS_ONLY = "The CRSP export holds the members of an index only, not the whole market."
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


def table_at(path: Path) -> Table:
    """A file that was recognised when the run was planned."""
    table = recognise(path)
    if not table:
        raise DataError(f"{path} no longer has the columns of stock data. Restore it, or remove it.")
    return table


def _checksums(tables: Sequence[Table], origin: str = "") -> list[InputFile]:
    """A source for each file, but one for all those of single tickers, since there may be thousands."""
    sources = [InputFile(t.path.name, sha256=sha256(t.path)) for t in tables if t.layout != "one ticker"]
    lines = [f"{sha256(t.path)}  {t.path.name}\n" for t in tables if t.layout == "one ticker"]
    if lines:
        name = f"{len(lines):,} files of one ticker each{origin}"
        sources.insert(0, InputFile(name, sha256=hashlib.sha256("".join(lines).encode()).hexdigest()))
    return sources


def _from_wrds(source: StockSource) -> InputFile:
    path = Path(source.files[0])
    with reading(path), gzip.GzipFile(path) as file:
        file.peek(1)
        month = datetime.fromtimestamp(file.mtime or 0, UTC)
    table = path.name.partition("-")[0]
    start, end = wrds_months(source.settings, source.frequency)
    return InputFile(f"crsp.{table} from WRDS, {start} to {end}", f"{month:%Y%m}", sha256(path))


def _simulated(source: StockSource) -> Opened:
    from netfolio.data.stocks.simulator import simulate

    settings = source.settings
    firms = simulate(settings.simulated_stocks, settings.simulated_start, settings.simulated_end, source.seed)
    name = f"Simulated market of {settings.simulated_stocks} stocks, seed {source.seed}"
    return (firm.history() for firm in firms), {"sources": [InputFile(name)], "stand_in": SIMULATED}


def _bars(source: StockSource, tables: list[Table], scratch: Path, counts: Counter[str]) -> Opened:
    staged = Staged([table for table in tables if table.layout in BAR_LAYOUTS], scratch)
    sectors = next((table for table in tables if table.layout == "sectors"), None)
    effects = {"adjusted": "adjusted close, so returns omit dividends and may include splits"}
    ranked_by = "size" if "size" in staged.columns else "volume"
    effects[ranked_by] = f"column of {ranked_by}, so the stocks there cannot be ranked"
    notes = []
    for column, effect in effects.items():
        names = [table.path.name for table in staged.tables if column not in table.columns]
        if names:
            verb = "has" if len(names) == 1 else "have"
            notes.append(f"{joined(names, most=10)} {verb} no {effect}.")
    downloaded = source.kind == "public"
    return clean_bars(staged, sectors, source.settings, counts), {
        "sources": _checksums(tables, f" from {public.REPOSITORY}" if downloaded else ""),
        "stand_in": f"Public daily bars stand in for CRSP. {public.BIAS}" if downloaded else BARS,
        "notes": [public.RIGHTS, *notes] if downloaded else notes,
        "by_volume": "size" not in staged.columns,
    }


def stand_in_of(staged: Staged) -> str:
    """Why an export is not the market of the papers, if it is not."""
    if "simulated" in staged.columns:
        return SIMULATED
    members_only = all(MEMBERSHIP & set(plain_names(table.header)) for table in staged.tables)
    return MEMBERS_ONLY if members_only else ""


def _crsp(source: StockSource, tables: list[Table], scratch: Path, counts: Counter[str]) -> Opened:
    staged = Staged([table for table in tables if table.layout in CRSP_LAYOUTS], scratch)
    exits = read_exits([table for table in tables if table.layout == "delistings"])
    return clean_crsp(staged, exits, source, counts), {
        "sources": [_from_wrds(source)] if source.kind == "wrds" else _checksums(tables),
        "stand_in": stand_in_of(staged),
        "notes": [rules_in_words(source), *omissions(staged, bool(exits), source)],
    }


def build_panel(source: StockSource, path: Path) -> None:
    """Clean ``source`` into ``path``. The header holds the provenance and what each rule removed."""
    source = source.under(source.rules)
    counts: Counter[str] = Counter()
    tables = [table_at(Path(name)) for name in source.files]
    simulated = source.kind == "simulated"
    with atomic(path) as partial, _scratch(path) as scratch:
        clean = _crsp if source.is_crsp else _bars
        histories, found = _simulated(source) if simulated else clean(source, tables, scratch, counts)
        header = {"kind": source.kind, "frequency": source.frequency, "by_volume": False, **found}
        header["notes"] = [*found.get("notes", ()), *source.notes]
        header["sources"] = list(map(asdict, found["sources"]))
        header["cleaning"] = counts
        if source.members:
            header = with_members(header, Path(source.members))
        if not write_panel(partial, histories, header):
            files = joined(source.files, most=10) or source.kind
            raise DataError(
                f"No stock is left of {files} after cleaning ({cleaning_words(counts)}). "
                "Check the data, and the rules under `stocks` in the config."
            )
