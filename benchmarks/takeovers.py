"""``python -m benchmarks.takeovers``: could takeovers be why DCC-NL beats NL on CRSP, but not on survivors?

A firm under a cash bid hardly moves until it is delisted. This plants such firms in the stock data at hand,
and compares the two minimum-variance portfolios of Ledoit and Wolf (2024). The takeovers are made up, so the
result can only suggest a hypothesis. config/takeovers.yaml tests it on CRSP.
"""

import argparse
import tempfile
import time
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from netfolio.arrays import Array
from netfolio.backtest.accounts import keep_ledger
from netfolio.backtest.loop import walk_forward
from netfolio.backtest.market import Market
from netfolio.backtest.schedule import Schedule
from netfolio.data.french.locate import DATA_DIRS
from netfolio.data.stocks.choose_source import StockSettings, find_stock_sources
from netfolio.data.stocks.datasets import largest_stocks
from netfolio.data.stocks.history import History
from netfolio.data.stocks.panel import build_panel
from netfolio.data.stocks.panel_file import FIELDS, StoredPanel, open_panel, write_panel
from netfolio.files import write_text
from netfolio.storage import read_header
from netfolio.strategies.penalised import Penalised

YEAR, STEP, HISTORY = 252, 21, 1260
FIRST_BID, FIRST_DAY = np.datetime64("1999-07-01"), "2000-01-20"
CAP = 0.05
RULES = {"nl": Penalised("nl"), "dcc": Penalised("dcc-nl"), "dcc_capped": Penalised("dcc-nl", max_weight=CAP)}
RESULTS = Path("results/takeovers.csv")


@dataclass(frozen=True)
class Design:
    """A share ``rate`` of firms gets a bid each year, and jumps by ``premium``. For ``days`` its returns are
    then ``calm`` times what they were, and then it is delisted. The last field is ledoit2024's key.
    """

    rate: float = 0.04
    premium: float = 0.25
    calm: float = 0.1
    days: int = 105
    seed: int = 0
    days_before_merger: int = 0


DESIGNS = {
    "no takeovers": Design(rate=0),
    "delisted without a bid": Design(premium=0, calm=1),
    "central": Design(),
    "other firms": Design(seed=1),
    "rarer": Design(rate=0.01),
    "less calm": Design(calm=0.3),
    "calmer": Design(calm=0.05),
    "shorter": Design(days=42),
    "longer": Design(days=189),
    "targets left out": Design(days_before_merger=126),
}


def planted(stock: History, number: int, design: Design) -> History:
    """The stock, cut short by a takeover if it draws one. Designs of one seed and rate hit the same firms."""
    if not design.rate:
        return stock
    wait = np.random.default_rng([design.seed, number]).exponential(YEAR / design.rate)
    bid = int(np.searchsorted(stock.dates, FIRST_BID)) + 1 + int(wait)
    stop = bid + 1 + design.days
    if stop > len(stock.dates):
        return stock
    columns = {name: getattr(stock, name)[:stop].copy() for name in FIELDS}
    columns["returns"][bid] = (1 + columns["returns"][bid]) * (1 + design.premium) - 1
    columns["returns"][bid + 1 :] *= design.calm
    columns["variance"][bid + 1 :] *= design.calm**2
    return replace(stock, exit="merger", **columns)


def _volatility(returns: Array) -> Array:
    """In percent a year, along the last axis."""
    return 100 * np.sqrt(YEAR) * returns.std(axis=-1, ddof=1)


def _standard_error(first: Array, second: Array) -> float:
    """Of the gap in volatility, from a circular bootstrap of quarters."""
    block, count = 3 * STEP, len(first)
    starts = np.random.default_rng(0).integers(count, size=(999, count // block, 1))
    rows = ((starts + np.arange(block)) % count).reshape(len(starts), -1)
    return float(np.std(_volatility(first[rows]) - _volatility(second[rows])))


def measure(panel: StoredPanel, design: Design, size: int) -> dict[str, float]:
    path = panel.path.with_name("planted.parquet")
    stocks = (planted(stock, number, design) for number, stock in enumerate(panel.histories()))
    write_panel(path, stocks, read_header(panel.path))
    dataset = largest_stocks(
        path, first=FIRST_DAY, size=size, stand_in_size=size, days_before_merger=design.days_before_merger
    )
    market = Market(dataset, Schedule(HISTORY, step=STEP, first=FIRST_DAY))
    weights = {name: found.weights.to_numpy() for name, found in walk_forward(market, RULES).items()}
    returns = {name: keep_ledger(market, held)["gross"].to_numpy() for name, held in weights.items()}
    found = {name: float(_volatility(earned)) for name, earned in returns.items()}
    return found | {
        "gap": found["dcc"] - found["nl"],
        "standard_error": _standard_error(returns["dcc"], returns["nl"]),
        "largest_weight": float(np.median(weights["dcc"].max(axis=1))),
        "fewest_stocks": int((weights["nl"] != 0).sum(axis=1).min()),
        "takeovers": len(open_panel(path).mergers),
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.takeovers", description=__doc__)
    parser.add_argument("folders", nargs="*", default=DATA_DIRS, help="where the daily bars are")
    parser.add_argument("--size", type=int, default=300, help="the stocks in the universe (the paper: 1000)")
    arguments = parser.parse_args()
    folders = [Path(folder) for folder in arguments.folders]
    source = find_stock_sources(StockSettings(source="bars"), folders, ["daily"], 0, offline=True)["daily"]
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        build_panel(source, Path(scratch, "bars.parquet"))
        panel = open_panel(Path(scratch, "bars.parquet"))
        for name, design in DESIGNS.items():
            found = measure(panel, design, arguments.size)
            rows.append({"design": name, "data": "stand-in, made-up takeovers", **asdict(design), **found})
            print(name, *(f"{key}={value:.3g}" for key, value in found.items()), flush=True)
    write_text(RESULTS, pd.DataFrame(rows).to_csv(index=False, float_format="%.4g"))
    print(f"{RESULTS}, after {time.process_time():.0f} s of processor time")


if __name__ == "__main__":
    main()
