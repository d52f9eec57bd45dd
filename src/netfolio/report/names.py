"""The names of a report's files, which the plan needs before any is written."""

import re
from collections.abc import Sequence

from netfolio.study.board import Board
from netfolio.study.model import Sample
from netfolio.study.study import Study
from netfolio.values import digest

SCORE_FIGURE = "overview-sharpe"
REPLICATION_FIGURE = "overview-replication"
LEAD_FIGURE = "overview-lead"
LASTED_FIGURE = "overview-lasted"
VINTAGE_FIGURE = "vintages-moves"
PDF = "report.pdf"
OVERVIEW_FILES = (
    "index.html",
    "data.html",
    "cells.csv",
    "claims.csv",
    "summary.txt",
    "manifest.json",
    "report.tex",
    "series/README.md",
    "series/index.csv",
)


def stem(study: str, number: str) -> str:
    """Without dots, which LaTeX would take for the start of an extension."""
    safe = re.sub(r"[^A-Za-z0-9_]+", "-", f"{study}-{number}")
    # A user's names may differ only in the characters that were replaced.
    users_part = number.partition("on-")[2]
    return f"{safe}-{digest(number)[:4]}" if re.search(r"[^\w-]", users_part, re.ASCII) else safe


def ranked_studies(studies: Sequence[Study]) -> list[tuple[str, Board]]:
    """The boards that the overview shows, by name. The first answers its questions."""
    ordered = sorted(studies, key=lambda study: study.role != "leaderboard")
    return [(study.name, study.board) for study in ordered if study.board and study.role != "question"]


def overview_figures(studies: Sequence[Study]) -> list[str]:
    """The figures that are drawn from the scored cells."""
    stems = [SCORE_FIGURE, REPLICATION_FIGURE] if any(study.role == "paper" for study in studies) else []
    for _, board in ranked_studies(studies)[:1]:
        stems += [LEAD_FIGURE, LASTED_FIGURE] if board.split else [LEAD_FIGURE]
    if any(study.reruns for study in studies):
        stems.append(VINTAGE_FIGURE)
    return stems


def board_tables(study: str, board: Board) -> dict[str, tuple[str, str]]:
    """The stem of each table that is made from the standings, with its kind and its period or dataset."""
    tables = {"ranking": ("ranking", "all")}
    if board.split:
        tables["periods"] = "periods", ""
        tables |= {f"ranking-{period}": ("ranking", period) for period in ("before", "since")}
    tables["by-cost"] = "costs", ""
    tables |= {f"tests-on-{label}": ("tests", label) for label in (board.headline, *board.datasets)}
    return {stem(study, number): kind for number, kind in tables.items()}


def board_figures(study: str, board: Board) -> dict[str, str]:
    """The stem of each kind of figure."""
    kinds = ["answer", "differences", "against-cost", "growth"]
    if len(board.datasets) == 1:
        kinds.remove("differences")
    return {kind: stem(study, kind) for kind in kinds}


def board_files(study: str) -> dict[str, str]:
    """With what each is for."""
    return {
        f"{study}.csv": "Every dataset, period, cost and strategy.",
        f"{study}-chapter.tex": "A chapter that compiles as it is, with every table and figure.",
        f"{study}-methods.tex": "The paragraph of methods, with its citations.",
        f"{study}.bib": "BibTeX for the strategies, tests and data that were used.",
    }


def series_file(study: str, sample: Sample) -> str:
    """Below ``series/``. Daily returns are compressed."""
    name = stem(study, f"on-{sample.label}").replace(f"{study}-on-", f"{study}-", 1)
    return f"{name}.csv.gz" if sample.source.periods_per_year > 52 else f"{name}.csv"
