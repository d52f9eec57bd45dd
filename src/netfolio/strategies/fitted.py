"""An estimator with ``fit`` and ``weights_`` as a strategy, so that skfolio's enter as they are."""

from copy import deepcopy
from typing import Any

from netfolio.arrays import Array
from netfolio.errors import StrategyError
from netfolio.strategies.window import Window


def fitted_weights(estimator: Any, window: Window, held: Array | None) -> Any:
    """A fresh copy is fitted to the window's frame. If it has ``previous_weights``, they are the holdings."""
    model = deepcopy(estimator)
    last = model.steps[-1][1] if hasattr(model, "steps") else model  # of a pipeline
    if hasattr(last, "previous_weights") and held is not None:
        last.previous_weights = dict(zip(window.assets, held, strict=True))
    model.fit(window.frame)
    weights = getattr(last, "weights_", None)
    if weights is None:
        raise StrategyError(f"{type(last).__name__} has no weights_ after fitting")
    # A pipeline may have selected some of the assets.
    names = getattr(last, "feature_names_in_", None)
    return (
        dict(zip(names, weights, strict=True))
        if names is not None and not hasattr(weights, "keys")
        else weights
    )
