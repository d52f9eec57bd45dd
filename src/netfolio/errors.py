"""The errors that netfolio raises on purpose. Their messages are written for users."""


class NetfolioError(Exception):
    """Base class: the command line prints these without a traceback."""


class ConfigError(NetfolioError):
    """A setting or an argument is unknown or impossible."""


class DataError(NetfolioError):
    """Input data is missing, damaged, ambiguous or too short."""


class StrategyError(NetfolioError):
    """A strategy could not choose valid weights."""


class InfeasibleError(StrategyError):
    """No portfolio meets the constraints."""
