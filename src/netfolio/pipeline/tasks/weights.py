"""The stage ``weights``: one walk forward for a family of strategies."""

import sys
import time
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from netfolio.backtest.loop import walk_forward
from netfolio.backtest.market import Market
from netfolio.backtest.schedule import Schedule
from netfolio.backtest.stored import write_holdings
from netfolio.data.stored import read_dataset
from netfolio.inference.differences import MIN_RETURNS
from netfolio.recipe import Recipe

SECONDS_BETWEEN_REPORTS = 10


def _progress(title: str, periods: range) -> Iterator[int]:
    """Whole lines, since several jobs share the terminal."""
    last = time.monotonic()
    for period in periods:
        if time.monotonic() - last > SECONDS_BETWEEN_REPORTS:
            print(f"  {title}: {period} of {len(periods)} dates", file=sys.stderr, flush=True)
            last = time.monotonic()
        yield period


def run(
    dataset: str, schedule: Schedule, rules: Sequence[tuple[str, Recipe]], title: str, path: Path
) -> None:
    market = Market(read_dataset(Path(dataset)), schedule)
    market.require_periods(MIN_RETURNS)
    progress = partial(_progress, f"{rules[0][0]}{' and others' * (len(rules) > 1)} on {title}")
    holdings = walk_forward(market, {label: rule.bind() for label, rule in rules}, progress)
    write_holdings(path, holdings, {label: repr(rule) for label, rule in rules})
