"""Ledoit and Wolf (2024): Markowitz portfolios under stock-specific trading costs."""

from netfolio.paper import Study, standard_figures
from netfolio.papers.ledoit2024 import prose
from netfolio.papers.ledoit2024.claims import all_claims
from netfolio.papers.ledoit2024.portfolios import Design, named
from netfolio.papers.ledoit2024.settings import Settings
from netfolio.papers.ledoit2024.tables import all_tables, distance_figure

__all__ = ["Settings", "declare", "named"]


def declare(s: Settings, seed: int) -> Study:
    d = Design(s)
    contests = [d.contest()]
    followed = [d.portfolio("GMV", s.estimators[-1], penalty).label for penalty in (0.0, s.penalty)]
    return Study(
        name="ledoit2024",
        title=prose.TITLE,
        introduction=prose.INTRODUCTION,
        citation=prose.CITATION,
        notes=list(prose.notes(s)),
        tables=all_tables(d),
        figures=[
            distance_figure(d, "4.1", "GMV"),
            distance_figure(d, "4.2", "Marko"),
            *standard_figures(contests, followed),
        ],
        claims=list(all_claims(d)),
        contests=contests,
    )
