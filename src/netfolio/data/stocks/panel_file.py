"""The panel on disk: a row for each stock and date, sorted by stock, and a header that names the stocks."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from netfolio.data.dataset import InputFile, Provenance
from netfolio.data.stocks.history import History, by_stock
from netfolio.storage import open_parquet, with_header
from netfolio.threads import write_behind

GROUP_ROWS = 500_000
FIELDS = {"dates": "date32", "returns": "float64", "priced": "bool", "size": "float64", "variance": "float64"}
SCHEMA = pa.schema({"stock": pa.int32(), **FIELDS})


def index_name(stock: str) -> str:
    """A ticker or PERMNO as it is looked up among an index's members: BRK.B is BRK-B."""
    return stock.strip().upper().removesuffix(".0").replace(".", "-")


def _groups(histories: Iterable[History]) -> Iterator[list[History]]:
    group, rows = [], 0
    for history in histories:
        group.append(history)
        rows += len(history.dates)
        if rows >= GROUP_ROWS:
            yield group
            group, rows = [], 0
    if group:
        yield group


def write_panel(path: Path, histories: Iterable[History], header: Mapping[str, Any]) -> int:
    """Write the histories, then ``header`` as it stands after the last of them. Returns their number."""
    stocks: dict[str, Any] = {}
    days: set[date] = set()
    mergers: dict[str, str] = {}

    def table_of(group: list[History]) -> pa.Table:
        numbers = np.arange(len(stocks), len(stocks) + len(group), dtype=np.int32)
        columns = {name: np.concatenate([getattr(stock, name) for stock in group]) for name in FIELDS}
        table = pa.table({"stock": numbers.repeat([len(stock.dates) for stock in group]), **columns}, SCHEMA)
        stocks.update({stock.name: stock.industries for stock in group})
        mergers.update({stock.name: str(stock.dates[-1]) for stock in group if stock.exit == "merger"})
        days.update(table["dates"].unique().to_numpy(zero_copy_only=False).tolist())
        return table

    # Arrow's stored schema would hide the header, which can only be added at the end.
    with pq.ParquetWriter(
        path, SCHEMA, compression="lz4", use_dictionary=["stock", "dates"], store_schema=False
    ) as writer:
        write_behind(writer.write_table, map(table_of, _groups(histories)))
        contents = {"stocks": stocks, "days": list(map(str, sorted(days))), "mergers": mergers}
        writer.add_key_value_metadata(with_header(SCHEMA, {**header, **contents}).metadata)
    return len(stocks)


@dataclass(frozen=True, eq=False)
class StoredPanel:
    """A stored panel. ``days`` are its distinct dates; ``by_volume`` says that sizes are dollar volumes.

    ``mergers`` has the last day of each stock that was delisted in one. ``members`` has the first and last
    day of each spell in an index, if stocks are to be chosen only from that.
    """

    path: Path
    kind: str
    frequency: str
    by_volume: bool
    days: np.ndarray
    industries: dict[str, list[tuple[str, str]]]
    provenance: Provenance
    mergers: dict[str, str] = field(default_factory=dict)
    members: dict[str, list[tuple[str, str]]] | None = None

    def in_index(self, names: np.ndarray, days: np.ndarray) -> np.ndarray:
        """Whether each stock (a row) may be chosen on each day (a column). Without an index, all may."""
        inside = np.full((len(names), len(days)), self.members is None)
        if self.members is not None:
            for row, name in zip(inside, names, strict=True):
                for first, last in self.members.get(index_name(name), ()):
                    row |= (days >= np.datetime64(first)) & (days <= np.datetime64(last))
        return inside

    @property
    def size_word(self) -> str:
        """What the panel's sizes are."""
        return "dollar volume" if self.by_volume else "market value"

    @property
    def is_bars(self) -> bool:
        """Whether the panel was made from daily bars."""
        return self.kind in ("bars", "public")

    def histories(self) -> Iterator[History]:
        """Every stock in order of id, one at a time."""
        names = list(self.industries)
        with open_parquet(self.path)[0] as file:
            groups = (file.read_row_group(at, use_threads=False) for at in range(file.num_row_groups))
            for rows in by_stock(batch for group in groups for batch in group.to_batches()):
                name = names[rows["stock"][0]]
                columns: dict[str, Any] = {key: rows[key] for key in FIELDS}
                yield History(name, industries=tuple(self.industries[name]), **columns)


def open_panel(path: Path) -> StoredPanel:
    """Read the header of a panel."""
    file, header = open_parquet(path)
    file.close()
    notes = header["notes"]
    if any(header["cleaning"].values()):
        notes = [f"Cleaning of the stock panel: {cleaning_words(header['cleaning'])}.", *notes]
    sources = tuple(InputFile(**source) for source in header["sources"])
    provenance = Provenance(sources, header["stand_in"], tuple(notes))
    days = np.array(header["days"], "datetime64[D]")
    described = {key: header[key] for key in ("kind", "frequency", "by_volume")}
    described |= {key: header[key] for key in ("mergers", "members") if key in header}
    return StoredPanel(path, days=days, industries=header["stocks"], provenance=provenance, **described)


def cleaning_words(counts: Mapping[str, int]) -> str:
    """How many rows each rule of cleaning changed."""
    return "; ".join(f"{count:,} {rule}" for rule, count in counts.items() if count)
