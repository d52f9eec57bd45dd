"""A study's tables, filled with this run's cells."""

import csv
import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import pandas as pd

from netfolio.data.formats.csv_export import csv_text, guarded
from netfolio.prose import joined
from netfolio.report.document import CellView, Line, TableView
from netfolio.report.names import stem
from netfolio.scoring.cells import CSV_COLUMNS, CellRow, to_frame
from netfolio.scoring.grouping import grouped
from netfolio.scoring.run import Run
from netfolio.scoring.tolerances import ROUNDING, SCORED, UNSCORED, printed_digits
from netfolio.study.exhibits import Cell, Key, Subhead, Table

Rows = Mapping[Key | None, CellRow]
STAR_LEVELS = (0.1, 0.05, 0.01)
RUIN = "†"
UNSTABLE = "‡"
ENDED, ENDED_WORDS = (
    "ruined",
    "It lost all its wealth at that cost, so its accounts end there and it is not tested.",
)
FLAGS = {
    RUIN: (
        "The portfolio lost all its wealth in some period. The arithmetic is carried on, but no investor "
        "could have earned it."
    ),
    UNSTABLE: "On another vintage of French's files this number moves by more than its tolerance.",
}


def number(value: float, digits: int, signed: bool = False) -> str:
    if math.isnan(value):
        return "n/a"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    rounded = round(value, digits) + 0.0  # which turns a negative zero into zero
    text = f"{value:.2e}" if abs(value) >= 1e6 else f"{rounded:.{digits}f}"
    return ("+" + text if signed and rounded > 0 else text).replace("-", "−")


def cell_view(cell: Cell | str | None, rows: Rows) -> CellView:
    if not isinstance(cell, Cell):
        return CellView(cell or "")
    row = rows[cell.key]
    digits = max(cell.digits, printed_digits(row.published))
    stars = "".join("*" for level in STAR_LEVELS if cell.test and rows[cell.test.key].replicated < level)
    flags = (RUIN if row.ruined else "") + (UNSTABLE if row.move > 1 + ROUNDING else "")
    if row.ruined and math.isnan(row.replicated):
        return CellView(ENDED, hint=ENDED_WORDS, subject=cell.key)
    view = CellView(number(row.replicated, digits), stars, flags=flags, hint=row.undefined, subject=cell.key)
    if not row.published:
        return view
    why = f"tolerance {row.tolerance:.2g}" if row.verdict in SCORED else UNSCORED[row.verdict]
    cause = f" Cause: {row.cause}." if row.cause else ""
    if row.repeat:
        cause += " It is scored where the paper first prints it."
    return replace(
        view,
        published=row.published.replace("-", "−"),
        published_stars="*" * int(row.stars or 0),
        difference=number(row.replicated - float(row.published), digits, signed=True),
        verdict=row.verdict if row.verdict != "descriptive" else "",
        hint=f"{row.verdict}: published {row.published}, {why}.{cause}",
    )


def _lines(table: Table, rows: Rows) -> Iterator[Line]:
    def value(cell: Cell | str | None) -> float:
        found = rows[cell.key].replicated if isinstance(cell, Cell) else math.nan
        if math.isnan(found):
            return -math.inf
        return -found if table.lowest else found

    ranked = [row for row in table.body if not row.minor]
    highest = {column: max(value(row.entries[column]) for row in ranked) for column in table.best}
    for row in table.rows:
        if isinstance(row, str):
            yield Line(heading=row, minor=isinstance(row, Subhead))
        else:
            entries = [
                replace(
                    cell_view(cell, rows), best=not row.minor and value(cell) == highest.get(at) != -math.inf
                )
                for at, cell in enumerate(row.entries)
            ]
            yield Line(row.labels, entries, row.minor)


def stand_in_words(labels: Sequence[str]) -> str:
    return f"Stand-in data is used for {joined(dict.fromkeys(labels))}." if labels else ""


