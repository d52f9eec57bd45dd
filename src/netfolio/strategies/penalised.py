"""Markowitz portfolios that weigh each stock's trading cost: Ledoit and Wolf (2024), sections 2 and 4."""

from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
import pandas as pd
from annotated_types import Ge, Predicate

from netfolio.arrays import Array, Indices, read_only
from netfolio.errors import StrategyError
from netfolio.estimators.momentum import momentum
from netfolio.estimators.qis import qis
from netfolio.options import Cost, Count, NonNegative, Several, Share, Sizes, Whole
from netfolio.solvers.problem import Constraints, Exposures, Problem, ReturnFloor
from netfolio.strategies.definition import check_options
from netfolio.strategies.parts import at_this_date
from netfolio.strategies.shadow import Shadows
from netfolio.strategies.window import Decision, Window

if TYPE_CHECKING:
    from netfolio.solvers.large import SharedRisk

Units = Literal["period-percent", "daily-percent", "daily-mixed"]
PENALTIES = (0.0, 2.5, 5.0, 7.5, 10.0, 15.0, 20.0, 50.0)
FALLBACK = "solved by cvxpy"


def _in_order(bounds: tuple[float, float]) -> bool:
    return bounds[0] <= bounds[1]


Range = Annotated[tuple[float, float], Predicate(_in_order), "a lower and an upper bound"]


@dataclass(frozen=True)
class Penalised:
    """Minimise variance plus ``penalty`` times the cost of trading: eqs. 2.9 to 2.12.

    The paper's lambda weighs the variance of a holding period in percent squared against costs in
    percent. With the covariance ``S`` of one row and costs ``c``, both in decimals, the objective is
    ``w @ S @ w + penalty / (100 * holding_periods) * c @ |w - held|``. The first portfolio trades freely.

    Parameters
    ----------
    estimator : "nl" or "dcc-nl"
        QIS on the last ``static_window`` rows, or the ``forecast`` of DCC-NL from the whole window.
    markowitz : bool
        Require at least the momentum of `top_momentum`'s portfolio. Otherwise minimise variance alone.
    max_gross, max_weight : float, optional
        Bounds on the sum of absolute weights (1.6 for 130-30) and on each of them.
    industry_band : float, optional
        How far each industry's weight may be from its share of the assets by count.
    beta_range : (low, high), optional
        Bounds on the beta against the equally weighted portfolio, estimated over the window.
    units : str
        Other readings of lambda weigh one row's variance in percent squared against costs in percent
        (``daily-percent``) or in decimals (``daily-mixed``).
    cost : float, optional
        The cost per unit traded of every asset, for data that has no costs of its own.
    """

    estimator: Literal["nl", "dcc-nl"] = "nl"
    markowitz: bool = False
    cost: Cost | None = None
    units: Units = "period-percent"
    _: KW_ONLY
    static_window: Several = 630
    forecast: Literal["next", "average"] = "next"
    max_gross: Annotated[float, Ge(1), "a number of at least 1"] | None = None
    max_weight: NonNegative | None = None
    industry_band: NonNegative | None = None
    beta_range: Range | None = None
    momentum_window: Count = 252
    momentum_skip: Whole = 21
    top_share: Share = 0.2
    penalty: NonNegative = 0.0

    def __post_init__(self) -> None:
        check_options(self)

    @property
    def reads_cost(self) -> bool:
        return self.penalty > 0

    def __call__(self, window: Window, held: Array | None = None) -> Decision:
        from netfolio.solvers.large import solve_large

        # Drift keeps zeros and signs, so the holdings carry the last active set: the solver starts there.
        solution = solve_large(self.problem(window, held), shared=self._risk(window))
        return Decision(solution.weights, fallback=FALLBACK if solution.fell_back else "")

    def prepare_window(self, window: Window) -> None:
        """The covariance matrix, and its factor where all weights will be free."""
        risk = self._risk(window)
        _ = risk.rough
        if not self.penalty and self.max_gross is None:
            _ = risk.factor

    def problem(self, window: Window, held: Array | None) -> Problem:
        """The problem at this date. Its objective is half the paper's."""
        penalty: Array | float = 0.0
        if held is not None and self.penalty:
            scale = 10_000 if self.units == "daily-mixed" else 100
            periods = window.holding_periods if self.units == "period-percent" else 1
            penalty = self.penalty / (scale * periods) * self.costs(window) / 2
        limits = Constraints(
            max_weight=self.max_weight,
            max_gross=self.max_gross,
            floor=self._floor(window) if self.markowitz else None,
            exposures=self._exposures(window),
        )
        return Problem(self._risk(window).matrix, held=held, penalty=penalty, constraints=limits)

    def costs(self, window: Window) -> Array:
        """Each asset's cost per unit traded."""
        if window.costs is None:
            if self.cost is None:
                raise StrategyError("the data has no trading costs to penalise; set a flat cost")
            return np.full(window.n_assets, float(self.cost))
        valid = np.isfinite(window.costs) & (window.costs >= 0)
        if not valid.all():
            asset = window.assets[valid.argmin()]
            raise StrategyError(f"the trading cost of {asset} is missing or negative; correct it in the data")
        return window.costs

    def _risk(self, window: Window) -> "SharedRisk":
        if self.estimator == "nl":
            return window.shared(_static_risk, self.static_window)
        return window.shared(_dynamic_risk, self.forecast)

    def _floor(self, window: Window) -> ReturnFloor:
        mean = window.shared(_momentum, self.momentum_window, self.momentum_skip)
        return ReturnFloor(mean, float(mean[_leaders(mean, self.top_share)].mean()))

    def _exposures(self, window: Window) -> Exposures | None:
        rows = []
        band = self.industry_band
        if band is not None:
            rows += [(row, row.mean() - band, row.mean() + band) for row in window.shared(_industries)]
        if self.beta_range is not None:
            rows.append((window.shared(_betas), *self.beta_range))
        return Exposures(*(np.array(part, dtype=float) for part in zip(*rows, strict=True))) if rows else None


