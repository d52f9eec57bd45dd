"""A global search that carries its population from one date to the next.

The objective has kinks and several peaks, but one more month changes it little, and keeping a
candidate's value current is hundreds of times cheaper than computing it afresh. So a large pool is
ranked anew at every date, and few fresh trials are needed. A candidate's *promise* is its distance
from any better one, relative to how far it trails the best. Promising candidates breed, mostly by
climbing a quadratic fitted to their neighbours, and the least promising make room.

The path depends on the seed alone. It uses no library routine whose last digit depends on the processor: no
exponential, power, or matrix product that rounds.
"""

import numpy as np

from netfolio.arrays import Array, Indices
from netfolio.errors import StrategyError
from netfolio.strategies.umve.candidates import Candidates, Sample
from netfolio.strategies.umve.equations import Parameters
from netfolio.strategies.umve.space import Space, on_grid
from netfolio.strategies.umve.surface import climb, isolation, least, local_quadratics

POOL = 1024
SMALL_POOL = 128  # where the space moves between dates, so that the whole pool must be valued afresh
PARENTS = 8
OPENING_ROUNDS = 40
WORTHWHILE = 2e-5  # a gain in the annual objective that earns another round
MARGIN = 1e-4  # candidates this near the best annual objective count as level with it
FAR = 0.5  # in the unit cube, candidates this far apart are on separate peaks
LEVELS = 64
REACHES = np.geomspace(0.2, 1.6, LEVELS).round(4)  # a climb's length, in radii of the parent's neighbourhood
SIZES = np.geomspace(0.1, 1, LEVELS).round(4)  # of the noise
AXIS_SHARE = 0.4  # the chance that noise, or a jump, moves each coordinate
JUMPS = 4  # the last trials of a round take some coordinates from near another candidate
JUMP_NOISE = 0.1

# A round's trials: the parent of each (0 is the best), whether it climbs, and the noise that is added.
_TRIALS = [
    *((parent, 1, 0.0) for parent in range(PARENTS)),
    *((0, climbs, 0.5) for climbs in (1, 1, 0, 0)),
    *((parent, 1, 1.0) for parent in range(PARENTS)),
    *((parent, 0, 1.5) for parent in range(PARENTS)),
    *((parent, 0, 0.0) for parent in range(JUMPS)),
]
PARENT, CLIMBS, SCATTER = map(np.array, zip(*_TRIALS, strict=True))
BROOD = len(_TRIALS)


class Search:
    """Maximises the objective on samples that each extend the one before."""

    def __init__(self, space: Space, sample: Sample, effort: float, seed: int) -> None:
        self._space, self._effort = space, effort
        self._random = np.random.default_rng(seed)
        size = POOL if space.smoothing is None else SMALL_POOL
        self._points = self._anywhere(size)
        self._pool = Candidates(space.parameters(self._points), sample)
        self._values, self._broods = np.empty(size), np.zeros(size)
        self._round, self._rows, self._credit = 0, 0, 0.0

    def best(self, space: Space, sample: Sample) -> tuple[Parameters, float]:
        """The best parameters and their objective. ``space`` may differ from the last in its smoothing."""
        if space != self._space:
            self._space = space
            self._pool = Candidates(space.parameters(self._points), sample)
        self._values = self._pool.objective(sample)
        if self._values.max() == -np.inf:
            raise StrategyError(
                "the second moments are singular whatever the smoothing. Remove assets that are "
                "combinations of the others, raise initialisation, or use shrinkage."
            )
        self._credit += self._effort * min(len(sample.returns) - self._rows, OPENING_ROUNDS)
        self._rows = len(sample.returns)
        while True:
            gain = self._breed(sample) * space.periods_per_year
            self._credit = max(self._credit - 1, float(gain > WORTHWHILE))
            if self._credit < 1:
                break
        best = self._values.argmax()
        return Parameters(*space.parameters(self._points[[best]])[0].tolist()), float(self._values[best])

    def _anywhere(self, count: int) -> Array:
        """Uniform points, some of them on the faces of the cube, where peaks often lie."""
        return on_grid(1.15 * self._random.random((count, self._space.dimension)) - 0.1)

    def _breed(self, sample: Sample) -> float:
        """One round: trials replace the least promising candidates. Returns the gain."""
        self._round += 1
        before = self._values.max()
        shortfall = (before - self._values) * self._space.periods_per_year
        promise = isolation(self._points, self._values, FAR) / np.sqrt(shortfall + MARGIN)
        trials = self._trials(self._parents(promise))
        brood = Candidates(self._space.parameters(trials), sample)
        values = brood.objective(sample)
        slots = least(promise, BROOD)
        self._pool.replace(slots, brood)
        self._points[slots], self._values[slots], self._broods[slots] = trials, values, 0
        return float(self._values.max() - before)

    def _parents(self, promise: Array) -> Indices:
        """The best candidate, and a draw that favours promising ones which have bred little."""
        best = self._values.argmax()
        odds = np.square(np.square(promise)) / (1 + self._broods)
        odds[best] = np.inf
        parents = least(-odds / (self._random.random(len(odds)) + 1e-12), PARENTS)
        parents = np.where(odds[parents] > 0, parents, best)
        self._broods[parents] += 1
        return parents

    def _trials(self, parents: Indices) -> Array:
        random = self._random
        radii, models = local_quadratics(self._points, self._values, parents)
        starts, radii = self._points[parents[PARENT]], radii[PARENT]
        length, size = random.integers(LEVELS, size=(2, BROOD, 1))
        reach = REACHES[length] * CLIMBS[:, None]
        bounds = np.maximum(-starts / radii, -reach), np.minimum((1 - starts) / radii, reach)
        steps = climb(models[PARENT], *bounds)
        noise = 2 * random.random((3, *starts.shape)).sum(axis=0) - 3  # nearly normal
        moved = random.random(starts.shape) < AXIS_SHARE
        moved[np.arange(BROOD), random.integers(starts.shape[1], size=BROOD)] = True
        trials = starts + radii * (steps + SCATTER[:, None] * SIZES[size] * moved * noise)
        donors = self._points[random.integers(len(self._points), size=JUMPS)] + JUMP_NOISE * noise[-JUMPS:]
        trials[-JUMPS:] = np.where(moved[-JUMPS:], donors, starts[-JUMPS:])
        return on_grid(trials)
