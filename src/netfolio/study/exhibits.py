"""Cells, and the tables and figures that show them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from netfolio.study.meanings import in_unit
from netfolio.study.model import Quantity


class Key(NamedTuple):
    """A cell's place within its paper, as in the files of published numbers. A field may be empty.

    Parameters
    ----------
    table, panel : str
        As the paper numbers them.
    dataset, strategy : str
        Their labels in the paper.
    setting : str
        What else tells the cell apart, from `settings_text`.
    metric : str
        Such as ``"net_sharpe"`` or ``"turnover"``. With the cell's unit, it selects the tolerance.

    Examples
    --------
    >>> Key("4", "A", "10Ind", "MIN", settings_text(cost_bp=50), "net_sharpe").setting
    'cost_bp=50'
    """

    table: str
    panel: str
    dataset: str
    strategy: str
    setting: str
    metric: str


def settings_text(*parts: str, **values: object) -> str:
    """The ``setting`` of a `Key`.

    Parameters
    ----------
    *parts : str
        Settings that are text already. Empty ones are left out.
    **values
        Each becomes ``name=value``, a float to six significant digits. Values of None are left out.

    Returns
    -------
    str
        All of them, joined by semicolons.

    Examples
    --------
    >>> settings_text("criterion=1", cost_bp=50.0, window=None)
    'criterion=1;cost_bp=50'
    """
    pairs = (f"{k}={v:g}" if isinstance(v, float) else f"{k}={v}" for k, v in values.items() if v is not None)
    return ";".join(filter(None, (*parts, *pairs)))


def unit_scale(unit: str) -> float:
    if unit.endswith("pct"):
        return 100.0
    return 10_000.0 if unit.endswith("bp") else 1.0


@dataclass(frozen=True)
class Cell:
    """One number of a study, and a row of ``cells.csv``.

    Parameters
    ----------
    key : Key
        Its place, by which it meets the published number.
    quantity : Quantity
        What to compute, usually from `measure`.
    unit : str
        Such as ``"annual"``, ``"monthly_pct"`` or ``"probability"``. The quantity is multiplied by 100 if
        it ends in ``pct``, and by 10,000 if it ends in ``bp``.
    digits : int
        The decimals that tables show.
    test : Cell, optional
        The p-value behind its stars. `tested` sets it.
    factor : float
        A further multiplier of the quantity.
    misprint : bool
        Whether the paper contradicts its own formula here, so that a miss is not scored.
    repeats : (str, Key), optional
        The paper and the cell of which this is a rerun on another vintage.

    Examples
    --------
    >>> from netfolio.paper import *
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", "2008-12"), Schedule(120))
    >>> naive, rival = Portfolio("1/N", sample, equal_weight), Portfolio("MIN", sample, min_variance)
    >>> key = Key("1", "", "10Ind", "MIN", "", "mean")
    >>> Cell(key, measure(mean, rival), unit="annual_pct", digits=2).scale
    100.0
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


class Subhead(str):
    """A heading within a panel of a `Table`."""


@dataclass(frozen=True)
class Row:
    """A row of a `Table`.

    Parameters
    ----------
    labels : sequence of str
        One for each heading of the table's ``stub``.
    entries : sequence of Cell, str or None
        One for each of the table's ``columns``. None leaves a blank.
    minor : bool
        Whether it is set small and in brackets, like p-values under estimates.

    Examples
    --------
    >>> from netfolio.paper import *
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", "2008-12"), Schedule(120))
    >>> naive, rival = Portfolio("1/N", sample, equal_weight), Portfolio("MIN", sample, min_variance)
    >>> def ratio(portfolio):
    ...     key = Key("1", "", "10Ind", portfolio.label, "", "sharpe")
    ...     return Cell(key, measure(sharpe, portfolio), unit="annual", digits=2)
    >>> Row(["MIN"], [ratio(rival), None]).labels
    ['MIN']
    """

    labels: Sequence[str | Link]
    entries: Sequence[Cell | str | None] = ()
    minor: bool = False

    @property
    def cells(self) -> list[Cell]:
        return [entry for entry in self.entries if isinstance(entry, Cell)]


