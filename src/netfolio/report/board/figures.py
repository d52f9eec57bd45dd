"""A board's figures. Each shows every strategy."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D

from netfolio.charts import COLOURS, DASHES, GREY, INK, WIDTH, ShownCanvas, date_axis
from netfolio.report.board.results import Results
from netfolio.scoring.tolerances import LEVEL

BETTER, WORSE, YOURS, FAINT = COLOURS[1], COLOURS[2], COLOURS[4], "#c9cdd3"
ROW = 0.135  # inches a strategy
EDGE = 0.92  # of the scale, where marks beyond it are drawn clear of the axis
FEW = 6  # so many lines can each have a colour of their own


def _intervals(axes: Axes, rows: pd.DataFrame, reach: float) -> None:
    heights, lead = np.arange(len(rows)), rows["difference"].to_numpy()
    significant, beyond = (rows["p_stepdown"] <= LEVEL).to_numpy(), np.abs(lead) > EDGE * reach
    colours = np.where(significant, np.where(lead > 0, BETTER, WORSE), GREY)
    margin = rows["margin"].to_numpy()
    shown = np.clip(lead, -EDGE * reach, EDGE * reach)
    # An interval ends at its arrowhead, and does not run through it.
    low = np.where(beyond & (lead < 0), shown, lead - margin)
    high = np.where(beyond & (lead > 0), shown, lead + margin)
    axes.hlines(heights, low, np.maximum(low, high), colors=list(colours), linewidth=0.9)
    for marker, chosen in (("o", ~beyond), ("<", beyond & (lead < 0)), (">", beyond & (lead > 0))):
        faces = np.where(significant, colours, "white")[chosen]
        if chosen.any():
            axes.scatter(
                shown[chosen],
                heights[chosen],
                15,
                faces,
                marker=marker,
                edgecolors=colours[chosen],
                linewidths=0.8,
                zorder=3,
            )
    for height in heights[rows["ruined"].to_numpy(bool)]:
        axes.text(
            -0.04 * reach, height, "ruined", color=WORSE, fontsize=6.5, ha="right", va="center_baseline"
        )
    axes.axvline(0, color=INK, linewidth=0.7)
    axes.set(xlim=(-reach, reach), ylim=(len(rows) - 0.4, -0.6))
    axes.xaxis.set_major_locator(ticker.MaxNLocator(4, symmetric=True, prune="both"))
    axes.grid(False, axis="y")


def _forest(results: Results, panels: Mapping[str, pd.DataFrame]) -> Canvas:
    """Panels share a scale, on which a few disasters are drawn at the edge."""
    rows = pd.concat(panels.values())
    extent = (rows["difference"].abs() + rows["margin"].fillna(0)).dropna()
    highest = (rows["difference"] + rows["margin"].fillna(0)).max()
    reach = np.nanmax([extent.quantile(0.8), highest, 0.01]) / EDGE
    labels = list(next(iter(panels.values())).index)
    columns = min(len(panels), 4)
    tiers = -(-len(panels) // columns)
    canvas = ShownCanvas((WIDTH, tiers * (ROW * len(labels) + 0.5) + 0.55), layout="constrained")
    for at, (title, own) in enumerate(panels.items()):
        axes = canvas.add_subplot(tiers, columns, at + 1, title=title)
        _intervals(axes, own, reach)
        named = at % columns == 0
        axes.set_yticks(
            range(len(labels)) if named else [], map(results.label, labels) if named else [], fontsize=7
        )
        axes.tick_params(axis="y", length=0)
        for height, label in enumerate(labels):
            if label in results.yours:
                axes.axhspan(height - 0.5, height + 0.5, color=YOURS, alpha=0.13, linewidth=0)
    marks = {"Significantly better": (BETTER, BETTER), "Cannot be told apart": (GREY, "white")}
    marks["Significantly worse"] = WORSE, WORSE
    handles = [
        Line2D([], [], color=edge, marker="o", mfc=face, ms=4, lw=0.9) for edge, face in marks.values()
    ]
    canvas.legend(handles, marks, loc="outside upper right", ncols=3)
    canvas.supxlabel(f"Annual net Sharpe ratio, less that of {results.benchmark}", fontsize=8.5, x=0.6)
    return canvas


def answer(results: Results) -> Canvas:
    data = " (stand-in)" if results.stand_ins else ""
    titles = {period: results.period_words(period).capitalize() + data for period in results.periods}
    return _forest(results, {title: results.rivals(period=period) for period, title in titles.items()})


def differences(results: Results) -> Canvas:
    return _forest(
        results, {results.dataset_words(name): results.rivals(name) for name in results.board.datasets}
    )


def highlighted(results: Results) -> list[str]:
    """The benchmark, the user's own, and the first in the ranking."""
    order = dict.fromkeys([results.board.benchmark, *results.yours, *results.ranking])
    return list(order)[: FEW if len(order) <= FEW else min(3 + len(results.yours), FEW)]


