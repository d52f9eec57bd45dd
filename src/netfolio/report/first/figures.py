"""The small pictures beside the three answers."""

from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas

from netfolio.charts import GREY, INK, ShownCanvas
from netfolio.report.board.figures import BETTER, WORSE, YOURS
from netfolio.report.board.results import Results
from netfolio.report.tables import number
from netfolio.scoring.run import Run
from netfolio.scoring.scorecard import sharpe_pairs
from netfolio.scoring.tolerances import LEVEL, MISSES

SIZE = (3.5, 2.15)  # inches


def _panel(x_label: str, y_label: str, stand_in: bool = False) -> tuple[Canvas, Axes]:
    canvas = ShownCanvas(SIZE, layout="constrained")
    axes = canvas.add_subplot(xlabel=x_label, ylabel=y_label, title="Stand-in data" if stand_in else "")
    axes.yaxis.set_major_locator(ticker.MaxNLocator(5))
    return canvas, axes


def _lead_panel(results: Results, x_label: str) -> tuple[Canvas, Axes]:
    y_label = "Sharpe ratio, less 1/N's" if results.benchmark == "1/N" else "Lead in Sharpe ratio"
    canvas, axes = _panel(x_label, y_label, bool(results.stand_ins))
    axes.axhline(0, color=INK, linewidth=0.8)
    axes.grid(False, axis="x")
    return canvas, axes


def replication(run: Run) -> Canvas:
    canvas, axes = _panel("Published Sharpe ratio", "Ours")
    rows = run.of(*run.papers)
    for label, verdicts, colour, marker in (
        ("Matches", ["match"], BETTER, "o"),
        ("Does not", MISSES, WORSE, "^"),
    ):
        pairs = sharpe_pairs([row for row in rows if row.verdict in verdicts])
        pairs = pairs[pairs[:, 0] > 0]
        if len(pairs):
            published, ours = pairs.T
            axes.scatter(
                published, ours, s=9, color=colour, marker=marker, alpha=0.65, linewidths=0, label=label
            )
    axes.axline((0, 0), slope=1, color=GREY, linewidth=0.7, zorder=0.9)
    if axes.collections:
        axes.legend(loc="upper left", handletextpad=0.2, borderaxespad=0.2, labelspacing=0.25)
    return canvas


def lead(results: Results) -> Canvas:
    """A few disasters would flatten the rest, so they are drawn at the edge, as arrowheads."""
    rows = results.rivals().dropna(subset="difference")
    canvas, axes = _lead_panel(results, "Strategies, from best to worst")
    places, leads, margins = np.arange(len(rows)), rows["difference"].to_numpy(), rows["margin"].fillna(0)
    reach = 1.05 * np.max((leads + margins).to_numpy(), initial=0.01)
    if len(rows):
        reach = max(reach, 1.05 * np.quantile(np.abs(leads) + margins, 0.8))
    significant, beyond = (rows["p_stepdown"] <= LEVEL).to_numpy(), leads < -reach
    for label, chosen, edge, face in (
        ("Significantly better", significant & (leads > 0), BETTER, BETTER),
        ("Within luck", ~significant, GREY, "white"),
        ("Significantly worse", significant & (leads < 0), WORSE, WORSE),
    ):
        axes.vlines(places[chosen], (leads - margins)[chosen], (leads + margins)[chosen], edge, lw=0.8)
        look: dict[str, Any] = {"color": edge, "mfc": face, "ms": 3.8, "mew": 0.8, "ls": ""}
        if chosen.any():
            axes.plot(places[chosen & ~beyond], leads[chosen & ~beyond], marker="o", label=label, **look)
        axes.plot(
            places[chosen & beyond], np.full((chosen & beyond).sum(), -0.96 * reach), marker="v", **look
        )
    for place in places[rows.index.isin(results.yours)]:
        axes.axvspan(place - 0.5, place + 0.5, color=YOURS, alpha=0.15, linewidth=0)
    axes.set(ylim=(-reach, reach), xlim=(-1, len(rows)), xticks=[])
    if len(rows):
        canvas.legend(loc="outside upper center", ncols=3, fontsize=7, handletextpad=0, columnspacing=0.5)
    return canvas


def lasted(results: Results) -> Canvas:
    canvas, axes = _lead_panel(results, "")
    leads = results.earlier_leads().dropna()
    if len(leads):
        axes.plot([0, 1], leads.T.to_numpy(), color=GREY, linewidth=0.6, alpha=0.7)
        then, now = leads.mean()
        axes.plot([0, 1], [then, now], color=BETTER, linewidth=2.2, marker="o", markersize=5)
        for place, mean, side, shift in ((0, then, "right", -6), (1, now, "left", 6)):
            text = f"Mean\n{number(mean, 2, signed=True)}"
            look: dict[str, Any] = {"ha": side, "va": "center", "color": BETTER, "weight": "bold"}
            label = axes.annotate(text, (place, mean), (shift, 0), textcoords="offset points", **look)
            label.set_bbox({"facecolor": "white", "linewidth": 0, "pad": 1})
    axes.set_xticks([0, 1], [results.period_words(period).capitalize() for period in ("before", "since")])
    axes.set_xlim(-0.32, 1.32)
    return canvas
