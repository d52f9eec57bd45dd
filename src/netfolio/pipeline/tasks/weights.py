"""The stage ``weights``: one walk forward for a family of strategies."""

import os
import sys
import time
from collections.abc import Iterator, Mapping
from pathlib import Path

from netfolio.backtest.loop import walk_forward
from netfolio.backtest.market import Market
from netfolio.backtest.schedule import Schedule
from netfolio.backtest.weights_file import write_holdings
from netfolio.data.dataset_file import read_dataset
from netfolio.inference.differences import MIN_RETURNS
from netfolio.pipeline.tasks import TITLE_VARIABLE
from netfolio.recipe import bound
from netfolio.strategies.window import Strategy
from netfolio.threads import granted
from netfolio.values import describe

SECONDS_BETWEEN_REPORTS = 30
MANY_ASSETS = 250  # with fewer, threads would only wait for the interpreter


def _progress(periods: range) -> Iterator[int]:
    """Whole lines, since several jobs share the terminal."""
    last = time.monotonic()
    for period in periods:
        if time.monotonic() - last > SECONDS_BETWEEN_REPORTS:
            print(
                f"  {os.environ.get(TITLE_VARIABLE)}: {period} of {len(periods)} dates",
                file=sys.stderr,
                flush=True,
            )
            last = time.monotonic()
        yield period


def run(dataset: str, schedule: Schedule, rules: Mapping[str, Strategy], tolerant: bool, path: Path) -> None:
    market = Market(read_dataset(Path(dataset)), schedule)
    market.require_periods(MIN_RETURNS)
    threads = granted() if len(market.assets) >= MANY_ASSETS else 1
    holdings = walk_forward(
        market, {label: bound(rule) for label, rule in rules.items()}, _progress, tolerant, threads
    )
    write_holdings(path, holdings, {label: describe(rule) for label, rule in rules.items()})
