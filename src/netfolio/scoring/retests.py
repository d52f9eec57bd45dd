"""A paper's claims as they fare on later years and under its robustness checks."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from netfolio.scoring.claims import Judge
from netfolio.study.evidence import Claim
from netfolio.study.model import Sample
from netfolio.study.retests import Retest

Facts = dict[str, Any]


def stands(verdict: str) -> bool:
    """Whether a claim with this verdict is true as worded."""
    return verdict in ("confirmed", "suggestive", "mixed")


def _then(usual: Claim, judged: Facts, again: Claim, judge: Judge) -> Facts:
    """The verdict in the paper's own setting, on just the comparisons that are made again."""
    labels = {check.label for check in again.checks}
    if labels <= {check.label for check in usual.checks} and len(labels) < judged["here"]["of"]:
        judged = judge(replace(usual, beside=()).only(lambda check: check.label in labels))
    return {"verdict": judged["verdict"], **judged.get("here", {})}


def _summary(claims: Sequence[Facts]) -> dict[str, int]:
    """Of those that held: how many still do, and how many keep the sign of their effect."""
    held = [claim for claim in claims if stands(claim["then"]["verdict"])]
    ahead = [claim for claim in held if claim["here"]["effect"] > 0]
    return {
        "held": len(held),
        "still_hold": sum(stands(claim["verdict"]) for claim in held),
        "still_confirmed": sum(claim["verdict"] == "confirmed" for claim in held),
        "still_ahead": len(ahead),
        "reversed": sum(claim["verdict"] == "reversed" for claim in held),
    }


def retested(
    retests: Sequence[Retest],
    claims: Sequence[Claim],
    judged: Sequence[Facts],
    *,
    judge: Judge,
    describe: Callable[[Sample], Facts],
) -> Facts:
    """The facts ``lasted`` and ``robustness``. ``judged`` has the verdicts on the paper's ``claims``."""
    unprinted = replace(judge, rows={}, cells={})
    about: Facts = {"lasted": None, "robustness": []}
    for retest in retests:
        found: list[Facts] = []
        for at, claim in retest.claims.items():
            if judged[at]["verdict"] and not judged[at]["stand_in"]:
                then = _then(claims[at], judged[at], claim, judge)
                found.append(unprinted(claim) | {"then": then, "evidence": []})
        found = [claim for claim in found if claim["verdict"] and claim["then"]["verdict"]]
        samples = dict.fromkeys(sample for quantity in retest.quantities for sample in quantity.all_samples())
        facts: Facts = {"skipped": retest.skipped, "lacking": list(retest.lacking), "slow": retest.slow}
        facts |= {"datasets": list(map(describe, samples)), "claims": found, **_summary(found)}
        if retest.check is None:
            about["lasted"] = facts
        else:
            words = {name: getattr(retest.check, name) for name in ("title", "text", "where")}
            about["robustness"].append(words | facts)
    return about
