"""Drawing, in one style. Lines and marks differ in shape as well as colour, for the sake of print."""

import io
import math
import re
import textwrap
import warnings
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, suppress
from functools import cache
from itertools import cycle
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib import dates, font_manager, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure as Canvas
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from netfolio.study.exhibits import Figure, Panel, Point
from netfolio.study.model import Quantity

INK, GREY = "#22262b", "#868c94"
COLOURS = (INK, "#1f6fb2", "#c8551b", "#2a8a66", "#8a5aa8", "#a8861c", "#c2477d")
WARNING = "#7a5800"
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (7, 2)))
MARKERS = "so^DvP"
WIDTH = 7.0
FEW_POINTS = 30
LOG_FLOOR = 1e-3
LONGEST_TICK = 48
UNNAMED = re.compile(r"_child\d+")  # Matplotlib's label for what has none
STYLE: dict[Any, Any] = {
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e8eaed",
    "grid.linewidth": 0.6,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "text.parse_math": False,
    "svg.hashsalt": "netfolio",
    "pdf.fonttype": 42,
}
Evaluate = Callable[[Quantity], Any]
Handles = dict[str, Artist]  # what a legend shows for each name


def _value(number: Quantity | float, evaluate: Evaluate) -> float:
    return evaluate(number) if isinstance(number, Quantity) else number


def _lines(axes: Axes, panel: Panel, frame: pd.DataFrame) -> None:
    dated = isinstance(frame.index, pd.DatetimeIndex)
    if "y" in panel.log:
        frame = frame.where(frame > 0)
    for name, colour, dashes, marker in zip(frame, cycle(COLOURS), cycle(DASHES), cycle(MARKERS)):
        marks: dict[str, Any] = {"marker": marker, "markersize": 3} if len(frame) <= FEW_POINTS else {}
        width = 0.9 if dated else 1.1
        axes.plot(frame.index, frame[name], color=colour, ls=dashes, lw=width, label=str(name), **marks)
    if dated:
        date_axis(axes)
        axes.margins(x=0)


def date_axis(axes: Axes) -> None:
    locator = dates.AutoDateLocator(minticks=3, maxticks=8)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, show_offset=False))


def _points(axes: Axes, panel: Panel, points: pd.DataFrame, styles: dict[str, int]) -> None:
    for side in panel.log:
        # A zero has no place on a log scale, so it is drawn at the edge.
        points[side] = points[side].clip(lower=LOG_FLOOR)
    for series, group in points.groupby("series", sort=False):
        at = styles.setdefault(str(series), len(styles))
        look: dict[str, Any] = {
            "edgecolors": COLOURS[at % len(COLOURS)],
            "marker": MARKERS[at % len(MARKERS)],
        }
        axes.scatter(group["x"], group["y"], 18, facecolors="none", linewidths=0.9, label=series, **look)
    named = points[points["label"] != ""].dropna()
    if len(named):
        best = named.loc[named["y"].idxmax()]
        axes.annotate(
            best["label"],
            (best["x"], best["y"]),
            (0.5, 0.97),
            textcoords="axes fraction",
            ha="center",
            va="top",
            fontsize=7,
            arrowprops={"arrowstyle": "-", "color": GREY, "linewidth": 0.5},
        )
        low, high = axes.get_ylim()
        axes.set_ylim(low, high + 0.2 * (high - low))


def _bars(axes: Axes, frame: pd.DataFrame) -> None:
    axes.bar(range(len(frame)), frame.iloc[:, 0], color=COLOURS[1], width=0.7)
    size = 7.5 if len(frame) <= 12 else 6
    axes.set_xticks(range(len(frame)), list(frame.index), rotation=90, fontsize=size)
    axes.grid(False, axis="x")


def _heatmap(axes: Axes, panel: Panel, frame: pd.DataFrame) -> None:
    reach = float(np.quantile(np.abs(frame), 0.99)) or 1.0
    first, last = dates.date2num(frame.index[[0, -1]])
    extent = (first, last, frame.shape[1] - 0.5, -0.5)
    image = axes.imshow(
        frame.T, "RdBu", vmin=-reach, vmax=reach, aspect="auto", extent=extent, interpolation="none"
    )
    size = 7.5 if frame.shape[1] <= 12 else 5.5
    axes.set_yticks(range(frame.shape[1]), [str(name)[:24] for name in frame], fontsize=size)
    axes.grid(False)
    date_axis(axes)
    axes.figure.colorbar(image, ax=axes, label=panel.y_label, pad=0.015, aspect=25).outline.set(visible=False)