def _lines(
    results: Results, frames: Mapping[str, pd.DataFrame], x_label: str, y_label: str
) -> tuple[Canvas, Sequence[Axes]]:
    named, columns = highlighted(results), min(len(frames), 2)
    tiers = -(-len(frames) // columns)
    canvas = ShownCanvas(
        (WIDTH, 3.4 if len(frames) == 1 else min(2.1 * tiers + 0.5, 8.4)), layout="constrained"
    )
    handles: dict[str, Any] = {}
    for at, (dataset, frame) in enumerate(frames.items()):
        axes = canvas.add_subplot(tiers, columns, at + 1, title=results.dataset_words(dataset))
        axes.set(xlabel=x_label, ylabel="" if at % columns else y_label)
        for label, colour, dashes in zip(named, COLOURS, DASHES, strict=False):
            (handles[results.label(label)],) = axes.plot(
                frame[label], color=colour, ls=dashes, lw=1.1, zorder=3
            )
        others = frame.drop(columns=named)
        if others.shape[1]:
            handles[f"The other {others.shape[1]}"] = axes.plot(others, color=FAINT, lw=0.5)[0]
    canvas.legend(handles.values(), handles, loc="outside lower center", ncols=3, columnspacing=1.2)
    return canvas, canvas.axes


def against_cost(results: Results) -> Canvas:
    frames = {}
    for dataset in results.board.datasets:
        ratios = {
            cost_bp: results.rows(dataset, cost_bp=cost_bp)["net_sharpe"] for cost_bp in results.costs_bp
        }
        frames[dataset] = pd.DataFrame(ratios).T
    canvas, panels = _lines(results, frames, "Cost, bp", "Net Sharpe ratio")
    for axes, frame in zip(panels, frames.values(), strict=True):
        floor = min(0, np.nan_to_num(frame[highlighted(results)].min().min()))
        if frame.min().min() < floor:
            axes.set_ylim(floor - 0.05, frame.max().max() + 0.05)
    return canvas


def wealth(results: Results, grown: Mapping[str, pd.DataFrame]) -> Canvas:
    """``grown`` has each dataset's wealth, with a column a strategy."""
    canvas, panels = _lines(
        results, {name: frame.where(frame > 0) for name, frame in grown.items()}, "", "Wealth (log scale)"
    )
    for axes, frame in zip(panels, grown.values(), strict=True):
        axes.set_yscale("log")
        floor = min(0.1, frame[highlighted(results)].where(frame > 0).min().min())
        axes.set_ylim(bottom=max(floor, axes.get_ylim()[0]))
        axes.yaxis.set(
            major_formatter=ticker.StrMethodFormatter("{x:,g}"), minor_locator=ticker.NullLocator()
        )
        if np.ptp(np.log10(axes.get_ylim())) < 1.5:
            axes.yaxis.set_major_locator(ticker.MaxNLocator(5))
        axes.margins(x=0)
        date_axis(axes)
    return canvas
