"""A study's experiments, claims and findings, judged together."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from netfolio.inference.pooled import Interval
from netfolio.scoring.causes import VINTAGE, Outcome, tally, with_causes
from netfolio.scoring.cells import CellRow, reruns_of
from netfolio.scoring.claims import Judge, verdict_of
from netfolio.scoring.tolerances import MISSES
from netfolio.study.evidence import Finding
from netfolio.study.exhibits import Key
from netfolio.study.experiments import Trial
from netfolio.study.study import Study


def _outcome(study: Study, trial: Trial, values: Mapping[str, float]) -> Outcome:
    found: dict[Key, list[float]] = {}
    for key, quantity in (item for run in trial.runs for item in run.items()):
        found.setdefault(key, []).append(study.cells[key].scale * values[quantity.key])
    return Outcome(trial.experiment.title, found, noise=bool(trial.experiment.seeds))


def _finding(
    finding: Finding, counts: Mapping[str, Any], verdicts: Sequence[tuple[str, str, str]]
) -> dict[str, Any]:
    """Pairs are turned to put the implied way first."""
    order = 1 if finding.run_as == "implied" else -1
    words = {name: getattr(finding, name) for name in ("title", "text", "implied", "stated", "proved")}
    return words | {
        "cells": counts["cells"],
        "matches": counts["matches"][::order],
        "significant": counts["significant"] and counts["significant"][::order],
        "judged": len(verdicts),
        "flips": [[text, *pair[::order]] for text, *pair in verdicts if pair[0] != pair[1]],
    }


def assess(
    study: Study,
    rows: Sequence[CellRow],
    trials: Sequence[Trial],
    judge: Judge,
    vintages: Mapping[Key, Sequence[float]],
) -> tuple[list[CellRow], dict[str, Any]]:
    """The rows with their causes, and what the report says of the claims and experiments."""
    outcomes = [
        *(_outcome(study, trial, judge.values) for trial in trials),
        Outcome(VINTAGE, vintages, noise=True),
    ]
    counts = {outcome.title: tally(outcome, rows) for outcome in outcomes}
    claims, findings = list(map(judge, study.claims)), []
    for finding in study.findings:
        title = finding.experiment.title
        if instead := next((t.runs[0] for t in trials if t.experiment.title == title and t.runs), {}):
            other = replace(judge, instead=instead)
            verdicts = [
                (claim.text, judged["verdict"], other(claim)["verdict"])
                for claim, judged in zip(study.claims, claims, strict=True)
                if any(cell.key in instead for check in claim.checks for cell in check.cells)
            ]
            findings.append(_finding(finding, counts[title], verdicts))
    described: list[tuple[str, str, bool, str]] = [
        (t.experiment.title, t.experiment.text, bool(t.experiment.seeds), t.skipped) for t in trials
    ]
    described.append(
        (
            VINTAGE,
            "Each other vintage of French's files that is at hand.",
            True,
            "" if vintages else "vintages",
        )
    )
    return with_causes(rows, outcomes), {
        "claims": claims,
        "probes": list(map(judge, study.probes)),
        "findings": [each for each in findings if each["matches"][0] > each["matches"][1]],
        "experiments": [
            {"title": title, "text": text, "noise": noise, "skipped": skipped, **counts[title]}
            for title, text, noise, skipped in described
        ],
    }


def vintage_claims(rows: Sequence[CellRow], studies: Sequence[Study]) -> list[dict[str, Any]]:
    """Whether revisions of the data can account for the misses. It is a count, so it needs no test."""
    reached, datasets = list[bool](), list[str]()
    for study in studies:
        outcome = Outcome(VINTAGE, reruns_of(study.name, rows, studies), noise=True)
        missed = [
            row
            for row in rows
            if row.paper == study.name and row.verdict in MISSES and row.key in outcome.values
        ]
        reached += map(outcome.reaches, missed)
        datasets += [row.key.dataset for row in missed]
    if not reached:
        return []
    share = sum(reached) / len(reached)
    text = "Most published numbers that are missed lie within the range that French's revisions span."
    facts: dict[str, Any] = {
        "text": text,
        "where": "",
        "needs": "most",
        "exact": True,
        **Interval()._asdict(),
    }
    facts |= {
        "metric": "share beyond a half",
        "unit": "fraction",
        "digits": 2,
        "datasets": list(dict.fromkeys(datasets)),
    }
    facts |= {"published": None, "stand_in": False, "ruined": 0, "singly": None, "evidence": []}
    here = {"holds": share > 0.5, "passed": sum(reached), "of": len(reached), "effect": share - 0.5}
    return [facts | {"here": here, "verdict": verdict_of(share > 0.5, share - 0.5, math.nan, exact=True)}]
