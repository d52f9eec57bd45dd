"""The verdict on each claim: whether it holds as worded, and whether its effect is significant."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from netfolio.backtest.performance import Performance
from netfolio.inference.differences import MIN_RETURNS
from netfolio.inference.pooled import LEVEL, Interval, pooled_test
from netfolio.scoring.cells import CellRow
from netfolio.scoring.grouping import grouped
from netfolio.scoring.tolerances import ROUNDING
from netfolio.study.evidence import Check, Claim, Strength
from netfolio.study.exhibits import Cell, Key
from netfolio.study.influence import contributions
from netfolio.study.model import Portfolio, Quantity

VERDICTS = ("confirmed", "suggestive", "not-confirmed", "reversed")
CSV_COLUMNS = ["paper", "claim", "verdict", "effect", "low", "high", "p_value", "data"]


@dataclass(frozen=True)
class Compared:
    """A check with its numbers. ``p_value`` is that of the check's own test, if it has one."""

    check: Check
    left: float
    right: float
    stand_in: bool = False
    ruined: bool = False
    p_value: float = np.nan

    @property
    def sign(self) -> int:
        return -1 if self.check.relation in ("<", "<=") else 1

    @property
    def lead(self) -> float:
        """The difference of the two sides, positive where it favours the claim. For "~", left less right."""
        return self.left - self.right if self.sign > 0 else self.right - self.left

    @property
    def passes(self) -> bool:
        if self.check.relation == "~":
            return bool(self.p_value > LEVEL)
        margin = ROUNDING * max(abs(self.left), abs(self.right), 1e-3) if np.isfinite(self.lead) else 0
        return bool(self.lead >= -margin if self.check.relation == "<=" else self.lead > margin)

    @property
    def dataset(self) -> str:
        return self.check.left.key.dataset


def holds(needs: Strength, compared: Sequence[Compared]) -> bool:
    def most(flags: Sequence[bool]) -> bool:
        return 2 * sum(flags) > len(flags)

    groups = grouped((pair.dataset, pair.passes) for pair in compared).values()
    flags = [pair.passes for pair in compared]
    return {
        "all": all(flags),
        "most": most(flags),
        "most-in-each": all(map(most, groups)),
        "all-in-most": most(list(map(all, groups))),
    }[needs]


def verdict_of(as_worded: bool, effect: float, p_value: float, exact: bool = False) -> str:
    if p_value < LEVEL and effect < 0:
        return "reversed"
    if not as_worded:
        return "not-confirmed"
    return "confirmed" if exact or p_value < LEVEL else "suggestive"


def verdict_of_no_difference(as_worded: bool, p_value: float) -> str:
    """A pooled difference of either sign speaks against such a claim. Without a pooled test, it is weaker."""
    if p_value < LEVEL:
        return "reversed"
    if not as_worded:
        return "not-confirmed"
    return "suggestive" if np.isnan(p_value) else "confirmed"


def _weighted(compared: Sequence[Compared]) -> list[tuple[float, Compared]]:
    """Datasets count equally. A ruined portfolio's numbers mean nothing, so they are not pooled."""
    sound = [pair for pair in compared if not pair.ruined and np.isfinite(pair.lead)]
    if len({(cell.key.metric, cell.unit) for pair in compared for cell in pair.check.cells}) > 1:
        return []
    counts = Counter(pair.dataset for pair in sound)
    return [(1 / (len(counts) * counts[pair.dataset]), pair) for pair in sound]


def _tally(claim: Claim, compared: Sequence[Compared]) -> dict[str, Any]:
    weighted = _weighted(compared)
    return {
        "holds": holds(claim.needs, compared),
        "passed": sum(pair.passes for pair in compared),
        "of": len(compared),
        "effect": sum(weight * pair.lead for weight, pair in weighted) if weighted else np.nan,
    }


def _singly(claim: Claim, compared: Sequence[Compared]) -> list[int] | None:
    """How many comparisons are significant on their own, for the claim and against it, if all have a test."""
    if claim.no_difference or not all(pair.check.test for pair in compared):
        return None
    significant = [pair.passes for pair in compared if pair.p_value < LEVEL]
    return [significant.count(True), significant.count(False)]


