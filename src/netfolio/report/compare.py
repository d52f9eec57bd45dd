"""Several runs on one page: the settings that differ, the numbers that move, the conclusions that flip."""

import json
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from netfolio.errors import ConfigError
from netfolio.files import write_text
from netfolio.prose import counted
from netfolio.report.document import Block, Heading, Page, Paragraph, TextRow, text_table
from netfolio.report.render import html
from netfolio.report.tables import number
from netfolio.scoring.cells import CellRow
from netfolio.scoring.grouping import grouped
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


def _place(row: CellRow) -> tuple:
    """Its key without the amount of any cost."""
    parts = [
        part.partition("=")[0] if "cost_bp=" in part else part for part in (row.declared or "").split(";")
    ]
    return row.paper, row.key._replace(setting=";".join(parts)), row.ordinal


def _counterparts(rows: Sequence[CellRow], other: Run) -> list[CellRow | None]:
    computed = [row for row in other.rows if row.declared is not None]
    by_key = {(row.paper, row.declared_key): row for row in computed}
    by_place = {_place(row): row for row in computed}
    return [by_key.get((row.paper, row.declared_key)) or by_place.get(_place(row)) for row in rows]


def matched(base: Run, others: Sequence[Run]) -> Matched:
    """Each computed cell of ``base`` with its counterparts: by key or, if a cost differs, by place."""
    rows = [row for row in base.rows if row.declared is not None and math.isfinite(row.replicated)]
    found = zip(rows, *(_counterparts(rows, other) for other in others), strict=True)
    return [(row, twins) for row, *twins in found if any(twins) and not row.unit.startswith("calendar")]


def _differs(row: CellRow, twin: CellRow) -> bool:
    """By more than the last digits, which another processor or release may change."""
    return not math.isclose(row.replicated, twin.replicated, rel_tol=1e-9, abs_tol=1e-12)


def _move(row: CellRow, twin: CellRow | None) -> float:
    return math.nan if twin is None else distance(row.unit, twin.replicated, row.replicated, row.tolerance)


def _value_words(row: CellRow | None, digits: int) -> str:
    if row is None:
        return "–"
    return number(row.replicated, digits) + ("°" if row.data == "stand-in" else "")


def _cell_line(row: CellRow, twins: Sequence[CellRow | None]) -> list[str]:
    key = row.key
    where = (f"Table {key.table} {key.panel}".strip(), key.dataset, key.strategy, row.declared, key.metric)
    return [", ".join(filter(None, where)), *(_value_words(cell, row.digits) for cell in (row, *twins))]


def _verdict_words(claim: Mapping[str, Any] | None) -> str:
    if claim is None:
        return "–"
    mark = "°" if claim["stand_in"] else ""
    return f"{claim['verdict']} ({claim['here']['passed']}/{claim['here']['of']}){mark}"


def _settings(runs: Sequence[Run]) -> Iterator[Block]:
    settings = [dict(_flat(run.config)) for run in runs]
    rows: list[TextRow] = []
    for key in dict.fromkeys(key for values in settings for key in values):
        if len({values.get(key) for values in settings}) > 1:
            rows.append(key)
            rows += [[run.name, values.get(key, "–")] for run, values in zip(runs, settings, strict=True)]
    yield Heading("Which settings differ", "settings")
    yield (
        text_table("Settings", "", ["Run", "Value"], rows, labels=2, prose=True)
        if rows
        else Paragraph("None.")
    )


