"""The words of the paper's page."""

from collections.abc import Iterator

from netfolio.paper import Note
from netfolio.papers.ledoit2024.settings import Settings

TITLE = "Ledoit and Wolf (2024)"
CITATION = (
    "O. Ledoit and M. Wolf, Markowitz Portfolios under Transaction Costs. Quarterly Review of Economics "
    "and Finance 100 (2025), 101962. The numbers are those of Working Paper 420, University of Zurich, "
    "September 2024."
)
UNITS = {
    "period-percent": "costs in percent against the variance of a holding period in percent squared",
    "daily-percent": "costs in percent against the variance of a day in percent squared",
    "daily-mixed": "costs in decimals against the variance of a day in percent squared",
}
INTRODUCTION = [
    "Trading costs are usually subtracted after a portfolio has been chosen, at one rate for all "
    "stocks. What is gained by putting each stock's own cost into the optimisation?",
    "The paper infers each stock's spread from its volatility, and adds the cost of trading, times "
    "a penalty λ, to the variance. It does so for minimum-variance and momentum portfolios of the "
    "largest US stocks, with a static (NL) and a dynamic (DCC-NL) covariance matrix.",
    "We fitted the scale of λ. The paper does not fix its units, and by default we use those under which "
    "turnover falls with λ as it does in print. So that agreement is no evidence for the paper.",
]


def notes(settings: Settings) -> Iterator[Note]:
    yield Note(
        "The units of the penalty",
        f"The paper does not state them. Here λ weighs {UNITS[settings.penalty_units]} (penalty_units). "
        "We chose the default by its fit to the printed turnovers of NL. The first portfolio ignores the "
        "penalty.",
    )
    yield Note(
        "The first day",
        f"The first return is asked for on {settings.first_day} (first_day). The paper's dates span one day "
        "more than its 275 months of 21; starting on 2000-01-20 ends on its last day.",
    )
    horizon = "the next day" if settings.forecast == "next" else "the mean over the holding period"
    yield Note("The forecast of DCC-NL", f"It is of {horizon} (forecast).")
    yield Note(
        "Two slips in the prose",
        "The paper gives two counts of daily returns and two lengths of the NL window. The defaults are "
        "those that agree with its tables and dates.",
    )
    flat = ", ".join(entry.label for entry in settings.datasets if entry.path != "CRSP" and not entry.costs)
    if flat:
        yield Note("Flat costs", f"Every asset of {flat} costs {settings.cost_bp:g} bp to trade (cost_bp).")
    if "CRSP" not in map(str, settings.datasets):
        return
    yield Note(
        "The universe looks ahead",
        "By the paper's rule, a stock must have returns throughout the coming holding period. Strategies "
        "see no future return, but the choice of stocks does use that fact.",
    )
    yield Note(
        "Two departures in the data",
        "Gaps in a stock's history are filled with French's market return, or without that "
        "file the stocks' mean, where it uses the S&P 500. The risk-free rate is French's one-month bill, "
        "where it uses CRSP's four-week series.",
    )
