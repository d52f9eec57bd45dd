"""The words of the paper's page."""

from collections.abc import Iterator

from netfolio.paper import Note
from netfolio.papers.kirby2012.settings import Settings

TITLE = "Kirby and Ostdiek (2012)"
CITATION = (
    "C. Kirby and B. Ostdiek, Optimizing the Performance of Sample Mean-Variance Efficient Portfolios. "
    "Working paper, July 2012."
)
INTRODUCTION = [
    "Mean-variance portfolios built from sample moments usually lose to equal weights (1/N) once costs are "
    "paid. Is the fault in the theory, or in how its inputs are tuned?",
    "The paper forecasts means and second moments by exponential smoothing, and forms the "
    "unconditionally mean-variance efficient (UMVE) portfolio. Each month it picks the smoothing, "
    "shrinkage, risk aversion and no-trade region that would have served the investor best so far, "
    "after costs.",
]


def notes(settings: Settings) -> Iterator[Note]:
    yield Note(
        "The live portfolio keeps its own holdings",
        "Under partial adjustment it moves from its own drifted weights, not from those of the path on "
        "which the month's parameters were tuned. With shrinkage, the no-trade distance is measured in the "
        "shrunk second moments.",
    )
    yield Note(
        "The search is ours",
        "The paper does not describe its optimiser. Here each month refines a pool of random candidates, all "
        "proposed from data up to that month. The run's seed draws them, and another seed moves the results; "
        "config/questions.yaml reports how far.",
    )
    market = "French's market factor" if settings.market_factor == "french" else "the S&P 500"
    yield Note(
        "The market in Table 5",
        f"The reading market_factor asks for {market}. The paper's caption names the S&P 500.",
    )
    if settings.long_only:
        yield Note(
            "Table 4 tests against long-only GMV",
            "The benchmark bears the same constraint as the portfolios.",
        )
    yield Note(
        "Returns",
        "Means, volatilities and certainty equivalents are of total returns; Sharpe ratios and regressions, "
        "of excess returns. Tests use the dates that both series have.",
    )
