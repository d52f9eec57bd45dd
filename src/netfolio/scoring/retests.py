"""A paper's claims as they fare on later years and under its robustness checks."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from netfolio.scoring.claims import Judge
from netfolio.study.model import Sample
from netfolio.study.retests import Retest

Facts = dict[str, Any]


def _judged(
    retest: Retest, claims: Sequence[Facts], judge: Judge, describe: Callable[[Sample], Facts]
) -> Facts:
    """Each claim has its verdict in the paper's own setting as ``then``."""
    found = []
    for at, claim in retest.claims.items():
        again, usual = judge(claim), claims[at]
        if again["verdict"] and usual["verdict"] and not usual["stand_in"]:
            then = {"verdict": usual["verdict"], **usual["here"]}
            found.append(again | {"then": then, "evidence": []})
    held = [claim for claim in found if claim["then"]["holds"]]
    samples = dict.fromkeys(sample for quantity in retest.quantities for sample in quantity.all_samples())
    return {
        "skipped": retest.skipped,
        "lacking": list(retest.lacking),
        "slow": retest.slow,
        "datasets": list(map(describe, samples)),
        "claims": found,
        "held": len(held),
        "still_hold": sum(claim["here"]["holds"] for claim in held),
        "still_confirmed": sum(claim["verdict"] == "confirmed" for claim in held),
    }


def retested(
    retests: Sequence[Retest], claims: Sequence[Facts], judge: Judge, describe: Callable[[Sample], Facts]
) -> Facts:
    """The facts ``lasted`` and ``robustness``. No printed number bears on these."""
    judge = replace(judge, rows={}, cells={})
    about: Facts = {"lasted": None, "robustness": []}
    for retest in retests:
        found = _judged(retest, claims, judge, describe)
        if retest.check is None:
            about["lasted"] = found
        else:
            words = {name: getattr(retest.check, name) for name in ("title", "text", "where")}
            about["robustness"].append(words | found)
    return about
