"""The page of a sweep: how far does each conclusion carry?"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from netfolio.prose import counted
from netfolio.report.document import Block, FigureView, Heading, Page, Paragraph, embedded, text_table
from netfolio.report.evidence import AS_RUN, RULE, verdict_words
from netfolio.scoring.claims import VERDICTS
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
    "● confirmed, ■ suggestive, × not confirmed, ▼ reversed. The paper's values of the two keys, if there, "
    "are bold."
)


@dataclass(frozen=True)
class Swept:
    """One setting: the ``file`` of its results or, if it has none, why it was ``skipped``."""

    study: str
    values: Mapping[str, str]
    usual: bool
    file: str = ""
    skipped: str = ""


def _shares(claim: pd.DataFrame) -> list[str]:
    return [f"{(claim['verdict'] == verdict).mean():.0%}" for verdict in VERDICTS]


def _most(claim: pd.DataFrame, keys: Sequence[str]) -> str:
    shares = shares_explained(claim, keys)
    return f"{shares.index[0].rpartition('.')[2]} ({shares.iloc[0]:.0%})" if len(shares) else "–"


def _study(name: str, points: Sequence[Swept], claims: pd.DataFrame, fixed: Sequence[str]) -> Iterator[Block]:
    from netfolio.report.curves import heat_map, specification_curve

    listed = {key: list(dict.fromkeys(point.values[key] for point in points)) for key in points[0].values}
    levels = {key: values for key, values in listed.items() if len(values) > 1}
    grid = "; ".join(f"{key}: {', '.join(values)}" for key, values in listed.items())
    yield Paragraph(f"{counted(sum(bool(point.file) for point in points), 'setting')} ran. {grid}.", "small")
    if fixed:
        yield Paragraph(
            f"All settings also differ from the default in {'; '.join(fixed)}. {AS_RUN}", "notice"
        )
    if claims.empty:
        yield Paragraph("It has no claim that these settings can judge. Its numbers are in sweep.csv.")
        return
    groups = {f"{name}-{at}": claim for at, (_, claim) in enumerate(claims.groupby("claim", sort=False), 1)}
    rows: list[list[str | Link]] = [
        [
            Link(claim["claim"].iloc[0] + " °" * ("stand-in" in claim["data"].array), f"#figure-{stem}"),
            str(len(claim)),
            *_shares(claim),
            _most(claim, list(levels)),
        ]
        for stem, claim in groups.items()
    ]
    caption = "The share of settings under each verdict." + " ° Some were judged on stand-in data." * bool(
        (claims["data"] == "stand-in").any()
    )
    columns = ["Settings", *(verdict_words(each).capitalize() for each in VERDICTS), "Matters most"]
    yield text_table("How far each claim carries", caption, ["Claim"], columns, rows, prose=True)
    for stem, claim in groups.items():
        text, stand_ins = claim["claim"].iloc[0].rstrip("."), int((claim["data"] == "stand-in").sum())
        words = f"Stand-in data is used in {counted(stand_ins, 'setting')}." * bool(stand_ins)
        yield FigureView(text, words, stem, embedded(specification_curve(claim, levels)))
        if len(levels) == 2:
            yield FigureView(
                "The same as a map", f"{HEAT} {words}", f"{stem}-map", embedded(heat_map(claim, levels))
            )


def _skipped(points: Sequence[Swept]) -> Iterator[Block]:
    reasons: dict[str, list[str]] = {}
    for point in (point for point in points if point.skipped):
        reasons.setdefault(point.skipped, []).append(
            "; ".join(f"{key}: {value}" for key, value in point.values.items())
        )
    if reasons:
        yield Heading("Skipped", "skipped")
    for reason, settings in reasons.items():
        yield text_table(
            f"{counted(len(settings), 'setting')} skipped",
            reason,
            ["Setting"],
            [],
            [[each] for each in settings],
            prose=True,
        )


def sweep_page(
    points: Sequence[Swept],
    claims: pd.DataFrame,
    titles: Mapping[str, str],
    fixed: Mapping[str, Sequence[str]],
    undefined: int,
) -> Page:
    """``claims`` is indexed by the position of its point. ``fixed`` is what each study changes in all."""
    claims = claims.assign(usual=[points[at].usual for at in claims.index])
    ran = sum(bool(point.file) for point in points)
    lead = f"Each study was run again under every setting of its grid: {ran:,} in all"
    lead += f", with {len(points) - ran:,} more skipped." if ran < len(points) else "."
    blocks: list[Block] = [
        Paragraph(f"{lead} Every number is in sweep.csv, and every verdict in sweep-claims.csv.", "lead")
    ]
    if undefined:
        text = (
            f"In {counted(undefined, 'setting')} some strategy is undefined, and claims are judged without "
            "it."
        )
        blocks.append(Paragraph(text, "notice"))
    blocks += [Paragraph(READING, "small"), Paragraph(RULE, "small")]
    for name in dict.fromkeys(point.study for point in points):
        own = [point for point in points if point.study == name]
        blocks += [
            Heading(titles[name], name),
            *_study(name, own, claims[claims["paper"] == name], fixed[name]),
        ]
    return Page("sweep", "How far do the conclusions carry?", [*blocks, *_skipped(points)])
