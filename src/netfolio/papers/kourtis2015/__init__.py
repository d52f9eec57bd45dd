"""Kourtis (2015): a stability approach to mean-variance optimisation."""

from dataclasses import replace

from netfolio.paper import BASIS_POINT, BasisPoints, Study, standard_figures
from netfolio.papers.kourtis2015 import explanations, prose
from netfolio.papers.kourtis2015.claims import all_claims
from netfolio.papers.kourtis2015.portfolios import Design, named
from netfolio.papers.kourtis2015.settings import Settings
from netfolio.papers.kourtis2015.tables import all_tables, prose_cells
from netfolio.study.entries import Datasets, PaperDataset, Strategies, for_paper, is_stocks
from netfolio.study.settings import LastMonth
from netfolio.study.subset import OWN, Choice

__all__ = [
    "BASIS_POINT",
    "OWN",
    "BasisPoints",
    "Choice",
    "Datasets",
    "LastMonth",
    "PaperDataset",
    "Settings",
    "Strategies",
    "declare",
    "for_paper",
    "is_stocks",
    "named",
]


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
    return replace(
        study,
        figures=[*study.figures, *standard_figures(study.contests, ["MV", "Stable MV (1)", "Stable MV (2)"])],
    )
