"""The errors that netfolio raises on purpose. Their messages are written for users."""

from collections.abc import Iterable
from difflib import get_close_matches


class NetfolioError(Exception):
    """Base class: the command line prints these without a traceback."""


class ConfigError(NetfolioError):
    """A setting or an argument is unknown or impossible."""


class CombinationError(ConfigError):
    """Settings are possible one by one, but not together."""


class DataError(NetfolioError):
    """Input data is missing, damaged, ambiguous or too short."""


class DamageError(DataError):
    """A stored file cannot be read."""


class StrategyError(NetfolioError):
    """A strategy could not choose valid weights."""


class UndefinedError(StrategyError):
    """A number rests on a strategy that has no weights under the run's settings."""


class InfeasibleError(StrategyError):
    """No portfolio meets the constraints."""


def suggestion(word: str, known: Iterable[str], certain: Iterable[str] = ()) -> str:
    """A question that names the nearest of ``known``, after a space; or nothing if none is near."""
    spelt = {name.lower(): name for name in known}
    nearest = list(certain) or [spelt[name] for name in get_close_matches(word.lower(), spelt)]
    return f" Did you mean {' or '.join(nearest)}?" if nearest else ""