@dataclass(eq=False)
class RollingPenalty:
    """``base`` at the penalty that has lately had the best Sharpe ratio after costs: Remark 4.2.

    A portfolio for each of ``penalties`` is kept on paper from the first date on. Once they have
    ``evaluation_periods`` holding periods behind them, and every ``refit_periods`` after that, the
    best over the last ``evaluation_periods`` sets the penalty. Until then it is that of ``base``.
    The ratio is that of the window's returns, so of excess returns if the schedule shows those.

    The paper portfolios are state. A date that is not one holding period after the last starts afresh.
    """

    base: Penalised = field(default_factory=partial(Penalised, penalty=7.5))
    _: KW_ONLY
    penalties: Sizes = PENALTIES
    evaluation_periods: Several = 60
    refit_periods: Count = 12
    _shadows: Shadows | None = field(default=None, init=False, repr=False)
    reads_cost = remembers = True

    def __post_init__(self) -> None:
        check_options(self)
        self._candidates = [replace(self.base, penalty=penalty) for penalty in self.penalties]
        self._current = self.base

    def __call__(self, window: Window, held: Array | None = None) -> Decision:
        trial_fallback = window.shared(self._advance)
        decision = self._current(window, held)
        chosen = {"penalty": self._current.penalty}
        return Decision(decision.weights, chosen, decision.fallback or trial_fallback)

    def _advance(self, window: Window) -> str:
        """Bring the paper portfolios and the penalty up to this date; name any fallback they needed."""
        costs = self.base.costs(window)
        shadows = self._shadows
        if shadows is None or not shadows.precede(window):
            first = self.base(window)
            weights = np.tile(first.weights, (len(self.penalties), 1))
            self._current = self.base
            self._shadows = Shadows(window.dates[-1], window.assets, weights, costs)
            return first.fallback
        pairs = zip(self._candidates, shadows.hold(window), strict=True)
        trials = [candidate(window, holdings) for candidate, holdings in pairs]
        shadows.trade(np.array([trial.weights for trial in trials]), costs)
        since = len(shadows.returns) - self.evaluation_periods
        if since >= 0 and since % self.refit_periods == 0:
            self._current = self._candidates[shadows.sharpe_ratios(self.evaluation_periods).argmax()]
        return max(trial.fallback for trial in trials)


def top_momentum(
    window: Window,
    held: Array | None = None,
    *,
    momentum_window: Count = 252,
    momentum_skip: Whole = 21,
    top_share: Share = 0.2,
) -> Array:
    """EW-TQ: equal weights on the ``top_share`` of assets with the highest momentum (section 4.2)."""
    leaders = _leaders(window.shared(_momentum, momentum_window, momentum_skip), top_share)
    weights = np.zeros(window.n_assets)
    weights[leaders] = 1 / len(leaders)
    return weights


def warm_up() -> None:
    """Compile every kernel that these strategies use, so that later processes load them from the cache."""
    from netfolio.estimators.dcc import dcc_nl
    from netfolio.estimators.spectrum import spectrum
    from netfolio.solvers.large import solve_large

    returns = np.random.default_rng(0).standard_normal((40, 3))
    solve_large(Problem(dcc_nl(returns), constraints=Constraints(max_gross=1.6)))
    solve_large(Problem(np.diag([1.0, 2.0, 3.0]), constraints=Constraints(max_weight=0.4)))  # one is stuck
    spectrum(np.cov(returns.T))


def _leaders(mean: Array, top_share: float) -> Indices:
    """The nearest whole number of top assets, at least one. A tie goes to the earlier column."""
    return np.argsort(-mean, kind="stable")[: max(round(top_share * len(mean)), 1)]


def _labelled(window: Window) -> pd.DataFrame:
    """The returns under their names, so that an estimator's error can name the asset."""
    return pd.DataFrame(window.returns, columns=window.assets, copy=False)


@at_this_date()
def _static_risk(window: Window, rows: int) -> "SharedRisk":
    from netfolio.solvers.large import SharedRisk

    return SharedRisk(read_only(qis(_labelled(window).iloc[-rows:])))


@at_this_date()
def _dynamic_risk(window: Window, forecast: str) -> "SharedRisk":
    from netfolio.estimators.dcc import dcc_nl
    from netfolio.solvers.large import SharedRisk

    return SharedRisk(read_only(dcc_nl(_labelled(window), forecast, window.holding_periods)))


@at_this_date()
def _momentum(window: Window, rows: int, skip: int) -> Array:
    return read_only(momentum(window.returns, rows, skip))


def _industries(window: Window) -> Array:
    """A row of zeros and ones for each industry. Assets without a label form one industry."""
    if window.industries is None:
        raise StrategyError("the data has no industries; supply them, or leave industry_band out")
    codes, labels = pd.factorize(np.asarray(window.industries), use_na_sentinel=False)
    return read_only((codes == np.arange(len(labels))[:, None]).astype(float))


def _betas(window: Window) -> Array:
    market = window.deviations.mean(axis=1)
    return read_only(market @ window.deviations / (market @ market))
