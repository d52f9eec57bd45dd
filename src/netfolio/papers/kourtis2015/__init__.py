"""Kourtis (2015): a stability approach to mean-variance optimisation."""

from netfolio.paper import Study, standard_figures
from netfolio.papers._shared import chosen_study, with_figures
from netfolio.papers.kourtis2015 import explanations, prose
from netfolio.papers.kourtis2015.claims import all_claims
from netfolio.papers.kourtis2015.portfolios import Design, named
from netfolio.papers.kourtis2015.settings import Settings
from netfolio.papers.kourtis2015.tables import all_tables, prose_cells

__all__ = ["Settings", "declare", "named"]


def declare(settings: Settings, seed: int) -> Study:
    design = Design(settings, seed)
    study = chosen_study(
        prose,
        design,
        experiments=explanations.EXPERIMENTS,
        findings=list(explanations.findings(settings)),
        as_written=explanations.AS_WRITTEN,
        robustness=list(explanations.robustness(settings)),
        lasted=True,
        tables=all_tables(design),
        claims=all_claims(design),
        contests=[design.contest(sample) for sample in design.samples],
        extra_cells=prose_cells(design),
    )
    return with_figures(study, standard_figures(study.contests, ["MV", "Stable MV (1)", "Stable MV (2)"]))
