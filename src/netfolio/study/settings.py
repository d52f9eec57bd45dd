"""The building blocks of the config's sections."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Annotated, Any, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    create_model,
    model_validator,
)

from netfolio.options import Count as Count
from netfolio.options import NonNegative as NonNegative
from netfolio.options import Positive as Positive

T = TypeVar("T")


def as_list(value: Any) -> Any:
    """On the command line, ``papers=kirby2012`` means a list of one."""
    return [value] if isinstance(value, str | int | float) else value


def distinct(values: tuple[Any, ...]) -> tuple[Any, ...]:
    if repeated := [value for index, value in enumerate(values) if value in values[:index]]:
        raise ValueError(f"{repeated[0]!r} is listed twice")
    return values


Listed = Annotated[tuple[T, ...], BeforeValidator(as_list), AfterValidator(distinct)]
Month = Annotated[str, Field(pattern=r"^\d{4}-(0[1-9]|1[0-2])$")]
LastMonth = Annotated[str, Field(pattern=r"^(\d{4}-(0[1-9]|1[0-2])|newest)$")]
BasisPoints = Annotated[float, Field(ge=0, le=1000)]
Draws = Annotated[int, Field(ge=19, le=1_000_000)]
WindowLength = Annotated[int, Field(ge=12)]


def setting(default: Any, description: str, **bounds: Any) -> Any:
    return Field(default, description=description, **bounds)


def reading(
    default: Any, description: str, *, dear: bool = False, values: Sequence[Any] = (), **bounds: Any
) -> Any:
    """A setting that the paper leaves open. Its cells stay scored whatever the value, or under those listed.

    A run that changes it also tries its default as a cause, unless that is ``dear``.
    """
    marks: dict[str, Any] = {"dear": dear, "values": list(values)} if values else {"dear": dear}
    return Field(default, description=description, json_schema_extra={"reading": marks}, **bounds)


class Section(BaseModel):
    """Unknown keys are refused, and each ``start`` must come before its ``end``."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, validate_default=True, coerce_numbers_to_str=True
    )

    @model_validator(mode="after")
    def _months_in_order(self) -> Self:
        values = vars(self)
        for name, start in values.items():
            end = values.get(closing := name.removesuffix("start") + "end")
            if name.endswith("start") and start and end and str(start) > str(end):
                raise ValueError(f"{name} ({start}) is after {closing} ({end})")
        return self

    @classmethod
    def reading_marks(cls, name: str) -> dict[str, Any]:
        """Empty for a setting that is no reading."""
        extra: Any = cls.model_fields[name].json_schema_extra or {}
        return extra.get("reading", {})

    def as_published(self) -> Self:
        """The paper's own settings, under these readings."""
        marks = {name: self.reading_marks(name) for name in vars(self)}
        return type(self)(
            **{k: v for k, v in vars(self).items() if marks[k] and v in marks[k].get("values", [v])}
        )

    def changes(self) -> dict[str, Any]:
        """The settings that are not the paper's own."""
        own = vars(self.as_published())
        return {name: value for name, value in vars(self).items() if value != own[name]}


def section_of(plain: Any) -> type[Section]:
    """A section with the fields of a dataclass whose metadata holds descriptions and bounds."""
    declared: dict[str, Any] = {
        field.name: (
            Annotated[field.type, BeforeValidator(as_list)]
            if isinstance(field.default, tuple)
            else field.type,
            Field(field.default, **field.metadata),
        )
        for field in fields(plain)
    }
    return create_model(plain.__name__, __base__=Section, **declared)
