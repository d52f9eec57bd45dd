"""The experiments that may show why numbers differ, and what they have found."""

from dataclasses import replace
from itertools import product

from netfolio.paper import Check, Claim, Experiment, Finding
from netfolio.papers.olivares2018.portfolios import STRATEGIES, Design
from netfolio.papers.olivares2018.tables import cell
from netfolio.study.evidence import OTHER_DRAWS

EXPERIMENTS = [OTHER_DRAWS]
LATE_START = Finding(
    title="The sample seems to start six years later than stated",
    text="The paper gives July 1963. Its tables fit July 1969, when the last of the 48 industries begins.",
    experiment=Experiment("The stated start", "French's portfolios from July 1963.", {"start": "1963-07"}),
    implied="from 1969",
    stated="from 1963",
    run_as="implied",
)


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
