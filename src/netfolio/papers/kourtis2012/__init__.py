"""Kourtis, Dotsis and Markellos (2012): shrinking the inverse covariance matrix."""

from dataclasses import replace

from netfolio.paper import BASIS_POINT, Study, standard_figures
from netfolio.papers.kourtis2012 import explanations, prose
from netfolio.papers.kourtis2012.claims import all_claims
from netfolio.papers.kourtis2012.portfolios import Design, named
from netfolio.papers.kourtis2012.settings import Settings
from netfolio.papers.kourtis2012.tables import all_tables

__all__ = ["Settings", "declare", "named"]


def declare(s: Settings, seed: int) -> Study:
    d = Design(s, seed)
    contests = [d.contest(sample) for sample in d.samples]
    study = Study(
        name="kourtis2012",
        title=prose.TITLE,
        introduction=prose.INTRODUCTION,
        citation=prose.CITATION,
        notes=list(prose.notes(s)),
        experiments=explanations.EXPERIMENTS,
        findings=list(explanations.findings(s)),
        tables=all_tables(d),
        claims=all_claims(d),
        contests=contests,
    )
    study = d.choice.applied(study)
    charged = [replace(contest, cost=s.figure_cost_bp * BASIS_POINT) for contest in study.contests]
    return replace(study, figures=standard_figures(charged, ["GMV", "ICVAR_IF", "ICRET_IF"]))
