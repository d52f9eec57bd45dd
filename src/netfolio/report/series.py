"""Every portfolio's returns as CSV to download, and the dictionary that explains them."""

import gzip
import io
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pyarrow as pa
from pyarrow import csv

from netfolio.data.formats.csv_export import csv_text, guarded
from netfolio.files import atomic
from netfolio.report.document import Block, Heading, Paragraph, TextRow, text_table
from netfolio.report.names import series_file
from netfolio.scoring.run import Run
from netfolio.study.exhibits import Link
from netfolio.study.model import Portfolio
from netfolio.study.study import Study

DECIMALS = 10
COLUMNS = {
    "date": "The last day of the period in which the return was earned",
    "portfolio": "A key that tells apart two portfolios of one name in a file",
    "strategy": "The name that users type or, for a paper, its label there",
    "gross": "The total return before costs, in decimals",
    "net": "The total return after the cost that index.csv gives for the file, in decimals",
    "risk_free": "The return of cash in that period; 0 where the dataset has no rate",
    "turnover": "The sum of absolute trades that opened the period; empty if there was none to pay for",
}
REMARKS = (
    "A trade is paid in the period that ends with it, so net = (1 + gross) × (1 − cost × the next row's "
    "turnover) − 1. Ledoit and Wolf spread each stock's own cost over the holding period, and a paper's "
    "reading may shift it by a period. Outside the papers, a ruined portfolio's net return is −1, and empty "
    "after that."
)
LICENSED = "derived from CRSP: licensed, not to be redistributed"


class Stored(NamedTuple):
    """Where a portfolio's returns are: the rows of ``file`` whose ``column`` holds ``name``.

    Their net returns are those of the portfolio with ``key``, at ``cost``.
    """

    file: str
    column: str
    name: str
    key: str
    cost: float | None


def stored(study: Study, formed: Sequence[Portfolio]) -> dict[Portfolio, Stored]:
    """Of the portfolios that a study formed itself."""
    namesakes = Counter((portfolio.sample.label, portfolio.label) for portfolio in formed)
    places = {}
    for portfolio in formed:
        column, name = "strategy", guarded(portfolio.label)
        if namesakes[portfolio.sample.label, portfolio.label] > 1:
            column, name = "portfolio", portfolio.key
        file = series_file(study.name, portfolio.sample)
        places[portfolio] = Stored(file, column, name, portfolio.key, study.cost_of(portfolio))
    return places


def write_series(path: Path, rows: pd.DataFrame) -> None:
    """``rows`` are those of one dataset in a study's file of returns."""
    frame = rows[list(COLUMNS)].round(dict.fromkeys(["gross", "net", "risk_free", "turnover"], DECIMALS))
    frame["strategy"] = frame["strategy"].map({name: guarded(name) for name in frame["strategy"].unique()})
    table = pa.Table.from_pandas(frame, preserve_index=False)
    table = table.set_column(0, "date", table["date"].cast(pa.timestamp("s")).cast(pa.date32()))
    stream = io.BytesIO()
    stream.write(f"{','.join(COLUMNS)}\n".encode())
    csv.write_csv(table, stream, csv.WriteOptions(include_header=False))
    with atomic(path) as partial:
        content = stream.getvalue()
        partial.write_bytes(gzip.compress(content, 1, mtime=0) if path.suffix == ".gz" else content)


def _terms(dataset: Mapping) -> str:
    if not dataset["stocks"]:
        return (
            "derived from French's data" if any(own["vintage"] for own in dataset["sources"]) else "your data"
        )
    return "on the terms of the stocks' supplier, unless simulated" if dataset["stand_in"] else LICENSED


def index(run: Run, files: Mapping[str, Mapping[str, str]]) -> pd.DataFrame:
    """A row a file. ``files`` has each study's, by dataset."""
    rows = []
    for study, own in files.items():
        datasets = {dataset["label"]: dataset for dataset in run.datasets(study)}
        for label, file in own.items():
            held = [
                portfolio for portfolio in run.studies[study]["portfolios"] if portfolio["dataset"] == label
            ]
            dataset, cost = datasets[label], held[0]["cost"]
            place = {"file": file, "study": study, "dataset": label, "portfolios": len(held)}
            span = {
                "first": dataset["first"],
                "last": dataset["dates"][1],
                "periods_per_year": dataset["periods_per_year"],
            }
            data = "stand-in" if dataset["stand_in"] else "original"
            cost_bp = "each asset's own" if cost is None else f"{cost * 10_000:g}"
            rows.append(place | span | {"cost_bp": cost_bp, "data": data, "terms": _terms(dataset)})
    columns = [
        "file",
        "study",
        "dataset",
        "portfolios",
        "first",
        "last",
        "periods_per_year",
        "cost_bp",
        "data",
        "terms",
    ]
    return pd.DataFrame(rows, columns=columns)


def index_csv(files: pd.DataFrame) -> str:
    return csv_text(files, index=False)


def dictionary() -> str:
    """The text of ``series/README.md``."""
    rows = "".join(f"| `{name}` | {text} |\n" for name, text in COLUMNS.items())
    return (
        "# Series\n\nEach file holds the returns of every portfolio of one study on one dataset. Daily ones "
        "are compressed.\n`index.csv` lists the files, with their dates, cost and terms. Leave out those "
        "that it marks as licensed\nbefore you publish this folder.\n\n| Column | Meaning "
        f"|\n|---|---|\n{rows}\n{REMARKS}\n"
    )


def series_blocks(run: Run, files: pd.DataFrame) -> Sequence[Block]:
    rows: list[TextRow] = []
    for study, own in files.groupby("study", sort=False):
        rows.append(run.title(str(study)))
        for row in own.itertuples():
            link = Link(str(row.dataset), f"series/{row.file}")
            rows.append([link, f"{row.data}; {row.terms}", str(row.portfolios), str(row.cost_bp)])
    header = ["Dataset", "Data and terms", "Portfolios", "Cost, bp"]
    return [
        Heading("Returns to download", "series"),
        Paragraph(REMARKS),
        text_table("The files", "series/index.csv lists them too.", header, rows, labels=2, prose=True),
        text_table("Their columns", "", ["Column", "Meaning"], list(COLUMNS.items()), labels=2, prose=True),
    ]
