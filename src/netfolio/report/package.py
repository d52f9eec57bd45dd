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
from netfolio.report.document import Block, Definitions, Heading, Page, Paragraph, text_table
from netfolio.report.names import stem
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
    sources = {
        tuple(s.values()): s
        for study in run.studies.values()
        for d in study["datasets"]
        for s in d["sources"]
    }
    return {
        "format_version": FORMAT_VERSION,
        "code": {
            "version": __version__,
            "commit": _commit(),
            "digest": digest(sorted(map(sha256, PACKAGE.rglob("*.py")))),
        },
        "platform": f"{platform.system()} {platform.machine()}",
        "packages": {"python": platform.python_version()} | {name: version(name) for name in LIBRARIES},
        "inputs": [sources[key] for key in sorted(sources)],
        "config": run.config,
    }


def _needs_crsp(quantities: Sequence[Quantity]) -> str:
    stocks = [sample.source.stocks for each in quantities for sample in each.all_samples()]
    return "no" if not any(stocks) else "yes" if all(stocks) else "in part"


def _outputs(study: Study) -> Iterator[list[str | Link]]:
    for table in study.tables:
        name, numbers = stem(study.name, table.number), [cell.quantity for cell in table.cells()]
        yield [
            Link(table.name, f"{study.name}.html#table-{name}"),
            f"tables_{study.name}",
            f"tables/{name}.tex",
            _needs_crsp(numbers),
        ]
    for figure in study.figures:
        name = stem(study.name, figure.number)
        where = Link(figure.name, f"{study.name}.html#figure-{name}")
        yield [where, f"figures_{study.name}", f"figures/{name}.pdf", _needs_crsp(list(figure.quantities()))]


def _datasets(run: Run) -> Iterator[Block]:
    rows: list = []
    notes: dict[str, dict[str, None]] = {}
    for name, study in run.studies.items():
        rows += [run.title(name)] * bool(study["datasets"])
        for d in study["datasets"]:
            names = [f"{s['name']} ({s['vintage']})" if s["vintage"] else s["name"] for s in d["sources"]]
            files = ", ".join(names if len(names) <= 3 else [names[0], f"{len(names) - 1} more"])
            rows.append(
                [
                    d["label"],
                    files,
                    f"{d['assets']:,}",
                    *(date[:7] for date in d["dates"]),
                    "stand-in" if d["stand_in"] else "original",
                ]
            )
            for note in d["notes"]:
                notes.setdefault(note, {})[d["label"]] = None
    caption = (
        "Vintages are in brackets. Where the universe changes, all assets that are ever in it are counted."
    )
    yield text_table(
        "The datasets of this run",
        caption,
        ["Dataset", "Made from"],
        ["Assets", "From", "To", "Data"],
        rows,
        prose=True,
    )
    grouped: dict[str, list[str]] = {}
    for note, labels in notes.items():
        grouped.setdefault(joined(list(labels)), []).append(note)
    if grouped:
        yield Heading("Cleaning and sampling", "cleaning")
        yield Definitions([(labels, " ".join(sentences)) for labels, sentences in grouped.items()])


def package_page(run: Run, studies: Sequence[Study], record: dict[str, Any]) -> Page:
    software = ", ".join(f"{name} {number}" for name, number in record["packages"].items())
    code = record["code"]
    files = [[s["name"], s["vintage"] or "–", s["sha256"][:16] or "–"] for s in record["inputs"]]
    outputs = [
        row for study in studies if study.tables or study.figures for row in (study.title, *_outputs(study))
    ]
    blocks: list[Block] = [
        Paragraph(
            f"This run read {counted(len(files), 'input')}. manifest.json records them with their "
            "checksums, beside the whole config.",
            "lead",
        ),
        Heading("Data", "datasets"),
        *_datasets(run),
        Heading("Sources and rights", "rights"),
        Definitions(RIGHTS),
        text_table(
            "Input files",
            "The checksum is the start of the SHA-256.",
            ["File"],
            ["Vintage", "Checksum"],
            files,
        ),
        Heading("Software and seed", "software"),
        Paragraph(
            f"netfolio {code['version']}, with source digest {code['digest']}, on {record['platform']}: "
            f"{software}. Every random draw derives from the seed {run.config['seed']} and the name of its "
            "dataset, so no result depends on the number of cores."
        ),
        Heading("From each exhibit to its rule and file", "outputs"),
        text_table(
            "Tables and figures",
            "Numbers pass through the rules dataset, weights, performance, inference and cells. The last "
            "rule is named. Each table is also a CSV file, and each figure an SVG.",
            ["Exhibit"],
            ["Rule", "File", "Needs CRSP"],
            outputs,
            prose=True,
        ),
    ]
    return Page("data", "Data and replication package", blocks)
