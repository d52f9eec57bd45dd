"""The stage ``panel``."""

from pathlib import Path

from netfolio.data.stocks.choose_source import StockSource


def run(source: StockSource, path: Path) -> None:
    from netfolio.data.stocks.panel import build_panel

    build_panel(source, path)
