"""The benchmarks' data, from the default data folders or, failing that, from stand-ins."""

import tempfile
from functools import cache
from pathlib import Path

import pandas as pd

from netfolio.config.model import parse_config
from netfolio.data.dataset import Dataset
from netfolio.data.french.loading import load
from netfolio.data.french.locate import Locator
from netfolio.data.source import FrenchFile, Weighting
from netfolio.data.stocks.choose_source import StockSettings, find_stock_sources
from netfolio.data.stocks.datasets import largest_stocks
from netfolio.data.stocks.panel import build_panel

CONFIG = parse_config({})
_stand_ins: list[bool] = []


def used_stand_ins() -> bool:
    """Whether any was loaded since the last call."""
    used = any(_stand_ins)
    _stand_ins.clear()
    return used


def french(name: str, start: str, end: str, weighting: Weighting = "value") -> pd.DataFrame:
    locator = Locator(
        data_dirs=CONFIG.data_dirs,
        download_dir=CONFIG.download_dir,
        archive_url=CONFIG.archive_url,
        offline=True,
    )
    found = locator.locate(FrenchFile(name, start, end, weighting))
    _stand_ins.append(not found.path)
    return load(found, start, end, weighting)[0]


@cache
def _stocks() -> tuple[Dataset, bool]:
    settings = StockSettings(simulated_stocks=1300, simulated_start="2014-01", simulated_end="2019-12")
    source = find_stock_sources(settings, [Path(folder) for folder in CONFIG.data_dirs], ["daily"], 0, True)[
        "daily"
    ]
    with tempfile.TemporaryDirectory() as folder:
        build_panel(source, panel := Path(folder, "panel.parquet"))
        return largest_stocks(
            panel, "2014-01", "2019-12", "2019-09-03", stand_in_size=1000
        ), source.kind == "simulated"


def thousand_stocks() -> Dataset:
    """Three holding periods of late 2019."""
    dataset, simulated = _stocks()
    _stand_ins.append(simulated)
    return dataset
