"""A study's experiments, claims and findings, judged together."""

import inspect
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from netfolio.backtest.performance import turnover
from netfolio.inference.pooled import Interval
from netfolio.scoring.causes import VINTAGE, Outcome, tally, with_causes
from netfolio.scoring.cells import CellRow, reruns_of
from netfolio.scoring.claims import Judge, verdict_of
from netfolio.scoring.grouping import grouped
from netfolio.scoring.tolerances import MISSES, SCORED, distance, grade
from netfolio.study.evidence import Claim, Finding
from netfolio.study.exhibits import Cell, Key
from netfolio.study.experiments import Trial
from netfolio.study.meanings import unwrapped
from netfolio.study.model import Quantity
from netfolio.study.study import Study

# What an inferred finding needs to reach the first page: cells mended, in all and for each that it breaks.
FEWEST_MENDED, MENDED_PER_BROKEN = 10, 3


def _is_beyond_ruin(quantity: Quantity) -> bool:
    """Ruin garbles the drifted holdings. So it reaches trades and costs, and weights that follow holdings."""
    if quantity.cost != 0 or unwrapped(quantity.function).func is turnover:
        return False
    # A strategy that ignores its holdings shows the signature of a rule of the window alone.
    rules = [getattr(portfolio.rule, "func", portfolio.rule) for portfolio in quantity.portfolios]
    return all(hasattr(r, "__wrapped__") and "held" not in inspect.signature(r).parameters for r in rules)


def _with_text_followed(
    study: Study, rows: Sequence[CellRow], trials: Sequence[Trial], values: Mapping[str, float]
) -> list[CellRow]:
    """Each scored row with its verdict as written, unless that experiment was not run."""
    changed: Mapping[Key, Sequence[float]] = {}
    if study.as_written:
        trial = next((t for t in trials if t.experiment.settings == study.as_written.settings), None)
        if trial is None or trial.skipped:
            return list(rows)
        changed = _outcome(study, trial, values).values

    def verdict(row: CellRow) -> str:
        (value,) = changed.get(row.key, [row.replicated])
        return grade(distance(row.unit, value, float(row.published), row.tolerance))

    return [replace(row, as_written=verdict(row)) if row.verdict in SCORED else row for row in rows]


def _outcome(study: Study, trial: Trial, values: Mapping[str, float]) -> Outcome:
    changed = (item for run in trial.runs for item in run.items())
    found = grouped((key, study.cells[key].scale * values[quantity.key]) for key, quantity in changed)
    return Outcome(trial.experiment.title, found, noise=bool(trial.experiment.seeds))


def _needed(claim: Claim) -> list[Cell]:
    """The cells on which its verdict rests."""
    cells = [cell for check in claim.checks for cell in check.cells]
    if claim.significant_at or claim.no_difference:
        cells += [check.test for check in claim.checks if check.test]
    return cells


def _finding(
    finding: Finding, counts: Mapping[str, Any], verdicts: Sequence[tuple[str, str, str]]
) -> dict[str, Any]:
    """Pairs are turned to put the implied way first."""
    order = 1 if finding.run_as == "implied" else -1
    words = {name: getattr(finding, name) for name in ("title", "text", "implied", "stated", "proved")}
    broken, mended = [counts["mended"], counts["broken"]][::order]
    return words | {
        "mended": mended,
        "broken": broken,
        "first_page": finding.proved or mended >= max(FEWEST_MENDED, MENDED_PER_BROKEN * broken),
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
    outcomes = [_outcome(study, trial, judge.values) for trial in trials]
    outcomes.append(Outcome(VINTAGE, vintages, noise=True))
    counts = {outcome.title: tally(outcome, rows) for outcome in outcomes}
    claims = [judge(claim) for claim in study.claims]
    findings = []
    for finding in study.findings:
        title = finding.experiment.title
        instead = next((t.runs[0] for t in trials if t.experiment.title == title and t.runs), {})
        if instead:
            other = replace(judge, instead=instead)
            verdicts = [
                (claim.text, judged["on_our_numbers"], other(replace(claim, beside=()))["on_our_numbers"])
                for claim, judged in zip(study.claims, claims, strict=True)
                if any(cell.key in instead for cell in _needed(claim))
            ]
            findings.append(_finding(finding, counts[title], verdicts))
    described: list[tuple[str, str]] = [(trial.experiment.text, trial.skipped) for trial in trials]
    described.append(
        ("Each other vintage of French's files that is at hand.", "" if vintages else "vintages")
    )
    ruined = [row.key for row in rows if row.ruined and row.verdict in MISSES]
    beyond_ruin = {key for key in ruined if _is_beyond_ruin(study.cells[key].quantity)}
    rows = _with_text_followed(study, rows, trials, judge.values)
    return with_causes(rows, outcomes, beyond_ruin), {
        "as_written": study.as_written.text if study.as_written else "",
        "claims": claims,
        "probes": [judge(probe) for probe in study.probes],
        "findings": [finding for finding in findings if finding["matches"][0] > finding["matches"][1]],
        "experiments": [
            {"title": tried.title, "text": text, "noise": tried.noise, "skipped": skipped}
            | counts[tried.title]
            for tried, (text, skipped) in zip(outcomes, described, strict=True)
        ],
    }


def vintage_claims(rows: Sequence[CellRow], studies: Sequence[Study]) -> list[dict[str, Any]]:
    """Whether revisions of the data can account for the misses. It is a count, so it needs no test."""
    reruns = {s.name: Outcome(VINTAGE, reruns_of(s.name, rows, studies), noise=True) for s in studies}
    missed = [row for row in rows if row.verdict in MISSES and not row.repeat]
    missed = [row for row in missed if row.key in reruns[row.paper].values]
    if not missed:
        return []
    reached = sum(reruns[row.paper].reaches(row) for row in missed)
    effect = reached / len(missed) - 0.5
    claim: dict[str, Any] = {
        "text": "Most published numbers that are missed lie within the range that French's revisions span.",
        "verdict": verdict_of(effect > 0, effect, math.nan, exact=True),
        "here": {"holds": effect > 0, "passed": reached, "of": len(missed), "effect": effect},
        "datasets": list(dict.fromkeys(row.key.dataset for row in missed)),
    }
    claim |= {"metric": "share beyond a half", "unit": "fraction", "digits": 2, **Interval()._asdict()}
    claim |= {"where": "", "needs": "most", "exact": True, "stand_in": False, "ruined": 0}
    return [claim | {"published": None, "singly": None, "evidence": []}]
