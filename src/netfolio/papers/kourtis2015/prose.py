"""The words of the paper's page."""

from netfolio.paper import Note

TITLE = "Kourtis (2015)"
CITATION = (
    "A. Kourtis, A Stability Approach to Mean-Variance Optimization. The Financial Review 50(3), "
    "301-330. Manuscript of January 2015."
)
INTRODUCTION = [
    "Sample-based portfolios trade so much that costs wipe out what they gain over equal weights. "
    "Can they keep their efficiency and trade as little as 1/N?",
    "The paper penalises the distance from current holdings, which moves any strategy only part of "
    "the way to its target. The step is set so that turnover equals that of 1/N (criterion 1), or "
    "is taken only when the target beat the holdings in the last period (criterion 2).",
]
NOTES = [
    Note(
        "The paper finds more significance",
        "Its Sharpe ratios are mostly reproduced, but many of its stars are not. The test here is the one "
        "that it cites, and agrees with Wolf's own program. One-sided, unstudentised and normal tests do "
        "not fit better, so the cause is unknown.",
    ),
    Note(
        "3FF holds the market's total return",
        "The paper speaks of excess returns, but Table 3 is reproduced only with the risk-free rate added "
        "back to the market factor. That flatters every Sharpe ratio in it. The setting total_market turns "
        "this off.",
    ),
    Note(
        "The stable step is not capped",
        "A stable portfolio starts at its first target and drifts. Its step may overshoot the target, as "
        "equation 23 allows: only so does Panel B trade exactly as much as 1/N.",
    ),
    Note(
        "Table 8 asks for at least the target",
        "In most months no trade reaches the target mean after costs, and the paper does not say what it "
        "then did. Here the portfolio is held, and those months are counted among the fallbacks.",
    ),
    Note(
        "Six cells have no published value",
        "They are illegible in the manuscript: ICR in Panel C of Tables 3 and 5.",
    ),
]
