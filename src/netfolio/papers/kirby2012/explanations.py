"""The experiments that may show why numbers differ, and what they have found."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from netfolio.paper import Experiment, Finding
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


def findings(settings: Settings) -> Iterator[Finding]:
    french = settings.market_factor == "french"
    yield Finding(
        title="Table 5 seems to use French's market factor",
        text="Its caption names the S&P 500, while footnote 19 takes the factors from French's library. The "
        "numbers side with the footnote.",
        experiment=other_reading("market_factor", "index" if french else "french"),
        implied="with French's factor",
        stated="with the S&P 500",
        run_as="implied" if french else "stated",
    )
