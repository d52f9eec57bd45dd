"""A dataset or a strategy as a config names it, for any paper and for a user's own study."""

import re
from dataclasses import dataclass, fields, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Self

import pandas as pd
from pydantic import AfterValidator, BeforeValidator, Field, model_serializer, model_validator

from netfolio.data.formats.notes import FILE_OPTIONS
from netfolio.data.needs import UserFile, Weighting
from netfolio.data.selection import selected
from netfolio.data.tables.inputs import Sides, own_dataset, read_inputs
from netfolio.data.tables.options import RateUnits, ReadOptions, options_from
from netfolio.data.tables.rate_sources import FRENCH, french_need
from netfolio.data.tables.read import read_asset_values
from netfolio.errors import ConfigError, DataError, suggestion
from netfolio.recipe import Recipe, parse_spec
from netfolio.study import samples
from netfolio.study.model import Source
from netfolio.study.settings import Listed, Section, section_of, setting

ReadSection: Any = section_of(ReadOptions)
FileOptions = Annotated[dict[str, Any], AfterValidator(lambda given: _checked_options(given))]
DelistingReturn = Annotated[float, Field(ge=-1, le=1)]
KEYS = (
    "(In a config, --date-order is the dataset's key date_order, and --costs-decimal is costs_options: "
    "{decimal: ...}.)"
)
LIBRARY_NAME = re.compile(r"[A-Za-z0-9-]+(_[A-Za-z0-9-]+)+")
LIBRARY_KEYS = {
    "path",
    "name",
    "costs",
    "costs_options",
    "simulated",
    "weighting",
    "columns",
    "drop",
    "start",
    "end",
}


def _checked_options(given: dict[str, Any]) -> dict[str, Any]:
    try:
        options_from(given, FILE_OPTIONS)
    except ConfigError as error:
        raise ValueError(str(error).rstrip(".")) from None
    return given


class ConfigItem(Section):
    """Where only its first key is set, it is written as that key's text."""

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, value: Any) -> Any:
        return (
            {next(name for name, field in cls.model_fields.items() if field.is_required()): value}
            if isinstance(value, str)
            else value
        )

    @property
    def given(self) -> dict[str, Any]:
        return {
            name: value
            for name, value in vars(self).items()
            if value != type(self).model_fields[name].default
        }


class OwnDataset(ConfigItem, ReadSection):
    path: str = setting(
        ...,
        f"Your file, a file of French's library by its name, or one of {', '.join(samples.DATASETS)}.",
        min_length=1,
    )
    name: str = setting("", "The dataset's name in the report; by default the file's.")
    risk_free: str | None = setting(None, "The risk-free rate: a column, a file of its own, or french.")
    risk_free_units: RateUnits | None = setting(
        None, "The unit of the risk-free rate; by default it is inferred."
    )
    risk_free_options: FileOptions = setting(
        {}, "How the file of that rate is written, as in {decimal: ','}."
    )
    delisting_return: DelistingReturn | None = setting(
        None, "What an asset earns after its last quote; by default 0."
    )
    costs: str | None = setting(None, "A file with a cost for each asset, charged in place of cost_bp.")
    costs_options: FileOptions = setting({}, "How the file of costs is written, as in {value_column: Fee}.")
    simulated: bool = setting(False, "Label the data as simulated wherever it shows.")

    def __hash__(self) -> int:
        return hash((self.path, self.name))

    @property
    def label(self) -> str:
        return self.name or Path(self.path).stem

    @property
    def is_french(self) -> bool:
        return self.path in samples.DATASETS or bool(
            LIBRARY_NAME.fullmatch(self.path) and not Path(self.path).is_file()
        )

    @model_validator(mode="after")
    def _keys_apply(self) -> Self:
        if self.is_french and (idle := sorted(self.given.keys() - LIBRARY_KEYS)):
            raise ValueError(
                f"{idle[0]} does not apply to {self.path}, which is read as French serves it and has his "
                "risk-free rate; take it out, or give the path of your own copy"
            )
        return self


class PaperDataset(OwnDataset):
    weighting: Weighting | None = setting(None, "The section of a French file; by default the paper's.")

    @model_serializer
    def _as_given(self) -> Any:
        return self.path if list(self.given) == ["path"] else self.given

    def __str__(self) -> str:
        return self.label


class OwnStrategy(ConfigItem):
    use: str = setting(
        ..., "A name from `netfolio strategies`, or file.py:function, with any (option=value)."
    )
    name: str = setting("", "The strategy's name in the report.")
    reads: Listed[str] = setting((), "Files or folders that it reads. A change to one computes it again.")

    @property
    def label(self) -> str:
        return self.name or re.sub(r"^[^=]*\.py:", "", self.use)


class PaperStrategy(OwnStrategy):
    use: str = setting(..., "A label of the paper, all, or file.py:function with any (option=value).")

    @model_serializer
    def _as_given(self) -> Any:
        return self.use if list(self.given) == ["use"] else self.given

    @property
    def is_own(self) -> bool:
        return ":" in self.use

    @property
    def rule(self) -> Recipe:
        target, options = parse_spec(self.use)
        return Recipe(target).using(**options)


def distinct_labels(entries: tuple[Any, ...]) -> tuple[Any, ...]:
    labels = [entry.label for entry in entries]
    if repeated := [label for label in labels if labels.count(label) > 1]:
        raise ValueError(f"two are called {repeated[0]}; give one a name")
    return entries


def _text_or(section: Any) -> BeforeValidator:
    """Only so that the schema allows text too."""
    return BeforeValidator(lambda value: value, str | section)


