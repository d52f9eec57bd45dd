"""The pieces of a trace. A page holds each once, and a cell lists those that apply to it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from markupsafe import Markup

from netfolio.prose import joined
from netfolio.report.mathematics import inline_html, mathml
from netfolio.report.strategies import explained
from netfolio.strategies.formulas import notation, with_values
from netfolio.study.model import Portfolio, Sample

# In the order in which they are shown.
LABELS = [
    "Published",
    "Verdict",
    "Note",
    "Stars",
    "Statistic",
    "Against",
    "Settings",
    "Data",
    "Series",
    "Strategy",
]
TIMINGS = {
    "at-trade": "paid in the period that ends with the trade",
    "after-trade": "paid in the period that the trade opens",
    "spread": "spread over the holding period",
}
PERIODS = {1: "year", 4: "quarter", 12: "month", 52: "week"}


class Fact(NamedTuple):
    """``text`` is shown as text, and links to any ``href``. ``markup`` follows it, and is HTML."""

    label: str
    text: str
    href: str = ""
    markup: Markup = Markup()


class Part(NamedTuple):
    """``name`` goes into the title. In ``code``, ``$word`` stands for one of the ``values`` of any part."""

    name: str = ""
    facts: tuple[Fact, ...] = ()
    code: str = ""
    values: tuple[tuple[str, str], ...] = ()


class Parts:
    """Those of one page."""

    def __init__(self) -> None:
        self._positions: dict[Part, int] = {}

    def add(self, *parts: Part) -> str:
        """The trace that is made of these."""
        return " ".join(str(self._positions.setdefault(part, len(self._positions))) for part in parts)

    def data(self) -> dict[str, Any] | None:
        """What the page's script reads."""
        return {"labels": LABELS, "parts": list(self._positions)} if self._positions else None


def strategy_parts(portfolio: Portfolio) -> Iterator[Part]:
    explanations = explained(portfolio)
    for explanation in explanations:
        where = with_values(explanation.where, {name: [value] for name, value in explanation.values.items()})
        markup = Markup().join(map(mathml, explanation.formulas))
        if where or explanation.source:
            markup += Markup('<p class="small">{} {}</p>').format(inline_html(where), explanation.source)
        yield Part(facts=(Fact("Strategy", f"{explanation.title}. {explanation.intuition}", markup=markup),))
    symbols = notation(explanations)
    if symbols:
        yield Part(
            facts=(
                Fact("Strategy", "", markup=Markup('<p class="small">{}</p>').format(inline_html(symbols))),
            )
        )


def cost_fact(cost: float | None, timing: str) -> Fact:
    if cost == 0:
        return Fact("Settings", "Before costs.")
    size = "Each asset's own cost" if cost is None else f"A cost of {10_000 * cost:g} bp on each unit traded"
    return Fact("Settings", f"{size}, {TIMINGS[timing]}.")


def schedule_fact(sample: Sample) -> Fact:
    schedule, period = sample.schedule, PERIODS.get(sample.source.periods_per_year, "trading day")
    window = "A window of at least" if schedule.expanding else "A window of"
    every = f"{schedule.step} {period}s" if schedule.step > 1 else period
    trading = f"{schedule.calendar} rebalancing" if schedule.calendar else f"rebalancing every {every}"
    return Fact("Settings", f"{window} {schedule.window:,} {period}s, and {trading}.")


def _file_words(source: Mapping[str, str]) -> str:
    vintage = f"vintage {source['vintage']}" if source["vintage"] else ""
    checksum = f"SHA-256 {source['sha256'][:8]}" if source["sha256"] else ""
    details = ", ".join(filter(None, (vintage, checksum)))
    return f"{source['name']} ({details})" if details else source["name"]


def data_facts(datasets: Sequence[Mapping[str, Any]]) -> Iterator[Fact]:
    for dataset in datasets:
        first, last = (date[:7] for date in dataset["dates"])
        words = f"{dataset['label']}, {first} to {last}"
        if dataset["first"]:
            words += f", tested from {dataset['first'][:7]}"
        if dataset["sources"]:
            words += f". From {joined(map(_file_words, dataset['sources']), most=3)}"
        yield Fact("Data", f"{words}. It is a stand-in." if dataset["stand_in"] else f"{words}.")


def series_fact(file: str) -> Fact:
    return Fact("Series", file, f"series/{file}")
