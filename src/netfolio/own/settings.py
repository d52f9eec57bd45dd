"""The config's ``own`` section."""

from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from netfolio.data.tables.options import ReadOptions
from netfolio.study import samples
from netfolio.study.settings import BasisPoints, Count, Draws, Listed, Month, Section, section_of, setting

ReadSection: Any = section_of(ReadOptions)


class OwnDataset(ReadSection):
    path: str = setting(..., f"The file, or one of {', '.join(samples.DATASETS)}.", min_length=1)
    name: str = setting("", "Its name in the report; by default the file's.")
    risk_free: str | None = setting(None, "The column that holds the risk-free rate.")
    costs: str | None = setting(None, "A file with a cost for each asset, charged in place of cost_bp.")
    simulated: bool = setting(False, "Label the data as simulated wherever it shows.")

    @property
    def label(self) -> str:
        return self.name or Path(self.path).stem


class OwnStrategy(Section):
    use: str = setting(
        ..., "A name from `netfolio strategies`, or file.py:function, with any (option=value)."
    )
    name: str = setting("", "Its name in the report.")
    reads: Listed[str] = setting((), "Files or folders that it reads. A change to one computes it again.")

    @property
    def label(self) -> str:
        return self.name or self.use.rpartition(".py:")[2]


def _short(section: Any, key: str) -> BeforeValidator:
    """A bare text stands for the one key that is required."""
    return BeforeValidator(lambda value: {key: value} if isinstance(value, str) else value, str | section)


class OwnSettings(Section):
    datasets: Listed[Annotated[OwnDataset, _short(OwnDataset, "path")]] = setting(
        (), "Your files; see docs/your-own.md."
    )
    strategies: Listed[Annotated[OwnStrategy, _short(OwnStrategy, "use")]] = setting(
        ("min-variance", "ledoit-wolf", "stable-ledoit-wolf"),
        "Names from `netfolio strategies`, or file.py:function.",
        min_length=1,
    )
    benchmark: str = setting("equal-weight", "The strategy that the others are tested against.")
    window: Count = setting(60, "The rows in each estimation window.", ge=2)
    step: Count = setting(1, "The rows between trades.")
    cost_bp: BasisPoints = setting(50, "The cost of each unit traded.")
    costs_bp: Listed[BasisPoints] = setting(
        (0, 10, 25, 50, 100), "The costs in the table of break-even costs.", min_length=1
    )
    start: Month = setting(
        "1969-07", "The first month of French's datasets, if their own start is not given."
    )
    block: Count = setting(5, "The bootstrap's block length.")
    draws: Draws = setting(4999, "Bootstrap draws.")

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        for kind, labels in (
            ("datasets", [d.label for d in self.datasets]),
            ("strategies", [s.label for s in self.strategies]),
        ):
            if repeated := [label for label in labels if labels.count(label) > 1]:
                raise ValueError(f"two {kind} are called {repeated[0]}; give one a name")
        return self
