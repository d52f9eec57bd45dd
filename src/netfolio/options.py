"""The types of options, shared by strategies and settings, and the check of a value against its type."""

from functools import cache
from types import NoneType
from typing import Annotated, Any, Literal, get_args, get_origin

from annotated_types import Ge, Gt, Le, Lt, MinLen

from netfolio.errors import ConfigError

Positive = Annotated[float, Gt(0), "a positive number"]
NonNegative = Annotated[float, Ge(0), "a number of 0 or more"]
Share = Annotated[float, Gt(0), Le(1), "a number above 0 and at most 1"]
Cost = Annotated[float, Ge(0), Lt(1), "a decimal from 0 to below 1 (50 bp is 0.005)"]
Effort = Annotated[float, Gt(0), Le(100), "a positive number of at most 100"]
Whole = Annotated[int, Ge(0), "a whole number"]
Count = Annotated[int, Ge(1), "a whole number of 1 or more"]
Several = Annotated[int, Ge(2), "a whole number of 2 or more"]
Sizes = Annotated[tuple[NonNegative, ...], MinLen(1), "a list of numbers of 0 or more"]


def in_basis_points(cost: float) -> float:
    """Refuses a cost so small that it is surely a decimal: no market trades for a twentieth of a point."""
    if 0 < cost <= 0.05:
        raise ValueError(
            f"{cost:g} would be {cost:g} basis points. Did you mean {cost * 10_000:g}? For none, use 0"
        )
    return cost


@cache
def _validator(kind: Any) -> Any:
    from pydantic import ConfigDict, TypeAdapter

    return TypeAdapter(kind, config=ConfigDict(strict=True, allow_inf_nan=False))


def in_words(kind: Any) -> str:
    if get_origin(kind) is Annotated:
        return get_args(kind)[-1]
    choices = get_args(kind)
    if choices:
        return " or ".join(choices if get_origin(kind) is Literal else map(in_words, choices))
    return {bool: "true or false", NoneType: "none"}.get(kind) or f"a {kind.__name__}"


def check(subject: str, kind: Any, value: Any) -> None:
    plain = value.tolist() if hasattr(value, "tolist") else value  # NumPy's numbers
    try:
        _validator(kind).validate_python(tuple(plain) if isinstance(plain, list) else plain)
    except ValueError:
        raise ConfigError(f"{subject} must be {in_words(kind)}, not {value!r}.") from None
