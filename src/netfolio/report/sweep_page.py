"""The page of a sweep: how far does each conclusion carry?"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from netfolio.prose import counted
from netfolio.report.claims import AS_RUN, p_words, verdict_words
from netfolio.report.document import (
    Block,
    Explorer,
    FigureView,
    Heading,
    Page,
    Paragraph,
    TextRow,
    embedded,
    text_table,
)
from netfolio.scoring.claims import VERDICTS
from netfolio.scoring.grouping import grouped
from netfolio.scoring.sensitivity import shares_explained
from netfolio.study.exhibits import Link

READING = (
    "In each curve, a mark is the claim's effect under one setting, with its 95% interval where it has "
    "one, and the marks beneath say which setting that is. The shares count settings, so they depend on "
    "the grid; settings share data, and are not independent trials. The key that matters most is the one "
    "that accounts for the largest part of the effect's variance over the grid. Any of a paper's datasets "
    "counts as the paper's value of that key."
)
HEAT = (
    "● confirmed, ■ suggestive, ◆ mixed, × not confirmed, ▼ reversed, + not reproduced. The paper's values "
    "of the two keys, if there, are bold."
)


@dataclass(frozen=True)
class Swept:
    """One setting: the ``file`` of its results or, if it has none, why it was ``skipped``."""

    study: str
    values: Mapping[str, str]
    usual: bool
    file: str = ""
    skipped: str = ""


def _claim_row(claim: pd.DataFrame, stem: str, keys: Sequence[str]) -> TextRow:
    mark = " °" if "stand-in" in claim["data"].array else ""
    original = claim[claim["data"] == "original"]
    if len(original):
        claim = original
    verdicts = [f"{(claim['verdict'] == verdict).mean():.0%}" for verdict in VERDICTS]
    shares = shares_explained(claim, keys)
    most = f"{shares.index[0].rpartition('.')[2]} ({shares.iloc[0]:.0%})" if len(shares) else "–"
    return [Link(claim["claim"].iloc[0] + mark, f"#figure-{stem}"), str(len(claim)), *verdicts, most]


def _outcome(claim: Mapping[Any, Any]) -> list[str]:
    def size(value: float) -> str:
        return "–" if math.isnan(value) else f"{value:+.3g}".replace("-", "−")

    verdict = verdict_words(claim["verdict"])
    if claim["data"] == "stand-in":
        verdict += " (stand-in)"
    return [
        verdict,
        *(size(claim[column]) for column in ("effect", "low", "high")),
        p_words(claim["p_value"]),
    ]


def _by_setting(
    name: str, points: Sequence[Swept], claims: pd.DataFrame, levels: Mapping[str, Sequence[str]]
) -> Explorer:
    """It starts at the paper's own setting, if that is on the grid."""

    def chosen(values: Mapping[Any, Any]) -> dict[str, int]:
        return {key: levels[key].index(values[key]) for key in levels}

    def place(values: Mapping[Any, Any]) -> str:
        return " ".join(map(str, chosen(values).values()))

    texts = list(claims["claim"].unique())
    views: dict[str, dict[str, Any]] = {}
    for point in points:
        note = f"Skipped. {point.skipped}" if point.skipped else ""
        views[place(point.values)] = {
            "rows": [],
            "note": "This is the study's own setting." if point.usual and not note else note,
        }
    for claim in claims.to_dict("records"):
        views[place(claim)]["rows"].append([texts.index(claim["claim"]), *_outcome(claim)])
    start = max(points, key=lambda point: (bool(point.file), point.usual))
    return Explorer(
        name="The claims under one setting",
        caption="Each effect is in its claim's own unit, with the ends of its 95% interval.",
        anchor=f"setting-{name}",
        file="sweep-claims.csv",
        menus=levels,
        first=chosen(start.values),
        stub="Claim",
        labels=texts,
        columns=["Verdict", "Effect", "From", "To", "p"],
        views=views,
        prose=True,
    )


def _study(
    name: str, points: Sequence[Swept], claims: pd.DataFrame, fixed: Sequence[str]
) -> Iterator[Block | Explorer]:
    from netfolio.report.curves import heat_map, specification_curve, stand_in_warning

    listed = {key: list(dict.fromkeys(point.values[key] for point in points)) for key in points[0].values}
    levels = {key: values for key, values in listed.items() if len(values) > 1}
    grid = "; ".join(f"{key}: {', '.join(values)}" for key, values in listed.items())
    ran = sum(bool(point.file) for point in points)
    yield Paragraph(f"{counted(ran, 'setting')} ran. {grid}.", "small")
    if fixed:
        yield Paragraph(
            f"All settings also differ from the default in {'; '.join(fixed)}. {AS_RUN}", "notice"
        )
    if claims.empty:
        yield Paragraph("It has no claim that these settings can judge. Its numbers are in sweep.csv.")
        return
    groups = {f"{name}-{at}": claim for at, (_, claim) in enumerate(claims.groupby("claim", sort=False), 1)}
    rows = [_claim_row(claim, stem, list(levels)) for stem, claim in groups.items()]
    caption = "The share of settings under each verdict."
    if "stand-in" in claims["data"].array:
        caption += " ° Some were judged on stand-in data. Those count only where a claim has no others."
    header = ["Claim", "Settings", *(verdict_words(v).capitalize() for v in VERDICTS), "Matters most"]
    yield text_table("How far each claim carries", caption, header, rows, prose=True)
    yield _by_setting(name, points, claims, levels)
    for stem, claim in groups.items():
        words = stand_in_warning(claim)
        curve = embedded(specification_curve(claim, levels))
        yield FigureView(claim["claim"].iloc[0].rstrip("."), words, stem, curve)
        if len(levels) == 2:
            heat = embedded(heat_map(claim, levels))
            yield FigureView("The same as a map", f"{HEAT} {words}", f"{stem}-map", heat)


def _skipped(points: Sequence[Swept]) -> Iterator[Block]:
    reasons = grouped((point.skipped, point.values) for point in points if point.skipped)
    if reasons:
        yield Heading("Skipped", "skipped")
    for reason, settings in reasons.items():
        rows = [["; ".join(f"{key}: {value}" for key, value in values.items())] for values in settings]
        yield text_table(f"{counted(len(rows), 'setting')} skipped", reason, ["Setting"], rows, prose=True)


def sweep_page(
    points: Sequence[Swept],
    claims: pd.DataFrame,
    *,
    titles: Mapping[str, str],
    fixed: Mapping[str, Sequence[str]],
    undefined: int,
    rule: Paragraph,
) -> Page:
    """``claims`` is indexed by the position of its point. ``fixed`` is what each study changes in all."""
    claims = claims.assign(usual=[points[at].usual for at in claims.index])
    ran = sum(bool(point.file) for point in points)
    lead = f"Each study was run again under every setting of its grid: {ran:,} in all"
    if ran < len(points):
        lead += f", with {len(points) - ran:,} more skipped"
    lead += ". Every number is in sweep.csv, and every verdict in sweep-claims.csv."
    blocks: list[Block | Explorer] = [Paragraph(lead, "lead")]
    if undefined:
        settings = counted(undefined, "setting")
        text = f"In {settings} some strategy is undefined, and claims are judged without it."
        blocks.append(Paragraph(text, "notice"))
    blocks += [Paragraph(READING, "small"), rule]
    for name, own in grouped((point.study, point) for point in points).items():
        blocks.append(Heading(titles[name], name))
        blocks += _study(name, own, claims[claims["paper"] == name], fixed[name])
    return Page("sweep", "How far do the conclusions carry?", [*blocks, *_skipped(points)])
