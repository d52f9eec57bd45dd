"""The stages ``tables``, ``page`` and ``report``."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from netfolio.data.formats.csv_export import csv_text
from netfolio.files import write_text
from netfolio.report import render, series
from netfolio.report.board.chapter import write_chapter
from netfolio.report.board.results import Results
from netfolio.report.glossary import with_terms
from netfolio.report.names import ranked_studies
from netfolio.report.overview import overview_page, summary_text
from netfolio.report.package import manifest, package_page
from netfolio.report.study_page import study_page
from netfolio.report.tables import cells_csv, table_csv, table_view
from netfolio.report.trace.page import traced
from netfolio.scoring.claims import claims_frame
from netfolio.scoring.run import read_run
from netfolio.storage import read_frame
from netfolio.study.study import Study


def tables(study: Study, cells: str, folder: Path, series_files: Mapping[str, str]) -> None:
    """``series_files`` names the file of each dataset's returns."""
    run = read_run(cells)
    returns = read_frame(Path(cells).parents[1] / "returns" / f"{study.name}.parquet")[0]
    for dataset, file in series_files.items():
        series.write_series(folder / "series" / file, returns[returns["dataset"] == dataset])
    if study.board:
        write_chapter(Results.of(study.name, study.board, run), study, folder)
    for table in study.tables:
        view = table_view(study.name, table, run)
        write_text(folder / "tables" / f"{view.stem}.tex", render.table_tex(view))
        write_text(folder / "tables" / f"{view.stem}-plain.tex", render.table_tex(view.plain()))
        write_text(folder / "tables" / f"{view.stem}.csv", table_csv(table, run.by_key(study.name)))


def page(
    study: Study,
    menu: Mapping[str, str],
    cells: Sequence[str],
    stored: Mapping[str, series.Stored],
    folder: Path,
) -> None:
    run = read_run(*cells)
    shown = traced(with_terms(study_page(study, run)), study, run, stored)
    write_text(folder / f"{study.name}.html", render.html(shown, menu, run.name))


def overview(
    studies: Sequence[Study],
    cells: str,
    folder: Path,
    series_files: Mapping[str, Mapping[str, str]],
    menu: Mapping[str, str],
) -> None:
    run = read_run(cells)
    record = manifest(run)
    boards = [Results.of(name, board, run) for name, board in ranked_studies(studies)]
    files = series.index(run, series_files)
    write_text(folder / "series/index.csv", series.index_csv(files))
    write_text(folder / "series/README.md", series.dictionary())
    first = overview_page(run, boards, studies)
    last = package_page(run, studies, record, series.series_blocks(run, files))
    for shown in (first, last):
        write_text(folder / f"{shown.name}.html", render.html(shown, menu, run.name))
    pages = [first, *(study_page(study, run) for study in studies), last]
    write_text(folder / "report.tex", render.report_tex(pages, run.name))
    (folder / "report.pdf").unlink(missing_ok=True)
    write_text(folder / "cells.csv", cells_csv(run.computed_first))
    write_text(folder / "claims.csv", csv_text(claims_frame(run.studies), index=False, float_format="%.8g"))
    write_text(folder / "manifest.json", json.dumps(record, indent=1, ensure_ascii=False) + "\n")
    write_text(folder / "summary.txt", summary_text(run))
