"""The stage ``point``: one setting of a sweep."""

import tempfile
from dataclasses import replace
from pathlib import Path

from netfolio.pipeline.tasks import inference, performance
from netfolio.pipeline.tasks.cells import Computed, scored
from netfolio.scoring.run import Run, write_run


def point(own: Computed, published: Path | None, seed: int, stand_ins: bool, path: Path) -> None:
    """The stages from the accounts to the cells in one process, since each alone would be mostly start-up."""
    with tempfile.TemporaryDirectory() as scratch:
        own = replace(own, ledgers=f"{scratch}/ledgers", numbers=f"{scratch}/numbers")
        performance.run(own.files, own.portfolios, Path(own.ledgers))
        inference.run(
            own.files, own.ledgers, own.quantities, Path(own.numbers), tolerant=own.study.role != "own"
        )
        rows, about = scored(own, [own], {own.study.name: published}, seed=seed, stand_ins=stand_ins)
    claims = [claim | {"evidence": []} for claim in about["claims"]]
    write_run(path, Run({}, {own.study.name: about | {"claims": claims}}, rows))