def _span(dataset: Mapping[str, Any]) -> str:
    words = " to ".join(date[:7] for date in dataset["dates"])
    if dataset["first"]:
        words += f", tested from {dataset['first'][:7]}"
        if not dataset["risk_free"]:
            words += ", with no risk-free rate subtracted"
    return words


def dates_words(datasets: Sequence[Mapping[str, Any]]) -> str:
    spans = grouped(dict.fromkeys((_span(dataset), dataset["label"]) for dataset in datasets))
    return "; ".join(f"{joined(labels)}: {span}" for span, labels in spans.items()) + "." if spans else ""


def _undefined(rows: Sequence[CellRow]) -> Iterator[str]:
    """One note for each cause, with the strategies that it applies to."""
    causes = []
    for row in (row for row in rows if row.undefined):
        named = re.fullmatch(r"Strategy (.*?), (with data up to .*)", row.undefined, re.DOTALL)
        strategy, cause = named.groups() if named else (row.key.strategy, row.undefined)
        causes.append(((row.key.dataset, cause), strategy))
    for (dataset, cause), strategies in grouped(dict.fromkeys(causes)).items():
        yield f"n/a: undefined for {joined(strategies)} on {dataset}, {cause}"


def _cited(table: Table, paper: str) -> str:
    source = paper if table.name == table.title else f"{paper}, Table {table.number}"
    return f"{table.title} After {source}" if table.title.endswith("?") else f"{table.title}, after {source}"


def table_view(study: str, table: Table, run: Run) -> TableView:
    rows = run.by_key(study)
    lines = list(_lines(table, rows))
    flags = {flag for line in lines for entry in line.entries for flag in entry.flags}
    used = {sample.key for cell in table.cells() for sample in cell.quantity.all_samples()}
    datasets = [dataset for dataset in run.datasets(study) if dataset["key"] in used]
    stand_ins = stand_in_words([dataset["label"] for dataset in datasets if dataset["stand_in"]])
    return TableView(
        name=table.name,
        caption=f"{table.caption} {dates_words(datasets)}".strip(),
        stub=table.stub,
        columns=table.columns,
        lines=lines,
        groups=table.groups,
        prose=table.prose,
        cited=_cited(table, run.title(study)) if study in run.papers else "",
        stem=stem(study, table.number),
        footnotes=[
            *filter(None, [stand_ins]),
            *{f"Ruined: {ENDED_WORDS}" for line in lines for entry in line.entries if entry.text == ENDED},
            *_undefined([rows[cell.key] for cell in table.cells()]),
            *(f"{flag} {text}" for flag, text in FLAGS.items() if flag in flags),
        ],
    )


def cells_csv(rows: Sequence[CellRow]) -> str:
    """Eight digits, so that the last bits of a sum do not show."""
    return csv_text(to_frame(rows)[CSV_COLUMNS], index=False, float_format="%.8g")


def view_csv(table: TableView) -> str:
    """A table as it is shown, with the heading of each row's panel first if it has any."""
    groups = [text for text, span in table.groups for _ in range(span)]
    columns = [f"{group} {text}".strip() for group, text in zip_longest(groups, table.columns, fillvalue="")]
    rows, panel = [["Panel", *table.stub, *columns]], ""
    for line in table.lines:
        if line.heading:
            panel = line.heading
        else:
            labels = [label if isinstance(label, str) else label.text for label in line.labels]
            rows.append([panel, *labels, *(entry.text.replace("−", "-") for entry in line.entries)])
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(map(guarded, row if panel else row[1:]) for row in rows)
    return stream.getvalue()


def table_csv(table: Table, rows: Rows) -> str:
    """The table's rows of ``cells.csv``; for a table of words, those."""
    keys = dict.fromkeys(cell.key for cell in table.cells())
    if keys:
        return cells_csv([rows[key] for key in keys])
    words = [row.labels for row in table.body]
    return csv_text(pd.DataFrame(words, columns=list(table.stub)), index=False)
