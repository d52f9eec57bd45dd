"""Olivares-Nadal and DeMiguel (2018): transaction costs as a defence against estimation error."""

from dataclasses import replace

from netfolio.paper import BASIS_POINT, BasisPoints, Study, standard_figures
from netfolio.papers.olivares2018 import explanations, prose
from netfolio.papers.olivares2018.claims import all_claims
from netfolio.papers.olivares2018.portfolios import Design, named
from netfolio.papers.olivares2018.settings import Settings
from netfolio.papers.olivares2018.tables import all_tables, prose_cells, returns_figure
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
        name="olivares2018",
        title=prose.TITLE,
        introduction=prose.INTRODUCTION,
        citation=prose.CITATION,
        notes=list(prose.notes(s)),
        experiments=explanations.EXPERIMENTS,
        findings=explanations.FINDINGS,
        probes=[explanations.lottery(d)],
        tables=all_tables(d),
        figures=[returns_figure(d)],
        claims=all_claims(d),
        contests=contests,
        extra_cells=list(prose_cells(d)),
    )
    study = d.choice.applied(study, spared=lambda key: (key.panel, key.strategy) == ("A", "MINVAR"))
    return replace(
        study,
        figures=[
            *study.figures,
            *standard_figures(study.contests, ["MINVAR (A)", "MINVAR (B)", "MINVAR (C)"]),
        ],
    )
