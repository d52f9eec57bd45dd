"""The one portfolio problem that every solver takes."""

from dataclasses import dataclass

import numpy as np

from netfolio.arrays import Array, once
from netfolio.errors import InfeasibleError
from netfolio.prose import joined

FEASIBILITY_TOLERANCE = 1e-7


@dataclass(frozen=True, eq=False)
class ReturnFloor:
    """``mean @ w - cost * |w - held|.sum() >= target``, or ``==`` if ``exact`` (then with no cost)."""

    mean: Array
    target: float
    cost: float = 0.0
    exact: bool = False


@dataclass(frozen=True, eq=False)
class Exposures:
    """``low <= loadings @ w <= high``, with a row of ``loadings`` for each industry or factor."""

    loadings: Array
    low: Array
    high: Array


@dataclass(frozen=True, eq=False)
class Constraints:
    """Limits on the weights, beside that they sum to one.

    ``max_weight`` bounds each absolute weight, ``max_gross`` their sum (1.6 is a 130-30 portfolio),
    and ``max_turnover`` the sum of absolute trades. ``min_weight`` is the least of each, with its sign.
    """

    long_only: bool = False
    max_weight: float | None = None
    max_gross: float | None = None
    max_turnover: float | None = None
    floor: ReturnFloor | None = None
    exposures: Exposures | None = None
    min_weight: float | None = None

    @once
    def only_signs(self) -> bool:
        """Whether there is no limit but ``long_only``."""
        return not self._bounds() and self.floor is None and self.exposures is None

    def _bounds(self) -> list[str]:
        names = ("min_weight", "max_weight", "max_gross", "max_turnover")
        return [f"{name}={getattr(self, name):g}" for name in names if getattr(self, name) is not None]

    def unmet(self, remedy: str) -> InfeasibleError:
        """The error that names the constraints in force."""
        names = ["full investment", "long_only"] if self.long_only else ["full investment"]
        names += self._bounds()
        if self.floor is not None:
            names.append(f"a mean return of {self.floor.target:g}")
        if self.exposures is not None:
            names.append("the exposure limits")
        return InfeasibleError(f"no portfolio meets {joined(names)}; {remedy}")

    def broken(self, weights: Array, held: Array | None) -> str:
        """The first constraint that ``weights`` break, or an empty string."""
        gross = float(np.abs(weights).sum())
        slack = FEASIBILITY_TOLERANCE * max(gross, 1.0)
        if not abs(weights.sum() - 1) <= slack < np.inf:
            return "full investment"
        if self.long_only and weights.min() < -slack:
            return "long_only"
        if self.min_weight is not None and weights.min() < self.min_weight - slack:
            return "min_weight"
        if self.max_weight is not None and np.abs(weights).max() > self.max_weight + slack:
            return "max_weight"
        if self.max_gross is not None and gross > self.max_gross + slack:
            return "max_gross"
        if self.max_turnover is not None and _turnover(weights, held) > self.max_turnover + slack:
            return "max_turnover"
        floor = self.floor
        if floor is not None:
            excess = floor.mean @ weights - floor.cost * _turnover(weights, held) - floor.target
            if (abs(excess) if floor.exact else -excess) > slack * max(np.abs(floor.mean).max(), floor.cost):
                return "the mean return"
        if self.exposures is not None:
            exposure = self.exposures.loadings @ weights
            if np.maximum(self.exposures.low - exposure, exposure - self.exposures.high).max() > slack:
                return "the exposure limits"
        return ""


UNBOUNDED, LONG_ONLY = Constraints(), Constraints(long_only=True)


def _turnover(weights: Array, held: Array | None) -> float:
    return 0.0 if held is None else float(np.abs(weights - held).sum())


@dataclass(eq=False, slots=True)
class Problem:
    """Minimise ``w @ risk @ w / 2 - reward @ w + penalty @ |w - held|`` subject to ``constraints``.

    ``held`` need not sum to one: assets that left the universe are simply absent from it. Without
    it, trading is free.
    """

    risk: Array
    reward: Array | None = None
    held: Array | None = None
    penalty: Array | float = 0.0
    constraints: Constraints = UNBOUNDED

    def objective(self, weights: Array) -> float:
        value = weights @ self.risk @ weights / 2
        if self.reward is not None:
            value -= self.reward @ weights
        if self.held is not None:
            value += np.sum(self.penalty * np.abs(weights - self.held))
        return float(value)
