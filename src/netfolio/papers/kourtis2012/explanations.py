"""The experiments that may show why numbers differ, and what they have found."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from netfolio.estimators.estimation_risk import min_variance_cost, required_observations
from netfolio.inference.hac import normal_tail
from netfolio.paper import Experiment, Finding, Robustness
from netfolio.papers._shared import as_written
from netfolio.papers.kourtis2012.settings import Settings
from netfolio.study.evidence import OTHER_DRAWS, other_reading
from netfolio.study.shared_experiments import MIXING_WEIGHT

# For each heading (mean in percent, risk aversion): the mean, risk aversion and share of utility in print.
IN_TABLE_2 = {(5, 1): (5, 1, 0.25), (5, 3): (5, 1, 1), (10, 1): (5, 3, 0.25), (10, 3): (5, 3, 1)}
IN_TABLE_3 = {(5, 1): (5, 1, 0.25), (5, 3): (10, 1, 0.25), (10, 1): (5, 3, 0.25), (10, 3): (10, 3, 0.25)}


def _as_printed(part: Any) -> Any:
    if not isinstance(part, partial) or part.func not in (min_variance_cost, required_observations):
        return part
    table = IN_TABLE_2 if part.func is min_variance_cost else IN_TABLE_3
    printed = table.get((round(part.keywords["mean"] * 1200, 9), part.keywords["risk_aversion"]))
    if printed is None:
        return part
    return partial(part, mean=printed[0] / 1200, risk_aversion=printed[1], share=printed[2])


def _slipped(part: Any) -> Any:
    stationary = isinstance(part, partial) and part.keywords.get("method") == "stationary"
    return partial(part, method="slipped") if stationary else part


EXPERIMENTS = [MIXING_WEIGHT, OTHER_DRAWS]
AS_WRITTEN = as_written("16Int ends in December 2008", countries_end="2008-12")
ROBUSTNESS = [
    Robustness(
        "A window of ten years", "The paper reports comparable conclusions.", "footnote 17", {"window": 120}
    )
]


def findings(settings: Settings) -> Iterator[Finding]:
    yield Finding(
        title="Tables 2 and 3 of the 2011 manuscript are misprinted",
        text="Their numbers for minimum variance do not follow from equations 12 and 13 at the printed "
        "headings. They follow exactly once some headings are exchanged and some utilities are divided by "
        "four. We read a text copy of the manuscript of September 2011, and have not seen whether the "
        "journal's version corrects them.",
        experiment=Experiment(
            "Exchanged headings", "The formulas as Tables 2 and 3 seem to use them.", swap=_as_printed
        ),
        implied="after that change",
        stated="by the printed formulas",
        run_as="stated",
        proved=True,
    )
    # A share 1 - 1 / block of the months stays in place, and adds nothing to the spread of the draws.
    size = 2 * normal_tail(1.959964 * (1 - (1 - 1 / settings.block) ** 2) ** 0.5)
    yield Finding(
        title="The p-values of variances and certainty equivalents seem too small",
        text="The 2011 manuscript's p-values fit a stationary bootstrap with one error of indexing: "
        "a block goes on with the row's own month, not the next. In large samples that rejects a true null "
        f"{size:.0%} of the time at the 5% level. We have not seen the authors' code, so the cause may be "
        "another. Our own test departs from their text, which calls the bootstrap studentised. The tests of "
        "Sharpe ratios are not affected.",
        experiment=Experiment(
            "A slipped bootstrap", "Blocks that go on with the row's own month.", swap=_slipped
        ),
        implied="with that error",
        stated="without it",
        run_as="stated",
    )
    early = settings.countries_end == "2007-12"
    yield Finding(
        title="The data on 16 countries seem to end a year before the stated date",
        text="Table 5 of the 2011 manuscript ends them in December 2008. Its numbers fit a sample that stops "
        "before that year's crash; French's country file of mid-2008 ended in 2007. Ours is a much later "
        "file than the authors could have used.",
        experiment=other_reading("countries_end", "2008-12" if early else "2007-12"),
        implied="ending in 2007",
        stated="ending in 2008",
        run_as="implied" if early else "stated",
    )
