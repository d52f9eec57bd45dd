"""A study's tables, filled with this run's cells."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from netfolio.data.formats.csv_export import csv_text
from netfolio.prose import joined
from netfolio.report.document import Entry, Line, TableView
from netfolio.report.names import stem
from netfolio.scoring.cells import CSV_COLUMNS, CellRow, to_frame
from netfolio.scoring.run import Run
from netfolio.scoring.tolerances import ROUNDING, SCORED, UNSCORED, printed_digits
from netfolio.study.exhibits import Cell, Key, Table

Rows = Mapping[Key | None, CellRow]
STAR_LEVELS = (0.1, 0.05, 0.01)
RUIN, UNSTABLE = "†", "‡"
FLAGS = {
    RUIN: (
        "The portfolio lost all its wealth in some period. The arithmetic is carried on, but no investor "
        "could have earned it."
    ),
    UNSTABLE: "On another vintage of French's files this number moves by more than its tolerance.",
}


def number(value: float, digits: int, signed: bool = False) -> str:
    if not math.isfinite(value):
        return "n/a" if math.isnan(value) else "∞" if value > 0 else "−∞"
    if abs(value) >= 1e6:
        return f"{value:{'+' * signed}.2e}".replace("-", "−")
    rounded = round(value, digits) + 0.0
    return f"{rounded:{'+' if signed and rounded else ''}.{digits}f}".replace("-", "−")


def _entry(cell: Cell | str | None, rows: Rows) -> Entry:
    if not isinstance(cell, Cell):
        return Entry(cell or "")
    row = rows[cell.key]
    digits = max(cell.digits, printed_digits(row.published))
    stars = "*" * sum(rows[cell.test.key].replicated < level for level in STAR_LEVELS) if cell.test else ""
    flags = RUIN * row.ruined + UNSTABLE * (row.move > 1 + ROUNDING)
    entry = Entry(number(row.replicated, digits), stars, flags=flags, hint=row.undefined)
    if not row.published:
        return entry
    why = f"tolerance {row.tolerance:.2g}" if row.verdict in SCORED else UNSCORED[row.verdict]
    return replace(
        entry,
        published=row.published.replace("-", "−"),
        published_stars="*" * int(row.stars or 0),
        difference=number(row.replicated - float(row.published), digits, signed=True),
        verdict=row.verdict if row.verdict != "descriptive" else "",
        hint=f"{row.verdict}: published {row.published}, {why}." + f" Cause: {row.cause}." * bool(row.cause),
    )


def _lines(table: Table, rows: Rows) -> Iterator[Line]:
    def value(cell: Cell | str | None) -> float:
        known = isinstance(cell, Cell) and not math.isnan(rows[cell.key].replicated)
        return rows[cell.key].replicated if known and isinstance(cell, Cell) else -math.inf

    body = [row for row in table.rows if not isinstance(row, str)]
    highest = {column: max(value(row.entries[column]) for row in body) for column in table.best}
    for row in table.rows:
        if isinstance(row, str):
            yield Line(heading=row)
        else:
            entries = [
                replace(_entry(cell, rows), best=value(cell) == highest.get(at))
                for at, cell in enumerate(row.entries)
            ]
            yield Line(row.labels, entries, row.minor)


def stand_in_words(labels: Sequence[str]) -> str:
    return f"Stand-in data is used for {joined(list(dict.fromkeys(labels)))}." if labels else ""


def dates_words(datasets: Sequence[Mapping[str, Any]]) -> str:
    spans: dict[str, dict[str, None]] = {}
    for each in datasets:
        start, end = (date[:7] for date in each["dates"])
        spans.setdefault(
            f"{start} to {end}"
            + f", tested from {each['first'][:7]}" * bool(each["first"])
            + ", with no risk-free rate subtracted" * (bool(each["first"]) and not each["risk_free"]),
            {},
        )[each["label"]] = None
    return "; ".join(f"{joined(list(labels))}: {span}" for span, labels in spans.items()) + "." * bool(spans)


def _undefined(rows: Sequence[CellRow]) -> Iterator[str]:
    """One note for each cause, with the strategies that it applies to."""
    causes: dict[tuple[str, str], dict[str, None]] = {}
    for row in (row for row in rows if row.undefined):
        named = re.fullmatch(r"Strategy (.*?), (with data up to .*)", row.undefined, re.DOTALL)
        causes.setdefault((row.key.dataset, named[2] if named else row.undefined), {})[
            named[1] if named else row.key.strategy
        ] = None
    for (dataset, cause), labels in causes.items():
        yield f"n/a: undefined for {joined(list(labels))} on {dataset}, {cause}"


def _cited(table: Table, paper: str) -> str:
    source = paper + f", Table {table.number}" * (table.name != table.title)
    return f"{table.title} After {source}" if table.title.endswith("?") else f"{table.title}, after {source}"


def table_view(study: str, table: Table, run: Run) -> TableView:
    rows = run.by_key(study)
    lines = list(_lines(table, rows))
    flags = {flag for line in lines for entry in line.entries for flag in entry.flags}
    used = {sample.key for cell in table.cells() for sample in cell.quantity.all_samples()}
    datasets = [each for each in run.studies[study]["datasets"] if each["key"] in used]
    stand_ins = stand_in_words([each["label"] for each in datasets if each["stand_in"]])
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
            *_undefined([rows[cell.key] for cell in table.cells()]),
            *(f"{flag} {text}" for flag, text in FLAGS.items() if flag in flags),
        ],
    )


def cells_csv(rows: Sequence[CellRow]) -> str:
    """Eight digits, so that the last bits of a sum do not show."""
    return csv_text(to_frame(rows)[CSV_COLUMNS], index=False, float_format="%.8g")


def table_csv(table: Table, rows: Rows) -> str:
    """The table's rows of ``cells.csv``; for a table of words, those."""
    if keys := dict.fromkeys(cell.key for cell in table.cells()):
        return cells_csv([rows[key] for key in keys])
    words = [row.labels for row in table.rows if not isinstance(row, str)]
    return csv_text(pd.DataFrame(words, columns=list(table.stub)), index=False)
