"""What a user should know of the assets in a backtest: those that could not be held, left, or stood still."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from netfolio.backtest.market import Market
from netfolio.backtest.performance import HELD
from netfolio.prose import joined, listed

NAMES_SHOWN = 30
LEVERED = 1.9  # times its wealth


def _names(market: Market, mask: np.ndarray) -> str:
    return listed(market.assets[mask], NAMES_SHOWN)


def _full_windows(flags: np.ndarray, rows: np.ndarray, length: int) -> np.ndarray:
    """For each column, before how many of ``rows`` it has ``length`` flags in a run."""
    counts = (np.append(0, np.cumsum(column)) for column in flags.T)
    return np.array([np.sum(count[rows] - count[rows - length] == length) for count in counts])


def constant_assets(market: Market, rows: np.ndarray) -> list[str]:
    """At the dates ``rows``."""
    still = np.zeros(market.quoted.shape, bool)
    still[1:] = market.returns[1:] == market.returns[:-1]
    constant = _full_windows(still & market.quoted, rows, market.schedule.window - 1) > 0
    sentence = "Constant over a whole window, and so riskless to a strategy: {}. Leave out what is stale."
    return [sentence.format(_names(market, constant))] if constant.any() else []


def market_warnings(market: Market) -> list[str]:
    """Whatever the strategy."""
    window, sentences = market.schedule.window, []
    dates = _full_windows(market.quoted, market.starts, window)
    if not dates.all():
        sentences.append(
            f"Never held, for want of {window} returns in a row: {_names(market, dates == 0)}. Use a shorter "
            "window, --max-gap or --resample."
        )
    left = np.flatnonzero((market.exits < len(market.dates)) & (dates > 0))
    if len(left):
        exits = (f"{market.assets[at]!r} on {market.dates[market.exits[at]]:%Y-%m-%d}" for at in left)
        loss = market.dataset.delisting_return
        price = f"after a return of {loss:.0%}" if loss else "at its last price"
        sentences.append(
            f"Delisted: {joined(exits, NAMES_SHOWN)}. A holding is sold {price}, at the usual cost, at the "
            "next trade (--delisting-return)."
        )
    return sentences + constant_assets(market, market.starts)


def always_levered(name: str, weights: np.ndarray) -> list[str]:
    """``weights`` has a row a date. Weights in percent, or not divided by their sum, look like this."""
    totals = weights.sum(axis=1)[weights.any(axis=1)]
    if not len(totals) or totals.min() < LEVERED:
        return []
    return [
        f"The weights of {name} sum to {totals.min():.3g} or more, so it borrows at the risk-free rate. "
        "Weights are shares of wealth, in decimals."
    ]


def assets_held(weights: Mapping[str, pd.DataFrame]) -> list[str]:
    """A sentence for each group of strategies that held alike."""
    groups: dict[str, list[str]] = {}
    for name, table in weights.items():
        held = table.abs().to_numpy() > HELD
        held = held[: np.flatnonzero(held.any(axis=1)).max(initial=0) + 1]  # nothing is held after ruin
        counts, never = held.sum(axis=1), table.columns[~held.any(axis=0)]
        span = " to ".join(f"{count:,}" for count in sorted({counts.min(), counts.max()}))
        words = f"{span} of {table.shape[1]:,} assets"
        if len(never):
            words += f", and never {listed(never, NAMES_SHOWN)}"
        groups.setdefault(words, []).append(name)
    return [f"{', '.join(names)} held {words}." for words, names in groups.items()]
