"""What a dataset says when the panel gives less than a paper asks for."""

import numpy as np

from netfolio.data.dataset import Provenance
from netfolio.data.stocks.panel_file import StoredPanel
from netfolio.errors import ConfigError, DataError
from netfolio.prose import joined


def month_span(start: str, end: str) -> tuple[np.datetime64, np.datetime64]:
    """The first and last month of a sample."""
    if start > end:
        raise ConfigError(f"The sample starts in {start}, after its end in {end}. Put the months in order.")
    return np.datetime64(start, "M"), np.datetime64(end, "M")


def too_little(panel: StoredPanel, start: str, end: str, need: str) -> DataError:
    """The error for a panel that cannot give the sample at all."""
    names = joined((source.name for source in panel.provenance.sources), most=3)
    return DataError(
        f"The stock data ({names}) runs from {panel.days[0]} to {panel.days[-1]}. The sample from {start} "
        f"to {end} needs {need}. Supply more data, or set stocks.source to simulated."
    )


def clipped(start: str, end: str, months: np.ndarray) -> str:
    """The shortfall, if any, of a sample of these ``months``."""
    span, asked = f"{months[0]} to {months[-1]}", f"{start} to {end}"
    return "" if span == asked else f"The stock data supports {span} only, not {asked}."


def fewer(count: int, asked: int) -> str:
    """The shortfall, if any, of a draw of ``count`` stocks."""
    return f"The stock data supports a draw of {count} stocks only, not {asked}." if count < asked else ""


def provenance_of(panel: StoredPanel, shortfalls: list[str], export: str, *notes: str) -> Provenance:
    """A stand-in if the panel is one or falls short of the paper. ``export`` says what would not."""
    reasons = [reason for reason in (panel.provenance.stand_in, *shortfalls) if reason]
    remedy = f"For the original, put a CRSP export ({export}) in a data folder; see docs/stock-data.md."
    stand_in = " ".join([*reasons, remedy]) if reasons else ""
    return Provenance(panel.provenance.sources, stand_in, panel.provenance.notes + notes)
