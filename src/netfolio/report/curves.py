"""The charts of a sweep. ``levels`` lists the values of each key that varies, in the config's order."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas

from netfolio.charts import GREY, INK, WIDTH, rendered, style, warn
from netfolio.prose import counted

Levels = Mapping[str, Sequence[str]]
# A verdict's mark differs in shape as well as colour.
LOOKS = {
    "confirmed": ("#2a8a66", "o"),
    "suggestive": ("#a8861c", "s"),
    "mixed": ("#8a5aa8", "D"),
    "not-confirmed": (GREY, "x"),
    "reversed": ("#c8551b", "v"),
    "not-reproduced": ("#1f6fb2", "+"),
}
HIGHLIGHT = "#cfe3f5"
OUTLYING = 25  # times the median reach, beyond which the scale turns logarithmic


def _short(key: str, level: str = "") -> str:
    if len(level) > 30:
        level = level[:29] + "…"
    return f"{key.rpartition('.')[2]}: {level}".removesuffix(": ")


def stand_in_warning(claim: pd.DataFrame) -> str:
    count = int((claim["data"] == "stand-in").sum())
    return f"Stand-in data is used in {counted(count, 'setting')}." if count else ""


def _effects(axes: Axes, claim: pd.DataFrame, size: float) -> None:
    for verdict, (colour, marker) in LOOKS.items():
        own = claim[claim["verdict"] == verdict]
        if len(own):
            label = verdict.replace("-", " ")
            axes.vlines(own.index, own["low"], own["high"], color=colour, alpha=0.45, linewidth=size / 3)
            axes.plot(own.index, own["effect"], marker, color=colour, markersize=size, label=label)
    axes.axhline(0, color=INK, linewidth=0.7)
    reach = claim[["effect", "low", "high"]].abs().max(axis=1)
    if reach.max() > OUTLYING * reach.median() > 0:
        axes.set_yscale("symlog", linthresh=reach.median())
    axes.set_ylabel("Effect")


def specification_curve(claim: pd.DataFrame, levels: Levels, kind: str = "svg") -> bytes:
    """Each setting's effect and interval, in rising order, above a row of marks for each key's values."""
    claim = claim.sort_values("effect", kind="stable").reset_index(drop=True)
    rows = [(key, level) for key in levels for level in levels[key] if (claim[key] == level).any()]
    size = float(np.clip(240 / len(claim), 1.6, 4.5))
    below = 0.135 * len(rows) + 0.1
    marker = "|" if len(claim) > 60 else "s"
    with style():
        canvas = Canvas((WIDTH, 2.3 + below), layout="constrained")
        top, bottom = canvas.subplots(2, sharex=True, height_ratios=(2, below))
        _effects(top, claim, size)
        for at, (key, level) in enumerate(rows):
            places = claim.index[claim[key] == level]
            bottom.plot(places, [at] * len(places), marker, color=INK, markersize=max(size, 4))
            if at and key != rows[at - 1][0]:
                bottom.axhline(at - 0.5, color=GREY, linewidth=0.5)
        for count, place in enumerate(claim.index[claim["usual"]]):
            for axes in (top, bottom):
                label = "the paper's values" if count == 0 and axes is top else ""
                axes.axvspan(place - 0.5, place + 0.5, color=HIGHLIGHT, zorder=0, label=label)
        bottom.set_yticks(range(len(rows)), [_short(*row) for row in rows], fontsize=7)
        bottom.set(ylim=(max(len(rows), 1) - 0.5, -0.5), xticks=[], xlim=(-1, len(claim)))
        bottom.grid(False)
        canvas.legend(loc="outside upper right", ncols=5, markerscale=4.5 / size)
        warn(canvas, stand_in_warning(claim))
        return rendered(canvas, [kind])[kind]


def heat_map(claim: pd.DataFrame, levels: Levels) -> bytes:
    """Of two keys. A cell has the effect, and the mark of its verdict."""
    (down, rows), (across, columns) = levels.items()
    table = claim.pivot(index=down, columns=across, values="effect").reindex(index=rows, columns=columns)
    reach = float(claim["effect"].abs().fillna(0).max()) or 1.0
    with style():
        canvas = Canvas((WIDTH, min(0.9 + 0.3 * len(rows), 8)), layout="constrained")
        axes = canvas.add_subplot()
        image = axes.imshow(table.to_numpy(float), "RdBu", vmin=-1.6 * reach, vmax=1.6 * reach, aspect="auto")
        for _, cell in claim.iterrows():
            x, y = list(columns).index(cell[across]), list(rows).index(cell[down])
            axes.plot(x - 0.36, y, LOOKS[cell["verdict"]][1], color=INK, markersize=3.5)
            if len(columns) <= 12:
                weight = "bold" if cell["usual"] else "normal"
                axes.text(
                    x, y, f"{cell['effect']:.2g}", ha="center", va="center", fontsize=7.5, weight=weight
                )
        rotation = 90 if len("".join(columns)) > 70 else 0
        axes.set_xticks(range(len(columns)), [level[:24] for level in columns], rotation=rotation)
        axes.set_yticks(range(len(rows)), [level[:30] for level in rows])
        axes.set(xlabel=_short(across), ylabel=_short(down))
        axes.grid(False)
        canvas.colorbar(image, label="Effect", pad=0.015).outline.set(visible=False)
        warn(canvas, stand_in_warning(claim))
        return rendered(canvas, ["svg"])["svg"]
