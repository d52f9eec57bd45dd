"""What a dataset says when the panel gives less than a paper asks for."""

import numpy as np

from netfolio.data.dataset import Provenance
from netfolio.data.stocks.panel_file import StoredPanel
from netfolio.errors import ConfigError, DataError
from netfolio.prose import joined

REAL_STOCKS = (
    'For real stocks, run: make ARGS="--configfile config/real-stocks.yaml". It downloads, once, Yahoo '
    "Finance's daily bars of 502 surviving members of the S&P 500 from a copy on GitHub, about 260 MB."
)
UNPUBLISHED_DRAW = "The paper does not name the stocks that it drew, so no draw can be scored against it."


def month_span(start: str, end: str) -> tuple[np.datetime64, np.datetime64]:
    """The first and last month of a sample."""
    if start > end:
        raise ConfigError(f"The sample starts in {start}, after its end in {end}. Put the months in order.")
    return np.datetime64(start, "M"), np.datetime64(end, "M")


def too_little(panel: StoredPanel, start: str, end: str, need: str) -> DataError:
    """The error for a panel that cannot give the sample at all."""
    names = joined((source.name for source in panel.provenance.sources), most=3)
    if panel.members is not None:
        need += ", among the members that stocks.members lists"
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


def provenance_of(
    panel: StoredPanel, shortfalls: list[str], export: str, *notes: str, unpublished: bool = False
) -> Provenance:
    """A stand-in if the panel is one or falls short of the paper. ``export`` says what would not.

    Where the paper's stocks are ``unpublished``, nothing gives the original.
    """
    reasons = [reason for reason in (panel.provenance.stand_in, *shortfalls) if reason]
    if panel.kind == "simulated":
        reasons.insert(1, REAL_STOCKS)
    if reasons:
        goal = "For a nearer stand-in" if unpublished else "For the original"
        reasons.append(f"{goal}, put a CRSP export ({export}) in a data folder; see docs/stock-data.md.")
    if unpublished:
        reasons.append(UNPUBLISHED_DRAW)
    return Provenance(panel.provenance.sources, " ".join(reasons), panel.provenance.notes + notes)
