"""The stage ``cells``: one table of all results, with what the report says about them."""

import json
import os
import shutil
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from netfolio.backtest.loop import FALLBACK_PREFIX
from netfolio.data.stored import read_provenance
from netfolio.errors import DataError
from netfolio.files import atomic
from netfolio.report.cells import read_published, study_rows, to_frame, with_moves
from netfolio.report.claims import judge
from netfolio.storage import read_frame, read_header, write_frame
from netfolio.study.study import Standing, Study


def _datasets(study: Study, files: Mapping[str, str]) -> Iterator[dict[str, Any]]:
    """``traded`` is false for a benchmark index or the factors of a regression."""
    traded = {files[contest.sample.key] for contest in study.contests}
    for file, label in {files[sample.key]: sample.label for sample in study.samples}.items():
        provenance, header = read_provenance(Path(file))
        yield {
            "label": label,
            "traded": file in traded or not traded,
            "assets": len(header["assets"]),
            "dates": header["dates"],
            **asdict(provenance),
        }


def _fallbacks(study: Study, files: Mapping[str, str]) -> Iterator[dict[str, Any]]:
    headers = {
        file: read_header(Path(file)) for file in {files[portfolio.key] for portfolio in study.portfolios}
    }
    for portfolio in study.portfolios:
        header = headers[files[portfolio.key]]
        for name, count in header["chosen"][portfolio.label].items():
            if name.startswith(FALLBACK_PREFIX):
                place = {"dataset": portfolio.sample.label, "strategy": portfolio.label}
                yield place | {
                    "rule": name.removeprefix(FALLBACK_PREFIX),
                    "count": count,
                    "of": len(header["dates"]),
                }


def _link_weights(folder: Path, cached: set[Path]) -> None:
    """Hard links, so that a run's folder is whole without taking the space twice."""
    for source in cached:
        with atomic(folder / source.name) as partial:
            try:
                os.link(source, partial)
            except OSError:
                shutil.copyfile(source, partial)
    for stale in set(folder.glob(f"*-{'[0-9a-f]' * 12}.parquet")) - {
        folder / source.name for source in cached
    }:
        stale.unlink()


def run(
    studies: Sequence[Study],
    standings: Mapping[str, Standing],
    published: Mapping[str, Path],
    numbers: Mapping[str, str],
    files: Mapping[str, str],
    config: str,
    path: Path,
) -> None:
    settings, rows, about = json.loads(config), [], {}
    for study in studies:
        datasets = list(_datasets(study, files))
        if (
            not settings["stand_ins"]
            and study.name != "own"
            and (found := [d for d in datasets if d["stand_in"]])
        ):
            raise DataError(f"stand_ins is false, but {found[0]['label']} is one. {found[0]['stand_in']}")
        stand_ins = {
            sample.key for sample in study.samples if read_provenance(Path(files[sample.key]))[0].stand_in
        }
        values = read_frame(Path(numbers[study.name]))[0].set_index("quantity").to_dict("index")
        standing = standings.get(study.name, Standing())
        own = study_rows(study, standing, read_published(published.get(study.name)), values, stand_ins)
        rows += own
        about[study.name] = {
            "title": study.title,
            "paper": study.name in standings,
            "changes": standing.changes,
            "datasets": datasets,
            "fallbacks": list(_fallbacks(study, files)),
            "claims": judge(study.claims, own),
        }
    for name in (name for name in published if name not in about):
        rows += study_rows(Study(name, "", ()), Standing(), read_published(published[name]), {}, set())
    frame: pd.DataFrame = to_frame(with_moves(rows, studies))
    _link_weights(
        path.parent / "weights", {Path(files[p.key]) for study in studies for p in study.portfolios}
    )
    write_frame(path, frame, {"config": settings, "studies": about})
