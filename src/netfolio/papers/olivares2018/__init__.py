"""Olivares-Nadal and DeMiguel (2018): transaction costs as a defence against estimation error."""

from dataclasses import replace

from netfolio.paper import Study, standard_figures
from netfolio.papers.olivares2018 import explanations, prose
from netfolio.papers.olivares2018.claims import all_claims
from netfolio.papers.olivares2018.portfolios import Design, named
from netfolio.papers.olivares2018.settings import Settings
from netfolio.papers.olivares2018.tables import all_tables, prose_cells, returns_figure

__all__ = ["Settings", "declare", "named"]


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
