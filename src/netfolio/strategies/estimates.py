"""From what users give as a covariance or a mean to a function of the window."""

import inspect
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from netfolio.arrays import Array
from netfolio.errors import ConfigError, StrategyError, suggestion
from netfolio.estimators.qis import qis
from netfolio.estimators.shrinkage import Target, linear_shrinkage
from netfolio.recipe import Recipe
from netfolio.strategies.parts import Estimator, at_this_date
from netfolio.strategies.precision import precision
from netfolio.strategies.window import Window


def _linear(window: Window, target: Target) -> Array:
    """Ledoit and Wolf (2003, 2004)."""
    return linear_shrinkage(window.returns, target, ddof=0)[0]


def _qis(window: Window) -> Array:
    """Ledoit and Wolf (2022)."""
    return qis(window.frame)


def _dcc_nl(window: Window) -> Array:
    """Engle, Ledoit and Wolf (2019)."""
    from netfolio.estimators.dcc import dcc_nl

    return dcc_nl(window.frame)


def _equal_means(window: Window) -> Array:
    """The mean of all the assets for each, which makes mean-variance choose minimum variance."""
    return np.full(window.n_assets, window.mean.mean())


def _bayes_stein(window: Window) -> Array:
    """Jorion (1986): the sample means, shrunk towards that of minimum variance."""
    t, n = window.n_periods, window.n_assets
    if t <= n + 2:
        raise StrategyError(f"bayes-stein needs T > N + 2, but N={n} and T={t}. Use a longer window.")
    inverse = precision(window) * (t - n - 2) / t
    gaps = window.mean - inverse.sum(axis=0) @ window.mean / inverse.sum()
    return window.mean - gaps * (n + 2) / (n + 2 + t * gaps @ inverse @ gaps)


NAMED: dict[str, dict[str, Estimator | None]] = {
    "covariance": {
        "sample": None,
        "ledoit-wolf": partial(_linear, target="identity"),
        "ledoit-wolf-factor": partial(_linear, target="market"),
        "qis": _qis,
        "dcc-nl": _dcc_nl,
    },
    "mean": {"sample": None, "bayes-stein": _bayes_stein, "equal": _equal_means},
}
RESULTS = {"covariance": ("covariance_",), "mean": ("mu_", "location_")}


@dataclass(frozen=True, eq=False)
class Supplied:
    """A caller's own ``part``: an estimator with ``fit``, a function of the returns, or the values."""

    part: str
    source: Any

    def __call__(self, window: Window) -> Array:
        with at_this_date():
            if hasattr(self.source, "fit"):
                return self._checked(self._fitted(window), window)
            return self._checked(self.source(window.frame) if callable(self.source) else self.source, window)

    def _fitted(self, window: Window) -> Any:
        fitted = deepcopy(self.source).fit(window.frame)
        for name in RESULTS[self.part]:
            if hasattr(fitted, name):
                return getattr(fitted, name)
        raise StrategyError(f"{type(self.source).__name__} has no {RESULTS[self.part][0]} after fitting")

    def _checked(self, values: Any, window: Window) -> Array:
        if isinstance(values, Mapping | pd.Series | pd.DataFrame):
            values = pd.Series(values) if isinstance(values, Mapping) else values
            for labels in values.axes:
                absent = window.assets.difference(labels, sort=False)
                if len(absent):
                    raise StrategyError(f"its {self.part} has no value for {absent[0]!r}")
            values = values.loc[(window.assets, window.assets) if values.ndim == 2 else window.assets]
        values = np.array(values, dtype=float)
        shape = (window.n_assets, window.n_assets) if self.part == "covariance" else (window.n_assets,)
        if values.shape != shape or not np.isfinite(values).all():
            raise StrategyError(
                f"its {self.part} must be finite and of shape {shape}, and is of {values.shape}"
            )
        largest = np.abs(values).max()
        if self.part == "covariance":
            asymmetry = np.abs(values - values.T).max()
            if max(asymmetry, -np.linalg.eigvalsh(values)[0]) > 1e-8 * largest:
                raise StrategyError("its covariance is not symmetric and positive semidefinite")
        elif largest > 1:
            raise StrategyError(
                "its mean is over 100% a period. Give it in decimals, for one row of the returns"
            )
        return values


def estimator_for(part: str, choice: Any) -> Estimator | None:
    """None is the sample's. Text is one of `NAMED`, a class of scikit-learn's, or ``module:name``."""
    if choice is None:
        return None
    if callable(choice) or hasattr(choice, "fit") or isinstance(choice, Mapping | pd.Series | pd.DataFrame):
        return Supplied(part, choice() if inspect.isclass(choice) else choice)
    if not isinstance(choice, str):
        raise ConfigError(
            f"{part} must be a name, an estimator, a function, or values by asset, not {choice!r}."
        )
    name = choice.replace("_", "-")
    if name.lower() in ("qis", "dcc-nl"):
        name = name.lower()
    if name in NAMED[part]:
        return NAMED[part][name]
    if ":" in choice or "." in choice:
        return Supplied(part, Recipe(choice if ":" in choice else ":".join(choice.rsplit(".", 1))))
    from sklearn import covariance

    classes = [name for name in covariance.__all__ if name[0].isupper()] if part == "covariance" else []
    if choice in classes:
        return Supplied(part, Recipe(f"sklearn.covariance:{choice}"))
    known = [*NAMED[part], *classes]
    raise ConfigError(
        f"There is no {part} called {choice!r}.{suggestion(choice, known)} Choose from {', '.join(known)}, "
        "or name your own as 'file.py:function'."
    )
