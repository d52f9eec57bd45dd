"""The experiments that may show why numbers differ, and what they have found."""

from collections.abc import Iterator

from netfolio.paper import Finding, Robustness
from netfolio.papers._shared import as_written
from netfolio.papers.kourtis2015.settings import Settings
from netfolio.study.evidence import OTHER_DRAWS, other_reading
from netfolio.study.shared_experiments import MIXING_WEIGHT

EXPERIMENTS = [MIXING_WEIGHT, OTHER_DRAWS]
AS_WRITTEN = as_written(
    "3FF holds the market's excess return, and a trade is paid in the month that it ends",
    total_market=False,
    cost_month="ends",
)


def robustness(settings: Settings) -> Iterator[Robustness]:
    same = "The paper finds its conclusions unchanged."
    yield Robustness(
        "A riskless asset",
        f"{same} It gives no details. Here TP, MV, MVC and 3F lose their budget constraint and hold the rest "
        "in cash; the minimum-variance rules keep it, or they would hold nothing else.",
        "footnote 3",
        {"riskless": True},
    )
    yield Robustness("A cost of 50 bp", same, "footnote 8, section 5.4", {"cost_bp": 50.0})
    insensitive = "The paper finds its conclusions not significantly sensitive to this."
    yield Robustness("A window of five years", insensitive, "section 5.4", {"window": 60})
    daily = tuple(entry for entry in settings.datasets if entry.path in ("3FF", "10Ind"))
    if daily:
        text = f"{insensitive} Here it runs on the daily files of 3FF and 10Ind alone."
        yield Robustness("Daily trading", text, "section 5.4", {"frequency": "daily", "datasets": daily})
    for aversion in (1.0, 10.0):
        text = "The paper finds no important change, and does not say which values it tried."
        yield Robustness(
            f"A risk aversion of {aversion:g} in 3F", text, "footnote 9", {"risk_aversion": aversion}
        )


def findings(settings: Settings) -> Iterator[Finding]:
    yield Finding(
        title="The three-factor results fit a market that includes the risk-free rate",
        text="The manuscript of January 2015 works in excess returns, but its Table 3 fits a market factor "
        "with the risk-free rate added back. That flatters any portfolio that holds the market, 1/N among "
        "them. We have not seen the author's data, or the journal's version.",
        experiment=other_reading("total_market", not settings.total_market),
        implied="with the total return",
        stated="with the excess return",
        run_as="implied" if settings.total_market else "stated",
    )
    kept = settings.unreachable_target == "cap"
    yield Finding(
        title="A few numbers of the long-only portfolio MVC fit one that sells short at times",
        text="No long-only portfolio reaches a target above every asset's mean, and the paper does not say "
        "what it did then. A few of the 2015 manuscript's numbers fit one that keeps the target and sells "
        "short as little as it can, as a solver may when a problem has no solution. A rule that we have not "
        "tried may fit them as well, and we have not seen the author's code.",
        experiment=other_reading("unreachable_target", "least-short" if kept else "cap"),
        implied="with those short sales",
        stated="with the ban kept",
        run_as="stated" if kept else "implied",
    )
