"""From the names and functions that callers give to strategies that can run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from numbers import Real
from typing import Any, Literal

import pandas as pd

from netfolio.arrays import Array
from netfolio.backtest.schedule import Schedule
from netfolio.catalogue import ASSUMED_COST, CATALOGUE, FORMER_NAMES, entry_for, rule_for
from netfolio.errors import ConfigError, NetfolioError, StrategyError
from netfolio.recipe import bound, parse_spec, refuse_run_options
from netfolio.strategies.definition import reads_cost, remembers
from netfolio.strategies.fitted import fitted_weights
from netfolio.strategies.stable import stabilised
from netfolio.strategies.window import Decision, Strategy, Window
from netfolio.usercode import FAILURES, explain


@dataclass(frozen=True, eq=False)
class Spec:
    """A name with options that text cannot hold, or a strategy made stable by a ``criterion``."""

    base: "StrategyLike"
    options: Mapping[str, Any] = field(default_factory=dict)
    criterion: Literal[1, 2] | None = None

    def __repr__(self) -> str:
        if self.criterion:
            prefix = "stable2" if self.criterion == 2 else "stable"
            return f"{prefix}-{label_of(self.base)}"
        shown = [f"{name}={label_of(value)}" for name, value in self.options.items()]
        return f"{self.base}({', '.join(shown)})".removesuffix("()")

    def __call__(self, window: Window, held: Array | None) -> Array | Decision:
        """For use within a strategy of one's own."""
        schedule = Schedule(window.n_periods, window.holding_periods)
        rule = runnable(self, 0.0, window.periods_per_year, schedule)
        if remembers(rule) or (reads_cost(rule) and ASSUMED_COST not in self.options):
            raise StrategyError(
                f"{self} keeps state or needs the run's cost, so it cannot be called by hand. Pass it as the "
                f"strategy itself, or give it an {ASSUMED_COST}."
            )
        return rule(window, held)


StrategyLike = str | Strategy
Strategies = StrategyLike | Iterable[StrategyLike] | Mapping[str, StrategyLike]


def list_strategies() -> pd.DataFrame:
    """The strategies that can be run by name.

    Returns
    -------
    DataFrame
        A row for each name: a ``summary``, its ``paper`` and its ``label`` there, whether its weights
        depend on the cost (``uses_cost``), and the names of its ``options``. Former names come last, with
        the present one under ``renamed``.

    Examples
    --------
    >>> netfolio.list_strategies().loc["tu-zhou", ["paper", "label"]].tolist()
    ['kourtis2015', '3F']
    """
    columns = ["summary", "paper", "label", "uses_cost", "options"]
    names = pd.Index([*CATALOGUE, *FORMER_NAMES], name="strategy")
    rows = [[getattr(entry_for(name), column) for column in columns] for name in names]
    return pd.DataFrame(rows, names, columns).assign(renamed=[FORMER_NAMES.get(name, "") for name in names])


def strategy(name: str, **options: Any) -> Strategy:
    """A named strategy with its options, which may be objects.

    Parameters
    ----------
    name : str
        One of `list_strategies`, which also lists the ``options`` that each takes. The commonest follow.
    covariance : optional
        ``"ledoit-wolf"``, ``"ledoit-wolf-factor"``, ``"qis"``, ``"dcc-nl"``, any estimator of scikit-learn or
        skfolio, or a function from a frame of returns to the matrix.
    mean : optional
        ``"bayes-stein"``, ``"equal"``, one period's expected returns by asset, an estimator, or a function.
    min_weight, max_weight : float, optional
        The least weight of each asset, and the largest absolute one, in decimals.

    Returns
    -------
    callable
        A strategy ``(window, held)``, for `run_backtest`, `rebalance` or `stable`. An unknown name or option
        raises `ConfigError` here, before any run.

    Examples
    --------
    >>> from sklearn.covariance import OAS
    >>> capped = netfolio.strategy("min-variance", covariance=OAS(), max_weight=0.3)
    >>> weights = netfolio.run_backtest(returns, {"capped": capped}, window=60).weights["capped"]
    >>> round(float(weights.max().max()), 6)
    0.3
    """
    if not isinstance(name, str):
        raise ConfigError("strategy() takes a name. Give options to a function with functools.partial.")
    spec = Spec(name, options)
    runnable(spec, 0.0, 12, Schedule(120))  # so that a mistake shows here
    return spec


def stable(strategy: StrategyLike, criterion: Literal[1, 2] = 1) -> Strategy:
    """The stable version of a strategy, which moves towards it by the turnover of 1/N.

    Kourtis (2015), eqs. 21 and 23.

    Parameters
    ----------
    strategy : str or callable
        A name, a function ``(window, held)``, or the result of `netfolio.strategy`.
    criterion : 1 or 2
        Under 2 it trades only after a period in which the strategy beat the holdings.

    Returns
    -------
    callable
        A strategy whose label begins with ``stable-`` or ``stable2-``.

    Examples
    --------
    >>> def winner(window, held):
    ...     return np.eye(window.n_assets)[window.returns[-1].argmax()]
    >>> result = netfolio.run_backtest(returns, [winner, netfolio.stable(winner)], window=60)
    >>> result.summary["turnover"].round(1).to_dict()
    {'winner': 1.5, 'stable-winner': 0.0}
    """
    if criterion not in (1, 2):
        raise ConfigError(f"criterion must be 1 or 2, not {criterion!r}.")
    return Spec(strategy, criterion=criterion)


def label_of(strategy: Any) -> str:
    if isinstance(strategy, str | Real | Spec):
        return str(strategy)
    function = getattr(strategy, "func", strategy)  # a functools.partial has no name of its own
    return getattr(function, "__name__", type(function).__name__)


def labelled(strategies: Strategies) -> dict[str, StrategyLike]:
    """One strategy or many, each under a label of its own."""
    if isinstance(strategies, str) or not isinstance(strategies, Iterable):
        return {label_of(strategies): strategies}
    if isinstance(strategies, Mapping):
        pairs = list(strategies.items())
    else:
        pairs = [(label_of(strategy), strategy) for strategy in strategies]
    if not pairs:
        raise ConfigError("There is no strategy to run. Name at least one.")
    named: dict[str, StrategyLike] = {}
    for label, strategy in pairs:
        if named.setdefault(label, strategy) != strategy:
            raise ConfigError(f"Two strategies are called {label}. Give them labels of their own in a dict.")
    return named


def runnable(strategy: StrategyLike, cost: float, periods_per_year: int, schedule: Schedule) -> Strategy:
    """A function as it is, or the strategy that ``name`` or ``name(option=value, ...)`` stands for."""
    objects: Mapping[str, Any] = {}
    if isinstance(strategy, Spec):
        if strategy.criterion:
            inner = runnable(strategy.base, cost, periods_per_year, schedule)
            return partial(stabilised, strategy=inner, criterion=strategy.criterion)
        objects, strategy = strategy.options, strategy.base
    if hasattr(strategy, "fit"):
        return partial(fitted_weights, strategy() if isinstance(strategy, type) else strategy)
    if callable(strategy):
        return strategy
    if not isinstance(strategy, str):
        kind = type(strategy).__name__
        raise ConfigError(f"A strategy is a name or a function (window, held), not {kind}.")
    name, options = parse_spec(strategy)
    refuse_run_options(objects, name)
    rule = rule_for(name, cost, periods_per_year, schedule.window, schedule.step, **options | dict(objects))
    try:
        return bound(rule)
    except NetfolioError:
        raise
    except FAILURES as error:
        raise ConfigError(f"{strategy} cannot be set up: {explain(error)}. Check its options.") from error
