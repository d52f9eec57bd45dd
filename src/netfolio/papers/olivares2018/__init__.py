"""Olivares-Nadal and DeMiguel (2018): transaction costs as a defence against estimation error."""

from netfolio.paper import Study, standard_figures
from netfolio.papers._shared import chosen_study, with_figures
from netfolio.papers.olivares2018 import explanations, prose
from netfolio.papers.olivares2018.claims import all_claims
from netfolio.papers.olivares2018.portfolios import Design, named
from netfolio.papers.olivares2018.settings import Settings
from netfolio.papers.olivares2018.tables import all_tables, prose_cells, returns_figure

__all__ = ["Settings", "declare", "named"]


def declare(settings: Settings, seed: int) -> Study:
    design = Design(settings, seed)
    study = chosen_study(
        prose,
        design,
        spared=lambda key: (key.panel, key.strategy) == ("A", "MINVAR"),
        experiments=explanations.EXPERIMENTS,
        findings=[explanations.LATE_START],
        probes=[explanations.lottery(design)],
        as_written=explanations.AS_WRITTEN,
        robustness=list(explanations.robustness(settings)),
        lasted=True,
        tables=all_tables(design),
        figures=[returns_figure(design)],
        claims=all_claims(design),
        contests=[design.contest(sample) for sample in design.samples],
        extra_cells=list(prose_cells(design)),
    )
    return with_figures(study, standard_figures(study.contests, ["MINVAR (A)", "MINVAR (B)", "MINVAR (C)"]))
