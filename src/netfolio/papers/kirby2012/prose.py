"""The words of the paper's page."""

from netfolio.paper import Note

TITLE = "Kirby and Ostdiek (2012)"
CITATION = (
    "C. Kirby and B. Ostdiek, Optimizing the Performance of Sample Mean-Variance Efficient Portfolios. "
    "Working paper, July 2012."
)
INTRODUCTION = [
    "Mean-variance portfolios built from sample moments usually lose to 1/N once costs are paid. Is "
    "the fault in the theory, or in how its inputs are tuned?",
    "The paper forecasts means and second moments by exponential smoothing, and forms the "
    "unconditionally mean-variance efficient (UMVE) portfolio. Each month it picks the smoothing, "
    "shrinkage, risk aversion and no-trade region that would have served the investor best so far, "
    "after costs.",
]
NOTES = [
    Note(
        "The live portfolio keeps its own holdings",
        "Under partial adjustment it moves from its own drifted weights, not from those of the path on "
        "which the month's parameters were tuned. With shrinkage, the no-trade distance is measured in the "
        "shrunk second moments.",
    ),
    Note(
        "The search is ours",
        "The paper does not describe its optimiser. Here each month refines a pool of random "
        "candidates, all proposed from data up to that month. The objective has many local peaks of nearly "
        "equal height.",
    ),
    Note(
        "Table 5 uses French's market factor",
        "Its caption names the S&P 500, but with that index every SMB loading comes out too high. With "
        "French's market factor the table is reproduced. The setting market_factor restores the caption's "
        "choice.",
    ),
    Note("Table 4 tests against long-only GMV", "The benchmark bears the same constraint as the portfolios."),
    Note(
        "A shorter stand-in starts later",
        "The S&P 500's row still covers the paper's dates. Tests use the dates that both series have.",
    ),
    Note(
        "Returns",
        "Means, volatilities and certainty equivalents are of total returns; Sharpe ratios and regressions, "
        "of excess returns.",
    ),
]
