"""The kind of dataset that is a user's table, and what a config's keys do to any dataset."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from netfolio.data.dataset import SIMULATED, Dataset, InputFile, Provenance
from netfolio.data.source import DataSource, Files, Need, UserFile
from netfolio.data.tables.asset_values import read_asset_values
from netfolio.data.tables.frames import prepare
from netfolio.data.tables.inputs import Sides, read_inputs
from netfolio.data.tables.options import ReadOptions
from netfolio.data.tables.rate_sources import FRENCH, french_need, market_from_french, rate_from_french
from netfolio.data.validation import by_asset
from netfolio.errors import DataError, suggestion
from netfolio.files import sha256
from netfolio.prose import listed, quoted


def _sources(*paths: str) -> Iterator[InputFile]:
    for path in map(Path, paths):
        for file in sorted(path.iterdir()) if path.is_dir() else [path]:
            if file.is_file():
                yield InputFile(file.name, "", sha256(file))


@dataclass(frozen=True, kw_only=True)
class OwnFile(DataSource):
    """A user's table. ``rate_is`` says where its risk-free rate is: in a column, a file, or French's."""

    path: str
    options: ReadOptions
    sides: Sides
    rate_is: str = ""
    delisting_return: float = 0.0
    description: str = "Your file"

    def needs(self) -> dict[str, Need]:
        needs: dict[str, Need] = {"returns": UserFile(self.path)}
        if self.sides.costs:
            needs["costs"] = UserFile(self.sides.costs)
        if self.rate_is == "file":
            needs["rate"] = UserFile(str(Path(str(self.sides.risk_free)).expanduser()))
        if self.rate_is == FRENCH:
            needs["factors"] = french_need(self.periods_per_year, self.start)
        return needs

    def read(self, files: Files) -> Dataset:
        inputs = read_inputs(self.path, self.options, self.sides, fetch=False)
        returns, rate, origin = inputs.returns, inputs.risk_free, Provenance()
        market = None
        if self.rate_is == FRENCH:
            dates = pd.DatetimeIndex(inputs.returns.index)
            rate, origin = rate_from_french(files["factors"], dates, self.periods_per_year)
            market = market_from_french(files["factors"], dates, self.periods_per_year)
            if self.options.is_excess:
                returns = returns.add(rate, axis=0)
        ready = prepare(
            returns,
            0.0 if inputs.costs is None else inputs.costs,
            rate,
            self.periods_per_year,
            delisting_return=self.delisting_return,
            vetted=True,
        )
        sources = _sources(*(need.path for need in self.needs().values() if isinstance(need, UserFile)))
        notes = (*inputs.notes.inferred, *inputs.notes.warnings, *ready.notes.warnings)
        return replace(
            ready.dataset, market=market, provenance=Provenance(tuple(sources), notes=notes) | origin
        )


@dataclass(frozen=True, kw_only=True)
class Selection:
    """Some of a dataset's assets, up to the month ``end``. ``costs`` is a file, or one cost for all."""

    columns: tuple[str, ...] = ()
    drop: tuple[str, ...] = ()
    end: str | None = None
    costs: str | float | None = None
    costs_options: ReadOptions = field(default_factory=ReadOptions)
    simulated: bool = False

    def needs(self) -> dict[str, Need]:
        return {"costs": UserFile(self.costs)} if isinstance(self.costs, str) else {}

    def applied(self, dataset: Dataset, files: Files) -> Dataset:
        known = list(dataset.returns.columns)
        for name in (*self.columns, *self.drop):
            if name not in known:
                raise DataError(
                    f"There is no asset {quoted(name)}.{suggestion(name, known)} The assets are "
                    f"{listed(known)}."
                )
        kept = [name for name in self.columns or known if name not in self.drop]
        returns = dataset.returns.loc[: self.end, kept]
        if returns.empty:
            raise DataError("columns and drop leave no asset. Keep at least one.")
        costs, provenance = dataset.costs, dataset.provenance
        if self.simulated:
            provenance = Provenance(stand_in=SIMULATED) | provenance
        if isinstance(self.costs, str):
            values = read_asset_values(self.costs, "costs", self.costs_options)
            costs = pd.DataFrame([by_asset(values, returns.columns, self.costs)], returns.index[:1])
            notes = values.attrs["inferred"] + values.attrs["warnings"]
            provenance |= Provenance(tuple(_sources(self.costs)), notes=notes)
        elif self.costs is not None:
            costs = pd.DataFrame(self.costs, returns.index[:1], returns.columns)
        return replace(dataset, returns=returns, costs=costs, provenance=provenance)
