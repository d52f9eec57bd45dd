"""Several runs on one page: the settings that differ, the numbers that move, the conclusions that flip."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from netfolio.errors import ConfigError
from netfolio.files import write_text
from netfolio.prose import counted
from netfolio.report.document import Block, Heading, Page, Paragraph, text_table
from netfolio.report.render import html
from netfolio.report.tables import number
from netfolio.scoring.cells import CellRow
from netfolio.scoring.run import Run, find_run
from netfolio.scoring.tolerances import LEVEL, ROUNDING, distance

LARGEST = 20
RATIOS = ("sharpe", "net_sharpe", "sharpe_gap")
Matched = list[tuple[CellRow, list[CellRow | None]]]


def _words(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_words, value)) or "none"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False).removesuffix(".0")


def _flat(config: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in config.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        elif prefix or key != "name":
            yield prefix + key, _words(value)


def matched(base: Run, others: Sequence[Run]) -> Matched:
    """Each computed cell of ``base`` with its counterparts: by key or, if a cost differs, by place."""

    def place(row: CellRow) -> tuple:
        parts = (row.declared or "").split(";")
        return (
            row.paper,
            row.key._replace(
                setting=";".join(part.partition("=")[0] if "cost_bp=" in part else part for part in parts)
            ),
            row.ordinal,
        )

    computed = [[row for row in run.rows if row.declared is not None] for run in (base, *others)]
    by_key = [{(row.paper, row.declared_key): row for row in rows} for rows in computed[1:]]
    by_place = [{place(row): row for row in rows} for rows in computed[1:]]
    found = [
        (
            row,
            [
                keys.get((row.paper, row.declared_key)) or places.get(place(row))
                for keys, places in zip(by_key, by_place, strict=True)
            ],
        )
        for row in computed[0]
        if not row.unit.startswith("calendar") and math.isfinite(row.replicated)
    ]
    return [(row, twins) for row, twins in found if any(twins)]


def _move(row: CellRow, twin: CellRow | None) -> float:
    return math.nan if twin is None else distance(row.unit, twin.replicated, row.replicated, row.tolerance)


def _cell_line(row: CellRow, twins: Sequence[CellRow | None]) -> list[str]:
    where = ", ".join(
        filter(
            None,
            (
                f"Table {row.key.table} {row.key.panel}".strip(),
                row.key.dataset,
                row.key.strategy,
                row.declared,
                row.key.metric,
            ),
        )
    )
    return [
        where,
        *(
            "–" if each is None else number(each.replicated, row.digits) + "°" * (each.data == "stand-in")
            for each in (row, *twins)
        ),
    ]


def _claims(runs: Sequence[Run]) -> Iterator[Block]:
    rows: list = []
    flips = 0
    for study, title in {name: run.title(name) for run in runs for name in run.studies}.items():
        judged = [
            {
                claim["text"]: claim
                for claim in run.studies.get(study, {}).get("claims", [])
                if claim["verdict"]
            }
            for run in runs
        ]
        texts = [
            text
            for text in dict.fromkeys(text for each in judged for text in each)
            if sum(text in each for each in judged) > 1
        ]
        rows += [title] * bool(texts)
        for text in texts:
            claims = [each.get(text) for each in judged]
            flips += (flipped := len({claim["verdict"] for claim in claims if claim}) > 1)
            verdicts = [
                f"{c['verdict']} ({c['here']['passed']}/{c['here']['of']}){'°' * c['stand_in']}" if c else "–"
                for c in claims
            ]
            rows.append([text, *verdicts, "flips" if flipped else ""])
    yield Heading("Which conclusions flip", "claims")
    yield Paragraph(
        f"{flips} of the {counted(sum(not isinstance(row, str) for row in rows), 'shared claim')} changed "
        "verdict."
    )
    if rows:
        yield text_table(
            "Claims",
            "The comparisons that are true are in brackets. ° marks stand-in data.",
            ["Claim"],
            [*(run.name for run in runs), ""],
            rows,
            prose=True,
        )


def _numbers(runs: Sequence[Run]) -> Iterator[Block]:
    pairs, names = matched(runs[0], runs[1:]), [run.name for run in runs]
    yield Heading("How the numbers move", "numbers")
    if not pairs:
        yield Paragraph("These runs have no cell in common.")
    for study in dict.fromkeys(row.paper for row, _ in pairs):
        own = [(row, twins) for row, twins in pairs if row.paper == study]
        rows = []
        for metric in dict.fromkeys(
            row.key.metric for row, _ in own if row.unit != "probability" and row.key.table != "text"
        ):
            for at, name in enumerate(names[1:]):
                both = [
                    (row, twin)
                    for row, twins in own
                    if row.key.metric == metric and row.key.table != "text" and (twin := twins[at])
                ]
                if changes := [
                    twin.replicated - row.replicated
                    for row, twin in both
                    if twin.replicated != row.replicated
                ]:
                    beyond = sum(_move(row, twin) > 1 + ROUNDING for row, twin in both)
                    typical = number(float(np.median(changes)), both[0][0].digits + 1, signed=True)
                    rows.append(
                        [
                            f"{metric} ({both[0][0].unit})",
                            name,
                            str(len(both)),
                            str(len(changes)),
                            typical,
                            str(beyond),
                        ]
                    )
        title = runs[0].title(study)
        if rows:
            yield text_table(
                title,
                f"Changes from {names[0]}.",
                ["Metric", "Run"],
                ["Cells", "Changed", "Median change", "Beyond tolerance"],
                rows,
            )
        else:
            yield Paragraph(f"{title}: no estimate changes.")
        ranked = sorted(
            ((np.nanmax([_move(row, twin) for twin in twins]), row, twins) for row, twins in own),
            key=lambda each: -each[0],
        )
        largest = [
            _cell_line(row, twins) for move, row, twins in ranked if move > 0 and row.key.metric in RATIOS
        ][:LARGEST]
        crossed = [
            _cell_line(row, twins)
            for row, twins in own
            if row.unit == "probability"
            and any(twin and (twin.replicated < LEVEL) != (row.replicated < LEVEL) for twin in twins)
        ]
        for heading, lines in (
            ("the Sharpe ratios that move most", largest),
            (f"{counted(len(crossed), 'p-value')} across {LEVEL:.0%}", crossed),
        ):
            if lines:
                yield text_table(
                    f"{title}: {heading}", "° marks stand-in data.", ["Cell"], names, lines, prose=True
                )


def compare_runs(names: Sequence[str], out: Path) -> Path:
    """The first run is the base."""
    if len(names) < 2:
        raise ConfigError("Name at least two runs to compare.")
    runs = [find_run(name) for name in names]
    settings = [dict(_flat(run.config)) for run in runs]
    keys = [
        key
        for key in dict.fromkeys(key for each in settings for key in each)
        if len({each.get(key) for each in settings}) > 1
    ]
    differing: list = []
    for key in keys:
        differing += [
            key,
            *([run.name, each.get(key, "–")] for run, each in zip(runs, settings, strict=True)),
        ]
    blocks: list[Block] = [Heading("Which settings differ", "settings")]
    blocks.append(
        text_table("Settings", "", ["Run", "Value"], [], differing, prose=True)
        if keys
        else Paragraph("None.")
    )
    write_text(
        out,
        html(
            Page(
                "compare",
                f"Runs compared with {runs[0].name}",
                [*blocks, *_claims(runs), *_numbers(runs)],
            )
        ),
    )
    return out
