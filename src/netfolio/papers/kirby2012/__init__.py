"""Kirby and Ostdiek (2012): unconditionally mean-variance efficient portfolios, tuned after costs."""

from netfolio.paper import Study, trade_off_figure
from netfolio.papers.kirby2012 import explanations, prose
from netfolio.papers.kirby2012.claims import all_claims
from netfolio.papers.kirby2012.diagnostics import range_table, regression_table
from netfolio.papers.kirby2012.figures import all_figures
from netfolio.papers.kirby2012.portfolios import Design, named
from netfolio.papers.kirby2012.settings import Settings
from netfolio.papers.kirby2012.tables import performance_tables, prose_tables

__all__ = ["Settings", "declare", "named"]


def declare(s: Settings, seed: int) -> Study:
    d = Design(s)
    contests = [d.contest(name) for name in s.datasets]
    return Study(
        name="kirby2012",
        title=prose.TITLE,
        introduction=prose.INTRODUCTION,
        citation=prose.CITATION,
        notes=list(prose.notes(s)),
        experiments=explanations.EXPERIMENTS,
        findings=list(explanations.findings(s)),
        tables=[*performance_tables(d), regression_table(d), range_table(d), *prose_tables(d)],
        figures=[*all_figures(d), trade_off_figure(contests)],
        claims=list(all_claims(d)),
        contests=contests,
    )
