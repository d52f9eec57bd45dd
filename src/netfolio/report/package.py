"""The replication package: the manifest of a run, and the page that explains its inputs and outputs."""

import platform
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib.metadata import version
from typing import Any

from netfolio import __version__
from netfolio.files import sha256
from netfolio.prose import counted, joined
from netfolio.report.document import Block, Definitions, Heading, Page, Paragraph, TextRow, text_table
from netfolio.report.names import stem
from netfolio.scoring.grouping import grouped
from netfolio.scoring.run import Run
from netfolio.storage import FORMAT_VERSION
from netfolio.study.exhibits import Link
from netfolio.study.model import Quantity
from netfolio.study.study import Study
from netfolio.usercode import PACKAGE
from netfolio.values import digest

LIBRARIES = (
    "snakemake",
    "numpy",
    "scipy",
    "pandas",
    "pyarrow",
    "numba",
    "cvxpy",
    "duckdb",
    "matplotlib",
    "linearmodels",
)
RIGHTS = [
    (
        "Kenneth R. French's data library",
        "Free to download, and copyright of Eugene F. Fama and Kenneth R. French. An online run fetches "
        "it from his library, or old vintages from copies that others keep. netfolio ships none of it.",
    ),
    (
        "CRSP",
        "Licensed, usually through WRDS. Put an export in a data folder, or set stocks.source to wrds. It "
        "may not be redistributed, and nor may the panel made from it.",
    ),
    (
        "Daily bars",
        "Where they stand in for CRSP, they are the files that the run found in its data folders, under "
        "their supplier's terms, or with stocks.source: public a third party's copy of Yahoo Finance's "
        "prices, under Yahoo's terms. netfolio ships none.",
    ),
    (
        "S&P 500 total return",
        "From Amit Goyal and Ivo Welch's predictor table, on Goyal's web page, or from CRSP's index file. "
        "It is not redistributed.",
    ),
    (
        "The published numbers",
        "Transcribed from the papers' text by a model, and checked by identities such as Sharpe ratio = "
        "mean / volatility, not against page images.",
    ),
]


def _commit() -> str:
    """Empty for an installed package, which is no checkout."""
    if (PACKAGE.parents[1] / ".git").exists():
        with suppress(OSError):
            command = ["git", "describe", "--always", "--dirty", "--abbrev=12"]
            return subprocess.run(command, cwd=PACKAGE, capture_output=True, text=True).stdout.strip()
    return ""


def manifest(run: Run) -> dict[str, Any]:
    datasets = [*run.datasets(*run.studies), *run.retested_datasets()]
    sources = {tuple(s.values()): s for dataset in datasets for s in dataset["sources"]}
    source_digest = digest(sorted(map(sha256, PACKAGE.rglob("*.py"))))
    return {
        "format_version": FORMAT_VERSION,
        "code": {"version": __version__, "commit": _commit(), "digest": source_digest},
        "platform": f"{platform.system()} {platform.machine()}",
        "packages": {"python": platform.python_version()} | {name: version(name) for name in LIBRARIES},
        "inputs": [sources[key] for key in sorted(sources)],
        "config": run.config,
        "user_code": {name: study["code"] for name, study in run.studies.items() if study.get("code")},
        "studies": list(run.studies),
    }


def _needs_crsp(quantities: Sequence[Quantity]) -> str:
    stocks = [sample.source.stocks for quantity in quantities for sample in quantity.all_samples()]
    if not any(stocks):
        return "no"
    return "yes" if all(stocks) else "in part"


def _outputs(study: Study) -> Iterator[TextRow]:
    if study.tables or study.figures:
        yield study.title
    for table in study.tables:
        name = stem(study.name, table.number)
        where = Link(table.name, f"{study.name}.html#table-{name}")
        needs_crsp = _needs_crsp([cell.quantity for cell in table.cells()])
        yield [where, f"tables_{study.name}", f"tables/{name}.tex", needs_crsp]
    for figure in study.figures:
        name = stem(study.name, figure.number)
        where = Link(figure.name, f"{study.name}.html#figure-{name}")
        yield [where, f"figures_{study.name}", f"figures/{name}.pdf", _needs_crsp(list(figure.quantities()))]


def _dataset_row(dataset: dict[str, Any]) -> TextRow:
    files = [f"{s['name']} ({s['vintage']})" if s["vintage"] else s["name"] for s in dataset["sources"]]
    if len(files) > 3:
        files[1:] = [f"{len(files) - 1} more"]
    months = [date[:7] for date in dataset["dates"]]
    data = "stand-in" if dataset["stand_in"] else "original"
    return [dataset["label"], ", ".join(files), f"{dataset['assets']:,}", *months, data]


def _datasets(run: Run) -> Iterator[Block]:
    rows: list[TextRow] = []
    for name in filter(run.datasets, run.studies):
        rows += [run.title(name), *map(_dataset_row, run.datasets(name))]
    caption = (
        "Vintages are in brackets. Where the universe changes, all assets that are ever in it are counted."
    )
    header = ["Dataset", "Made from", "Assets", "From", "To", "Data"]
    yield Heading("Data", "datasets")
    yield text_table("The datasets of this run", caption, header, rows, labels=2, prose=True)
    noted = dict.fromkeys((note, d["label"]) for d in run.datasets(*run.studies) for note in d["notes"])
    notes = grouped((joined(labels), note) for note, labels in grouped(noted).items())
    if notes:
        yield Heading("Cleaning and sampling", "cleaning")
        yield Definitions([(labels, " ".join(sentences)) for labels, sentences in notes.items()])


def _package(
    run: Run, studies: Sequence[Study], record: dict[str, Any], series: Sequence[Block]
) -> Iterator[Block]:
    files = [[s["name"], s["vintage"] or "–", s["sha256"][:16] or "–"] for s in record["inputs"]]
    read = f"This run read {counted(len(files), 'input')}."
    yield Paragraph(
        f"{read} manifest.json records them with their checksums, beside the whole config.", "lead"
    )
    yield from _datasets(run)
    yield from series
    yield Heading("Sources and rights", "rights")
    yield Definitions(RIGHTS)
    caption = "The checksum is the start of the SHA-256."
    yield text_table("Input files", caption, ["File", "Vintage", "Checksum"], files)
    yield Heading("Software and seed", "software")
    software = ", ".join(f"{name} {number}" for name, number in record["packages"].items())
    yield Paragraph(
        f"netfolio {record['code']['version']}, with source digest {record['code']['digest']}, on "
        f"{record['platform']}: {software}. Every random draw derives from the seed {run.config['seed']} and "
        "the name of its dataset, so no result depends on the number of cores."
    )
    yield Heading("From each exhibit to its rule and file", "outputs")
    caption = (
        "Numbers pass through the rules dataset, weights, performance, inference and cells. The last rule is "
        "named. Each table is also a CSV file, and each figure an SVG."
    )
    rows = [row for study in studies for row in _outputs(study)]
    yield text_table(
        "Tables and figures", caption, ["Exhibit", "Rule", "File", "Needs CRSP"], rows, prose=True
    )


def package_page(
    run: Run, studies: Sequence[Study], record: dict[str, Any], series: Sequence[Block] = ()
) -> Page:
    return Page("data", "Data and replication package", list(_package(run, studies, record, series)))
