"""The walk-forward loop: the only code that shows data to a strategy."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from netfolio.arrays import Array
from netfolio.backtest.market import Market
from netfolio.errors import StrategyError
from netfolio.strategies.definition import held_market, is_guest, preparations
from netfolio.strategies.window import Decision, Strategy, Window, as_decision
from netfolio.threads import in_order
from netfolio.usercode import FAILURES, explain

FALLBACK_PREFIX = "fallback: "


@dataclass(frozen=True, eq=False)
class Holdings:
    """One strategy's weights after each trade, and the parameters that it chose.

    Rows are dated by the first return that the weights earn. A declared fallback shows as a column
    of ``chosen`` whose name starts with ``fallback: ``, and is 1 where it applied.
    """

    weights: pd.DataFrame
    chosen: pd.DataFrame
    undefined: str = ""  # why it has no weights at all


def decide(
    name: str, strategy: Strategy, window: Window, held: Array | None, private: bool = True
) -> Decision:
    """Ask one strategy for its weights, and check them. Any failure names the strategy and the date.

    With a ``private`` window, nothing that it does to it reaches another strategy.
    """
    try:
        return as_decision(strategy(window.copy() if private else window, held), window)
    except FAILURES as error:
        kind = type(error) if isinstance(error, StrategyError) else StrategyError
        cause = str(error) if isinstance(error, StrategyError) else explain(error)
        constant = [str(asset) for asset in window.assets[np.ptp(window.returns, axis=0) < 1e-14]]
        if constant and "constant" not in cause and "same return" not in cause:
            cause = f"{cause.rstrip('.')}. {constant[0]} is constant over the window: leave it out."
        raise kind(f"Strategy {name}, with data up to {window.dates[-1]:%Y-%m-%d}: {cause}") from error


def _windows(market: Market, strategies: Iterable[Strategy], threads: int) -> Iterator[tuple[Window, Any]]:
    """Each date's window. What strategies `prepare` without holdings is done for dates side by side."""
    steps = [step for strategy in strategies for step in preparations(strategy)]
    if threads < 2 or not steps:
        return map(market.window, market.starts.tolist())

    def prepared(row: int) -> tuple[Window, Any]:
        window, members = market.window(row)
        with suppress(Exception):  # the strategy meets it again in its turn, where it is reported
            for step in steps:
                step(window)
        return window, members

    return in_order(prepared, market.starts.tolist(), threads)


def _chosen_frame(chosen: list[dict[str, float]], dates: pd.DatetimeIndex) -> pd.DataFrame:
    if not any(chosen):
        return pd.DataFrame(index=dates, dtype=float)
    return pd.DataFrame(chosen, dates[: len(chosen)], dtype=float).reindex(dates)


def walk_forward(
    market: Market,
    strategies: Mapping[str, Strategy],
    progress: Callable[[range], Iterable[int]] = iter,
    tolerant: bool = False,
    threads: int = 1,
) -> dict[str, Holdings]:
    """Run all ``strategies`` over the market's dates, sharing one window a date.

    If ``tolerant``, one whose problem has no solution at some date is undefined, and the rest go on.
    """
    weights = np.zeros((len(strategies), len(market.starts), len(market.assets)))
    chosen: list[list[dict[str, float]]] = [[] for _ in strategies]
    held, undefined = dict[str, Array](), dict[str, str]()
    restarts, ruined = market.restarts.tolist(), set[str]()
    guests = {name for name, strategy in strategies.items() if is_guest(strategy)}
    windows = _windows(market, strategies.values(), threads)
    for period, (window, members) in zip(progress(range(len(market.starts))), windows, strict=True):
        for index, (name, strategy) in enumerate(strategies.items()):
            if name in undefined or name in ruined or strategy is held_market:
                continue
            holdings = None if restarts[period] else held[name][members]
            try:
                decision = decide(name, strategy, window, holdings, private=name in guests)
            except StrategyError as error:
                if not (tolerant and isinstance(error.__cause__, StrategyError | np.linalg.LinAlgError)):
                    raise
                undefined[name], chosen[index], weights[index] = str(error), [], 0
                continue
            row = weights[index, period]
            row[members] = decision.weights
            drifted = market.drift(row, period)
            if drifted is None:
                ruined.add(name)
            else:
                held[name] = drifted
            chosen[index].append(dict(decision.chosen))
            if decision.fallback:
                chosen[index][-1][FALLBACK_PREFIX + decision.fallback] = 1.0
    dates = market.dates[market.starts]
    return {
        name: Holdings(
            pd.DataFrame(weights[index], index=dates, columns=market.assets, copy=False),
            _chosen_frame(chosen[index], dates),
            undefined.get(name, ""),
        )
        for index, name in enumerate(strategies)
    }