OwnDatasets = Annotated[Listed[Annotated[OwnDataset, _text_or(OwnDataset)]], AfterValidator(distinct_labels)]
OwnStrategies = Annotated[
    Listed[Annotated[OwnStrategy, _text_or(OwnStrategy)]], AfterValidator(distinct_labels)
]
Datasets = Annotated[Listed[Annotated[PaperDataset, _text_or(PaperDataset)]], AfterValidator(distinct_labels)]
Strategies = Annotated[
    Listed[Annotated[PaperStrategy, _text_or(PaperStrategy)]], AfterValidator(distinct_labels)
]


@dataclass(frozen=True, eq=False)
class Data:
    """A dataset's source, and what is known of it before it is built. ``cost`` is the mean of its own."""

    source: Source
    start: str
    end: str | None
    periods_per_year: int = 12
    rows: int | None = None
    cost: float | None = None
    returns: pd.DataFrame | None = None


def from_library(
    entry: OwnDataset,
    start: str,
    end: str | None,
    *,
    raw: bool = False,
    flat_cost: float | None = None,
    **how: Any,
) -> Data:
    """``how`` holds options of `samples.french`. The entry's own dates and weighting come first."""
    start, end = entry.start or start, entry.end or end
    how |= {"weighting": entry.weighting} if "weighting" in entry.given else {}
    daily = how.get("daily") or entry.path.lower().endswith("_daily")
    source = samples.french(entry.path, start, end, risk_free=not raw, **how)
    costs = entry.costs and str(Path(entry.costs).expanduser())
    keys = {"columns": entry.columns, "drop": entry.drop, "simulated": entry.simulated}
    if costs or flat_cost is not None or any(keys.values()):
        charged: Any = UserFile(costs) if costs else flat_cost
        source = partial(selected, build=source, costs=charged, **keys)
        if entry.costs_options:
            source = partial(source, costs_options=options_from(entry.costs_options))
    if costs:
        flat_cost = float(read_asset_values(costs, "costs", options_from(entry.costs_options)).mean())
    return Data(source, start, end, 252 if daily else 12, cost=flat_cost)


def from_file(
    entry: OwnDataset,
    start: str | None = None,
    end: str | None = None,
    *,
    raw: bool = False,
    flat_cost: float | None = None,
) -> Data:
    """The file is read now, so that its faults show before any job."""
    path, costs = (name and str(Path(name).expanduser()) for name in (entry.path, entry.costs))
    if not Path(str(path)).exists() and not Path(entry.path).suffix:
        known = ", ".join(samples.DATASETS)
        raise ConfigError(
            f"There is no dataset or file called {entry.path}.{suggestion(entry.path, samples.DATASETS)} "
            f"Name one of {known}, a file of French's library such as 49_Industry_Portfolios, or a file of "
            "your own."
        )
    options = ReadOptions(**{option.name: getattr(entry, option.name) for option in fields(ReadOptions)})
    options = replace(options, start=entry.start or start, end=entry.end or end)
    rate = entry.risk_free, entry.risk_free_units, options_from(entry.risk_free_options)
    sides: Any = Sides(*rate, costs, options_from(entry.costs_options))
    try:
        inputs = read_inputs(str(path), options, sides, fetch=False)
    except (DataError, ConfigError) as error:
        raise type(error)(f"{error} {KEYS}") from error
    sides = replace(sides, costs=costs and UserFile(costs))
    if inputs.rate_is == "file":
        sides = replace(sides, risk_free=UserFile(str(Path(str(entry.risk_free)).expanduser())))
    french = (
        french_need(inputs.returns.index, inputs.periods_per_year > 12) if inputs.rate_is == FRENCH else None
    )
    files: dict[str, Any] = {"path": UserFile(str(path)), "sides": sides, "french": french}
    source = partial(
        own_dataset,
        options=options,
        delisting_return=entry.delisting_return or 0.0,
        simulated=entry.simulated,
        **files,
    )
    if (raw and entry.risk_free) or (flat_cost is not None and not costs):
        source = partial(selected, build=source, raw=raw, costs=None if costs else flat_cost)
    first, last = (f"{date:%Y-%m}" for date in inputs.returns.index[[0, -1]])
    cost = flat_cost if inputs.costs is None else float(inputs.costs.mean())
    return Data(source, first, last, inputs.periods_per_year, len(inputs.returns), cost, inputs.returns)


def for_paper(
    entry: PaperDataset,
    s: Any,
    *,
    dates: tuple[str, str] | None = None,
    raw: bool = False,
    flat_cost: float | None = None,
    **how: Any,
) -> Data:
    """A user's file keeps its own dates, unless the paper's ``start`` or ``end`` has been changed."""
    if entry.costs and flat_cost is None:
        raise ConfigError(
            f"{entry.label} has costs, but this paper charges all assets alike. Take the key out, or use own."
        )
    if entry.is_french:
        start, end = dates or (s.start, s.end)
        data = from_library(
            entry, start, None if end == "newest" else end, raw=raw, flat_cost=flat_cost, **how
        )
    else:
        start, end = (s.changes().get(name) for name in ("start", "end"))
        data = from_file(entry, start, None if end == "newest" else end, raw=raw, flat_cost=flat_cost)
    if data.periods_per_year != (252 if how.get("daily") else 12):
        wanted = "daily" if how.get("daily") else "monthly"
        raise ConfigError(
            f"{entry.path} has {data.periods_per_year} returns a year, but this paper needs {wanted} ones. "
            "Choose another dataset."
        )
    return data


def is_stocks(entry: PaperDataset, name: str) -> bool:
    """Whether the entry is the paper's dataset of single stocks, which only the paper's settings shape."""
    if entry.path == name and (idle := sorted(entry.given.keys() - {"path"})):
        raise ConfigError(
            f"{idle[0]} does not apply to {name}, which the paper's own settings define. Take it out."
        )
    return entry.path == name
