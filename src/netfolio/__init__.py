"""Portfolio choice under trading costs and estimation error.

Returns are simple and in decimals, with a row for each date and a column for each asset. Whatever is
given for each asset or date is joined by label. The names in ``__all__`` are the public interface;
each is imported when first used. `netfolio.paper` has what a further paper is written with.

The examples assume ``import netfolio``, ``import numpy as np`` and ``import pandas as pd``. In them,
``returns`` is a DataFrame with 120 months of the assets A to D, and ``folder`` is the path of an empty
folder.
"""

from importlib import import_module

__version__ = "0.3.0"

_EXPORTS = {
    "api.backtesting": ("run_backtest",),
    "api.covariance": ("dcc_nl_covariance", "qis_covariance", "shrunk_covariance"),
    "api.optimiser": ("optimise",),
    "api.reading": ("read_returns",),
    "api.results": ("Backtest",),
    "api.runs": ("FinishedRun", "load_run"),
    "api.significance": ("compare_performance", "confidence_set", "stepdown"),
    "api.strategies": ("list_strategies", "stable", "strategy"),
    "api.trading": ("Trades", "rebalance"),
    "errors": ("ConfigError", "DataError", "InfeasibleError", "NetfolioError", "StrategyError"),
    "estimators.scikit": ("DCCNL", "QIS"),
    "inference.differences": ("Comparison",),
    "pipeline.entering": ("Leaderboard", "leaderboard"),
    "pipeline.recomputing": ("recompute",),
    "strategies.window": ("Decision", "Window"),
}
_MODULES = {name: module for module, names in _EXPORTS.items() for name in names}

__all__ = sorted(_MODULES)


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
