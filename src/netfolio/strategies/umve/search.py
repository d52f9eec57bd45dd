"""A global search that carries its population from one date to the next.

The objective has kinks and several peaks, but one more month changes it little, and keeping a
candidate's value current is hundreds of times cheaper than computing it afresh. So a large pool is
ranked anew at every date, and fresh trials are bred from its *leaders*: the best candidate, and the
best of those far from every better leader. Breeding goes on for as long as it pays.
"""

import numpy as np
from numba import njit

from netfolio.arrays import Array, Indices
from netfolio.errors import StrategyError
from netfolio.strategies.umve.candidates import Candidates, Sample
from netfolio.strategies.umve.equations import Parameters
from netfolio.strategies.umve.space import Space

POOL = 1024
SMALL_POOL = 128  # where the space moves between dates, so that the whole pool must be valued afresh
BROOD = 32  # trials a round
LEADERS = 24
RADIUS = 0.15  # the least distance between leaders, in the unit cube
KIN = 16  # the best candidates near a leader, whose differences give the steps from it
ROUNDS_A_ROW = 2
OPENING_ROUNDS = 100
WORTHWHILE = 2e-5  # a gain in the annual objective that earns more rounds
MARGIN = 1e-3  # a leader this far behind in the annual objective breeds half as often
BEST_SHARE = 0.4  # of the trials, reserved for the best leader


@njit(cache=True)
def _gather(points: Array, ranking: Indices, families: Indices, sizes: Indices) -> int:
    """Fill each row of ``families`` with a leader and its kin, best first; return the number of leaders."""
    count = 0
    for candidate in ranking:
        nearest, least = count, RADIUS**2
        for family in range(count):
            distance = 0.0
            for axis in range(points.shape[1]):
                distance += (points[candidate, axis] - points[families[family, 0], axis]) ** 2
            if distance < least:
                nearest, least = family, distance
        if nearest < len(families) and sizes[nearest] < families.shape[1]:
            families[nearest, sizes[nearest]] = candidate
            sizes[nearest] += 1
            count = max(count, nearest + 1)
    return count


class Search:
    """Maximises the objective on samples that each extend the one before."""

    def __init__(self, space: Space, sample: Sample, effort: float) -> None:
        self._space, self._effort = space, effort
        self._random = np.random.default_rng(0)
        size = POOL if space.smoothing is None else SMALL_POOL
        self._points = self._anywhere(size)
        self._pool = Candidates(space.parameters(self._points), sample)
        self._values = np.empty(size)
        self._last_use = np.zeros(size, dtype=np.intp)
        self._round, self._rows, self._credit = 0, 0, 0.0

    def best(self, space: Space, sample: Sample) -> tuple[Parameters, float]:
        """The best parameters and their objective. ``space`` may differ from the last in its smoothing."""
        if space != self._space:
            self._space, self._pool = space, Candidates(space.parameters(self._points), sample)
        self._values = self._pool.objective(sample)
        if self._values.max() == -np.inf:
            raise StrategyError(
                "the second moments are singular whatever the smoothing. Remove assets that are "
                "combinations of the others, or use shrinkage."
            )
        self._credit += self._effort * min(ROUNDS_A_ROW * (len(sample.returns) - self._rows), OPENING_ROUNDS)
        self._rows = len(sample.returns)
        while True:
            gain = self._breed(sample) * space.periods_per_year
            self._credit = max(self._credit - 1, 2 if gain > WORTHWHILE else 0)
            if self._credit < 1:
                break
        best = self._values.argmax()
        return Parameters(*space.parameters(self._points[[best]])[0].tolist()), float(self._values[best])

    def _anywhere(self, count: int) -> Array:
        """Uniform points, some of them on the faces of the cube, where peaks often lie."""
        return self._random.uniform(-0.05, 1.05, (count, self._space.dimension)).clip(0, 1)

    def _breed(self, sample: Sample) -> float:
        """One round: trials replace the candidates longest out of any family. Returns the gain."""
        self._round += 1
        before = self._values.max()
        families, sizes = np.full((LEADERS, KIN), -1, dtype=np.intp), np.zeros(LEADERS, dtype=np.intp)
        ranking = np.argsort(-self._values, kind="stable")[: np.isfinite(self._values).sum()]
        count = _gather(self._points, ranking, families, sizes)
        self._last_use[families[families >= 0]] = self._round
        trials = self._trials(families[:count], sizes[:count])
        brood = Candidates(self._space.parameters(trials), sample)
        values = brood.objective(sample)
        slots = np.lexsort((self._values, self._last_use))[:BROOD]
        self._pool.replace(slots, brood)
        self._points[slots], self._values[slots], self._last_use[slots] = trials, values, self._round
        return float(self._values.max() - before)

    def _trials(self, families: Indices, sizes: Indices) -> Array:
        random, points, values = self._random, self._points, self._values
        leaders = families[:, 0]
        count = len(leaders)
        shortfall = (values[leaders[0]] - values[leaders]) * self._space.periods_per_year
        odds = 1 / (shortfall + MARGIN) / np.sqrt(1 + np.arange(count))
        odds = (1 - BEST_SHARE) * odds.cumsum() / odds.sum() + BEST_SHARE
        family = np.searchsorted(odds, (np.arange(BROOD) + random.random()) / BROOD).clip(max=count - 1)
        parents = points[leaders[family]]
        u = random.random((7, BROOD))
        a, b = families[family, (u[:2] * sizes[family]).astype(np.intp)]
        noise = random.standard_normal(parents.shape)
        some = random.random(parents.shape) < 0.4
        some[np.arange(BROOD), (u[2] * parents.shape[1]).astype(np.intp)] = True
        kind = u[3, :, None]
        donors = np.where(kind < 0.92, points[leaders[(u[5] * count).astype(np.intp)]], self._anywhere(BROOD))
        return np.where(
            (kind < 0.5) & (a != b)[:, None],
            parents + (0.3 + u[4, :, None]) * (points[a] - points[b]) + 0.001 * noise,
            np.where(
                kind < 0.85,
                parents + some * noise * 0.004 * 50 ** u[4, :, None],
                np.where(some, donors, parents) + 0.003 * noise,
            ),
        ).clip(0, 1)
