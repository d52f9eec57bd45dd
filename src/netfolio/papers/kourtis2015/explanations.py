"""The experiments that may show why numbers differ, and what they have found."""

from collections.abc import Iterator

from netfolio.paper import Finding
from netfolio.papers.kourtis2015.settings import Settings
from netfolio.study.evidence import OTHER_DRAWS, other_reading
from netfolio.study.shared_experiments import MIXING_WEIGHT

EXPERIMENTS = [MIXING_WEIGHT, OTHER_DRAWS]


def findings(settings: Settings) -> Iterator[Finding]:
    yield Finding(
        title="3FF seems to hold a total return among excess returns",
        text="The paper works in excess returns, but Table 3 fits a market factor with the risk-free rate "
        "added back. That flatters any portfolio that holds the market, 1/N among them.",
        experiment=other_reading("total_market", not settings.total_market),
        implied="with the total return",
        stated="with the excess return",
        run_as="implied" if settings.total_market else "stated",
    )
    kept = settings.unreachable_target == "cap"
    yield Finding(
        title="MVC seems to break its ban on short sales",
        text="No long-only portfolio reaches a target above every asset's mean, and the paper does not say "
        "what it did then. Its numbers fit one that keeps the target and sells short as little as it "
        "can, as a solver may do unnoticed when a problem has no solution.",
        experiment=other_reading("unreachable_target", "least-short" if kept else "cap"),
        implied="with those short sales",
        stated="with the ban kept",
        run_as="stated" if kept else "implied",
    )
