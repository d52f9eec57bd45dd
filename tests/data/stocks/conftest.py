"""Builders of small panels."""

from itertools import count

import pandas as pd
import pytest

from netfolio.data.stocks.choose_source import StockSettings, find_stock_sources
from netfolio.data.stocks.panel import build_panel
from netfolio.data.stocks.panel_file import FIELDS, open_panel
from netfolio.data.stocks.simulator import simulate


@pytest.fixture
def build(tmp_path):
    """Build and open the panel of some files. A string is the text of a CSV file."""
    numbers = count()

    def saved(file):
        if not isinstance(file, str):
            return str(file)
        path = tmp_path / f"table{next(numbers)}.csv"
        path.write_text("".join(f"{line.strip()}\n" for line in file.strip().splitlines()))
        return str(path)

    def panel(*files, frequency="monthly", rules=None, **settings):
        settings = StockSettings(files=[saved(file) for file in files], **settings)
        path = tmp_path / "panels" / f"{next(numbers)}.parquet"
        downloads = tmp_path / "downloads"
        source = find_stock_sources(settings, [], [frequency], 1, True, download_dir=downloads)[frequency]
        build_panel(source.under(rules) if rules else source, path)
        return open_panel(path)

    return panel


@pytest.fixture(scope="session")
def rows_of():
    """A panel as one long frame."""

    def frame(histories):
        frames = [
            pd.DataFrame({"stock": each.name, **{name: getattr(each, name) for name in FIELDS}})
            for each in histories
        ]
        return pd.concat(frames, ignore_index=True)

    return frame


@pytest.fixture(scope="session")
def firms():
    """Forty stocks at a time over five years, with both kinds of delisting."""
    found = list(simulate(40, "2000-01", "2004-12", 1))
    assert {firm.delisting_code for firm in found} == {None, 231, 574}
    assert {firm.recorded for firm in found if firm.delisting_code == 574} == {True, False}
    return found
