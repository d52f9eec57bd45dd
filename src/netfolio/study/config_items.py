"""A dataset or a strategy as a config names it, for any paper and for a user's own study."""

import re
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_serializer, model_validator

from netfolio.data.formats.notes import FILE_OPTIONS
from netfolio.data.source import Weighting
from netfolio.data.tables.options import RateUnits, ReadOptions, options_from
from netfolio.errors import ConfigError
from netfolio.recipe import Recipe, parse_spec
from netfolio.strategies.fitted import fitted_weights
from netfolio.study import samples
from netfolio.study.settings import Listed, Section, section_of, setting

ReadSection: Any = section_of(ReadOptions)
DelistingReturn = Annotated[float, Field(ge=-1, le=1)]
LIBRARY_NAME = re.compile(r"[A-Za-z0-9-]+(_[A-Za-z0-9-]+)+")
LIBRARY_KEYS = {"path", "name", "costs", "costs_options", "simulated", "weighting", "columns", "drop"}
LIBRARY_KEYS |= {"start", "end"}


def _checked_options(options: dict[str, Any]) -> dict[str, Any]:
    try:
        options_from(options, FILE_OPTIONS)
    except ConfigError as error:
        raise ValueError(str(error).rstrip(".")) from None
    return options


FileOptions = Annotated[dict[str, Any], AfterValidator(_checked_options)]


class ConfigItem(Section):
    """Where only its first key is set, it is written as that key's text."""

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, value: Any) -> Any:
        required = next(name for name, field in cls.model_fields.items() if field.is_required())
        return {required: value} if isinstance(value, str) else value

    @property
    def stated(self) -> dict[str, Any]:
        """The keys that are not at their defaults."""
        declared = type(self).model_fields
        return {name: value for name, value in vars(self).items() if value != declared[name].default}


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
        """Whether it is a dataset's label or, with nothing of that name here, could be a file of French's."""
        return self.path in samples.DATASETS or bool(
            LIBRARY_NAME.fullmatch(self.path) and not Path(self.path).exists()
        )

    @model_validator(mode="after")
    def _keys_apply(self) -> Self:
        idle = sorted(self.stated.keys() - LIBRARY_KEYS)
        if idle and self.is_french:
            raise ValueError(
                f"{idle[0]} does not apply to {self.path}, which is read as French serves it and has his "
                "risk-free rate; take it out, or give the path of your own copy"
            )
        return self


class PaperDataset(OwnDataset):
    weighting: Weighting | None = setting(None, "The section of a French file; by default the paper's.")

    @model_serializer
    def _as_stated(self) -> Any:
        return self.path if list(self.stated) == ["path"] else self.stated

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
        return self.name or re.sub(r"^(stable2?-)?[^=]*\.py:", r"\1", self.use)


class PaperStrategy(OwnStrategy):
    use: str = setting(..., "A label of the paper, all, or file.py:function with any (option=value).")

    @model_serializer
    def _as_stated(self) -> Any:
        return self.use if list(self.stated) == ["use"] else self.stated

    @property
    def is_own(self) -> bool:
        return ":" in self.use

    @property
    def rule(self) -> Recipe:
        target, options = parse_spec(self.use)
        return Recipe(target, fitting=fitted_weights).using(**options)


def distinct_labels(entries: tuple[Any, ...]) -> tuple[Any, ...]:
    labels = [entry.label for entry in entries]
    for label in labels:
        if labels.count(label) > 1:
            raise ValueError(f"two are called {label}; give one a name")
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


class Selection(Section):
    """What a paper runs. A subclass names the paper's own: ``class Settings(Selection, datasets=...)``."""

    datasets: Datasets = setting(
        (),
        "The datasets to run, at the paper's frequency: its own, any of French's by name, or your files.",
        min_length=1,
    )
    strategies: Strategies = setting(
        ("all",), "The strategies to run: labels of the paper, all, or your file.py:function.", min_length=1
    )

    def __init_subclass__(cls, datasets: tuple[str, ...] = ()) -> None:
        """Pydantic has no fields yet, and passes ``datasets`` on to the method below."""

    @classmethod
    def __pydantic_init_subclass__(cls, datasets: tuple[str, ...] = (), **_: Any) -> None:
        if datasets:
            cls.model_fields["datasets"].default = datasets
            cls.model_rebuild(force=True)
