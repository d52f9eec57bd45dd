"""A quick look at a CRSP export, under the rules that a run would apply. Of a large one, a part is read."""

import math
import tempfile
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from netfolio.data.formats.archives import ARCHIVE_SUFFIXES
from netfolio.data.stocks.ciz import read_exits
from netfolio.data.stocks.crsp import clean_crsp, omissions
from netfolio.data.stocks.layouts import CRSP_LAYOUTS
from netfolio.data.stocks.monthly import whole_months_of
from netfolio.data.stocks.panel import stand_in_of, table_at
from netfolio.data.stocks.recognition import PARQUET, Table
from netfolio.data.stocks.settings import StockSource
from netfolio.data.stocks.staging import Staged

# The text that can be cleaned in about a quarter of a minute.
BUDGET_BYTES = 500_000_000
# Roughly how much longer a packed table is as text.
PACKING = 5


@dataclass(frozen=True, eq=False)
class Survey:
    """What was read. ``every`` is 1 if that was all, and else about how many times more rows there are.

    ``filled`` names those of price, size and bars that some row has. ``counts`` are those of the cleaning.
    """

    layout: str
    frequency: str
    every: int
    days: np.ndarray
    securities: int
    exits: Counter[str]
    counts: Counter[str]
    filled: set[str]
    omissions: list[str]
    stand_in: str

    @property
    def months(self) -> tuple[np.datetime64, np.datetime64]:
        """The first and last whole month."""
        return whole_months_of(self.days, self.frequency)

    @property
    def only_common(self) -> bool:
        """Whether it has share codes, and none but those of common stock."""
        return self.counts.get("rows dropped for their share code") == 0

    @property
    def gaps(self) -> np.ndarray:
        """The months within the span that have no row. A part of the rows cannot show that."""
        if self.every > 1:
            return np.array([], "datetime64[M]")
        seen = self.days.astype("datetime64[M]")
        return np.setdiff1d(np.arange(seen[0], seen[-1]), seen)


def _text_bytes(table: Table) -> int:
    packed = table.path.suffix.lower() in (*ARCHIVE_SUFFIXES, *PARQUET)
    return table.path.stat().st_size * (PACKING if packed else 1)


def survey(source: StockSource, whole: bool = False) -> Survey:
    """Clean an export, or evenly spaced parts of it with its first and last rows, and keep no panel."""
    source = source.under(source.rules)
    found = [table_at(Path(name)) for name in source.files]
    tables = [table for table in found if table.layout in CRSP_LAYOUTS]
    every = 1 if whole else math.ceil(sum(map(_text_bytes, tables)) / BUDGET_BYTES)
    if all(table.suffix in (".xlsx", ".xlsm") for table in tables):
        every = 1  # a workbook is read to its end in any case
    exits = read_exits([table for table in found if table.layout == "delistings"])
    counts, kinds, filled = Counter[str](), Counter[str](), set()
    with tempfile.TemporaryDirectory() as scratch:
        staged = Staged([replace(table, every=every) for table in tables], Path(scratch))
        for history in clean_crsp(staged, exits, source, counts):
            kinds[history.exit] += 1
            present = {
                "price": "price" in staged.columns and history.priced.any(),
                "size": not np.isnan(history.size).all(),
                "bars": not np.isnan(history.variance).all(),
            }
            filled |= {name for name, found_one in present.items() if found_one}
    return Survey(
        layout="legacy" if tables[0].layout == "legacy" else "CIZ",
        frequency=source.frequency,
        every=every,
        days=staged.rows_a_day()[0],
        securities=kinds.total(),
        exits=Counter({kind: count for kind, count in kinds.items() if kind}),
        counts=counts,
        filled=filled,
        omissions=omissions(staged, bool(exits), source),
        stand_in=stand_in_of(staged),
    )
