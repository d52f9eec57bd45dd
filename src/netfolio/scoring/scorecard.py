"""How well a run matches the papers, in numbers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from netfolio.arrays import Array
from netfolio.scoring.causes import RUIN, UNEXPLAINED
from netfolio.scoring.cells import CellRow
from netfolio.scoring.tolerances import MISSES, ROUNDING, SCORED, distance, grade
from netfolio.study.exhibits import unit_scale

FEWEST_POINTS = 3


@dataclass(frozen=True)
class Score:
    counts: Counter[str]

    @property
    def total(self) -> int:
        return self.counts.total()

    def share(self, verdict: str) -> str:
        return f"{self.counts[verdict] / self.total:.1%}" if self.total else "–"

    def columns(self) -> list[str]:
        return [f"{self.total:,}", *map(self.share, SCORED)]


def score(rows: Sequence[CellRow], p_values: bool = False) -> Score:
    return Score(Counter(row.verdict for row in _scored(rows, p_values)))


def sharpe_pairs(rows: Sequence[CellRow]) -> Array:
    """The scored Sharpe ratios (K, 2), annualised: published, then replicated."""
    pairs = [
        np.array([float(row.published), row.replicated])
        / unit_scale(row.unit)
        * (12**0.5 if row.unit.startswith("monthly") else 1)
        for row in rows
        if row.verdict in SCORED
        and row.key.metric in ("sharpe", "net_sharpe")
        and np.isfinite(row.replicated)
    ]
    return np.reshape(pairs, (-1, 2))


def fit(pairs: Array) -> tuple[float, float]:
    """The slope and R squared of replicated on published."""
    if len(pairs) < FEWEST_POINTS or not np.ptp(pairs, axis=0).all():
        return np.nan, np.nan
    (published, both), (_, replicated) = np.cov(pairs.T)
    return both / published, both**2 / (published * replicated)


def rank_correlations(rows: Sequence[CellRow]) -> Iterator[tuple[str, int, float]]:
    """Spearman's, for one paper's Sharpe ratios in each dataset; after costs, where it gives those."""
    for dataset in dict.fromkeys(row.key.dataset for row in rows):
        own = [row for row in rows if row.key.dataset == dataset and row.key.table != "text"]
        # A strategy that two tables print counts once.
        net = {(row.key.strategy, row.key.setting): row for row in own if row.key.metric == "net_sharpe"}
        pairs = sharpe_pairs(list(net.values()) or own)
        if len(pairs) >= FEWEST_POINTS:
            yield dataset, len(pairs), float(pd.DataFrame(pairs).rank().corr().iloc[0, 1])


def _scored(rows: Sequence[CellRow], p_values: bool) -> list[CellRow]:
    return [row for row in rows if row.verdict in SCORED and (row.unit == "probability") == p_values]


def _within(row: CellRow, value: float, share: float = 1.0) -> bool:
    return grade(distance(row.unit, value, float(row.published), share * row.tolerance)) == "match"


def at_half_tolerance(rows: Sequence[CellRow]) -> float:
    """The share of estimates that would still match."""
    return _mean([_within(row, row.replicated, 0.5) for row in _scored(rows, False)])


def near_p_values(rows: Sequence[CellRow]) -> float:
    """The share within the tolerance itself, whichever side of 5% they are on."""
    return _mean(
        [
            abs(row.replicated - float(row.published)) <= row.tolerance + ROUNDING
            for row in _scored(rows, True)
        ]
    )


def by_chance(rows: Sequence[CellRow], p_values: bool = False) -> float:
    """The share that would match with another strategy's number, in the same paper, dataset and metric."""
    groups: dict[tuple[str, ...], list[CellRow]] = {}
    for row in (row for row in _scored(rows, p_values) if row.key.dataset):
        groups.setdefault((row.paper, row.key.dataset, row.key.metric), []).append(row)
    rivals = [
        (row, [other for other in group if other.key.strategy != row.key.strategy])
        for group in groups.values()
        for row in group
    ]
    return _mean(
        [_mean([_within(row, other.replicated) for other in others]) for row, others in rivals if others]
    )


def unexplained(rows: Sequence[CellRow], p_values: bool = False) -> int:
    return sum(row.cause == UNEXPLAINED for row in _scored(rows, p_values))


def misses_words(rows: Sequence[CellRow], p_values: bool = False) -> str:
    """Ruin is no explanation, so it is counted apart."""
    scored = _scored(rows, False) + _scored(rows, True) * p_values
    causes = Counter(row.cause for row in scored if row.verdict in MISSES)
    shown = causes.total() - causes[RUIN] - causes[UNEXPLAINED]
    parts = [
        f"{shown:,} explained by an experiment" * bool(shown),
        f"{causes[RUIN]:,} in portfolios that lost all their wealth" * bool(causes[RUIN]),
        f"{causes[UNEXPLAINED]:,} unexplained",
    ]
    return ", ".join(filter(None, parts))


def _mean(values: Sequence[float]) -> float:
    return sum(values) / len(values) if values else np.nan
