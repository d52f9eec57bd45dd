"""The names of a report's files, which the plan needs before any is written."""

import re
from collections.abc import Sequence

from netfolio.study.study import Study

SCORE_FIGURE = "overview-sharpe"
VINTAGE_FIGURE = "vintages-moves"


def stem(study: str, number: str) -> str:
    """Without dots, which LaTeX would take for the start of an extension."""
    return re.sub(r"[^A-Za-z0-9_]+", "-", f"{study}-{number}")


def overview_figures(studies: Sequence[str], papers: Sequence[str]) -> list[str]:
    """The figures that are drawn from the scored cells."""
    return [SCORE_FIGURE] * bool(papers) + [VINTAGE_FIGURE] * ("vintages" in studies)


def report_files(studies: Sequence[Study]) -> list[str]:
    """The rules count on the first two."""
    tables = [stem(study.name, table.number) for study in studies for table in study.tables]
    pages = [f"{name}.html" for name in ("index", "data", *(study.name for study in studies))]
    return [
        "summary.txt",
        "cells.csv",
        "manifest.json",
        "report.tex",
        *pages,
        *(f"tables/{t}.{kind}" for t in tables for kind in ("tex", "csv")),
    ]
