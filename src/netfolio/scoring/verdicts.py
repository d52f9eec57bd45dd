"""The rules: when a comparison passes, when a claim holds as worded, and which verdict follows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from netfolio.inference.pooled import LEVEL
from netfolio.scoring.effects import Scale, scale_of
from netfolio.scoring.grouping import grouped
from netfolio.scoring.tolerances import ROUNDING
from netfolio.study.evidence import Check, Strength

VERDICTS = ("confirmed", "suggestive", "mixed", "not-confirmed", "reversed", "not-reproduced")


@dataclass(frozen=True)
class Compared:
    """A check with its numbers. ``p_value`` is that of its own test, which must be below any ``level``."""

    check: Check
    left: float
    right: float
    stand_in: bool = False
    ruined: bool = False
    p_value: float = np.nan
    level: float | None = None

    @property
    def sign(self) -> int:
        return -1 if self.check.relation in ("<", "<=") else 1

    @cached_property
    def scale(self) -> Scale:
        return scale_of(self.check.left)

    @property
    def effect(self) -> float:
        """The difference on that scale, positive where it favours the claim. For "~", left less right."""
        return self.sign * (self.scale.of(self.left) - self.scale.of(self.right))

    @property
    def ahead(self) -> bool:
        """Whether the two sides are in the order that is claimed."""
        lead = self.sign * (self.left - self.right)
        margin = ROUNDING * max(abs(self.left), abs(self.right), 1e-3) if np.isfinite(lead) else 0
        return bool(lead >= -margin if self.check.relation == "<=" else lead > margin)

    @property
    def passes(self) -> bool:
        if self.check.relation == "~":
            return bool(self.p_value > LEVEL)
        return self.ahead and (self.level is None or bool(self.p_value < self.level))

    @property
    def dataset(self) -> str:
        return self.check.left.key.dataset


def by_benchmark(compared: Sequence[Compared]) -> dict[str, list[Compared]]:
    return grouped((pair.check.benchmark, pair) for pair in compared)


def _most(flags: Sequence[bool]) -> bool:
    return 2 * sum(flags) > len(flags)


def _holds_against_one(needs: Strength, compared: Sequence[Compared]) -> bool:
    groups = grouped((pair.dataset, pair.passes) for pair in compared).values()
    flags = [pair.passes for pair in compared]
    return {
        "all": all(flags),
        "most": _most(flags),
        "most-in-each": all(map(_most, groups)),
        "all-in-most": _most(list(map(all, groups))),
    }[needs]


def holds(needs: Strength, compared: Sequence[Compared]) -> bool:
    """Against each benchmark, so that weak ones cannot outvote a strong one."""
    return all(_holds_against_one(needs, group) for group in (compared, *by_benchmark(compared).values()))


def exceptions(needs: Strength, compared: Sequence[Compared]) -> list[str]:
    """Where a claim fails: the comparisons of a claim of all, else the benchmarks or the datasets."""
    if not compared or holds(needs, compared):
        return []
    if needs == "all":
        failed = [pair for pair in compared if not pair.passes]
        return [f"{pair.check.label} (ruined)" if pair.ruined else pair.check.label for pair in failed]
    benchmarks = by_benchmark(compared)
    if len(benchmarks) > 1 and needs != "all-in-most":
        return [name for name, group in benchmarks.items() if not holds(needs, group)]
    if needs == "most":
        return []
    datasets = grouped((pair.dataset, pair) for pair in compared)
    return [name for name, group in datasets.items() if not holds(needs, group)]


def weighted(compared: Sequence[Compared]) -> list[tuple[float, Compared]]:
    """Datasets count equally. A ruined portfolio's numbers mean nothing, so they are not pooled."""
    if len({(cell.key.metric, cell.unit) for pair in compared for cell in pair.check.cells}) > 1:
        return []
    sound = [pair for pair in compared if not pair.ruined and np.isfinite(pair.effect)]
    counts = Counter(pair.dataset for pair in sound)
    return [(1 / (len(counts) * counts[pair.dataset]), pair) for pair in sound]


def mean_effect(compared: Sequence[Compared]) -> float:
    terms = [weight * pair.effect for weight, pair in weighted(compared)]
    return sum(terms) if terms else np.nan


def count(needs: Strength, compared: Sequence[Compared]) -> dict[str, Any]:
    passed = sum(pair.passes for pair in compared)
    return {"holds": holds(needs, compared), "passed": passed, "of": len(compared)}


def verdict_of(as_worded: bool, effect: float, p_value: float, exact: bool = False) -> str:
    if p_value < LEVEL and effect < 0:
        return "reversed"
    if not as_worded:
        return "not-confirmed"
    if effect < -ROUNDING:
        return "mixed"
    return "confirmed" if exact or p_value < LEVEL else "suggestive"


def verdict_of_no_difference(as_worded: bool, p_value: float) -> str:
    """A pooled difference of either sign speaks against such a claim. Without a pooled test, it is weaker."""
    if p_value < LEVEL:
        return "reversed"
    if not as_worded:
        return "not-confirmed"
    return "suggestive" if np.isnan(p_value) else "confirmed"
