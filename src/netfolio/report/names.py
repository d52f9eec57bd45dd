"""The names of a report's files, which the plan needs before any is written."""

import re
from collections.abc import Sequence

from netfolio.study.study import Study
from netfolio.values import digest

SCORE_FIGURE = "overview-sharpe"
VINTAGE_FIGURE = "vintages-moves"
OVERVIEW_FILES = (
    "index.html",
    "data.html",
    "cells.csv",
    "claims.csv",
    "summary.txt",
    "manifest.json",
    "report.tex",
)


def stem(study: str, number: str) -> str:
    """Without dots, which LaTeX would take for the start of an extension."""
    safe = re.sub(r"[^A-Za-z0-9_]+", "-", f"{study}-{number}")
    # A user's names may differ only in the characters that were replaced.
    users_part = number.partition("on-")[2]
    return f"{safe}-{digest(number)[:4]}" if re.search(r"[^\w-]", users_part, re.ASCII) else safe


def overview_figures(studies: Sequence[Study]) -> list[str]:
    """The figures that are drawn from the scored cells."""
    stems = [SCORE_FIGURE] if any(study.role == "paper" for study in studies) else []
    if any(study.reruns for study in studies):
        stems.append(VINTAGE_FIGURE)
    return stems
