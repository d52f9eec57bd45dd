"""The stages ``tables``, ``page`` and ``report``."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from netfolio.data.formats.csv_export import csv_text
from netfolio.files import write_text
from netfolio.report import render
from netfolio.report.overview import overview_page, summary_text
from netfolio.report.package import manifest, package_page
from netfolio.report.study_page import menu_of, study_page
from netfolio.report.tables import cells_csv, table_csv, table_view
from netfolio.scoring.claims import claims_frame
from netfolio.scoring.run import read_run
from netfolio.study.study import Study


def tables(study: Study, cells: str, folder: Path) -> None:
    run = read_run(cells)
    for table in study.tables:
        view = table_view(study.name, table, run)
        write_text(folder / "tables" / f"{view.stem}.tex", render.table_tex(view))
        write_text(folder / "tables" / f"{view.stem}-plain.tex", render.table_tex(view.plain()))
        write_text(folder / "tables" / f"{view.stem}.csv", table_csv(table, run.by_key(study.name)))


def page(study: Study, menu: Mapping[str, str], cells: Sequence[str], folder: Path) -> None:
    run = read_run(*cells)
    write_text(folder / f"{study.name}.html", render.html(study_page(study, run), menu, run.name))


def overview(studies: Sequence[Study], cells: str, folder: Path) -> None:
    run = read_run(cells)
    record = manifest(run)
    first, last = overview_page(run), package_page(run, studies, record)
    menu = menu_of(studies, bool(run.config["sweep"]))
    for shown in (first, last):
        write_text(folder / f"{shown.name}.html", render.html(shown, menu, run.name))
    pages = [first, *(study_page(study, run) for study in studies), last]
    write_text(folder / "report.tex", render.report_tex(pages, run.name))
    (folder / "report.pdf").unlink(missing_ok=True)
    write_text(folder / "cells.csv", cells_csv(run.computed_first))
    write_text(folder / "claims.csv", csv_text(claims_frame(run.studies), index=False, float_format="%.8g"))
    write_text(folder / "manifest.json", json.dumps(record, indent=1, ensure_ascii=False) + "\n")
    write_text(folder / "summary.txt", summary_text(run))
