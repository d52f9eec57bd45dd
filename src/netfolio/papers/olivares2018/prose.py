"""The words of the paper's page."""

from netfolio.paper import Note

TITLE = "Olivares-Nadal and DeMiguel (2018)"
CITATION = (
    "A. V. Olivares-Nadal and V. DeMiguel, Technical Note: A Robust Perspective on Transaction Costs in "
    "Portfolio Optimization. Operations Research 66(3), 733-739. Manuscript with its online companion."
)
INTRODUCTION = [
    "A portfolio problem with trading costs is also a robust problem, a regularised regression and "
    "a Bayesian problem. If costs guard against estimation error, should the penalty be the cost "
    "that is really paid?",
    "The paper treats the penalty as a parameter. Each month, cross-validation picks how much to "
    "trade under a proportional or a quadratic penalty. These policies are compared with ignoring "
    "costs, and with charging their nominal value.",
]
NOTES = [
    Note(
        "The sample starts later than stated",
        "The paper gives July 1963. Its tables are reproduced, on all four French datasets, by a sample "
        "that starts in July 1969, when the last of the 48 industries begins. The setting start restores "
        "the stated date.",
    ),
    Note(
        "Returns are total, not excess",
        "So the Sharpe ratios here are higher than those of the other papers.",
    ),
    Note("Risk aversion is not stated", "One value, the setting risk_aversion, serves all datasets."),
    Note(
        "Cross-validation",
        "The folds are contiguous. Each trades from today's holdings to a portfolio estimated without it, "
        "and the cost of that trade is taken off each of its returns. Every policy starts from the "
        "portfolio that ignores costs.",
    ),
    Note(
        "Stocks are redrawn at a cost",
        "Each April the stocks that leave are sold and the new ones bought. No small trade can do that, so "
        "the calibrated policies start again from the portfolio that ignores costs, and pay for the whole "
        "change.",
    ),
    Note(
        "The printed stars seem reversed",
        "The largest differences carry one star in the paper, and its test may be one-sided. Published "
        "stars are shown as printed; the replicated ones follow the usual scale, with their p-values.",
    ),
]
