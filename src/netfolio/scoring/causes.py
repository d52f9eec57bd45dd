"""Why a cell misses. A cause is an experiment that the run has performed; all else is unexplained."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from netfolio.scoring.cells import CellRow
from netfolio.scoring.tolerances import LEVEL, MISSES, SCORED, distance, grade
from netfolio.study.exhibits import Key

UNEXPLAINED = "unexplained"
RUIN = "ruin"
VINTAGE = "Other vintages"


@dataclass(frozen=True)
class Outcome:
    """What an experiment gave for each cell that it bears on. Only ``noise`` gives several values."""

    title: str
    values: Mapping[Key, Sequence[float]]
    noise: bool = False

    def reaches(self, row: CellRow) -> bool:
        """Whether the published value is within the tolerance of the result or, for noise, of their range."""
        printed = float(row.published)
        found = [*self.values[row.key], row.replicated] if self.noise else self.values[row.key]
        finite = [value for value in found if np.isfinite(value)] or [np.nan]
        nearest = float(np.clip(printed, min(finite), max(finite)))
        return grade(distance(row.unit, nearest, printed, row.tolerance)) == "match"


def tally(outcome: Outcome, rows: Sequence[CellRow]) -> dict[str, Any]:
    """An experiment ``counts`` if it mends more cells than it breaks. Noise is judged cell by cell."""
    borne = [row for row in rows if row.key in outcome.values and row.verdict in (*SCORED, "misprint")]
    borne = [row for row in borne if not row.repeat]
    pairs = [(row.verdict == "match", outcome.reaches(row)) for row in borne]
    mended, broken = pairs.count((False, True)), pairs.count((True, False))
    tests = [(row.replicated, outcome.values[row.key][0]) for row in borne if row.unit == "probability"]
    significant = [sum(pair[side] < LEVEL for pair in tests) for side in (0, 1)]
    return {
        "cells": len(borne),
        "matches": [sum(pair[side] for pair in pairs) for side in (0, 1)],
        "mended": mended,
        "broken": broken,
        "counts": outcome.noise or mended > broken,
        "significant": significant if len(tests) == len(borne) else None,
    }


def with_causes(
    rows: Sequence[CellRow], outcomes: Sequence[Outcome], beyond_ruin: Collection[Key] = ()
) -> list[CellRow]:
    """Each miss gets the first experiment that reaches it, then the first noise, then ruin."""
    valid = [outcome for outcome in outcomes if tally(outcome, rows)["counts"]]
    valid.sort(key=lambda outcome: outcome.noise)

    def cause(row: CellRow) -> str:
        shown = (outcome.title for outcome in valid if row.key in outcome.values and outcome.reaches(row))
        return next(shown, RUIN if row.ruined and row.key not in beyond_ruin else UNEXPLAINED)

    return [replace(row, cause=cause(row)) if row.verdict in MISSES else row for row in rows]
