"""The tidy table of all results: a row for every published number, and for every other that was computed."""

import csv
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from netfolio.errors import DataError
from netfolio.scoring.grouping import grouped
from netfolio.scoring.tolerances import DESCRIPTIVE, UNPUBLISHED, distance, grade, printed_digits, tolerance
from netfolio.study.exhibits import Cell, Key, settings_text, unit_scale
from netfolio.study.study import Standing, Study

CSV_COLUMNS = ["paper", *Key._fields, "unit", "published", "replicated", "data", "verdict", "cause"]
CSV_COLUMNS += ["repeat"]


@dataclass(frozen=True)
class CellRow:
    """``declared`` is the ``setting`` of the study's own key, and None if this run has no such cell.

    ``ordinal`` tells apart the cells that differ only in their setting, so that runs can be matched.
    ``move`` is the largest change on another vintage, in tolerances; ``cause`` says why it misses.
    A ``repeat`` is a number that the paper has printed before; it has a verdict, but is in no score.
    ``as_written`` is the verdict with the paper's text followed throughout, if that was computed.
    """

    paper: str
    key: Key
    unit: str
    published: str = ""
    replicated: float = math.nan
    data: str = ""
    verdict: str = "not-run"
    stars: str = ""
    digits: int = 0
    tolerance: float = math.nan
    declared: str | None = None
    ordinal: int = 0
    ruined: bool = False
    move: float = math.nan
    cause: str = ""
    undefined: str = ""
    repeat: bool = False
    as_written: str = ""

    @property
    def declared_key(self) -> Key | None:
        return None if self.declared is None else self.key._replace(setting=self.declared)


def read_published(path: Path | None) -> dict[Key, dict[str, str]]:
    if path is None:
        return {}
    with path.open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.DictReader(stream))
    published: dict[Key, dict[str, str]] = {}
    for number, row in enumerate(rows, 2):
        try:
            key = Key(*(row[name] for name in Key._fields))
            row["unit"], float(row["value"])
        except (KeyError, TypeError, ValueError):
            columns = ", ".join((*Key._fields, "unit"))
            raise DataError(
                f"{path}, line {number}: a row needs {columns} and a number as its value. Correct it."
            ) from None
        if published.setdefault(key, row) != row:
            raise DataError(f"{path}, line {number}: an earlier row has the key {tuple(key)} too. Keep one.")
    return published


def _scored(row: CellRow, cell: Cell, printed: Mapping[str, str], study: Study) -> CellRow:
    if printed["unit"] != cell.unit:
        raise DataError(
            f"{study.name} computes {tuple(cell.key)} in {cell.unit}, but it is published in "
            f"{printed['unit']}. Make them agree."
        )
    value = float(printed["value"])
    allowed = tolerance(cell.key.metric, cell.unit, value, printed_digits(printed["value"]))
    verdict = grade(distance(cell.unit, row.replicated, value, allowed))
    if cell.key.metric in DESCRIPTIVE:
        verdict = "descriptive"
    elif row.data == "stand-in":
        verdict = "stand-in"
    elif cell.misprint and verdict != "match":
        verdict = "misprint"
    stars = printed.get("stars") or ""
    return replace(row, published=printed["value"], stars=stars, tolerance=allowed, verdict=verdict)


def unscored_rows(paper: str, published: Mapping[Key, Mapping[str, str]]) -> dict[Key, CellRow]:
    return {key: CellRow(paper, key, row["unit"], row["value"]) for key, row in published.items()}


def study_rows(
    study: Study,
    standing: Standing,
    published: Mapping[Key, Mapping[str, str]],
    values: Mapping[Any, Mapping[Any, Any]],
    stand_ins: set[str],
) -> list[CellRow]:
    """The published numbers in their order, then the others. ``stand_ins`` are keys of samples."""
    rows = unscored_rows(study.name, published)
    altered = set(standing.altered)
    seen = Counter[Key]()
    first_printed: dict[tuple[str, float], Key] = {}
    for key, cell in study.cells.items():
        found = values[cell.quantity.key]
        value = found["value"] * cell.factor * unit_scale(cell.unit)
        on_stand_in = any(sample.key in stand_ins for sample in cell.quantity.all_samples())
        row = CellRow(
            study.name,
            key._replace(setting=settings_text(key.setting, standing.changes)) if key in altered else key,
            cell.unit,
            replicated=value,
            data="stand-in" if on_stand_in else "original",
            verdict=UNPUBLISHED,
            digits=cell.digits,
            tolerance=tolerance(key.metric, cell.unit, value, cell.digits),
            declared=key.setting,
            ordinal=seen[key._replace(setting="")],
            ruined=found["ruined"],
            undefined=found.get("undefined", ""),
        )
        seen[key._replace(setting="")] += 1
        if row.key in published:
            first = first_printed.setdefault((cell.quantity.key, cell.scale), key)
            row = replace(_scored(row, cell, published[key], study), repeat=first != key)
        rows[row.key] = row
    return list(rows.values())


def with_moves(rows: Sequence[CellRow], studies: Sequence[Study]) -> list[CellRow]:
    """Give each rerun on another vintage its move, and each of the papers' cells its largest."""
    found = {(row.paper, row.declared_key): row for row in rows}
    moves: dict[tuple[str, Key | None], float] = {}
    for study in studies:
        for cell in study.cells.values():
            if cell.repeats in found:
                rerun, first = found[study.name, cell.key], found[cell.repeats]
                move = distance(cell.unit, rerun.replicated, first.replicated, first.tolerance)
                moves[study.name, cell.key] = move
                if not moves.get(cell.repeats, first.move) >= move:  # which is so if it has none yet
                    moves[cell.repeats] = move
    return [replace(row, move=moves.get((row.paper, row.declared_key), row.move)) for row in rows]


def reruns_of(paper: str, rows: Sequence[CellRow], studies: Sequence[Study]) -> dict[Key, list[float]]:
    """The values of a paper's cells on other vintages."""
    values = {(row.paper, row.declared_key): row.replicated for row in rows}
    return grouped(
        (cell.repeats[1], values[study.name, cell.key])
        for study in studies
        for cell in study.cells.values()
        if cell.repeats and cell.repeats[0] == paper
    )


def to_frame(rows: Sequence[CellRow]) -> pd.DataFrame:
    frame = pd.DataFrame(
        [{**row.key._asdict(), **vars(row)} for row in rows], columns=[*Key._fields, *CellRow.__annotations__]
    )
    return frame[[*CSV_COLUMNS, *frame.columns.difference([*CSV_COLUMNS, "key"])]]


def from_frame(frame: pd.DataFrame) -> list[CellRow]:
    rows = []
    for record in frame.to_dict("records"):
        key = Key(*(record.pop(name) for name in Key._fields))
        declared = record.pop("declared")
        rows.append(CellRow(key=key, declared=declared if isinstance(declared, str) else None, **record))
    return rows
