"""The stage ``report``."""

import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from netfolio.files import write_text
from netfolio.report import render
from netfolio.report.overview import overview_page, summary_text
from netfolio.report.package import manifest, package_page
from netfolio.report.run import load_run
from netfolio.report.study_page import study_page
from netfolio.report.tables import cells_csv, table_csv
from netfolio.study.study import Study


def _remove_stale(listing: Path, keep: Sequence[str], folder: Path) -> None:
    """Remove what an earlier run of this name wrote and this one does not. The user's own files stay."""
    with suppress(FileNotFoundError):
        for name in set(listing.read_text(encoding="utf-8").splitlines()) - set(keep):
            if Path(name).resolve().is_relative_to(folder.resolve()) and Path(name).is_file():
                Path(name).unlink()
    (folder / "report.pdf").unlink(missing_ok=True)
    write_text(listing, "".join(f"{name}\n" for name in keep))


def run(studies: Sequence[Study], cells: str, folder: Path, keep: Sequence[str]) -> None:
    finished = load_run(Path(cells))
    record = manifest(finished)
    _remove_stale(Path(cells).with_name("report-files.txt"), keep, folder)
    pages = [
        overview_page(finished),
        *(study_page(study, finished) for study in studies),
        package_page(finished, studies, record),
    ]
    for study, page in zip(studies, pages[1:], strict=False):
        rows = {row.declared_key: row for row in finished.of(study.name)}
        for table, view in zip(study.tables, (view for view in page.tables if view.stem), strict=True):
            write_text(folder / "tables" / f"{view.stem}.tex", render.table_tex(view))
            write_text(folder / "tables" / f"{view.stem}.csv", table_csv(table, rows))
    for page in pages:
        write_text(folder / f"{page.name}.html", render.html(page, pages, finished.name))
    write_text(folder / "report.tex", render.report_tex(pages, finished.name))
    write_text(folder / "cells.csv", cells_csv(finished.rows))
    write_text(folder / "manifest.json", json.dumps(record, indent=1, ensure_ascii=False) + "\n")
    write_text(folder / "summary.txt", summary_text(finished))
