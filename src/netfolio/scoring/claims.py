"""Judging a claim on a run's numbers and on the paper's printed ones."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from netfolio.backtest.market import Market
from netfolio.backtest.performance import Performance, sharpe
from netfolio.inference.differences import MIN_RETURNS
from netfolio.inference.hac import normal_tail
from netfolio.inference.pooled import LEVEL, Interval, pooled_test
from netfolio.scoring.cells import CellRow
from netfolio.scoring.effects import scale_of
from netfolio.scoring.tolerances import SCORED, distance, grade
from netfolio.scoring.verdicts import (
    VERDICTS,
    Compared,
    by_benchmark,
    count,
    exceptions,
    holds,
    mean_effect,
    verdict_of,
    verdict_of_no_difference,
    weighted,
)
from netfolio.study.evidence import Check, Claim
from netfolio.study.exhibits import Cell, Key
from netfolio.study.influence import alpha_contributions, contributions
from netfolio.study.meanings import unwrapped
from netfolio.study.model import Portfolio, Quantity, Sample
from netfolio.study.statistics import four_factor_fit, sharpe_gap

__all__ = ["CSV_COLUMNS", "VERDICTS", "Compared", "Judge", "claims_frame", "holds", "verdict_of"]

CSV_COLUMNS = ["paper", "claim", "verdict", "effect", "low", "high", "p_value", "data"]
CSV_COLUMNS += ["in_print", "holding", "comparisons", "unit", "where"]
WORDING = ("text", "where", "note", "needs", "exact", "no_difference", "significant_at")
P_OF_STARS = {"0": 1.0, "1": 0.099, "2": 0.049, "3": 0.009}
Number = Callable[[Cell], float]


def _singly(claim: Claim, compared: Sequence[Compared]) -> list[int] | None:
    """How many comparisons are significant on their own, for the claim and against it, if all have a test."""
    if claim.no_difference or not all(pair.check.test for pair in compared):
        return None
    significant = [pair.ahead for pair in compared if pair.p_value < (claim.significant_at or LEVEL)]
    return [significant.count(True), significant.count(False)]


def _with_numbers(pair: Compared, number: Number) -> Compared:
    check = pair.check
    left = number(check.left)
    right = number(check.right) if isinstance(check.right, Cell) else check.right
    p_value = number(check.test) if check.test else np.nan
    if check.test and check.test.key.metric.startswith("se_") and p_value > 0:
        p_value = 2 * normal_tail(abs(left - right) / p_value)
    return replace(pair, left=left, right=right, p_value=p_value)


def _is_defined(pair: Compared) -> bool:
    needs_test = pair.level is not None or pair.check.relation == "~"
    return not np.isnan([pair.left, pair.right, pair.p_value if needs_test else 0]).any()


def _is_tie(pair: Compared) -> bool:
    """Rounding hides the order of two numbers that are printed alike."""
    return pair.left == pair.right and pair.check.relation in ("<", ">") and pair.level is None


@dataclass
class Judge:
    """``values`` is by the key of a quantity. Cells at the keys of ``instead`` take those quantities.

    ``cells`` are the study's, and ``cost_of`` gives the highest cost that it charges a portfolio.
    """

    rows: Mapping[Key | None, CellRow]
    values: Mapping[str, float]
    record: Callable[[Portfolio, float | None], Performance]
    seed: int = 0
    instead: Mapping[Key, Quantity] = field(default_factory=dict)
    cells: Mapping[Key, Cell] = field(default_factory=dict)
    cost_of: Callable[[Portfolio], float | None] | None = None
    market: Callable[[Sample], Market] | None = None
    errors: dict[Quantity, pd.Series | None] = field(default_factory=dict)  # shared with its copies

    def __post_init__(self) -> None:
        self._ruined = cache(self._is_ruined)
        self._printed_sharpe = {
            (cell.quantity.portfolios[0], cell.quantity.cost): scale_of(cell).of(float(row.published))
            for key, cell in self.cells.items()
            for row in filter(None, [self.rows.get(key)])
            if row.published and unwrapped(cell.quantity.function).func is sharpe
        }

    def _contributions(self, quantity: Quantity) -> pd.Series | None:
        records = [self.record(portfolio, quantity.cost) for portfolio in quantity.portfolios]
        if self.market and (unwrapped(quantity.function).func, quantity.pick) == (four_factor_fit, "alpha"):
            return alpha_contributions(records[0], *map(self.market, quantity.samples))
        return contributions(quantity.function, *records)

    def _is_ruined(self, portfolio: Portfolio, cost: float | None) -> bool:
        costs = [cost, self.cost_of(portfolio)] if self.cost_of else [cost]
        return any(self.record(portfolio, charged).ruined for charged in costs)

    def _quantity(self, cell: Cell) -> Quantity:
        return self.instead.get(cell.key, cell.quantity)

    def _value(self, cell: Cell) -> float:
        return cell.scale * self.values[self._quantity(cell).key]

    def _published(self, cell: Cell) -> float:
        """NaN if the paper prints neither the number nor the two Sharpe ratios whose difference it is."""
        row, quantity = self.rows.get(cell.key), cell.quantity
        if row and row.published:
            return float(row.published)
        if unwrapped(quantity.function).func is not sharpe_gap:
            return np.nan
        first, second = (self._printed_sharpe.get((p, quantity.cost), np.nan) for p in quantity.portfolios)
        return round(cell.scale * (first - second), 9)

    def _mended(self, cell: Cell) -> float:
        """Our number if it matches or is not scored, and else the printed one."""
        row, value = self.rows.get(cell.key), self._value(cell)
        if row is None or row.verdict not in SCORED:
            return value
        matches = grade(distance(row.unit, value, float(row.published), row.tolerance)) == "match"
        return value if matches else float(row.published)

    def _compared(self, check: Check, level: float | None) -> Compared:
        pair = _with_numbers(Compared(check, np.nan, np.nan, level=level), self._value)
        if not _is_defined(pair):
            return pair
        rows = filter(None, (self.rows.get(cell.key) for cell in check.cells))
        quantities = [q for q in map(self._quantity, check.cells) if len(q.portfolios) <= 2]
        return replace(
            pair,
            stand_in=any(row.data == "stand-in" for row in rows),
            ruined=any(self._ruined(portfolio, q.cost) for q in quantities for portfolio in q.portfolios),
        )

    def _printed(self, pair: Compared) -> Compared | None:
        """The comparison on the paper's numbers, if it prints all that are needed. Stars bound a p-value."""
        printed, check = _with_numbers(pair, self._published), pair.check
        row = self.rows.get(check.left.key)
        if np.isnan(printed.p_value) and row and pair.level and check.test is check.left.test:
            printed = replace(printed, p_value=P_OF_STARS.get(row.stars, np.nan))
        return printed if _is_defined(printed) else None

    def _in_print(self, compared: Sequence[Compared]) -> list[Compared]:
        return list(filter(None, map(self._printed, compared)))

    def _test(self, effect: float, compared: Sequence[Compared]) -> Interval:
        """No interval where some measure's sampling error is not known."""
        shares: Counter[Quantity] = Counter()
        for weight, pair in weighted(compared):
            sides = zip((pair.sign, -pair.sign), (pair.left, pair.right), pair.check.cells, strict=False)
            for sign, value, cell in sides:
                shares.update({self._quantity(cell): sign * weight * cell.scale * pair.scale.slope(value)})
        self.errors |= {q: self._contributions(q) for q in shares if q not in self.errors}
        known = {quantity: self.errors[quantity] for quantity in shares}
        parts = [shares[quantity] * errors for quantity, errors in known.items() if errors is not None]
        if not parts or len(parts) < len(shares):
            return Interval()
        by_month = pd.concat(parts, axis=1, sort=True)
        errors = by_month.sum(axis=1).to_numpy()
        return pooled_test(effect, errors, self.seed) if len(errors) >= MIN_RETURNS else Interval()

    def _weigh(self, claim: Claim, compared: Sequence[Compared]) -> dict[str, Any]:
        """The count, the effect, its test and the verdict that those give."""
        here: dict[str, Any] = count(claim.needs, compared) | {"effect": mean_effect(compared)}
        interval = Interval() if claim.exact else self._test(here["effect"], compared)
        if claim.no_difference:
            verdict = verdict_of_no_difference(here["holds"], interval.p_value)
        else:
            verdict = verdict_of(here["holds"], here["effect"], interval.p_value, claim.exact)
        return {"verdict": verdict, **interval._asdict(), "here": here, "singly": _singly(claim, compared)}

    def _against_each(self, claim: Claim, compared: Sequence[Compared]) -> dict[str, Any]:
        """A claim that holds against each benchmark is only as sure as it is against the strongest."""
        found: dict[str, Any] = self._weigh(claim, compared) | {"benchmarks": [], "strongest": ""}
        groups = by_benchmark(compared)
        if len(groups) == 1:
            return found
        each: list[dict[str, Any]] = [
            {"name": name} | self._weigh(claim, group) for name, group in groups.items()
        ]
        found["benchmarks"] = each
        if found["here"]["holds"]:
            pooled = [one for one in each if not np.isnan(one["here"]["effect"])] or each
            worst = max(pooled, key=lambda one: (VERDICTS.index(one["verdict"]), -one["here"]["effect"]))
            found |= {name: worst[name] for name in ("verdict", *Interval._fields)}
            found["strongest"], found["here"]["effect"] = worst["name"], worst["here"]["effect"]
        return found

    def _evidence(self, pair: Compared) -> dict[str, Any]:
        printed = self._printed(pair)
        names = ("left", "right", "passes", "stand_in", "ruined", "p_value")
        facts = {name: getattr(pair, name) for name in names}
        in_print = [printed.left, printed.right] if printed else None
        return {"label": pair.check.label, "relation": pair.check.relation, "printed": in_print, **facts}

    def __call__(self, claim: Claim) -> dict[str, Any]:
        """Comparisons on stand-ins count only where a claim has no others, and then its verdict says so."""
        compared = [self._compared(check, claim.significant_at) for check in claim.checks]
        defined = list(filter(_is_defined, compared))
        about = {name: getattr(claim, name) for name in WORDING}
        about["undefined"] = len(compared) - len(defined)
        if not defined:
            return about | {"verdict": "", "on_our_numbers": ""}
        counted = [pair for pair in defined if not pair.stand_in] or defined
        about |= self._against_each(claim, counted)
        about["on_our_numbers"] = about["verdict"]
        # The paper's own numbers are no stand-ins, so all count. Its effect is over our comparisons.
        printed = self._in_print(defined)
        decided = [pair for pair in printed if not _is_tie(pair)]
        about["published"] = None
        about["exceptions_in_print"] = exceptions(claim.needs, decided)
        if decided:
            alike = by_benchmark(counted).get(about["strongest"], counted)
            about["published"] = count(claim.needs, decided) | {"effect": mean_effect(self._in_print(alike))}
            mended = [_with_numbers(pair, self._mended) for pair in counted]
            if about["published"]["holds"] and not about["here"]["holds"] and holds(claim.needs, mended):
                about["verdict"] = "not-reproduced"
        first = counted[0].check.left
        return about | {
            "metric": first.key.metric,
            "unit": first.unit,
            "effect_unit": counted[0].scale.unit,
            "digits": first.digits,
            "stand_in": counted[0].stand_in,
            "datasets": list(dict.fromkeys(pair.dataset for pair in counted if pair.dataset)),
            "left_out": len(defined) - len(counted),
            "ruined": sum(pair.ruined for pair in counted),
            "floored": sum(0 <= min(p.left, p.right) < p.scale.floor for p in counted if not p.ruined),
            "ties": len(printed) - len(decided),
            "exceptions": exceptions(claim.needs, counted),
            "beside": [found | {"evidence": []} for found in map(self, claim.beside) if found["verdict"]],
            "evidence": [self._evidence(pair) for pair in defined],
        }


def in_print(claim: Mapping[str, Any]) -> str:
    """Whether it holds on the paper's own numbers; empty where they do not bear on it."""
    if not claim.get("published"):
        return ""
    return "yes" if claim["published"]["holds"] else "no"


def claims_frame(studies: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    """``claims.csv``. A claim that was not tested has no verdict, and no row."""
    rows = []
    for paper, study in studies.items():
        for claim in (claim for claim in study["claims"] if claim["verdict"]):
            own = {
                "paper": paper,
                "claim": claim["text"],
                "effect": claim["here"]["effect"],
                "data": "stand-in" if claim["stand_in"] else "original",
                "in_print": in_print(claim),
                "holding": claim["here"]["passed"],
                "comparisons": claim["here"]["of"],
                "unit": claim.get("effect_unit", claim.get("unit", "")),  # older runs kept the cells' unit
            }
            rows.append(claim | own)
    return pd.DataFrame(rows, columns=CSV_COLUMNS)
