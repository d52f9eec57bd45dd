"""A finished run, as read back from its ``cells.parquet``."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from netfolio.report.cells import CellRow, from_frame
from netfolio.storage import read_frame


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

    def title(self, study: str) -> str:
        return self.studies[study]["title"]

    def of(self, *studies: str) -> list[CellRow]:
        return [row for row in self.rows if row.paper in studies]

    def stand_ins(self, *studies: str) -> dict[str, list[str]]:
        """Each reason for a stand-in, with the labels of the datasets that it applies to."""
        reasons: dict[str, dict[str, None]] = {}
        for dataset in (dataset for study in studies for dataset in self.studies[study]["datasets"]):
            if dataset["stand_in"]:
                reasons.setdefault(dataset["stand_in"], {})[dataset["label"]] = None
        return {reason: list(labels) for reason, labels in reasons.items()}


def load_run(path: Path) -> Run:
    frame, header = read_frame(path)
    return Run(header["config"], header["studies"], from_frame(frame))
