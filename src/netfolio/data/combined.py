"""Datasets of single stocks, joined with the series of French's factor file."""

from collections.abc import Callable

from netfolio.data.dataset import Dataset
from netfolio.data.french.library import load_factors, with_risk_free
from netfolio.data.needs import Located


def with_bills(build: Callable[[], Dataset], factors: Located) -> Dataset:
    return with_risk_free(build(), factors)


def with_market(build: Callable[..., Dataset], factors: Located, start: str) -> Dataset:
    """The market's return fills gaps in the stocks' histories, unless it is itself only simulated."""
    market = None
    if factors.path is not None:
        frame, _ = load_factors(factors, start, None)
        market = frame["Mkt-RF"] + frame["RF"]
    return with_risk_free(build(market=market), factors)
