"""Why some numbers differ from the published ones."""

from netfolio.paper import Gap

GAPS = [
    Gap(
        "Long-only portfolios: several peaks",
        "Without short sales the objective has distant peaks of almost the same height, and the best one "
        "changes from month to month. The search here is checked against an independent multi-start "
        "optimiser; one that stays near last month's peak would trade differently.",
        {"strategy": "UMVE_long"},
    ),
    Gap(
        "A flat objective",
        "The no-trade distance and the effective risk aversion can move far for a tiny change in the "
        "objective. So their extremes, and turnover under partial adjustment, depend on where an optimiser "
        "stops.",
        {"strategy": "UMVE", "metric": "turnover|(psi|delta|rho|phi).*"},
    ),
]
