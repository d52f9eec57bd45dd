"""The parts of a strategy: its covariance, its expected returns, and bounds on its weights."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Annotated, Any

from annotated_types import Gt, Le

from netfolio.arrays import Array, read_only
from netfolio.errors import DataError, StrategyError
from netfolio.solvers.problem import LONG_ONLY, UNBOUNDED, Constraints
from netfolio.strategies.window import Window

Estimator = Callable[[Window], Array]
Covariance = Annotated[Any, "a covariance estimator"]
Mean = Annotated[Any, "an estimator of expected returns"]
LARGEST_WEIGHT = 10  # beyond it, a bound was meant in percent
MaxWeight = Annotated[float, Gt(0), Le(LARGEST_WEIGHT), "a decimal above 0 (20% is 0.2)"] | None
MinWeight = Annotated[float, Gt(-LARGEST_WEIGHT), Le(1), "a decimal of at most 1 (5% is 0.05)"] | None


def estimated(window: Window, covariance: Estimator | None = None, mean: Estimator | None = None) -> Window:
    """The window with these estimates in the place of the sample's."""
    return window if covariance is None and mean is None else window.shared(_estimated, covariance, mean)


def _estimated(window: Window, covariance: Estimator | None, mean: Estimator | None) -> Window:
    other = replace(window, _shared={})
    vars(other).update(
        deviations=window.deviations,
        covariance=window.covariance if covariance is None else read_only(window.shared(covariance)),
        mean=window.mean if mean is None else read_only(window.shared(mean)),
    )
    return other


def bounds(min_weight: float | None, max_weight: float | None, long_only: bool = False) -> Constraints:
    if min_weight is None and max_weight is None:
        return LONG_ONLY if long_only else UNBOUNDED
    return Constraints(long_only, max_weight, min_weight=min_weight)


@contextmanager
def at_this_date() -> Iterator[None]:
    """Turn an estimator's complaint into a strategy's, to which the loop adds the date."""
    try:
        yield
    except DataError as error:
        raise StrategyError(str(error)) from error