def _claims(runs: Sequence[Run]) -> Iterator[Block]:
    rows: list[TextRow] = []
    flips: list[bool] = []
    on_stand_ins: list[bool] = []
    for study, title in {name: run.title(name) for run in runs for name in run.studies}.items():
        judged = [{c["text"]: c for c in run.claims(study)} if study in run.studies else {} for run in runs]
        counts = Counter(text for claims in judged for text in claims)
        shared = [text for text, count in counts.items() if count > 1]
        if shared:
            rows.append(title)
        for text in shared:
            found = [claims.get(text) for claims in judged]
            shown = list(filter(None, found))
            flipped = len({claim["verdict"] for claim in shown}) > 1
            counts_in = on_stand_ins if any(claim["stand_in"] for claim in shown) else flips
            counts_in.append(flipped)
            rows.append([text, *map(_verdict_words, found), "flips" if flipped else ""])
    yield Heading("Which conclusions flip", "claims")
    if flips or not on_stand_ins:
        yield Paragraph(f"{sum(flips)} of the {counted(len(flips), 'shared claim')} changed verdict.")
    if on_stand_ins:
        changed = f"{sum(on_stand_ins)} of the {counted(len(on_stand_ins), 'shared claim')} changed verdict"
        yield Paragraph(f"On stand-ins, {changed}, which says nothing of the papers.")
    if rows:
        caption = "The comparisons that are true are in brackets. ° marks stand-in data."
        yield text_table("Claims", caption, ["Claim", *(run.name for run in runs), ""], rows, prose=True)


def _changes(pairs: Matched, others: Sequence[str]) -> Iterator[list[str]]:
    """A row for each metric and each other run in which it changes."""
    estimates = [
        (row, twins) for row, twins in pairs if row.unit != "probability" and row.key.table != "text"
    ]
    for metric, cells in grouped((row.key.metric, (row, twins)) for row, twins in estimates).items():
        for at, name in enumerate(others):
            both: list = [(row, twins[at]) for row, twins in cells if twins[at]]
            changes = [twin.replicated - row.replicated for row, twin in both if _differs(row, twin)]
            if changes:
                first = both[0][0]
                beyond = sum(_move(row, twin) > 1 + ROUNDING for row, twin in both)
                typical = number(float(np.median(changes)), first.digits + 1, signed=True)
                yield [
                    f"{metric} ({first.unit})",
                    name,
                    str(len(both)),
                    str(len(changes)),
                    typical,
                    str(beyond),
                ]


def _study_numbers(title: str, pairs: Matched, names: Sequence[str]) -> Iterator[Block]:
    rows = list(_changes(pairs, names[1:]))
    if rows:
        header = ["Metric", "Run", "Cells", "Changed", "Median change", "Beyond tolerance"]
        yield text_table(title, f"Changes from {names[0]}.", header, rows, labels=2)
    else:
        yield Paragraph(f"{title}: no estimate changes.")
    moved, crossed = [], []
    for row, twins in pairs:
        move = np.nanmax([_move(row, twin) for twin in twins])
        if row.key.metric in RATIOS and move > 0 and any(_differs(row, twin) for twin in twins if twin):
            moved.append((move, _cell_line(row, twins)))
        if row.unit == "probability" and len({c.replicated < LEVEL for c in (row, *twins) if c}) > 1:
            crossed.append(_cell_line(row, twins))
    largest = [line for _, line in sorted(moved, key=lambda pair: -pair[0])[:LARGEST]]
    tables = {
        f"{title}: the Sharpe ratios that move most": largest,
        f"{title}: {counted(len(crossed), 'p-value')} across {LEVEL:.0%}": crossed,
    }
    for name, lines in tables.items():
        if lines:
            yield text_table(name, "° marks stand-in data.", ["Cell", *names], lines, prose=True)


def _numbers(runs: Sequence[Run]) -> Iterator[Block]:
    studies = grouped((row.paper, (row, twins)) for row, twins in matched(runs[0], runs[1:]))
    yield Heading("How the numbers move", "numbers")
    if not studies:
        yield Paragraph("These runs have no cell in common.")
    for study, pairs in studies.items():
        yield from _study_numbers(runs[0].title(study), pairs, [run.name for run in runs])


def compare_runs(names: Sequence[str], out: Path) -> Path:
    """The first run is the base."""
    if len(names) < 2:
        raise ConfigError("Name at least two runs to compare.")
    runs = [find_run(name) for name in names]
    blocks = [*_settings(runs), *_claims(runs), *_numbers(runs)]
    write_text(out, html(Page("compare", f"Runs compared with {runs[0].name}", blocks)))
    return out
