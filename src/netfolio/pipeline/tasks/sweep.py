"""The stage ``sweep``."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from netfolio.data.formats.csv_export import csv_text
from netfolio.files import atomic, write_text
from netfolio.report import render
from netfolio.report.claims import rule
from netfolio.report.glossary import with_terms
from netfolio.report.sweep_page import Swept, sweep_page
from netfolio.scoring.cells import CSV_COLUMNS, to_frame
from netfolio.scoring.claims import claims_frame
from netfolio.scoring.run import read_run


def _keyed(frame: pd.DataFrame, keys: Sequence[str], point: Swept) -> pd.DataFrame:
    values = pd.DataFrame({key: point.values.get(key, "") for key in keys}, frame.index)
    return pd.concat([values, frame], axis=1)


def run(
    points: Sequence[Swept],
    keys: Sequence[str],
    titles: Mapping[str, str],
    fixed: Mapping[str, Sequence[str]],
    menu: Mapping[str, str],
    folder: Path,
) -> None:
    """One setting's cells are in memory at a time."""
    claims: dict[int, pd.DataFrame] = {}
    judged = []
    undefined = 0
    with atomic(folder / "sweep.csv") as partial, partial.open("w", encoding="utf-8", newline="") as stream:
        for at, point in enumerate(points):
            if point.file:
                finished = read_run(point.file)
                rows = [row for row in finished.rows if row.declared is not None]
                cells = _keyed(to_frame(rows)[CSV_COLUMNS], keys, point)
                stream.write(csv_text(cells, index=False, float_format="%.8g", header=not claims))
                claims[at] = _keyed(claims_frame(finished.studies), keys, point)
                judged += finished.claims(*finished.studies)
                undefined += any(row.undefined for row in rows)
    frame = pd.concat(claims).droplevel(1)
    write_text(folder / "sweep-claims.csv", csv_text(frame, index=False, float_format="%.8g"))
    page = sweep_page(points, frame, titles=titles, fixed=fixed, undefined=undefined, rule=rule(judged))
    write_text(folder / "sweep.html", render.html(with_terms(page), menu, folder.name))
