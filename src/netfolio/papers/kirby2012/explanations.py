"""The experiments that may show why numbers differ, and what they have found."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from netfolio.paper import Experiment, Finding, Robustness
from netfolio.papers._shared import as_written
from netfolio.papers.kirby2012.settings import Settings
from netfolio.strategies.umve.strategy import Umve
from netfolio.study.evidence import other_reading


def _from_half(part: Any) -> Any:
    return replace(part, least_mean_smoothing=0.5) if isinstance(part, Umve) and part.long_only else part


EXPERIMENTS = [
    Experiment(
        "A longer memory of means",
        "The long-only search keeps the smoothing constant of the means at 0.5 or more.",
        swap=_from_half,
        dear=True,
    ),
    Experiment("Other random draws", "Two other seeds for the search and the bootstrap.", seeds=2, dear=True),
]
AS_WRITTEN = as_written("the market in Table 5 is the S&P 500", market_factor="index")


def robustness(settings: Settings) -> Iterator[Robustness]:
    french = tuple(entry for entry in settings.datasets if entry.is_french)
    part = {"tuning_costs_bp": (max(settings.tuning_costs_bp),), "long_only": False}
    part |= {"prose_risk_aversions": (), "prose_weightings": ()}
    same = (
        "The paper finds the same conclusions. Here the portfolios with short sales are tuned for the "
        "high cost."
    )
    yield Robustness("A risk aversion of 5", same, "section 3.9", part | {"risk_aversion": 5.0})
    if french:
        by_value = part | {"weighting": "value", "datasets": french}
        lower = f"{same} It says that Sharpe ratios on 10Ind fall, and claims significance only on 25SBM."
        yield Robustness("Value-weighted portfolios", lower, "section 3.9", by_value)
    yield Robustness("Separate shrinkage of the two moments", "The paper finds little effect.", "footnote 10")


def findings(settings: Settings) -> Iterator[Finding]:
    french = settings.market_factor == "french"
    yield Finding(
        title="Table 5 seems to use French's market factor",
        text="In the working paper of July 2012 its caption names the S&P 500, while footnote 19 takes the "
        "factors from French's library. The numbers side with the footnote.",
        experiment=other_reading("market_factor", "index" if french else "french"),
        implied="with French's factor",
        stated="with the S&P 500",
        run_as="implied" if french else "stated",
    )
