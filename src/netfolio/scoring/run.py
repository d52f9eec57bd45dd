"""A finished run, as read back from its ``cells.parquet``."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from math import nan
from pathlib import Path
from typing import Any

from netfolio.errors import ConfigError
from netfolio.inference.pooled import Interval
from netfolio.scoring.cells import CellRow, from_frame, to_frame
from netfolio.scoring.claims import verdict_of
from netfolio.scoring.grouping import grouped
from netfolio.storage import read_frame, write_frame
from netfolio.study.exhibits import Key


@dataclass(frozen=True)
class Run:
    """``studies`` holds each study's title, datasets, fallbacks and judged claims."""

    config: dict[str, Any]
    studies: dict[str, dict[str, Any]]
    rows: list[CellRow]

    @property
    def name(self) -> str:
        return self.config["name"]

    @cached_property
    def papers(self) -> list[str]:
        return [name for name, study in self.studies.items() if study["paper"]]

    @property
    def computed_first(self) -> list[CellRow]:
        """The rows of ``cells.csv``. The published numbers that were not run would bury a small run's."""
        return sorted(self.rows, key=lambda row: row.verdict == "not-run")

    def title(self, study: str) -> str:
        return self.studies[study]["title"]

    def of(self, *studies: str) -> list[CellRow]:
        return [row for row in self.rows if row.paper in studies]

    def datasets(self, *studies: str) -> list[dict[str, Any]]:
        return [dataset for study in studies for dataset in self.studies[study]["datasets"]]

    def retested_datasets(self) -> list[dict[str, Any]]:
        """Those of the later years and of the robustness checks, which are behind no cell."""
        retests = [
            r for about in self.studies.values() for r in (about.get("lasted"), *about.get("robustness", ()))
        ]
        return [dataset for retest in retests if retest for dataset in retest["datasets"]]

    def claims(self, *studies: str) -> list[dict[str, Any]]:
        """Those that have a verdict."""
        return [claim for study in studies for claim in self.studies[study]["claims"] if claim["verdict"]]

    def verdicts(self, *studies: str, stand_in: bool = False) -> Counter[str]:
        """Of the claims judged on original data, or of those judged on stand-ins."""
        return Counter(claim["verdict"] for claim in self.claims(*studies) if claim["stand_in"] == stand_in)

    @property
    def lacks_data(self) -> bool:
        """Whether every dataset of its papers is a stand-in."""
        traded = [dataset for dataset in self.datasets(*self.papers) if dataset["traded"]]
        return bool(traded) and all(dataset["stand_in"] for dataset in traded)

    def by_key(self, study: str) -> dict[Key | None, CellRow]:
        return {row.declared_key: row for row in self.of(study)}

    def stand_in_labels(self, *studies: str) -> list[str]:
        return list(dict.fromkeys(d["label"] for d in self.datasets(*studies) if d["stand_in"]))

    def stand_ins(self, *studies: str) -> dict[str, list[str]]:
        """Each reason for a stand-in, with the labels of the datasets that it applies to."""
        pairs = [(d["stand_in"], d["label"]) for d in self.datasets(*studies) if d["stand_in"]]
        return grouped(dict.fromkeys(pairs))


def write_run(path: Path, run: Run) -> None:
    write_frame(path, to_frame(run.rows), {"config": run.config, "studies": run.studies})


def read_run(*paths: str | Path) -> Run:
    """From the files of a whole run or of single studies. A later file's studies replace an earlier one's."""
    config: dict[str, Any] = {}
    studies: dict[str, Any] = {}
    rows: dict[str, list[CellRow]] = {}
    for frame, header in (read_frame(Path(path)) for path in paths):
        config |= header["config"]
        studies |= header["studies"]
        for claim in (claim for study in header["studies"].values() for claim in study["claims"]):
            if "verdict" not in claim:  # format 1 tested none
                claim |= {"verdict": verdict_of(claim["here"]["holds"], nan, nan), **Interval()._asdict()}
                claim["here"]["effect"] = nan
        rows |= {paper: from_frame(own) for paper, own in frame.groupby("paper", sort=False)}
    return Run(config, studies, [row for own in rows.values() for row in own])


def _files(folder: Path) -> list[Path]:
    """A study's own file is newer than the whole run's where only its target was built."""
    studies = sorted(folder.glob("cells/*.parquet"), key=lambda path: path.stat().st_mtime)
    return [*folder.glob("cells.parquet"), *studies]


def run_folder(name: str | Path) -> Path:
    """By a run's name, or by the path of its folder under ``results``."""
    for folder in (Path("results", name), Path(name)):
        if _files(folder):
            return folder
    known = ", ".join(sorted(folder.name for folder in Path("results").glob("*") if _files(folder))) or "none"
    raise ConfigError(
        f"There is no finished run called {str(name)!r} in results/. The finished runs are: {known}."
    )


def find_run(name: str | Path) -> Run:
    return read_run(*_files(run_folder(name)))