@dataclass
class Judge:
    """``values`` is by the key of a quantity. Cells at the keys of ``instead`` take those quantities."""

    rows: Mapping[Key | None, CellRow]
    values: Mapping[str, float]
    record: Callable[[Portfolio, float | None], Performance]
    seed: int = 0
    instead: Mapping[Key, Quantity] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._errors = cache(lambda q: contributions(q.function, *self._records(q)))

    def _records(self, quantity: Quantity) -> list[Performance]:
        return [self.record(portfolio, quantity.cost) for portfolio in quantity.portfolios]

    def _quantity(self, cell: Cell) -> Quantity:
        return self.instead.get(cell.key, cell.quantity)

    def _value(self, side: Cell | float) -> float:
        return side.scale * self.values[self._quantity(side).key] if isinstance(side, Cell) else side

    def _is_defined(self, check: Check) -> bool:
        cells = [*check.cells, check.test] if check.test and check.relation == "~" else check.cells
        return not any(np.isnan(self._value(cell)) for cell in cells)

    def _compared(self, check: Check) -> Compared:
        records = [self._records(self._quantity(cell)) for cell in check.cells]
        return Compared(
            check,
            left=self._value(check.left),
            right=self._value(check.right),
            stand_in=any(self.rows[cell.key].data == "stand-in" for cell in check.cells),
            ruined=any(record.ruined for own in records if len(own) <= 2 for record in own),
            p_value=self._value(check.test) if check.test else np.nan,
        )

    def _printed(self, pair: Compared) -> Compared | None:
        """The comparison on the paper's numbers, if it prints all that are needed."""
        sides = {"left": pair.check.left, "right": pair.check.right}
        if pair.check.test and pair.check.relation == "~":
            sides["p_value"] = pair.check.test
        printed = {name: self.rows[x.key].published for name, x in sides.items() if isinstance(x, Cell)}
        if not all(printed.values()):
            return None
        numbers: dict[str, Any] = {name: float(text) for name, text in printed.items()}
        return replace(pair, **numbers)

    def _test(self, effect: float, compared: Sequence[Compared]) -> Interval:
        """No interval where some measure's sampling error is not known."""
        shares: Counter[Quantity] = Counter()
        for weight, pair in _weighted(compared):
            for sign, cell in zip((pair.sign, -pair.sign), pair.check.cells, strict=False):
                shares.update({self._quantity(cell): sign * weight * cell.scale})
        known = {quantity: self._errors(quantity) for quantity in shares}
        parts = [shares[quantity] * errors for quantity, errors in known.items() if errors is not None]
        if not parts or len(parts) < len(shares):
            return Interval()
        by_month = pd.concat(parts, axis=1, sort=True)
        errors = by_month.sum(axis=1).to_numpy()
        return pooled_test(effect, errors, self.seed) if len(errors) >= MIN_RETURNS else Interval()

    def _evidence(self, pair: Compared) -> dict[str, Any]:
        printed = self._printed(pair)
        names = ("left", "right", "passes", "stand_in", "ruined", "p_value")
        facts = {name: getattr(pair, name) for name in names}
        in_print = [printed.left, printed.right] if printed else None
        return {"label": pair.check.label, "relation": pair.check.relation, "printed": in_print, **facts}

    def __call__(self, claim: Claim) -> dict[str, Any]:
        """Comparisons on stand-ins count only where a claim has no others, and then its verdict says so."""
        defined = [self._compared(check) for check in claim.checks if self._is_defined(check)]
        about = {name: getattr(claim, name) for name in ("text", "where", "needs", "exact", "no_difference")}
        about["undefined"] = len(claim.checks) - len(defined)
        if not defined:
            return about | {"verdict": ""}
        counted = [pair for pair in defined if not pair.stand_in] or defined
        here = _tally(claim, counted)
        printed = list(filter(None, map(self._printed, counted)))
        interval = Interval() if claim.exact else self._test(here["effect"], counted)
        if claim.no_difference:
            verdict = verdict_of_no_difference(here["holds"], interval.p_value)
        else:
            verdict = verdict_of(here["holds"], here["effect"], interval.p_value, claim.exact)
        first = counted[0].check.left
        return about | {
            "verdict": verdict,
            **interval._asdict(),
            "here": here,
            "published": _tally(claim, printed) if printed else None,
            "metric": first.key.metric,
            "unit": first.unit,
            "digits": first.digits,
            "stand_in": counted[0].stand_in,
            "datasets": list(dict.fromkeys(pair.dataset for pair in counted if pair.dataset)),
            "left_out": len(defined) - len(counted),
            "ruined": sum(pair.ruined for pair in counted),
            "singly": _singly(claim, counted),
            "evidence": [self._evidence(pair) for pair in defined],
        }


def claims_frame(studies: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    """``claims.csv``. A claim that was not tested has no verdict, and no row."""
    rows = []
    for paper, study in studies.items():
        for claim in (claim for claim in study["claims"] if claim["verdict"]):
            data = "stand-in" if claim["stand_in"] else "original"
            rows.append(claim | claim["here"] | {"paper": paper, "claim": claim["text"], "data": data})
    return pd.DataFrame(rows, columns=CSV_COLUMNS)
