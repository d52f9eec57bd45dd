"""The words of the paper's page."""

from collections.abc import Iterator

from netfolio.paper import Note
from netfolio.papers._shared import norm_note
from netfolio.papers.kourtis2015.settings import Settings

TITLE = "Kourtis (2015)"
CITATION = (
    "A. Kourtis, A Stability Approach to Mean-Variance Optimization. The Financial Review 50(3), "
    "301-330. Manuscript of January 2015."
)
INTRODUCTION = [
    "Optimised portfolios trade so much that costs wipe out what they gain over equal weights (1/N). "
    "Can they keep the gain and trade as little as 1/N?",
    "The paper makes any strategy stable, by moving only part of the way to its target. The step is as large "
    "as the trades of 1/N. It is taken every month (criterion 1), or only when the target has just beaten "
    "the holdings (criterion 2).",
]


def notes(settings: Settings) -> Iterator[Note]:
    yield Note(
        "Which month pays",
        f"The cost of a trade falls on the month that it {settings.cost_month} (cost_month). The paper's "
        "formula charges the one that it ends; its tables fit the other better.",
    )
    if "3FF" in map(str, settings.datasets):
        kind = "total" if settings.total_market else "excess"
        yield Note(
            f"3FF holds the market's {kind} return",
            "The paper speaks of excess returns. The reading total_market chooses.",
        )
    capped = settings.unreachable_target == "cap"
    rule = "lowers it to the highest" if capped else "keeps it, and sells short as little as it can"
    yield Note(
        "A target that cannot be reached",
        f"Where its target is above every asset's mean, MVC {rule} (unreachable_target).",
    )
    if settings.riskless:
        yield Note(
            "The riskless asset may be held",
            "TP, MV, MVC and 3F have no budget constraint (riskless). The other rules stay fully invested.",
        )
    yield norm_note("NC", settings.norm_search)
    yield Note(
        "The stable step is not capped",
        "A stable portfolio starts at its first target and drifts. Its step may overshoot the target, as "
        "equation 23 allows: only so does Panel B trade exactly as much as 1/N.",
    )
    yield Note(
        "Table 8 asks for at least the target",
        "The paper does not say what it did where no trade reaches the target mean after costs. Here the "
        "portfolio is then held, and any such dates are counted among the fallbacks.",
    )
    yield Note(
        "The test",
        "It is the one that the paper cites, and agrees with Wolf's own program. Why the paper's stars "
        "differ from those of that test is not known.",
    )
    yield Note(
        "Six cells are not compared",
        "Our text copy of the manuscript lost them: ICR in Panel C of Tables 3 and 5. The gap is ours, not "
        "the paper's.",
    )
