"""The building blocks of the config's sections."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Annotated, Any, Self, TypeVar, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    create_model,
    field_validator,
    model_validator,
)

from netfolio.options import Count as Count
from netfolio.options import NonNegative as NonNegative
from netfolio.options import Positive as Positive
from netfolio.options import in_basis_points

T = TypeVar("T")


def as_list(value: Any) -> Any:
    """On the command line, ``papers=kirby2012`` means a list of one."""
    return [value] if isinstance(value, str | int | float) else value


def distinct(values: tuple[Any, ...]) -> tuple[Any, ...]:
    for index, value in enumerate(values):
        if value in values[:index]:
            raise ValueError(f"{value!r} is listed twice")
    return values


Listed = Annotated[tuple[T, ...], BeforeValidator(as_list), AfterValidator(distinct)]
Month = Annotated[str, Field(pattern=r"^\d{4}-(0[1-9]|1[0-2])$")]
LastMonth = Annotated[str, Field(pattern=r"^(\d{4}-(0[1-9]|1[0-2])|newest)$")]
BasisPoints = Annotated[float, Field(ge=0, le=1000), AfterValidator(in_basis_points)]
Draws = Annotated[int, Field(ge=19, le=1_000_000)]
WindowLength = Annotated[int, Field(ge=12)]


def setting(default: Any, description: str, **bounds: Any) -> Any:
    """A key of a config `Section` that the paper fixes. Cells that a change of it affects are not scored.

    Parameters
    ----------
    default : any
        The paper's own value.
    description : str
        A sentence for the config's documentation, with the unit.
    **bounds
        Those of pydantic's ``Field``, such as ``ge=1``.

    Examples
    --------
    >>> from netfolio.paper import Section, setting
    >>> class Settings(Section):
    ...     window: int = setting(120, "The months in each estimation window.", ge=12)
    >>> Settings(window=60).changes()
    {'window': 60}
    """
    return Field(default, description=description, **bounds)


def reading(
    default: Any, description: str, *, dear: bool = False, values: Sequence[Any] = (), **bounds: Any
) -> Any:
    """A key of a config `Section` that the paper leaves open. Its cells stay scored under another value.

    A run that changes it also tries its default as a cause of misses.

    Parameters
    ----------
    default, description, **bounds
        As for `setting`.
    dear : bool
        Whether it is slow to compute the paper again, so that this is done only under ``experiments: all``.
    values : sequence
        The only values under which the cells stay scored. By default, all.

    Examples
    --------
    >>> from netfolio.paper import Section, reading
    >>> class Settings(Section):
    ...     excess: bool = reading(True, "Whether Sharpe ratios are of excess returns.")
    >>> Settings(excess=False).changes()
    {}
    """
    marks: dict[str, Any] = {"dear": dear, "values": list(values)} if values else {"dear": dear}
    return Field(default, description=description, json_schema_extra={"reading": marks}, **bounds)


class Section(BaseModel):
    """A paper's section of the config: a frozen pydantic model whose fields are `setting` and `reading`.

    Unknown keys are refused, and each ``start`` must come before its ``end``.

    Examples
    --------
    >>> from netfolio.paper import BasisPoints, Section, setting
    >>> class Settings(Section):
    ...     cost_bp: BasisPoints = setting(50, "The cost of each unit traded, in basis points.")
    >>> Settings().cost_bp
    50.0
    """

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, validate_default=True, coerce_numbers_to_str=True
    )

    @field_validator("*", mode="wrap")
    @classmethod
    def _no_truth_for_a_number(cls, value: Any, validate: Any) -> Any:
        """YAML reads yes and off as truth values, which pydantic would take for 1 and 0."""
        result = validate(value)
        pairs = zip(as_list(value), result, strict=True) if isinstance(result, tuple) else [(value, result)]
        if any(isinstance(old, bool) and not isinstance(new, bool) for old, new in pairs):
            raise ValueError("it takes a number, not true or false")
        return result

    @model_validator(mode="after")
    def _months_in_order(self) -> Self:
        values = vars(self)
        for name, start in values.items():
            closing = name.removesuffix("start") + "end"
            end = values.get(closing)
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
    declared: dict[str, Any] = {}
    for field in fields(plain):
        is_list = tuple in map(get_origin, (field.type, *get_args(field.type)))
        kind = Annotated[field.type, BeforeValidator(as_list)] if is_list else field.type
        declared[field.name] = kind, Field(field.default, **field.metadata)
    return create_model(plain.__name__, __base__=Section, **declared)
