"""Why some numbers differ from the published ones."""

from netfolio.paper import Gap

GAPS = [
    Gap(
        "Leverage without limit",
        "With short sales and many assets, the mean-variance portfolios hold many times their wealth, and "
        "some lose all of it. Drifted weights are divided by what is left, so a small revision of one "
        "return changes all that follows. These numbers also move widely from one vintage of the data to "
        "another.",
        {"strategy": "MEANVAR", "dataset": "25FF|48Ind"},
    ),
    Gap(
        "Drifting short positions",
        "A portfolio of many assets that hardly trades lets its short positions grow for decades. Its risk "
        "then depends on the first weights and on a few late months, and it too changes with the vintage.",
        {"strategy": "MINVAR", "dataset": "48Ind"},
    ),
    Gap(
        "Long-only solutions",
        "These solves agree with cvxpy, and the same code reproduces the long-only portfolios of Kourtis, "
        "Dotsis and Markellos. On 48Ind the published variance is well above that of the exact solution, "
        "which suggests a solver that stopped early; that cannot be confirmed.",
        {"strategy": ".*_cons"},
    ),
    Gap(
        "Near the tolerance",
        "Variances are printed to two significant digits, and a tail quantile or a cross-validated choice "
        "turns on a few months, which later vintages revise.",
        {"dataset": "6FF|10Ind"},
    ),
]
