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
from netfolio.errors import ConfigError, DataError, StrategyError, suggestion
from netfolio.estimators.qis import qis
from netfolio.estimators.shrinkage import Target, linear_shrinkage
from netfolio.recipe import Recipe
from netfolio.strategies.parts import Estimator
from netfolio.strategies.precision import precision
from netfolio.strategies.window import Window


def _linear(window: Window, target: Target) -> Array:
    return linear_shrinkage(window.returns, target, ddof=0)[0]


def _qis(window: Window) -> Array:
    return qis(window.frame)


def _dcc_nl(window: Window) -> Array:
    from netfolio.estimators.dcc import dcc_nl

    return dcc_nl(window.frame)


def _equal_means(window: Window) -> Array:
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
        source = self.source
        try:
            if hasattr(source, "fit"):
                fitted = deepcopy(source).fit(window.frame)
                if not (names := [name for name in RESULTS[self.part] if hasattr(fitted, name)]):
                    raise StrategyError(
                        f"{type(source).__name__} has no {RESULTS[self.part][0]} after fitting"
                    )
                source = getattr(fitted, names[0])
            elif callable(source):
                source = source(window.frame)
        except DataError as error:
            raise StrategyError(str(error)) from error
        return self._checked(source, window)

    def _checked(self, values: Any, window: Window) -> Array:
        if isinstance(values, Mapping | pd.Series | pd.DataFrame):
            values = pd.Series(values) if isinstance(values, Mapping) else values
            for labels in values.axes:
                if len(absent := window.assets.difference(labels, sort=False)):
                    raise StrategyError(f"its {self.part} has no value for {absent[0]!r}")
            values = values.loc[(window.assets,) * 2 if values.ndim == 2 else window.assets]
        values = np.array(values, dtype=float)
        shape = (window.n_assets,) * (2 if self.part == "covariance" else 1)
        if values.shape != shape or not np.isfinite(values).all():
            raise StrategyError(
                f"its {self.part} must be finite and of shape {shape}, and is of {values.shape}"
            )
        if values.ndim == 1 and np.abs(values).max() > 1:
            raise StrategyError(
                "its mean is over 100% a period. Give it in decimals, for one row of the returns"
            )
        if values.ndim == 2:
            scale = np.abs(values).max()
            if (
                np.abs(values - values.T).max() > 1e-8 * scale
                or np.linalg.eigvalsh(values)[0] < -1e-8 * scale
            ):
                raise StrategyError("its covariance is not symmetric and positive semidefinite")
        return values


def estimator_for(part: str, given: Any) -> Estimator | None:
    """None is the sample's. Text is one of `NAMED`, a class of scikit-learn's, or ``module:name``."""
    if given is None:
        return None
    if not isinstance(given, str):
        if not (
            callable(given) or hasattr(given, "fit") or isinstance(given, Mapping | pd.Series | pd.DataFrame)
        ):
            raise ConfigError(
                f"{part} must be a name, an estimator, a function, or values by asset, not {given!r}."
            )
        return Supplied(part, given() if inspect.isclass(given) else given)
    if (name := given.replace("_", "-")) in NAMED[part] or (
        (name := name.lower()) in ("qis", "dcc-nl") and part == "covariance"
    ):
        return NAMED[part][name]
    if ":" in given or "." in given:
        return Supplied(part, Recipe(given if ":" in given else ":".join(given.rsplit(".", 1))))
    from sklearn import covariance

    theirs = [name for name in covariance.__all__ if name[0].isupper()] if part == "covariance" else []
    if given in theirs:
        return Supplied(part, Recipe(f"sklearn.covariance:{given}"))
    raise ConfigError(
        f"There is no {part} called {given!r}.{suggestion(given, [*NAMED[part], *theirs])} Choose from "
        f"{', '.join([*NAMED[part], *theirs])}, or name your own as 'file.py:function'."
    )
