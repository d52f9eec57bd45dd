"""What the paper claims, where, and how strongly."""

from collections.abc import Sequence
from itertools import product

from netfolio.paper import Check, Claim
from netfolio.papers.kourtis2015.portfolios import Design
from netfolio.papers.kourtis2015.tables import cell, gain_cell, proposition_table
from netfolio.study.evidence import Relation

RECENT = ("NC", "3F", "VT", "ICV", "ICR")
# The strategies that section 3.10.3 finds the most unstable, and those that it finds to cut MIN's turnover.
UNSTABLE, STEADY = ("TP", "NC", "3F", "ICR"), ("LW", "VT", "ICV")
PRECISION = 1e-6


def _checks(
    design: Design, metric: str, panels: str, relation: Relation, other: str = "", labels: Sequence[str] = ()
) -> list[Check]:
    """Each strategy in ``panels`` against itself in the ``other`` panel, or else against 1/N."""
    if metric == "net_sharpe" and not design.cost:
        return []
    checks = []
    for sample, panel, label in product(design.samples, panels, labels or design.labels):
        left = cell(design, sample, panel, label, metric)
        right = cell(design, sample, other, label if other else "1/N", metric)
        checks.append(Check(f"{sample.label}, {label}, Panel {panel}", left, relation, right))
    return checks


def _larger_gains(design: Design) -> list[Check]:
    checks = []
    for sample, panel, *labels in product(design.samples, "BC", UNSTABLE, STEADY) if design.cost else ():
        left, right = (gain_cell(design, sample, panel, label) for label in labels)
        checks.append(Check(f"{sample.label}, {' against '.join(labels)}, Panel {panel}", left, ">", right))
    return checks


def _originals(design: Design) -> list[Claim]:
    return [
        Claim(
            "Before costs, NC, 3F, VT, ICV and ICR beat 1/N in most cases.",
            _checks(design, "sharpe", "A", ">", labels=RECENT),
            where="abstract, section 3.10.2",
        ),
        Claim(
            "After costs, the strategies that are known to beat 1/N before them fall behind it.",
            _checks(design, "net_sharpe", "A", "<", labels=RECENT),
            where="abstract",
            note="The abstract names none; these are the five that section 3.10.2 finds to beat 1/N before "
            "costs. Section 3.10.3 itself excepts VT, and singles out NC, 3F and ICR. The abstract says "
            "heavily; only the sign is judged.",
            beside=[
                Claim(
                    "For NC, 3F and ICR alone",
                    _checks(design, "net_sharpe", "A", "<", labels=[x for x in RECENT if x in UNSTABLE]),
                )
            ],
        ),
        Claim(
            "After costs, most of the original strategies trail 1/N.",
            _checks(design, "net_sharpe", "A", "<"),
            where="sections 1 and 6",
        ),
        Claim(
            "All the original strategies but VT trade more than 1/N.",
            _checks(design, "turnover", "A", ">", labels=[x for x in design.labels if x != "VT"]),
            needs="all",
            where="abstract, section 3.10.3",
            note="The paper says significantly but does not test turnover, so only the mean effect is "
            "tested.",
        ),
    ]


def _stable(design: Design) -> list[Claim]:
    first, second, third, fourth, fifth = (f"section 5.4, conclusion {number}" for number in range(1, 6))
    return [
        Claim(
            "The stable strategies trade no more than 1/N.",
            _checks(design, "turnover", "BC", "<="),
            needs="all",
            where="abstract, section 6",
            exact=True,
        ),
        Claim(
            "Before costs, the stable strategies beat 1/N in most cases.",
            _checks(design, "sharpe", "BC", ">"),
            where="abstract, section 6",
            note="The same comparison after costs is the next claim.",
        ),
        Claim(
            "After costs, the stable strategies beat 1/N in most cases.",
            _checks(design, "net_sharpe", "BC", ">"),
            where="abstract, section 6",
            note="The abstract has no qualifier; section 6 says under most scenarios. Neither says "
            "significantly.",
            main=True,
        ),
        Claim(
            "Stabilising raises the net Sharpe ratio of all strategies in all datasets.",
            _checks(design, "net_sharpe", "BC", ">", "A"),
            needs="all",
            where=first,
            beside=[Claim("Read as most, not all", _checks(design, "net_sharpe", "BC", ">", "A"))],
        ),
        Claim(
            "Stabilising cuts the turnover of all strategies in all datasets.",
            _checks(design, "turnover", "BC", "<", "A"),
            needs="all",
            where=first,
        ),
        Claim(
            "The net Sharpe ratio gains more for the strategies that traded more.",
            _larger_gains(design),
            where=first,
            note="The four that section 3.10.3 finds the most unstable are set against LW, VT and ICV.",
        ),
        Claim(
            "In most cases, stabilising raises the Sharpe ratio even before costs.",
            _checks(design, "sharpe", "BC", ">", "A"),
            where=second,
            note="The same comparison after costs is in conclusion 1.",
        ),
        Claim(
            "Stabilising raises the mean return.",
            _checks(design, "mean", "BC", ">", "A"),
            where=third,
            note="The paper says that Sharpe ratios gain mainly through the mean, at similar risk, for which "
            "it gives no bound. Only the rise in the mean is judged, before costs.",
            beside=[Claim("Stabilising raises the variance", _checks(design, "variance", "BC", ">", "A"))],
        ),
        Claim(
            "After costs, the second criterion does better than the first.",
            _checks(design, "net_sharpe", "C", ">", "B"),
            where=fourth,
            note="The paper says more effective, which we read as a higher net Sharpe ratio. Section 5.2 "
            "itself finds the two mostly alike on 10Ind and 25SBM.",
        ),
        Claim(
            "After costs, most stable strategies beat 1/N in every dataset.",
            _checks(design, "net_sharpe", "BC", ">"),
            needs="most-in-each",
            where=f"section 1; {fifth}",
        ),
    ]


def all_claims(design: Design) -> list[Claim]:
    gaps = [gap for gap in proposition_table(design).cells() if gap.key.metric.startswith("gap")]
    proposition = Claim(
        "The penalised problem is solved by a mix of a frontier portfolio and the holdings, whose turnover "
        "is a known fraction of that portfolio's.",
        [Check(f"{gap.key.setting}, {gap.key.metric}", gap, "<", PRECISION) for gap in gaps],
        needs="all",
        where="Proposition 1, eq. 22",
        exact=True,
        note="Checked against a direct solution of problem (14).",
    )
    generic = Claim(
        "The method can stabilise any given strategy, and keep or improve its efficiency.", where="abstract"
    )
    return [*_originals(design), *_stable(design), proposition, generic]
