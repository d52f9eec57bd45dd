"""``netfolio check-crsp``: what an export holds, and which of the papers' exhibits it can serve."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from netfolio.config.model import parse_config
from netfolio.data.stocks import datasets
from netfolio.data.stocks.choose_source import find_exports
from netfolio.data.stocks.draws import StockDraw
from netfolio.data.stocks.panel_file import cleaning_words
from netfolio.data.stocks.settings import StockSource
from netfolio.data.stocks.survey import Survey, survey
from netfolio.errors import DataError
from netfolio.papers import load_paper, published_file
from netfolio.prose import counted, joined
from netfolio.scoring.cells import read_published

COLUMNS = {
    "price": "prices (PRC, MthPrc or DlyPrc)",
    "size": "market values (PRC and SHROUT, MthCap or DlyCap)",
    "bars": "daily bars (OPENPRC, ASKHI, BIDLO and PRC, or DlyOpen, DlyHigh, DlyLow and DlyClose)",
}
# For each way to make a dataset: the columns that it needs, and the months before its start.
NEEDS: dict[object, tuple[tuple[str, ...], int]] = {
    datasets.fixed_draw: (("size",), 0),
    datasets.yearly_draw: ((), 0),
    datasets.momentum_volatility: (("price", "size"), datasets.LOOK_BACK),
    datasets.largest_stocks: (("size", "bars"), 0),
}
# Of this many securities, some must have left within a few years, and some must be funds or foreign.
MANY = 100
FEWEST = 30  # stocks, for a dataset that takes all there are
SHORTEST = 12  # months; no paper's window is shorter


@dataclass
class Use:
    """A paper's dataset of single stocks, and the table of each published number that rests on it."""

    title: str
    draw: StockDraw
    tables: list[str] = field(default_factory=list)


def _uses() -> list[Use]:
    config = parse_config({})
    uses: dict[str, Use] = {}
    for paper in config.papers:
        study = load_paper(paper).declare(getattr(config, paper), config.seed)
        for key in read_published(published_file(paper)):
            samples = study.cells[key].quantity.all_samples() if key in study.cells else ()
            for sample in dict.fromkeys(samples):
                if isinstance(sample.source, StockDraw):
                    title = f"{study.title}, {sample.label}"
                    uses.setdefault(title, Use(title, sample.source)).tables.append(key.table)
    return list(uses.values())


def _describe(source: StockSource, found: Survey) -> Iterator[str]:
    yield joined(source.files, most=5)
    yield f"  Layout: {found.layout}, {found.frequency}"
    yield f"  Span: {found.days[0]} to {found.days[-1]}"
    if len(found.gaps):
        yield f"  Months without a row: {joined(map(str, found.gaps), most=6)}"
    if found.every > 1:
        yield (
            f"  Read: one part in {found.every}, evenly spaced, with the first and last rows. The span and "
            "counts are of that part; --all reads everything."
        )
    yield f"  Common stocks on NYSE, AMEX and Nasdaq: {found.securities:,}"
    yield f"  Delistings: {found.exits.total():,}, of which mergers: {found.exits['merger']:,}"
    yield f"  Cleaning: {cleaning_words(found.counts)}"
    warnings = [*filter(None, [found.stand_in]), *found.omissions, *source.notes]
    if found.securities >= MANY and not found.exits:
        warnings.append("No stock is delisted. If the query filtered its rows, it has dropped the losses.")
    if found.securities >= MANY and found.only_common:
        warnings.append(
            "Every row is of common stock. Olivares-Nadal and DeMiguel, and Ledoit and Wolf, filter on no "
            "share code: export all of them."
        )
    for warning in warnings:
        yield f"  Warning: {warning}"


def _verdict(use: Use, found: Survey | None) -> tuple[bool, str]:
    """Whether the export serves the dataset at all, and how well in words."""
    draw = use.draw
    columns, look_back = NEEDS[draw.function]
    first, last = np.datetime64(draw.start, "M") - look_back, np.datetime64(str(draw.end), "M")
    if found is None:
        return False, f"no: it needs daily returns, from {first} to {last}"
    absent = [COLUMNS[column] for column in columns if column not in found.filled]
    earliest, latest = found.months
    if not found.securities:
        return False, "no: the filters leave no stock"
    if absent:
        return False, f"no: it needs {joined(absent)}"
    if earliest > last or latest < first:
        return False, f"no: it needs {first} to {last}"
    count = getattr(draw.draw, "keywords", {}).get("count", FEWEST)
    if found.every == 1 and found.securities < count:
        return False, f"no: it needs at least {count} stocks"
    if min(latest, last) - max(earliest, first) < SHORTEST:
        return False, f"no: too few of the months from {first} to {last} are there"
    if earliest > first or latest < last or ((found.gaps >= first) & (found.gaps <= last)).any():
        return True, f"in part, unscored, if enough months remain: it needs all of {first} to {last}"
    if found.stand_in:
        return True, "yes, as an unscored stand-in"
    if draw.is_unpublished:
        return True, "yes, as a range over draws: the paper does not name its stocks"
    return True, "yes"


def check_crsp(files: Sequence[str], whole: bool) -> None:
    """Print the findings. An export that serves nothing is an error."""
    data_dirs = [Path(folder).expanduser() for folder in parse_config({}).data_dirs]
    sources = find_exports(files, data_dirs)
    surveys = {source: survey(source, whole) for source in dict.fromkeys(sources.values())}
    for source, found in surveys.items():
        print(*_describe(source, found), "", sep="\n", flush=True)
    served = False
    for use in _uses():
        source_used = sources.get(use.draw.panel.frequency)
        serves, verdict = _verdict(use, surveys[source_used] if source_used else None)
        served |= serves
        exhibits = (
            f"{counted(len(use.tables), 'published number')}; tables: {', '.join(dict.fromkeys(use.tables))}"
        )
        print(f"{use.title} ({exhibits})\n  {verdict[0].upper()}{verdict[1:]}.")
    if not served:
        raise DataError("This export serves no exhibit. docs/stock-data.md lists the columns and dates.")
