"""The UMVE strategy of Kirby and Ostdiek (2012), with its parameters tuned anew at every date."""

from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from netfolio.arrays import Array
from netfolio.options import Cost, Count, Effort, Positive, Share, Whole
from netfolio.strategies.definition import check_options
from netfolio.strategies.umve.equations import adjust, efficient_weights, long_only_weights, moments
from netfolio.strategies.umve.space import LEAST_SMOOTHING
from netfolio.strategies.window import Decision, Window

if TYPE_CHECKING:
    from netfolio.strategies.umve.tuner import Tuner


@dataclass(eq=False)
class Umve:
    """Holds the portfolio whose tuning parameters would have done best, after costs, over the history.

    An instance remembers its search while each history extends the last, and starts afresh otherwise.
    Rows with a missing return are left out.

    Attributes
    ----------
    risk_aversion : gamma in the objective, eq. 25.
    cost : the cost per unit traded that the tuning assumes, in decimals.
    shrinkage : whether to tune the shrinkage factor rho (eqs. 29-30), or leave it at zero.
    partial : whether to tune the no-trade distance delta (eqs. 34-35), or leave it at zero.
    long_only : whether to forbid short sales (eq. 37).
    least_mean_smoothing : where the search for the smoothing constant of the means stops.
    initialisation : the rows that only start the moments, K0. The objective covers those after them.
    smoothing : "tuned" with the other parameters, or "fitted" to forecast best (eqs. 13-14).
    effort : scales the number of trials at each date.
    seed : of the search.
    """

    cost: Cost = 0.005
    long_only: bool = False
    least_mean_smoothing: Share = LEAST_SMOOTHING
    _: KW_ONLY
    risk_aversion: Positive = 15.0
    shrinkage: bool = True
    partial: bool = True
    initialisation: Count = 120
    smoothing: Literal["tuned", "fitted"] = "tuned"
    effort: Effort = 1.0
    seed: Whole = 0
    _tuner: "Tuner | None" = field(default=None, init=False, repr=False)
    reads_cost = remembers = True

    def __post_init__(self) -> None:
        check_options(self)

    def __call__(self, window: Window, held: Array | None = None) -> Decision:
        """``chosen`` holds the five parameters and the objective; delta and the objective are a period."""
        from netfolio.strategies.umve.tuner import Tuner, sample_of

        sample = sample_of(self, window)
        if self._tuner is None or not self._tuner.leads_to(window, sample):
            self._tuner = Tuner(self, window, sample)
        parameters, objective = self._tuner.tune(sample)
        mean, second = moments(sample.returns, parameters)
        weights = (long_only_weights if self.long_only else efficient_weights)(mean, second, parameters.psi)
        if held is not None and parameters.delta:
            weights = adjust(weights, held, second, parameters.delta, self.long_only)
        return Decision(weights, {**parameters._asdict(), "objective": objective})


def warm_up() -> None:
    """Compile every kernel into the cache, so that jobs running side by side do not each do it."""
    returns = np.random.default_rng(0).normal(0.01, 0.05, (8, 2))
    dates = pd.date_range("2000-01-31", periods=len(returns), freq="ME")
    window = Window(returns, returns.copy, pd.Index(["A", "B"]), lambda: dates, 1 + returns[-1])
    Umve(initialisation=4, smoothing="fitted", effort=0.01)(window)
