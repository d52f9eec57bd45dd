"""From the names and functions that callers give to strategies that can run."""

from collections.abc import Iterable, Mapping

import pandas as pd

from netfolio.backtest.schedule import Schedule
from netfolio.catalogue import CATALOGUE, rule_for
from netfolio.errors import ConfigError, NetfolioError
from netfolio.recipe import bound, parse_spec
from netfolio.strategies.window import Strategy
from netfolio.usercode import explain

StrategyLike = str | Strategy
Strategies = StrategyLike | Iterable[StrategyLike] | Mapping[str, StrategyLike]


def list_strategies() -> pd.DataFrame:
    """A row for each named strategy: what it does, its paper and label there, and its options.

    Examples
    --------
    >>> netfolio.list_strategies().loc["tu-zhou", ["paper", "label"]].tolist()
    ['kourtis2015', '3F']
    """
    columns = ["summary", "paper", "label", "uses_cost", "options"]
    rows = [[getattr(entry, column) for column in columns] for entry in CATALOGUE.values()]
    return pd.DataFrame(rows, pd.Index(list(CATALOGUE), name="strategy"), columns)


def label_of(strategy: StrategyLike) -> str:
    if isinstance(strategy, str):
        return strategy
    function = getattr(strategy, "func", strategy)  # a functools.partial has no name of its own
    return getattr(function, "__name__", type(function).__name__)


def labelled(strategies: Strategies) -> dict[str, StrategyLike]:
    """One strategy or many, each under a label of its own."""
    if isinstance(strategies, Mapping):
        pairs = list(strategies.items())
    elif isinstance(strategies, str) or not isinstance(strategies, Iterable):
        pairs = [(label_of(strategies), strategies)]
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
    if callable(strategy):
        return strategy
    if not isinstance(strategy, str):
        raise ConfigError(
            f"A strategy is a name or a function (window, held), not {type(strategy).__name__}."
        )
    name, options = parse_spec(strategy)
    rule = rule_for(name, cost, periods_per_year, schedule.window, schedule.step, **options)
    try:
        return bound(rule)
    except NetfolioError:
        raise
    except Exception as error:
        raise ConfigError(f"{strategy} cannot be set up: {explain(error)}. Check its options.") from error
