"""The experiments that may show why numbers differ, and what they have found."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from netfolio.paper import Check, Claim, Experiment, Finding, Robustness
from netfolio.papers._shared import as_written
from netfolio.papers.olivares2018.portfolios import STRATEGIES, Design
from netfolio.papers.olivares2018.settings import Settings
from netfolio.papers.olivares2018.tables import cell
from netfolio.study.evidence import OTHER_DRAWS

EXPERIMENTS = [OTHER_DRAWS]
AS_WRITTEN = as_written("French's portfolios start in July 1963", start="1963-07")
LATE_START = Finding(
    title="The sample seems to start six years later than stated",
    text="The authors' manuscript gives July 1963. Its tables fit July 1969, when the last of the 48 "
    "industries begins. We have not seen the authors' data, or the journal's version.",
    experiment=Experiment("The stated start", "French's portfolios from July 1963.", {"start": "1963-07"}),
    implied="from 1969",
    stated="from 1963",
    run_as="implied",
)


def robustness(settings: Settings) -> Iterator[Robustness]:
    similar = "The paper finds qualitatively similar results."
    yield Robustness(
        "Calibrating the Sharpe ratio",
        f"{similar} We take the cost of a trade off every month of a fold. That hardly moves a variance, but "
        "makes this criterion shun trading, so a failure here may come from our reading.",
        "footnote 4",
        {"criterion": "sharpe"},
    )
    yield Robustness("Calibrating the type of penalty too", similar, "footnote 4", {"choose_cost_type": True})
    yield Robustness(
        "Generalised cross-validation",
        f"{similar} It cites Fu (1998) and gives no details, so the criterion is our reading: the variance "
        "in sample, inflated for the effective number of parameters of the trade. It chooses the type too.",
        "footnote 4",
        {"criterion": "gcv", "choose_cost_type": True},
    )
    stocks = tuple(entry for entry in settings.datasets if entry.path == "CRSP")
    for count in (50, 100) if stocks else ():
        changed = {"stock_count": count, "datasets": stocks}
        yield Robustness(f"{count} stocks", "The paper finds the ranking robust.", "footnote 2", changed)


def lottery(design: Design) -> Claim:
    checks = []
    for sample, panel, label in product(design.samples, "CD", STRATEGIES):
        tuned = cell(design, "net_sharpe", sample, panel, label)
        quantity = replace(tuned.quantity, portfolios=(design.lottery(sample, panel, label),))
        drawn = replace(tuned.at(table="random"), quantity=quantity, test=None)
        checks.append(Check(f"{sample.label}, {label}, Panel {panel}", tuned, ">", drawn))
    how = (
        "The paper does not ask this. Each calibrated policy is set against a twin that draws its limit each "
        "month, with equal chances, from the same candidates."
    )
    return Claim("Does cross-validation beat a random turnover limit?", checks, where=how)
