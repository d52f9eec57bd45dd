"""Any strategy on a shorter window than its neighbours'."""

from dataclasses import replace

from netfolio.arrays import Array
from netfolio.strategies.window import Decision, Strategy, Window


def on_last(window: Window, held: Array | None, strategy: Strategy, rows: int) -> Array | Decision:
    return strategy(replace(window, returns=window.returns[-rows:], _shared={}), held)
