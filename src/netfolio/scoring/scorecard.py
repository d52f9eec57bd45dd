"""How well a run matches the papers, in numbers."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from netfolio.arrays import Array
from netfolio.scoring.causes import RUIN, UNEXPLAINED
from netfolio.scoring.cells import CellRow
from netfolio.scoring.grouping import grouped
from netfolio.scoring.tolerances import MISSES, ROUNDING, SCORED, distance, grade
from netfolio.study.exhibits import unit_scale

FEWEST_POINTS = 3


class Score:
    """Of the scored estimates among ``rows``, or of the scored p-values. A share of nothing is NaN."""

    def __init__(self, rows: Sequence[CellRow], p_values: bool = False) -> None:
        scored = [row for row in rows if row.verdict in SCORED and not row.repeat]
        self.rows = [row for row in scored if (row.unit == "probability") == p_values]
        self.total = len(self.rows)
        self.counts = Counter(row.verdict for row in self.rows)
        self.unexplained = sum(row.cause == UNEXPLAINED for row in self.rows)

    def share(self, verdict: str) -> str:
        return f"{self.counts[verdict] / self.total:.1%}" if self.total else "–"

    def columns(self) -> list[str]:
        return [f"{self.total:,}", *map(self.share, SCORED)]

    def at_half_tolerance(self) -> float:
        """The share that would still match."""
        return _mean([_within(row, row.replicated, 0.5) for row in self.rows])

    def as_written(self) -> float:
        """The share that matches with every reading that contradicts a paper's text set back to the text."""
        verdicts = [row.as_written for row in self.rows]
        return _mean([verdict == "match" for verdict in verdicts]) if all(verdicts) else np.nan

    def near(self) -> float:
        """The share within the tolerance itself, whichever side of 5% a p-value is on."""
        return _mean([abs(r.replicated - float(r.published)) <= r.tolerance + ROUNDING for r in self.rows])

    def by_chance(self) -> float:
        """The share that would match with another strategy's number in that paper, dataset and metric."""
        groups = grouped(((r.paper, r.key.dataset, r.key.metric), r) for r in self.rows if r.key.dataset)
        shares = []
        for group in groups.values():
            for row in group:
                others = [other.replicated for other in group if other.key.strategy != row.key.strategy]
                if others:
                    shares.append(_mean([_within(row, value) for value in others]))
        return _mean(shares)


def sharpe_pairs(rows: Sequence[CellRow]) -> Array:
    """The scored Sharpe ratios (K, 2), annualised: published, then replicated."""
    pairs = []
    for row in rows:
        if (
            row.verdict in SCORED
            and not row.repeat
            and row.key.metric in ("sharpe", "net_sharpe")
            and np.isfinite(row.replicated)
        ):
            to_annual = 12**0.5 if row.unit.startswith("monthly") else 1
            pairs.append(np.array([float(row.published), row.replicated]) / unit_scale(row.unit) * to_annual)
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
        own = [row for row in own if not row.repeat]
        # A strategy that two tables print counts once.
        net = {(row.key.strategy, row.key.setting): row for row in own if row.key.metric == "net_sharpe"}
        pairs = sharpe_pairs(list(net.values()) or own)
        if len(pairs) >= FEWEST_POINTS:
            yield dataset, len(pairs), float(pd.DataFrame(pairs).rank().corr().iloc[0, 1])


def _within(row: CellRow, value: float, share: float = 1.0) -> bool:
    return grade(distance(row.unit, value, float(row.published), share * row.tolerance)) == "match"


def misses_words(rows: Sequence[CellRow]) -> str:
    """Ruin is no explanation, so it is counted apart."""
    causes = Counter(row.cause for row in rows if row.verdict in MISSES and not row.repeat)
    counts = {
        "explained by an experiment": causes.total() - causes[RUIN] - causes[UNEXPLAINED],
        "in portfolios that lost all their wealth": causes[RUIN],
    }
    parts = [f"{count:,} {words}" for words, count in counts.items() if count]
    return ", ".join([*parts, f"{causes[UNEXPLAINED]:,} unexplained"])


def _mean(values: Sequence[float]) -> float:
    return sum(values) / len(values) if values else np.nan
