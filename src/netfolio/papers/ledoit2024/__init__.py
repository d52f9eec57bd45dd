"""Ledoit and Wolf (2024): Markowitz portfolios under stock-specific trading costs."""

from dataclasses import replace
from typing import TypeVar

from netfolio.paper import Figure, Study, Table, standard_figures
from netfolio.papers._shared import as_written, chosen_study, with_figures
from netfolio.papers.ledoit2024 import prose
from netfolio.papers.ledoit2024.claims import all_claims
from netfolio.papers.ledoit2024.portfolios import Design, named
from netfolio.papers.ledoit2024.settings import Settings
from netfolio.papers.ledoit2024.tables import all_tables, distance_figures

__all__ = ["Settings", "declare", "named"]
Exhibit = TypeVar("Exhibit", Table, Figure)


def _named_for(design: Design, exhibit: Exhibit) -> Exhibit:
    if not design.suffix:
        return exhibit
    title = f"{design.sample.label}: {exhibit.title}"
    return replace(exhibit, number=exhibit.number + design.suffix, title=title)


def declare(settings: Settings, seed: int) -> Study:
    designs = [Design(settings, entry) for entry in settings.datasets]
    first = designs[0]
    study = chosen_study(
        prose,
        first,
        tables=[_named_for(design, table) for design in designs for table in all_tables(design)],
        figures=[_named_for(design, figure) for design in designs for figure in distance_figures(design)],
        as_written=as_written(
            "the first day is 19 January 2000, and λ weighs costs against the variance of a day, both in "
            "percent",
            dear=True,
            first_day="2000-01-19",
            penalty_units="daily-percent",
        ),
        claims=[
            replace(same[0], checks=[check for claim in same for check in claim.checks])
            for same in zip(*map(all_claims, designs), strict=True)
        ],
        contests=[design.contest() for design in designs],
    )
    estimator = first.settings.estimators[-1]
    followed = [first.portfolio("GMV", estimator, penalty).label for penalty in (0.0, settings.penalty)]
    return with_figures(study, standard_figures(study.contests, followed))
