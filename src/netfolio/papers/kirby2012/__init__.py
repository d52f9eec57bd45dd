"""Kirby and Ostdiek (2012): unconditionally mean-variance efficient portfolios, tuned after costs."""

from dataclasses import replace

from netfolio.paper import Study, trade_off_figure, wealth_figure
from netfolio.papers.kirby2012 import explanations, prose
from netfolio.papers.kirby2012.claims import all_claims
from netfolio.papers.kirby2012.diagnostics import range_table, regression_table
from netfolio.papers.kirby2012.figures import all_figures
from netfolio.papers.kirby2012.portfolios import Design, named
from netfolio.papers.kirby2012.settings import Settings
from netfolio.papers.kirby2012.tables import performance_tables, prose_tables

__all__ = ["Settings", "declare", "named"]


def declare(s: Settings, seed: int) -> Study:
    d = Design(s, seed)
    contests = [d.contest(name) for name in d.names]
    study = Study(
        name="kirby2012",
        title=prose.TITLE,
        introduction=prose.INTRODUCTION,
        citation=prose.CITATION,
        notes=list(prose.notes(s)),
        experiments=explanations.EXPERIMENTS,
        findings=list(explanations.findings(s)),
        tables=[*performance_tables(d), regression_table(d), range_table(d), *prose_tables(d)],
        figures=list(all_figures(d)),
        claims=list(all_claims(d)),
        contests=contests,
    )
    study = d.choice.applied(study)
    followed = [d.portfolio(d.names[0], which) for which in ("1/N", "GMV", d.focus, *d.choice.own)]
    followed = [each for each in followed if each in study.portfolios]
    return replace(
        study,
        figures=[*study.figures, wealth_figure(followed, contests[0].cost), trade_off_figure(study.contests)],
    )
