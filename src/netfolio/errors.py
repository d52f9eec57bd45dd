"""The errors that netfolio raises on purpose. Their messages are written for users."""

from collections.abc import Iterable
from difflib import get_close_matches


class NetfolioError(Exception):
    """Base class: the command line prints these without a traceback.

    Examples
    --------
    >>> try:
    ...     netfolio.run_backtest(returns, "tangancy", window=60)
    ... except netfolio.NetfolioError as error:
    ...     print(str(error).partition("?")[0])
    There is no strategy called 'tangancy'. Did you mean tangency
    """


class ConfigError(NetfolioError):
    """A setting or an argument is unknown or impossible.

    Examples
    --------
    >>> try:
    ...     netfolio.run_backtest(returns, "min-variance", window=60, cost=50)
    ... except netfolio.ConfigError as error:
    ...     print("50 bp is 0.005" in str(error))
    True
    """


class CombinationError(ConfigError):
    """Settings are possible one by one, but not together."""


class DataError(NetfolioError):
    """Input data is missing, damaged, ambiguous or too short.

    Examples
    --------
    >>> try:
    ...     netfolio.run_backtest(100 * returns, "min-variance", window=60)
    ... except netfolio.DataError as error:
    ...     print("divide percent by 100" in str(error))
    True
    """


class DamageError(DataError):
    """A stored file cannot be read."""


class StrategyError(NetfolioError):
    """A strategy could not choose valid weights.

    Examples
    --------
    >>> try:
    ...     netfolio.run_backtest(returns.assign(E=returns["A"]), "min-variance", window=60)
    ... except netfolio.StrategyError as error:
    ...     print("singular" in str(error))
    True
    """


class UndefinedError(StrategyError):
    """A number rests on a strategy that has no weights under the run's settings."""


class InfeasibleError(StrategyError):
    """No portfolio meets the constraints.

    Examples
    --------
    >>> try:
    ...     netfolio.optimise(covariance=returns.cov(), max_weight=0.1)
    ... except netfolio.InfeasibleError:
    ...     print("Four weights of at most 10% cannot sum to one.")
    Four weights of at most 10% cannot sum to one.
    """


def suggestion(word: str, known: Iterable[str], certain: Iterable[str] = ()) -> str:
    """A question that names the nearest of ``known``, after a space; or nothing if none is near."""
    spelt = {name.lower(): name for name in known}
    nearest = list(certain) or [spelt[name] for name in get_close_matches(word.lower(), spelt)]
    return f" Did you mean {' or '.join(nearest)}?" if nearest else ""
