"""Ledoit and Wolf (2024): Markowitz portfolios under stock-specific trading costs."""

from dataclasses import replace
from typing import TypeVar

from netfolio.paper import Figure, Study, Table, standard_figures
from netfolio.papers.ledoit2024 import prose
from netfolio.papers.ledoit2024.claims import all_claims
from netfolio.papers.ledoit2024.portfolios import Design, named
from netfolio.papers.ledoit2024.settings import Settings
from netfolio.papers.ledoit2024.tables import all_tables, distance_figure

__all__ = ["Settings", "declare", "named"]
Exhibit = TypeVar("Exhibit", Table, Figure)


def _named_for(d: Design, exhibit: Exhibit) -> Exhibit:
    if not d.suffix:
        return exhibit
    return replace(exhibit, number=exhibit.number + d.suffix, title=f"{d.sample.label}: {exhibit.title}")


def declare(s: Settings, seed: int) -> Study:
    designs = [Design(s, entry) for entry in s.datasets]
    contests, first = [d.contest() for d in designs], designs[0]
    followed = [
        first.portfolio("GMV", first.settings.estimators[-1], penalty).label for penalty in (0.0, s.penalty)
    ]
    distances = [
        _named_for(d, distance_figure(d, *each))
        for d in designs
        for each in (("4.1", "GMV"), ("4.2", "Marko"))
    ]
    return Study(
        name="ledoit2024",
        title=prose.TITLE,
        introduction=prose.INTRODUCTION,
        citation=prose.CITATION,
        notes=list(prose.notes(s)),
        tables=[_named_for(d, table) for d in designs for table in all_tables(d)],
        figures=[*distances, *standard_figures(contests, followed)],
        claims=[
            replace(same[0], checks=[c for claim in same for c in claim.checks])
            for same in zip(*map(all_claims, designs), strict=True)
        ],
        contests=contests,
    )
