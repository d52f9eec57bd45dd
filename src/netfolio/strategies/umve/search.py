"""A global search that carries its population from one date to the next.

The objective has kinks and several peaks, but one more month changes it little, and keeping a
candidate's value current is hundreds of times cheaper than computing it afresh. So a large pool is
ranked anew at every date, and few fresh trials are needed. A candidate's *promise* is its distance
from any better one, relative to how far it trails the best. Promising candidates breed, mostly by
climbing a quadratic fitted to their neighbours, and the least promising make room.
"""

import numpy as np

from netfolio.arrays import Array, Indices
from netfolio.errors import StrategyError
from netfolio.strategies.umve.candidates import Candidates, Sample
from netfolio.strategies.umve.equations import Parameters
from netfolio.strategies.umve.space import Space
from netfolio.strategies.umve.surface import climb, isolation, local_quadratics

POOL = 1024
SMALL_POOL = 128  # where the space moves between dates, so that the whole pool must be valued afresh
BROOD = 32  # trials a round
PARENTS = 8
ROUNDS_A_ROW = 1
OPENING_ROUNDS = 40
WORTHWHILE = 2e-5  # a gain in the annual objective that earns another round
MARGIN = 1e-4  # candidates this near the best annual objective count as level with it
FAR = 0.5  # in the unit cube, candidates this far apart are on separate peaks
POWER = 4
NOISE = 1.0
EXTRA = 1


class Search:
    """Maximises the objective on samples that each extend the one before."""

    def __init__(self, space: Space, sample: Sample, effort: float) -> None:
        self._space, self._effort = space, effort
        self._random = np.random.default_rng(0)
        size = POOL if space.smoothing is None else SMALL_POOL
        self._points = self._anywhere(size)
        self._pool = Candidates(space.parameters(self._points), sample)
        self._values, self._broods = np.empty(size), np.zeros(size)
        self._round, self._rows, self._credit = 0, 0, 0.0

    def best(self, space: Space, sample: Sample) -> tuple[Parameters, float]:
        """The best parameters and their objective. ``space`` may differ from the last in its smoothing."""
        if space != self._space:
            self._space, self._pool = space, Candidates(space.parameters(self._points), sample)
        self._values = self._pool.objective(sample)
        if self._values.max() == -np.inf:
            raise StrategyError(
                "the second moments are singular whatever the smoothing. Remove assets that are "
                "combinations of the others, raise initialisation, or use shrinkage."
            )
        self._credit += self._effort * min(ROUNDS_A_ROW * (len(sample.returns) - self._rows), OPENING_ROUNDS)
        self._rows = len(sample.returns)
        while True:
            gain = self._breed(sample) * space.periods_per_year
            self._credit = max(self._credit - 1, EXTRA if gain > WORTHWHILE else 0)
            if self._credit < 1:
                break
        best = self._values.argmax()
        return Parameters(*space.parameters(self._points[[best]])[0].tolist()), float(self._values[best])

    def _anywhere(self, count: int) -> Array:
        """Uniform points, some of them on the faces of the cube, where peaks often lie."""
        return self._random.uniform(-0.1, 1.05, (count, self._space.dimension)).clip(0, 1)

    def _breed(self, sample: Sample) -> float:
        """One round: trials replace the least promising candidates. Returns the gain."""
        self._round += 1
        before = self._values.max()
        shortfall = (before - self._values) * self._space.periods_per_year
        promise = isolation(self._points, self._values, FAR) / np.sqrt(shortfall + MARGIN)
        trials = self._trials(self._parents(promise))
        brood = Candidates(self._space.parameters(trials), sample)
        values = brood.objective(sample)
        slots = np.argsort(promise, kind="stable")[:BROOD]
        self._pool.replace(slots, brood)
        self._points[slots], self._values[slots], self._broods[slots] = trials, values, 0
        return float(self._values.max() - before)

    def _parents(self, promise: Array) -> Indices:
        """The best candidate, and a draw that favours promising ones which have bred little."""
        best = self._values.argmax()
        odds = promise**POWER / (1 + self._broods)
        odds[best] = np.inf
        parents = np.argsort(-odds / self._random.exponential(size=len(odds)))[:PARENTS]
        parents = np.where(odds[parents] > 0, parents, best)
        self._broods[parents] += 1
        return parents

    def _trials(self, parents: Indices) -> Array:
        random = self._random
        radii, models = local_quadratics(self._points, self._values, parents)
        own = OWN
        starts, radii = self._points[parents[own]], radii[own]
        u = random.random((2, BROOD, 1))
        reach = REACH * 8 ** u[0] * CLIMBS
        steps = climb(
            models[own], np.maximum(-starts / radii, -reach), np.minimum((1 - starts) / radii, reach)
        )
        noise = random.standard_normal(starts.shape)
        some = random.random(starts.shape) < 0.4
        some[np.arange(BROOD), random.integers(starts.shape[1], size=BROOD)] = True
        trials = starts + radii * (steps + NOISE * SCATTER * 10 ** -u[1] * some * noise)
        donors = self._points[random.integers(len(self._points), size=JUMPS)]
        donors = donors + DN * noise[-JUMPS:]
        trials[-JUMPS:] = np.where(some[-JUMPS:], donors, starts[-JUMPS:])
        return trials.clip(0, 1)


REACH = 0.2
DN = 0.1
JUMPS = 4
OWN = np.r_[0:8, 0, 0, 0, 0, 0:8, 0:8, 0:4]
CLIMBS = np.r_[[1] * 8, 1, 1, 0, 0, [1] * 8, [0] * 12][:, None]
SCATTER = np.r_[[0] * 8, 0.5, 0.5, 0.5, 0.5, [1] * 8, [1.5] * 8, [0] * 4][:, None]
