"""Kirby and Ostdiek (2012): unconditionally mean-variance efficient portfolios, tuned after costs."""

from netfolio.paper import Study, trade_off_figure, wealth_figure
from netfolio.papers._shared import chosen_study, with_figures
from netfolio.papers.kirby2012 import explanations, prose
from netfolio.papers.kirby2012.claims import all_claims
from netfolio.papers.kirby2012.diagnostics import range_table, regression_table
from netfolio.papers.kirby2012.figures import all_figures
from netfolio.papers.kirby2012.portfolios import Design, named
from netfolio.papers.kirby2012.settings import Settings
from netfolio.papers.kirby2012.tables import performance_tables, prose_tables

__all__ = ["Settings", "declare", "named"]


def declare(settings: Settings, seed: int) -> Study:
    design = Design(settings, seed)
    contests = [design.contest(name) for name in design.names]
    diagnostics = [regression_table(design), range_table(design)]
    study = chosen_study(
        prose,
        design,
        experiments=explanations.EXPERIMENTS,
        findings=list(explanations.findings(settings)),
        as_written=explanations.AS_WRITTEN,
        robustness=list(explanations.robustness(settings)),
        lasted=True,
        slow=design.slow(),
        tables=[*performance_tables(design), *diagnostics, *prose_tables(design)],
        figures=list(all_figures(design)),
        claims=all_claims(design),
        contests=contests,
    )
    rows = ("1/N", "GMV", design.focus, *design.choice.own)
    wanted = [design.portfolio(design.names[0], row) for row in rows]
    followed = [portfolio for portfolio in wanted if portfolio in study.portfolios]
    return with_figures(study, [wealth_figure(followed, contests[0].cost), trade_off_figure(study.contests)])
