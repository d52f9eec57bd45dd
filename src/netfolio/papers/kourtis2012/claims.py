"""What the paper claims, as comparisons of its cells."""

from typing import Literal

from netfolio.paper import Check, Claim
from netfolio.papers.kourtis2012.portfolios import Design
from netfolio.papers.kourtis2012.tables import Metric, cell


def _checks(d: Design, metric: Metric, label: str, relation: Literal["<", ">"], other: str) -> list[Check]:
    return [Check(x.label, cell(d, metric, x, label), relation, cell(d, metric, x, other)) for x in d.samples]


def all_claims(d: Design) -> list[Claim]:
    return [
        Claim(
            "Shrinking the inverse (ICVAR_IF) gives a lower variance than GMV.",
            _checks(d, "variance", "ICVAR_IF", "<", "GMV"),
        ),
        Claim("ICVAR_IF has a lower variance than 1/N.", _checks(d, "variance", "ICVAR_IF", "<", "1/N")),
        Claim(
            "Tuning on the last return (ICRET_IF) gives a higher Sharpe ratio than 1/N.",
            _checks(d, "sharpe", "ICRET_IF", ">", "1/N"),
        ),
        Claim(
            "Sample mean-variance has a lower certainty equivalent than GMV.",
            _checks(d, "cer", "MEAN", "<", "GMV"),
        ),
    ]
