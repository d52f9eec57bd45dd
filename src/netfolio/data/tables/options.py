"""What a user may say about a file. ``--help`` lists these fields, so nothing heavy is imported."""

# ruff: noqa: RUF009 (_option returns a dataclass field)

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal, get_args, get_origin

from netfolio.errors import ConfigError, suggestion

Excess = Literal["excess", "excess-decimal", "excess-percent"]
Log = Literal["log", "log-decimal", "log-percent"]
Units = Literal["decimal", "percent", "prices", "gross", "cumulative", "cumulative-percent", Excess, Log]
Layout = Literal["wide", "long"]
Calendar = Literal["weekly", "monthly", "quarterly", "annual"]
RateUnits = Literal["annual-percent", "annual-decimal", "annual-bp", "percent", "decimal", "prices"]

SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
BOUND = re.compile(r"[0-9]{4}(-(0[1-9]|1[0-2])(-(0[1-9]|[12][0-9]|3[01]))?)?")


def _option(description: str, default: Any = None) -> Any:
    return field(default=default, metadata={"description": description})


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. Whatever is left at None is inferred from it."""

    units: Units | None = _option(
        "What the numbers are: returns, prices, one plus returns (gross), returns since the start, returns "
        "less the risk-free rate (excess), or log returns."
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = _option("The order in dates like 01/02/03.")
    decimal: Literal[".", ","] | None = _option("The decimal mark.")
    separator: str | None = _option("The character between cells, or 'tab' or 'space'.")
    encoding: str | None = _option("The encoding of a text file, such as cp1250.")
    sheet: str | None = _option("The sheet of a workbook, by name or by number from 1.")
    layout: Layout | None = _option("A column for each asset (wide), or a row for each date and asset.")
    date_column: str | None = _option("The name of the column of dates.")
    asset_column: str | None = _option("The name of the column of assets in a long table.")
    value_column: str | None = _option("The column of returns or prices, where an asset has several.")
    frequency: Literal["daily", Calendar] | None = _option("A period's length. Stating it accepts gaps.")
    weighting: Literal["value", "equal"] = _option("The section of a file from French's library.", "value")
    columns: tuple[str, ...] = _option("The assets to keep, in this order. By default, all.", ())
    drop: tuple[str, ...] = _option("The assets or columns to leave out.", ())
    start: str | None = _option("The first date to keep: YYYY, YYYY-MM or YYYY-MM-DD.")
    end: str | None = _option("The last date to keep: YYYY, YYYY-MM or YYYY-MM-DD.")
    resample: Calendar | None = _option("Compound the returns to this frequency.")
    max_gap: int | None = _option("The most rows to carry a missing price over. By default 10 days, 1 week.")

    @property
    def is_excess(self) -> bool:
        return self.units in get_args(Excess)

    def __post_init__(self) -> None:
        for option in fields(self):
            object.__setattr__(self, option.name, _tidied(option.name, getattr(self, option.name)))
        if self.start and self.end and self.start[: len(self.end)] > self.end:
            raise ConfigError(f"start ({self.start}) is after end ({self.end}). Swap them.")


def options_from(settings: Mapping[str, Any], known: Sequence[str] = ()) -> ReadOptions:
    """Refuses an option that is not ``known``; by default all are."""
    known = known or [option.name for option in fields(ReadOptions)]
    unknown = sorted(settings.keys() - set(known))
    if unknown:
        hint = suggestion(unknown[0], known)
        raise ConfigError(f"There is no option {unknown[0]}.{hint} Choose from {', '.join(known)}.")
    return ReadOptions(**settings)


def _tidied(name: str, value: Any) -> Any:
    """An option in its declared type, since YAML gives lists, dates and numbers. Refuses the impossible."""
    if name in ("columns", "drop"):
        return (value,) if isinstance(value, str) else tuple(map(str, () if value is None else value))
    if value is None:
        return "value" if name == "weighting" else None
    value = str(value)
    if name == "max_gap":
        if not re.fullmatch(r"[0-9]{1,6}", value):
            raise ConfigError(f"max_gap must be a whole number of rows, not {value!r}.")
        return int(value)
    if name in CHOICES and value not in CHOICES[name]:
        raise ConfigError(f"{name} must be one of {', '.join(map(repr, CHOICES[name]))}, not {value!r}.")
    if name in ("start", "end") and not BOUND.fullmatch(value):
        raise ConfigError(f"{name} must be written YYYY, YYYY-MM or YYYY-MM-DD, not {value!r}.")
    if name == "separator":
        value = SEPARATOR_NAMES.get(value.lower(), value)
        if len(value) != 1 or value in '"\r\n\0':
            raise ConfigError(f"separator must be one character, 'tab' or 'space', not {value!r}.")
    if name == "encoding":
        try:
            "a".encode(value)
        except (LookupError, ValueError) as error:
            raise ConfigError(f"encoding: {value!r} is unknown. Try utf-8, utf-16 or cp1252.") from error
    return value


_TYPES = [(item.name, part) for item in fields(ReadOptions) for part in (item.type, *get_args(item.type))]
CHOICES = {name: get_args(part) for name, part in _TYPES if get_origin(part) is Literal}
INFER_ALL = ReadOptions()
