"""The verdict on each claim, from this run's cells and from the published ones."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from netfolio.scoring.cells import CellRow
from netfolio.study.exhibits import Cell
from netfolio.study.study import Check, Claim


def _passes(check: Check, left: float, right: float) -> bool:
    return left < right if check.relation == "<" else left > right


def _tally(claim: Claim, passes: Sequence[bool]) -> dict[str, Any] | None:
    if not passes:
        return None
    holds = all(passes) if claim.needs == "all" else 2 * sum(passes) > len(passes)
    return {"holds": holds, "passed": sum(passes), "of": len(passes)}


def judge(claims: Sequence[Claim], rows: Sequence[CellRow]) -> list[dict[str, Any]]:
    """Checks on stand-ins count only where a claim has no others, and then its verdict says so."""
    found = {row.declared_key: row for row in rows}
    verdicts = []
    for claim in (claim for claim in claims if claim.checks):
        evidence, in_print = [], []
        for check in claim.checks:
            left = found[check.left.key]
            if isinstance(check.right, Cell):
                right = found[check.right.key]
            else:
                right = replace(left, replicated=check.right, published=str(check.right))
            evidence.append(
                {
                    "label": check.label,
                    "left": left.replicated,
                    "relation": check.relation,
                    "right": right.replicated,
                    "digits": left.digits,
                    "passes": _passes(check, left.replicated, right.replicated),
                    "stand_in": "stand-in" in (left.data, right.data),
                }
            )
            if left.published and right.published:
                in_print.append(_passes(check, float(left.published), float(right.published)))
        counted = [each for each in evidence if not each["stand_in"]] or evidence
        verdicts.append(
            {
                "text": claim.text,
                "needs": claim.needs,
                "stand_in": counted[0]["stand_in"],
                "here": _tally(claim, [bool(each["passes"]) for each in counted]),
                "published": _tally(claim, in_print),
                "evidence": evidence,
            }
        )
    return verdicts
