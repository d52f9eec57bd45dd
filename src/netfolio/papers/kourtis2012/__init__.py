"""Kourtis, Dotsis and Markellos (2012): shrinking the inverse covariance matrix."""

from dataclasses import replace

from netfolio.paper import BASIS_POINT, Study, standard_figures
from netfolio.papers._shared import chosen_study, with_figures
from netfolio.papers.kourtis2012 import explanations, prose
from netfolio.papers.kourtis2012.claims import all_claims
from netfolio.papers.kourtis2012.portfolios import Design, named
from netfolio.papers.kourtis2012.settings import Settings
from netfolio.papers.kourtis2012.tables import all_tables

__all__ = ["Settings", "declare", "named"]


def declare(settings: Settings, seed: int) -> Study:
    design = Design(settings, seed)
    study = chosen_study(
        prose,
        design,
        experiments=explanations.EXPERIMENTS,
        findings=list(explanations.findings(settings)),
        as_written=explanations.AS_WRITTEN,
        robustness=explanations.ROBUSTNESS,
        lasted=True,
        tables=all_tables(design),
        claims=all_claims(design),
        contests=[design.contest(sample) for sample in design.samples],
    )
    charged = [replace(contest, cost=settings.figure_cost_bp * BASIS_POINT) for contest in study.contests]
    return with_figures(study, standard_figures(charged, ["GMV", "ICVAR_IF", "ICRET_IF"]))