def _draw_panel(axes: Axes, panel: Panel, evaluate: Evaluate, styles: dict[str, int]) -> Handles:
    if isinstance(panel.data, Quantity):
        frame = evaluate(panel.data)
    else:
        rows = [(p.series, _value(p.x, evaluate), _value(p.y, evaluate), p.label) for p in panel.data]
        frame = pd.DataFrame(rows, columns=list(Point.__annotations__))
        if panel.kind == "lines":
            frame = frame.pivot_table("y", "x", "series", sort=False).sort_index().ffill()
    axes.set(title=panel.title, xlabel=panel.x_label, ylabel="" if panel.kind == "heatmap" else panel.y_label)
    for side in panel.log:
        axes.set(**{f"{side}scale": "log"})
    if panel.kind == "lines":
        _lines(axes, panel, frame)
    elif panel.kind == "points":
        _points(axes, panel, frame, styles)
    elif panel.kind == "bars":
        _bars(axes, frame)
    else:
        _heatmap(axes, panel, frame)
    # Matplotlib's own search for these would pass over a name that starts with an underscore.
    handles: Handles = {str(artist.get_label()): artist for artist in (*axes.lines, *axes.collections)}
    for side in panel.log:
        axis = getattr(axes, f"{side}axis")
        decades = np.ptp(np.log10(axis.get_view_interval()))
        logarithmic = ticker.LogLocator(subs=(1, 2, 5) if decades < 1.6 else (1,), numticks=6)
        axis.set_major_locator(logarithmic if decades > 0.8 else ticker.MaxNLocator(5, steps=[1, 2, 5, 10]))
        axis.set(major_formatter=ticker.StrMethodFormatter("{x:g}"), minor_locator=ticker.NullLocator())
    if panel.linear_within:
        axes.set_yscale("symlog", linthresh=panel.linear_within)
        axes.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    limits = axes.get_xlim()
    for start, end in evaluate(panel.shading) if panel.shading else ():
        axes.axvspan(start, end, color=GREY, alpha=0.2, linewidth=0, zorder=0)
    axes.set_xlim(limits)
    if panel.reference == "diagonal":
        axes.axline((float(np.mean(limits)),) * 2, slope=1, color=GREY, linewidth=0.7, zorder=0)
    elif panel.reference is not None:
        axes.axhline(panel.reference, color=GREY, linewidth=0.7, zorder=0)
    return {name: artist for name, artist in handles.items() if not UNNAMED.fullmatch(name)}


