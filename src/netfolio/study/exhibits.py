"""Cells, and the tables and figures that show them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from netfolio.study.meanings import in_unit
from netfolio.study.model import Quantity


class Key(NamedTuple):
    """A cell's place within its paper, as in the files of published numbers."""

    table: str
    panel: str
    dataset: str
    strategy: str
    setting: str
    metric: str


def settings_text(*parts: str, **values: object) -> str:
    """``key=value`` pairs joined by semicolons. Values of None are left out."""
    pairs = (f"{k}={v:g}" if isinstance(v, float) else f"{k}={v}" for k, v in values.items() if v is not None)
    return ";".join(filter(None, (*parts, *pairs)))


def unit_scale(unit: str) -> float:
    return 100.0 if unit.endswith("pct") else 10_000.0 if unit.endswith("bp") else 1.0


@dataclass(frozen=True)
class Cell:
    """One number: ``factor`` times the quantity, in ``unit``.

    ``test`` is the p-value behind its stars. ``misprint`` says that the paper contradicts its own
    formula here. ``repeats`` names the paper's cell of which this is a rerun on another vintage.
    """

    key: Key
    quantity: Quantity
    unit: str
    digits: int
    test: "Cell | None" = None
    factor: float = 1.0
    misprint: bool = False
    repeats: tuple[str, Key] | None = None

    def __post_init__(self) -> None:
        if self.factor == 1:  # else the author converts it
            object.__setattr__(self, "quantity", in_unit(self.quantity, self.unit))

    @property
    def scale(self) -> float:
        return self.factor * unit_scale(self.unit)

    def at(self, **place: str) -> "Cell":
        """The same number, with its test, under other fields of the key."""
        return replace(self, key=self.key._replace(**place), test=self.test and self.test.at(**place))


@dataclass(frozen=True)
class Link:
    text: str
    href: str


@dataclass(frozen=True)
class Row:
    """A ``minor`` row is set small and in brackets, like p-values under estimates."""

    labels: Sequence[str | Link]
    entries: Sequence[Cell | str | None] = ()
    minor: bool = False


@dataclass(frozen=True)
class Table:
    """``stub`` heads the rows' labels and ``columns`` their entries. A string among the rows heads a panel.

    ``groups`` are headings over several columns, each with its span. In a ``prose`` table, the last
    label wraps. In each of the columns ``best``, the highest number is set in bold.
    """

    number: str
    title: str
    caption: str
    stub: Sequence[str]
    columns: Sequence[str]
    rows: Sequence[Row | str]
    groups: Sequence[tuple[str, int]] = ()
    prose: bool = False
    best: Sequence[int] = ()

    @property
    def name(self) -> str:
        """Tables of the paper have its numbers; others are known by a word."""
        numbered = any(character.isdigit() for character in self.number) and "-" not in self.number
        return f"Table {self.number}. {self.title}" if numbered else self.title

    def cells(self) -> Iterator[Cell]:
        for row in self.rows:
            for entry in () if isinstance(row, str) else row.entries:
                if isinstance(entry, Cell):
                    yield entry
                    if entry.test is not None:
                        yield entry.test


@dataclass(frozen=True)
class Point:
    series: str
    x: Quantity | float
    y: Quantity | float
    label: str = ""


@dataclass(frozen=True)
class Panel:
    """One chart. ``data`` is points, or a quantity that is a frame with a column a series.

    ``shading`` is a quantity that lists spans of dates. ``reference`` draws a line, at a height or on
    the diagonal. Beyond ``linear_within`` of zero, heights are compressed to a log scale.
    """

    title: str
    kind: Literal["lines", "bars", "points", "heatmap"]
    data: Quantity | Sequence[Point]
    x_label: str = ""
    y_label: str = ""
    log: Literal["", "x", "y", "xy"] = ""
    shading: Quantity | None = None
    reference: float | Literal["diagonal"] | None = None
    linear_within: float | None = None

    def numbers(self) -> Iterator[Quantity]:
        for point in () if isinstance(self.data, Quantity) else self.data:
            yield from (value for value in (point.x, point.y) if isinstance(value, Quantity))

    def quantities(self) -> Iterator[Quantity]:
        yield from self.numbers()
        yield from (value for value in (self.data, self.shading) if isinstance(value, Quantity))


@dataclass(frozen=True)
class Figure:
    number: str
    title: str
    caption: str
    panels: Sequence[Panel]
    columns: int = 1

    @property
    def name(self) -> str:
        return (
            f"Figure {self.number}. {self.title}"
            if self.number[0].isdigit() and "-on-" not in self.number
            else self.title
        )

    def quantities(self) -> Iterator[Quantity]:
        for panel in self.panels:
            yield from panel.quantities()