@dataclass(frozen=True)
class Table:
    """A table of a study, which is written as HTML, LaTeX and CSV.

    Parameters
    ----------
    number : str
        The paper's number for it, or a word if the paper has no such table. It names the files.
    title, caption : str
        The run adds the dates of the data to the caption.
    stub, columns : sequence of str
        The headings of the rows' labels, and of their entries.
    rows : sequence of Row or str
        A string heads a panel.
    groups : sequence of (str, int)
        Headings above the columns, each with the number that it spans.
    prose : bool
        Whether the last label is long text, which wraps.
    best : sequence of int
        The columns, counted from 0, in which the highest number is set in bold.
    lowest : bool
        Whether the lowest is set in bold instead.

    Examples
    --------
    >>> from netfolio.paper import *
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", "2008-12"), Schedule(120))
    >>> naive, rival = Portfolio("1/N", sample, equal_weight), Portfolio("MIN", sample, min_variance)
    >>> def ratio(portfolio):
    ...     key = Key("1", "", "10Ind", portfolio.label, "", "sharpe")
    ...     return Cell(key, measure(sharpe, portfolio), unit="annual", digits=2)
    >>> rows = [Row([portfolio.label], [ratio(portfolio)]) for portfolio in (naive, rival)]
    >>> Table("1", "Sharpe ratios", "Before costs.", stub=["Strategy"], columns=["10Ind"], rows=rows).name
    'Table 1. Sharpe ratios'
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
    lowest: bool = False

    @property
    def name(self) -> str:
        """Tables of the paper have its numbers; others are known by a word."""
        numbered = any(character.isdigit() for character in self.number) and "-" not in self.number
        return f"Table {self.number}. {self.title}" if numbered else self.title

    @property
    def body(self) -> list[Row]:
        """The rows, without the headings of panels."""
        return [row for row in self.rows if not isinstance(row, str)]

    def cells(self) -> Iterator[Cell]:
        for row in self.body:
            for cell in row.cells:
                yield from filter(None, (cell, cell.test))


@dataclass(frozen=True)
class Point:
    """A mark in a `Panel`, or a point on one of its lines.

    Parameters
    ----------
    series : str
        Its entry in the legend. The points of a series look alike.
    x, y : Quantity or float
        Single numbers.
    label : str
        Its name, which is shown if it is the highest of the named marks.

    Examples
    --------
    >>> from netfolio.paper import *
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", "2008-12"), Schedule(120))
    >>> naive, rival = Portfolio("1/N", sample, equal_weight), Portfolio("MIN", sample, min_variance)
    >>> Point("Optimised", x=measure(turnover, rival), y=measure(sharpe, rival), label="MIN").series
    'Optimised'
    """

    series: str
    x: Quantity | float
    y: Quantity | float
    label: str = ""


@dataclass(frozen=True)
class Panel:
    """One chart of a `Figure`.

    Parameters
    ----------
    title : str
        Shown above it.
    kind : {"lines", "bars", "points", "heatmap"}
        Bars show the first column of a frame. A heat map needs a frame by date.
    data : Quantity or sequence of Point
        A quantity gives a frame, with x as its index and a column for each series.
    x_label, y_label : str
        In a heat map, ``y_label`` names the colours.
    log : {"", "x", "y", "xy"}
        The axes that are logarithmic.
    shading : Quantity, optional
        Gives a list of (first, last) dates to shade.
    reference : float or "diagonal", optional
        A line at that height, or where y equals x.
    linear_within : float, optional
        Beyond this distance from zero, heights are compressed to a log scale.

    Examples
    --------
    >>> from netfolio.paper import *
    >>> sample = Sample("10Ind", french("10Ind", "1963-07", "2008-12"), Schedule(120))
    >>> naive, rival = Portfolio("1/N", sample, equal_weight), Portfolio("MIN", sample, min_variance)
    >>> points = [Point("MIN", bp, measure(sharpe, rival, bp * BASIS_POINT)) for bp in (0, 25, 50)]
    >>> len(list(Panel("10Ind", "lines", points, x_label="Cost, bp", y_label="Sharpe ratio").quantities()))
    3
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
    """A figure of a study, which is written as SVG and PDF.

    Parameters
    ----------
    number : str
        The paper's number for it, or a word if the paper has no such figure. It names the files.
    title, caption : str
        The run adds to the caption which data are stand-ins.
    panels : sequence of Panel
        They fill a grid, row by row.
    columns : int
        The panels in a row.

    Examples
    --------
    >>> panel = Panel("", "lines", [Point("Cost", 0, 0.0), Point("Cost", 1, 0.5)])
    >>> Figure("2", "The cost of trading", "At 50 bp.", [panel]).name
    'Figure 2. The cost of trading'
    """

    number: str
    title: str
    caption: str
    panels: Sequence[Panel]
    columns: int = 1

    @property
    def name(self) -> str:
        numbered = self.number[0].isdigit() and "-on-" not in self.number
        return f"Figure {self.number}. {self.title}" if numbered else self.title

    def quantities(self) -> Iterator[Quantity]:
        for panel in self.panels:
            yield from panel.quantities()
