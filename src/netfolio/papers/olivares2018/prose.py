"""The words of the paper's page."""

from collections.abc import Iterator

from netfolio.paper import Note
from netfolio.papers.olivares2018.settings import Settings

TITLE = "Olivares-Nadal and DeMiguel (2018)"
CITATION = (
    "A. V. Olivares-Nadal and V. DeMiguel, Technical Note: A Robust Perspective on Transaction Costs in "
    "Portfolio Optimization. Operations Research 66(3), 733-739. Manuscript with its online companion."
)
INTRODUCTION = [
    "A penalty on trading saves costs, and it also guards against estimation error. So should the penalty "
    "be the cost that is really paid?",
    "The paper shows that a problem with trading costs is also a robust problem, a regularised regression "
    "and a Bayesian problem. It therefore calibrates the penalty each month by cross-validation, and "
    "compares that with ignoring costs and with using the nominal cost, the one that is paid.",
]


def notes(settings: Settings) -> Iterator[Note]:
    if any(entry.is_french and not entry.start for entry in settings.datasets):
        yield Note(
            "The start of the sample",
            f"French's portfolios are taken from {settings.start} (start). The paper states 1963-07; its "
            "tables fit 1969-07.",
        )
    yield Note(
        "Returns are total, not excess",
        "So these Sharpe ratios cannot be set beside those of the other papers.",
    )
    yield Note(
        "Risk aversion is not stated",
        f"It is taken to be {settings.risk_aversion:g} for all datasets (risk_aversion).",
    )
    yield Note(
        "Which month pays",
        f"The cost of a trade falls on the month that it {settings.cost_month} (cost_month). The paper gives "
        "no formula.",
    )
    weight = "half the risk aversion, as problem (1) does" if settings.scaled_variance else "one"
    yield Note(
        "Minimum variance with nominal costs",
        f"Panel B weighs the variance against the cost by {weight} (scaled_variance).",
    )
    yield Note(
        "Cross-validation",
        "The folds are contiguous. Each trades from today's holdings to a portfolio estimated without it, "
        "and the cost of that trade is taken off each of its returns. Every policy starts from the "
        "portfolio that ignores costs.",
    )
    if "CRSP" in map(str, settings.datasets):
        free = (
            "Every policy starts afresh, and that trade is neither charged nor counted (free_restart). Most "
            "published turnovers are below what it would add."
        )
        paid = (
            "Those that leave are sold and the new ones bought, at a cost (free_restart). No small trade "
            "can do that, so the calibrated policies start afresh."
        )
        yield Note("Stocks are redrawn each April", free if settings.free_restart else paid)
    yield Note(
        "The printed stars seem reversed",
        "The largest differences carry one star in the paper, and its test may be one-sided. Published "
        "stars are shown as printed; the replicated ones follow the usual scale, with their p-values.",
    )
