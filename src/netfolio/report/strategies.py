"""The section of a page that explains the strategies which it shows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from netfolio.report.document import Block, Formulas, FormulaView, Heading
from netfolio.strategies.classic import equal_weight
from netfolio.strategies.formulas import Explanation, explain, notation, with_values
from netfolio.study.model import Portfolio

INDEX = Explanation(title="An index", intuition="Its total return, with no trade and no cost.")
MOST_LABELS = 4


def explained(portfolio: Portfolio) -> list[Explanation]:
    """An index is a sample of one asset, which bears its name."""
    if portfolio.rule is equal_weight and portfolio.label == portfolio.sample.label.partition(" for ")[0]:
        return [INDEX]
    return explain(portfolio.rule)


@dataclass
class _Uses:
    """The labels that share an explanation, each with the number of its parts, and its symbols' values."""

    labels: dict[str, int] = field(default_factory=dict)
    values: dict[str, set[float]] = field(default_factory=dict)

    def view(self, part: Explanation) -> FormulaView:
        simplest = [label for label, parts in self.labels.items() if parts == min(self.labels.values())]
        labels = list(self.labels) if part.modifies else simplest
        shown = "; ".join(labels)
        if len(labels) > MOST_LABELS:
            shown = f"{labels[0]}; {labels[-1]}; and {len(labels) - 2} more"
        elif len(labels) < len(self.labels):
            shown += "; and variants"
        where = with_values(part.where, self.values)
        return FormulaView(part.title, shown, part.intuition, part.formulas, where, part.source)


def formulas_of(portfolios: Sequence[Portfolio]) -> Formulas:
    """Each part once, with the labels that use it. Those that only modify a strategy come last."""
    uses: dict[Explanation, _Uses] = {}
    for portfolio in portfolios:
        parts = explained(portfolio)
        for part in parts:
            use = uses.setdefault(part, _Uses())
            use.labels[portfolio.label] = len(parts)
            for symbol, value in part.values.items():
                use.values.setdefault(symbol, set()).add(value)
    ordered = sorted(uses, key=lambda part: part.modifies)
    return Formulas([uses[part].view(part) for part in ordered], notation(ordered))


def strategy_blocks(portfolios: Sequence[Portfolio]) -> Iterator[Block]:
    if portfolios:
        yield Heading("The strategies", "strategies")
        yield formulas_of(portfolios)
