"""What the paper claims, as comparisons of its cells."""

from collections.abc import Iterator
from typing import Literal

from netfolio.paper import Check, Claim
from netfolio.papers.kirby2012.portfolios import Design, Variant
from netfolio.papers.kirby2012.tables import cell


def _checks(d: Design, metric: str, relation: Literal["<", ">"], other: Variant | str | float) -> list[Check]:
    cost_bp = None if metric == "turnover" else d.cost_bp
    return [
        Check(
            name,
            cell(d, name, d.focus, metric, cost_bp),
            relation,
            other if isinstance(other, float) else cell(d, name, other, metric, cost_bp),
        )
        for name in d.s.datasets
    ]


def all_claims(d: Design) -> Iterator[Claim]:
    text = "After costs, the UMVE portfolio has a higher Sharpe ratio than 1/N."
    yield Claim(text, _checks(d, "net_sharpe", ">", "1/N"), needs="all")
    yield Claim("That lead is significant at 5%.", _checks(d, "p_sharpe_vs_1n", "<", 0.05), needs="all")
    text = "After costs, it has a higher certainty equivalent than GMV."
    yield Claim(text, _checks(d, "cer", ">", "GMV"), needs="all")
    if len(d.s.tuning_costs_bp) > 1:
        cheaper = Variant(min(d.s.tuning_costs_bp))
        yield Claim(
            "Tuning with the higher cost cuts turnover.", _checks(d, "turnover", "<", cheaper), needs="all"
        )
