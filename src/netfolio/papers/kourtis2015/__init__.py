"""Kourtis (2015): a stability approach to mean-variance optimisation."""

from dataclasses import replace

from netfolio.paper import Study, standard_figures
from netfolio.papers.kourtis2015 import explanations, prose
from netfolio.papers.kourtis2015.claims import all_claims
from netfolio.papers.kourtis2015.portfolios import Design, named
from netfolio.papers.kourtis2015.settings import Settings
from netfolio.papers.kourtis2015.tables import all_tables, prose_cells

__all__ = ["Settings", "declare", "named"]


def declare(s: Settings, seed: int) -> Study:
    d = Design(s, seed)
    contests = [d.contest(sample) for sample in d.samples]
    study = Study(
        name="kourtis2015",
        title=prose.TITLE,
        introduction=prose.INTRODUCTION,
        citation=prose.CITATION,
        notes=list(prose.notes(s)),
        experiments=explanations.EXPERIMENTS,
        findings=list(explanations.findings(s)),
        tables=all_tables(d),
        claims=all_claims(d),
        contests=contests,
        extra_cells=prose_cells(d),
    )
    study = d.choice.applied(study)
    return replace(study, figures=standard_figures(study.contests, ["MV", "Stable MV (1)", "Stable MV (2)"]))
