"""The one portfolio problem that every solver takes."""

from dataclasses import dataclass

import numpy as np

from netfolio.arrays import Array, once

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
        others = (
            self.min_weight,
            self.max_weight,
            self.max_gross,
            self.max_turnover,
            self.floor,
            self.exposures,
        )
        return all(limit is None for limit in others)

    def names(self) -> list[str]:
        """The constraints in force, in words, for error messages."""
        bounds = {
            "min_weight": self.min_weight,
            "max_weight": self.max_weight,
            "max_gross": self.max_gross,
            "max_turnover": self.max_turnover,
        }
        names = ["full investment", *(["long_only"] if self.long_only else [])]
        names += [f"{name}={bound:g}" for name, bound in bounds.items() if bound is not None]
        if self.floor is not None:
            names.append(f"a mean return of {self.floor.target:g}")
        return names + (["the exposure limits"] if self.exposures is not None else [])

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
        if (floor := self.floor) is not None:
            excess = floor.mean @ weights - floor.cost * _turnover(weights, held) - floor.target
            if (abs(excess) if floor.exact else -excess) > slack * max(np.abs(floor.mean).max(), floor.cost):
                return "the mean return"
        if (limits := self.exposures) is not None:
            exposure = limits.loadings @ weights
            if np.maximum(limits.low - exposure, exposure - limits.high).max() > slack:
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
