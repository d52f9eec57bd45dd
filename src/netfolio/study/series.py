"""The frames behind figures: a column a series."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from netfolio.backtest.market import Market
from netfolio.backtest.performance import Performance, sharpe
from netfolio.study.statistics import asset_moments

HEATMAP_ASSETS = 25


def returns(*records: Performance, labels: Sequence[str]) -> pd.DataFrame:
    columns = [pd.Series(record.returns, record.ledger.index) for record in records]
    return pd.concat(columns, axis=1, keys=list(labels), join="inner")


def wealth(*records: Performance, labels: Sequence[str]) -> pd.DataFrame:
    """What one unit grew to. A ruined portfolio stays at zero."""
    return (1 + returns(*records, labels=labels)).fillna(0).clip(lower=0).cumprod()


def drawdown(*records: Performance, labels: Sequence[str]) -> pd.DataFrame:
    """Percent below the highest wealth so far."""
    grown = wealth(*records, labels=labels)
    return 100 * (grown / grown.cummax().clip(lower=1) - 1)


def best_against_cost(
    *records: Performance, labels: Sequence[str], groups: Sequence[str], costs_bp: Sequence[float]
) -> pd.DataFrame:
    """Net Sharpe ratio by cost, for the member of each group that is best at the records' own cost."""
    best = (
        pd.Series([sharpe(record) for record in records])
        .fillna(-np.inf)
        .groupby(list(groups), sort=False)
        .idxmax()
    )
    lines = {labels[at]: [sharpe(replace(records[at], cost=bp / 10_000)) for bp in costs_bp] for at in best}
    return pd.DataFrame(lines, index=list(costs_bp))


def largest_weights(record: Performance) -> pd.DataFrame:
    """Percent in each asset, or in those with the largest positions if there are many."""
    weights = record.load_holdings().weights
    largest = np.argsort(-weights.abs().mean().to_numpy(), kind="stable")[:HEATMAP_ASSETS]
    return 100 * weights.iloc[:, np.sort(largest)]


def weight_extremes(record: Performance) -> pd.DataFrame:
    weights = 100 * record.load_holdings().weights
    shorts = weights.clip(upper=0).sum(axis=1)
    return pd.DataFrame(
        {"Largest": weights.max(axis=1), "Smallest": weights.min(axis=1), "All shorts": shorts}
    )


def grouped_weights(record: Performance, part: int) -> pd.DataFrame:
    """Percent in the assets whose hyphenated names share their ``part``."""
    weights = record.load_holdings().weights
    return 100 * weights.T.groupby(lambda name: name.split("-")[part]).sum().T


def chosen(record: Performance, scaled: Mapping[str, tuple[str, float]]) -> pd.DataFrame:
    """Tuned parameters: ``scaled`` maps each label to a parameter and its multiplier."""
    table = record.load_holdings().chosen
    return pd.DataFrame({label: table[name] * factor for label, (name, factor) in scaled.items()})


def asset_moment(market: Market, moment: str) -> pd.DataFrame:
    return 100 * asset_moments(market)[[moment]]


def bear_markets(index: Market, fall: float) -> list[tuple[pd.Timestamp, pd.Timestamp]]:
    """From each peak to its trough, where the index lost ``fall`` or more before it rose by as much."""
    # The level before the first return may be a peak too. It is dated one period before that return.
    level = np.append(1.0, np.cumprod(1 + index.returns[:, 0]))
    period = pd.Timedelta(days=round(365.25 / index.dataset.periods_per_year))
    dates = [index.dates[0] - period, *index.dates]
    spans = []
    peak, trough = 0, None
    for now, value in enumerate(level):
        if trough is None:
            if value >= level[peak]:
                peak = now
            elif value <= (1 - fall) * level[peak]:
                trough = now
        elif value < level[trough]:
            trough = now
        elif value >= (1 + fall) * level[trough]:
            spans.append((peak, trough))
            peak, trough = now, None
    if trough is not None:
        spans.append((peak, trough))
    return [(dates[start], dates[end]) for start, end in spans]
