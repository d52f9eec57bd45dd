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
from netfolio.scoring.tolerances import ROUNDING
from netfolio.study.evidence import Check, Claim, Strength
from netfolio.study.exhibits import Cell, Key
from netfolio.study.influence import contributions
from netfolio.study.model import Portfolio, Quantity

VERDICTS = ("confirmed", "suggestive", "not-confirmed", "reversed")
CSV_COLUMNS = ["paper", "claim", "verdict", "effect", "low", "high", "p_value", "data"]


@dataclass(frozen=True)
class Compared:
    """``lead`` is the difference of the two sides, positive where it favours the claim."""

    check: Check
    left: float
    right: float
    stand_in: bool = False
    ruined: bool = False

    @property
    def lead(self) -> float:
        return self.left - self.right if self.check.relation == ">" else self.right - self.left

    @property
    def passes(self) -> bool:
        margin = ROUNDING * max(abs(self.left), abs(self.right), 1e-3) if np.isfinite(self.lead) else 0
        return bool(self.lead >= -margin if self.check.relation == "<=" else self.lead > margin)

    @property
    def dataset(self) -> str:
        return self.check.left.key.dataset


def holds(needs: Strength, compared: Sequence[Compared]) -> bool:
    def most(flags: Sequence[bool]) -> bool:
        return 2 * sum(flags) > len(flags)

    groups = [
        [each.passes for each in compared if each.dataset == name]
        for name in {each.dataset for each in compared}
    ]
    flags = [each.passes for each in compared]
    return {
        "all": all(flags),
        "most": most(flags),
        "most-in-each": all(map(most, groups)),
        "all-in-most": most(list(map(all, groups))),
    }[needs]


def verdict_of(as_worded: bool, effect: float, p_value: float, exact: bool = False) -> str:
    if p_value < LEVEL and effect < 0:
        return "reversed"
    return "not-confirmed" if not as_worded else "confirmed" if exact or p_value < LEVEL else "suggestive"


def _weighted(compared: Sequence[Compared]) -> list[tuple[float, Compared]]:
    """Datasets count equally. A ruined portfolio's numbers mean nothing, so they are not pooled."""
    sound = [each for each in compared if not each.ruined and np.isfinite(each.lead)]
    if len({(cell.key.metric, cell.unit) for each in compared for cell in each.check.cells}) > 1:
        return []
    counts = Counter(each.dataset for each in sound)
    return [(1 / (len(counts) * counts[each.dataset]), each) for each in sound]


def _tally(claim: Claim, compared: Sequence[Compared]) -> dict[str, Any]:
    weighted = _weighted(compared)
    return {
        "holds": holds(claim.needs, compared),
        "passed": sum(each.passes for each in compared),
        "of": len(compared),
        "effect": sum(weight * each.lead for weight, each in weighted) if weighted else np.nan,
    }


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

    def _compared(self, check: Check) -> Compared:
        stand_in = any(self.rows[cell.key].data == "stand-in" for cell in check.cells)
        records = [self._records(self._quantity(cell)) for cell in check.cells]
        ruined = any(record.ruined for own in records if len(own) <= 2 for record in own)
        return Compared(check, self._value(check.left), self._value(check.right), stand_in, ruined)

    def _printed(self, each: Compared) -> Compared | None:
        sides = [
            self.rows[side.key].published if isinstance(side, Cell) else str(side)
            for side in (each.check.left, each.check.right)
        ]
        return replace(each, left=float(sides[0]), right=float(sides[1])) if all(sides) else None

    def _test(self, effect: float, compared: Sequence[Compared]) -> Interval:
        """No interval where some measure's sampling error is not known."""
        shares: Counter[Quantity] = Counter()
        for weight, each in _weighted(compared):
            signs = (1, -1) if each.check.relation == ">" else (-1, 1)
            for sign, cell in zip(signs, each.check.cells, strict=False):
                shares.update({self._quantity(cell): sign * weight * cell.scale})
        known = [share * errors for q, share in shares.items() if (errors := self._errors(q)) is not None]
        if not shares or len(known) < len(shares):
            return Interval()
        by_month = pd.concat(known, axis=1, sort=True)
        errors = by_month.sum(axis=1).to_numpy()
        return pooled_test(effect, errors, self.seed) if len(errors) >= MIN_RETURNS else Interval()

    def _significant(self, each: Compared) -> bool | None:
        """By the test behind the left cell's stars, if that is a test of this comparison."""
        test, compared = (
            each.check.left.test,
            [p for cell in each.check.cells for p in cell.quantity.portfolios],
        )
        return self._value(test) < LEVEL if test and list(test.quantity.portfolios) == compared else None

    def __call__(self, claim: Claim) -> dict[str, Any]:
        """Comparisons on stand-ins count only where a claim has no others, and then its verdict says so."""
        about: dict[str, Any] = {
            "text": claim.text,
            "where": claim.where,
            "needs": claim.needs,
            "exact": claim.exact,
        }
        defined = [c for c in claim.checks if not any(np.isnan(self._value(cell)) for cell in c.cells)]
        about["undefined"] = len(claim.checks) - len(defined)
        if not (everything := list(map(self._compared, defined))):
            return about | {"verdict": ""}
        counted = [each for each in everything if not each.stand_in] or everything
        here, printed = _tally(claim, counted), list(filter(None, map(self._printed, counted)))
        interval = Interval() if claim.exact else self._test(here["effect"], counted)
        singly, first = list(map(self._significant, counted)), counted[0].check.left
        return about | {
            "verdict": verdict_of(here["holds"], here["effect"], interval.p_value, claim.exact),
            **interval._asdict(),
            "here": here,
            "published": _tally(claim, printed) if printed else None,
            "metric": first.key.metric,
            "unit": first.unit,
            "digits": first.digits,
            "stand_in": counted[0].stand_in,
            "datasets": list(dict.fromkeys(each.dataset for each in counted if each.dataset)),
            "left_out": len(everything) - len(counted),
            "ruined": sum(each.ruined for each in counted),
            "singly": None
            if None in singly
            else [
                sum(bool(flag) and each.passes == side for flag, each in zip(singly, counted, strict=True))
                for side in (True, False)
            ],
            "evidence": [_evidence(each, self._printed(each)) for each in everything],
        }


def _evidence(each: Compared, printed: Compared | None) -> dict[str, Any]:
    facts = {name: getattr(each, name) for name in ("left", "right", "passes", "stand_in", "ruined")}
    in_print = printed and [printed.left, printed.right]
    return {"label": each.check.label, "relation": each.check.relation, "printed": in_print, **facts}


def claims_frame(studies: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    """``claims.csv``. A claim that was not tested has no verdict, and no row."""
    rows = [
        (
            paper,
            each["text"],
            each["verdict"],
            each["here"]["effect"],
            each["low"],
            each["high"],
            each["p_value"],
            "stand-in" if each["stand_in"] else "original",
        )
        for paper, study in studies.items()
        for each in study["claims"]
        if each["verdict"]
    ]
    return pd.DataFrame(rows, columns=CSV_COLUMNS)
