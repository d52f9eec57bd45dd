"""The words of the paper's page."""

from netfolio.paper import Note

TITLE = "Ledoit and Wolf (2024)"
CITATION = (
    "O. Ledoit and M. Wolf, Markowitz Portfolios under Transaction Costs. Working Paper 420, Department "
    "of Economics, University of Zurich, September 2024."
)
INTRODUCTION = [
    "Trading costs are usually subtracted after a portfolio has been chosen, at one rate for all "
    "stocks. What is gained by putting each stock's own cost into the optimisation?",
    "The paper infers each stock's spread from its volatility, and adds the cost of trading, times "
    "a penalty λ, to the variance. It does so for minimum-variance and momentum portfolios of the "
    "largest US stocks, with a static (NL) and a dynamic (DCC-NL) covariance matrix.",
]
NOTES = [
    Note(
        "The units of the penalty",
        "The paper does not state them. Its turnovers are reproduced when λ weighs costs in percent against "
        "the variance of a holding period in percent squared. The first portfolio ignores the penalty.",
    ),
    Note(
        "Two slips in the prose",
        "The paper gives two counts of daily returns and two lengths of the NL window. Those that agree "
        "with its tables and dates are used.",
    ),
    Note(
        "The universe looks ahead",
        "By the paper's rule, a stock must have returns throughout the coming holding period. Strategies "
        "see no future return, but the choice of stocks does use that fact.",
    ),
]