def _legends(canvas: Canvas, panels: Sequence[Axes], found: Sequence[Handles], figure: Figure) -> None:
    """One legend for all where a label always has the same look; else one under each panel."""
    if figure.panels[0].kind == "points" or all(list(handles) == list(found[0]) for handles in found):
        merged = {label: handle for handles in found for label, handle in handles.items()}
        if len(merged) > 1:
            columns = max(120 // (max(map(len, merged)) + 8), 1)
            canvas.legend(
                merged.values(), merged, loc="outside lower center", ncols=columns, columnspacing=1.2
            )
        return
    for axes, handles, panel in zip(panels, found, figure.panels, strict=True):
        if len(handles) > 1:
            below = (0.5, -0.24 if panel.x_label else -0.13)
            axes.legend(
                handles.values(),
                handles,
                loc="upper center",
                bbox_to_anchor=below,
                ncols=3,
                columnspacing=1.2,
            )


@cache
def _font_with(character: str) -> str:
    """The first installed family that has the character, or nothing. A font of last resort has only boxes."""
    fonts = [font for font in font_manager.fontManager.ttflist if "lastresort" not in font.fname.lower()]
    fonts.sort(key=lambda font: (font.weight != 400, font.name, font.fname))
    for font in fonts:
        with suppress(OSError, RuntimeError):  # it was removed since Matplotlib listed it, or is damaged
            if font.style == "normal" and FT2Font(font.fname).get_char_index(ord(character)):
                return font.name
    return ""


def _lend_fonts(canvas: Canvas) -> set[str]:
    """Give each text the other fonts that it needs. Returns the characters that no font has."""
    unknown = set()
    for text in canvas.findobj(Text):
        usual = font_manager.get_font(font_manager.findfont(text.get_fontproperties()))
        lacking = [char for char in text.get_text() if char != "\n" and not usual.get_char_index(ord(char))]
        families = dict.fromkeys(filter(None, map(_font_with, lacking)))
        text.set_fontfamily([*text.get_fontfamily(), *families])
        unknown |= {char for char in lacking if not _font_with(char)}
    return unknown


def _spell_out(canvas: Canvas, characters: set[str]) -> None:
    """Write the characters as their code points, as the LaTeX does."""
    codes = {ord(character): f"[U+{ord(character):04X}]" for character in characters}
    for axis in canvas.findobj(Axis) if codes else ():
        names = [label.get_text() for label in axis.get_ticklabels()]
        if characters & set("".join(names)):
            spelt = [name.translate(codes) for name in names]
            axis.set_ticklabels([x if len(x) <= LONGEST_TICK else x[:LONGEST_TICK] + "…" for x in spelt])
    for text in canvas.findobj(Text):
        text.set_text(text.get_text().translate(codes))


def style() -> AbstractContextManager[None]:
    return mpl.rc_context(STYLE)


class ShownCanvas(Canvas):
    """A notebook shows it whether or not pyplot has been imported."""

    def _repr_png_(self) -> bytes:
        stream = io.BytesIO()
        with style():
            self.savefig(stream, format="png", dpi=130)
        return stream.getvalue()


def draw(
    figure: Figure, evaluate: Evaluate, kinds: Sequence[str] = ("svg", "pdf"), warning: str = ""
) -> dict[str, bytes]:
    """The figure in each format, under any ``warning``. The bytes do not depend on the time."""
    with style():
        canvas = _composed(figure, evaluate)
        warn(canvas, warning)
        return rendered(canvas, kinds)


def warn(canvas: Canvas, text: str) -> None:
    """Write in the figure itself what a reader must know even if it is taken out of the report."""
    if text:
        canvas.suptitle(
            textwrap.fill(text, 110), x=0.005, ha="left", fontsize=8, style="italic", color=WARNING
        )


def canvas_of(figure: Figure, evaluate: Evaluate) -> Canvas:
    """The figure, for the caller to show or to save in any format."""
    with style():
        canvas = _composed(figure, evaluate)
        _spell_out(canvas, _lend_fonts(canvas))
        return canvas


def _composed(figure: Figure, evaluate: Evaluate) -> Canvas:
    columns = min(figure.columns, len(figure.panels))
    rows = math.ceil(len(figure.panels) / columns)
    height = 3.3 if len(figure.panels) == 1 else min(2.0 * rows + 0.35, 8.4)
    canvas = ShownCanvas((WIDTH, height), layout="constrained")
    panels = [canvas.add_subplot(rows, columns, at) for at in range(1, len(figure.panels) + 1)]
    styles: dict[str, int] = {}
    found = [_draw_panel(panels[at], panel, evaluate, styles) for at, panel in enumerate(figure.panels)]
    _legends(canvas, panels, found, figure)
    return canvas


def rendered(canvas: Canvas, kinds: Sequence[str]) -> dict[str, bytes]:
    """What no installed font has stays text in SVG, for the reader's own fonts, and is else spelt out."""
    unknown = _lend_fonts(canvas)
    files = {}
    for kind in sorted(kinds, key=lambda kind: kind != "svg"):  # SVG first, as spelling out is for good
        as_text = {character for character in unknown if kind == "svg" and character.isprintable()}
        _spell_out(canvas, unknown - as_text)
        stream = io.BytesIO()
        with mpl.rc_context({"svg.fonttype": "none" if as_text else "path"}), warnings.catch_warnings():
            if as_text:
                warnings.filterwarnings("ignore", "Glyph .* missing")
            canvas.savefig(stream, format=kind, metadata={"Date" if kind == "svg" else "CreationDate": None})
        if not as_text:
            canvas.set_layout_engine("none")  # laying out is half the work, and once is enough
        files[kind] = stream.getvalue()
    return files
